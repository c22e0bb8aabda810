(** If V did not move, Algorithm 1 need update only the visited pair: optimized/ucbcvi.go.

    After a step at which line 9 lowered no value, the tables are settled: line 8 would lower no Q,
    and line 9 no V. A visit then changes the counts of one pair, and so only that pair's line 8. *)
From Coq Require Import Bool.
From Spanclip Require Export Shortcuts.

Lemma Max_ext n (f g : nat -> R) : (forall i, (i <= n)%nat -> f i = g i) -> Max n f = Max n g.
Proof. induction n; intros same; cbn [Max]; [|f_equal]; auto. Qed.

Lemma Min_ext n (f g : nat -> R) : (forall i, (i <= n)%nat -> f i = g i) -> Min n f = Min n g.
Proof. induction n; intros same; cbn [Min]; [|f_equal]; auto. Qed.

Lemma argmax_ext n (f g : nat -> R) :
  (forall i, (i <= n)%nat -> f i = g i) -> argmax n f = argmax n g.
Proof.
  induction n; intros same; cbn [argmax]; [reflexivity|].
  rewrite IHn, !same; auto using argmax_le.
Qed.

Section Skipping.
  Variables (ver : version) (nS nA : nat) (r : nat -> nat -> R) (gamma H beta : R).
  Hypothesis H_nonneg : 0 <= H.
  Notation line_8 := (line_8 ver nS r gamma beta).
  Notation same_tables := (same_tables nS nA).

  (** Lines 8 and 9 would change nothing, except perhaps at the pairs that are [exempt]. *)
  Let settled (exempt : nat -> nat -> bool) (x : tables R) : Prop :=
    forall s, (s <= nS)%nat -> Vt x s <= Max nA (Qt x s) /\
      forall a, (a <= nA)%nat -> exempt s a = false -> Qt x s a <= line_8 x s a.

  Lemma line_8_ext x y s a : Nsa x s a = Nsa y s a -> Nsas x s a = Nsas y s a ->
    (forall s', (s' <= nS)%nat -> Vt x s' = Vt y s') -> line_8 x s a = line_8 y s a.
  Proof.
    intros visits moves values. unfold Shortcuts.line_8, cvi_estimate.
    rewrite visits, moves, (Min_ext nS _ _ values). do 4 f_equal.
    apply Sum_ext. intros s' ->%values. reflexivity.
  Qed.

  Lemma clip_narrow V U s : span nS V <= H -> (forall s, (s <= nS)%nat -> U s = V s) ->
    (s <= nS)%nat -> clip nS H U s = V s.
  Proof.
    intros narrow same Hs. rewrite clip_eq, (Min_ext nS U V), same by assumption.
    apply Rmin_left, (span_range nS V H s narrow Hs).
  Qed.

  Lemma backup_eq x : cvi_backup ver nS nA r gamma H beta x =
    let Q s a := Rmin (line_8 x s a) (Qt x s a) in
    Build_tables R Q (clip nS H (fun s => Rmin (Max nA (Q s)) (Vt x s))) (Nsa x) (Nsas x).
  Proof.
    unfold cvi_backup. rewrite memo_eq, memo2_eq.
    replace op_min with Rmin; [reflexivity|].
    do 2 (apply FunctionalExtensionality.functional_extensionality; intro). symmetry. apply op_min_eq.
  Qed.

  Lemma backup_same x y : same_tables x y ->
    same_tables (cvi_backup ver nS nA r gamma H beta x) (cvi_backup ver nS nA r gamma H beta y).
  Proof.
    intros (visits & moves & same). rewrite !backup_eq. do 2 (split; [assumption|]). cbn [Vt Qt].
    assert (Q : forall s, (s <= nS)%nat -> forall a, (a <= nA)%nat ->
                Rmin (line_8 x s a) (Qt x s a) = Rmin (line_8 y s a) (Qt y s a)).
    { intros s Hs a Ha. f_equal; [apply line_8_ext; try congruence|]; apply same; assumption. }
    intros s Hs. split; [|auto]. rewrite !clip_eq. f_equal; [|f_equal; apply Min_ext; intros t Ht];
      (f_equal; [apply Max_ext, Q|apply same]; assumption).
  Qed.

  Lemma skipping_step x stale s0 a0 : span nS (Vt x) <= H ->
    (stale = false -> settled (fun s a => (s =? s0) && (a =? a0)) x) ->
    let (y, moved) := skipping_backup ver nS nA r gamma H beta x stale s0 a0 in
    same_tables y (cvi_backup ver nS nA r gamma H beta x) /\ span nS (Vt y) <= H /\
    (moved = false -> settled (fun _ _ => false) y).
  Proof.
    intros narrow rest. rewrite backup_eq. unfold skipping_backup.
    set (Q s a := if stale || (s =? s0) && (a =? a0) then Rmin (line_8 x s a) (Qt x s a)
                  else Qt x s a).
    change (fun a => if stale || (?s =? s0) && _ then _ else _) with (Q s).
    assert (lowered : forall s, (s <= nS)%nat -> forall a, (a <= nA)%nat ->
                      Q s a = Rmin (line_8 x s a) (Qt x s a)).
    { intros s Hs a Ha. unfold Q. destruct (_ || _) eqn:skipped; [reflexivity|].
      apply orb_false_elim in skipped as [fresh other]. symmetry.
      apply Rmin_right, rest; assumption. }
    assert (greatest := fun s Hs => Max_ext nA _ _ (lowered s Hs)).
    assert (stays : forall V, (forall s, (s <= nS)%nat -> V s = Vt x s /\ Vt x s <= Max nA (Q s)) ->
                    settled (fun _ _ => false) (Build_tables R Q V (Nsa x) (Nsas x))).
    { intros V same s Hs. cbn [Vt Qt]. split; [destruct (same s Hs); lra|]. intros a Ha _.
      rewrite lowered, (line_8_ext (Build_tables _ _ _ _ _) x); auto using Rmin_l. apply same. }
    destruct (stale || op_less _ _) eqn:updates; (split; [do 2 (split; [reflexivity|])|split]);
      cbn [Vt Qt].
    - intros s Hs. split; [|apply lowered, Hs]. rewrite !clip_eq, greatest by exact Hs.
      do 2 f_equal. apply Min_ext. intros t Ht. rewrite greatest; auto.
    - apply clip_span, H_nonneg.
    - intros none. assert (high : forall s, (s <= nS)%nat -> Vt x s <= Max nA (Q s)).
      { intros s Hs. apply Rnot_lt_le. intros falls. apply not_true_iff_false in none.
        apply none, existsb_exists. exists s. split; [apply in_seq; lia|].
        cbn [op_less real_ops]. destruct Rlt_dec; tauto. }
      apply stays. intros s Hs. split; [apply clip_narrow|]; auto using Rmin_right.
    - intros s Hs. split; [|apply lowered, Hs]. symmetry. apply clip_narrow; auto.
      intros t Ht. rewrite <- greatest by exact Ht. apply Rmin_right. revert t Ht.
      apply orb_false_elim in updates as [fresh high]. intros t Ht.
      destruct (Nat.eqb_spec t s0) as [->|other%Nat.eqb_neq].
      + cbn [op_less real_ops] in high. destruct Rlt_dec; [discriminate|lra].
      + unfold Q. rewrite fresh, other. apply (rest fresh t Ht).
    - exact narrow.
    - intros _. apply stays. intros t Ht. split; [reflexivity|].
      apply orb_false_elim in updates as [fresh high].
      destruct (Nat.eqb_spec t s0) as [->|other%Nat.eqb_neq].
      + cbn [op_less real_ops] in high. destruct Rlt_dec; [discriminate|lra].
      + unfold Q. rewrite fresh, other. apply (rest fresh t Ht).
  Qed.

  Theorem skipping_same_tables s1 h : (s1 <= nS)%nat -> valid nS h ->
    same_tables (fst (skipping_run ver nS nA r gamma H beta s1 h))
                (cvi_run ver nS nA r gamma H beta s1 h).
  Proof.
    intros start Hh. enough (let (x, stale) := skipping_run ver nS nA r gamma H beta s1 h in
      same_tables x (cvi_run ver nS nA r gamma H beta s1 h) /\ span nS (Vt x) <= H /\
      (stale = false -> settled (fun _ _ => false) x)) by (destruct skipping_run; tauto).
    induction h as [|next h IH]; cbn [skipping_run cvi_run].
    { split; [repeat split|split; [cbn [cvi_init Vt]; rewrite span_const; lra|discriminate]]. }
    specialize (IH (proj2 Hh)). destruct skipping_run as [x stale].
    destruct IH as ((visits & moves & same) & narrow & rest).
    assert (Hs : (hd s1 h <= nS)%nat) by (destruct h; [exact start|apply Hh]).
    set (y := cvi_run _ _ _ _ _ _ _ _ h) in *. set (s0 := hd s1 h) in *.
    replace (cvi_act nA y s0) with (cvi_act nA x s0) by apply argmax_ext, same, Hs.
    set (a0 := cvi_act nA x s0).
    generalize (skipping_step (cvi_count nS nA x s0 a0 next) stale s0 a0 narrow).
    destruct skipping_backup as [z moved]. intros ((z_visits & z_moves & z_same) & z_rest).
    - intros fresh s Hs'. destruct (rest fresh s Hs') as [high low]. split; [exact high|].
      intros a Ha other. rewrite (line_8_ext _ x); [apply low| | |]; auto;
        cbn [cvi_count Nsa Nsas]; rewrite memo2_eq, ?memo_eq, other; reflexivity.
    - split; [|exact z_rest].
      destruct (backup_same (cvi_count nS nA x s0 a0 next) (cvi_count nS nA y s0 a0 next))
        as (y_visits & y_moves & y_same).
      { unfold cvi_count. rewrite visits, moves. do 2 (split; [reflexivity|]). exact same. }
      do 2 (split; [congruence|]). intros s Hs'.
      destruct (z_same s Hs') as [-> z_Q], (y_same s Hs') as [-> y_Q].
      split; [reflexivity|]. intros a Ha. rewrite z_Q; auto.
  Qed.
End Skipping.
