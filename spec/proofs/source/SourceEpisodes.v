(** What the proofs for reference/lscvi.go and reference/visited.go share: the history of steps,
    the episodes, and the lines of a backup. *)
From Spanclip Require Export Gram Algorithm2 Simulation SourceTables SourceGuards SourceGram.

Section Episodes.
  Variables (nS nd : nat) (phi : nat -> nat -> nat -> R) (lambda : R).

  (** Go's history, oldest first, for the data [D]. *)
  Definition go_step (step : transition) : go_transition :=
    let '(s, a, s') := step in Build_go_transition (Z.of_nat s) (tabulate nd (phi s a)) (Z.of_nat s').
  Definition go_history (D : list transition) : list go_transition := rev (map go_step D).

  Definition among_states : list transition -> Prop :=
    Forall (fun '(s, _, s') => (s <= nS)%nat /\ (s' <= nS)%nat).

  (** [state past] holds the loop's variables after the steps [past]. *)
  Lemma over_history {X} (state : list transition -> X) D body x : among_states D -> x = state [] ->
    (forall s a s' past, (s <= nS)%nat -> (s' <= nS)%nat ->
       body (Build_go_transition (Z.of_nat s) (tabulate nd (phi s a)) (Z.of_nat s')) (state past)
       = Some (state ((s, a, s') :: past))) ->
    for_each (go_history D) x body = Some (state D).
  Proof.
    intros inside -> round. unfold go_history.
    induction inside as [|[[s a] s'] D [] _ IH]; [reflexivity|].
    cbn [map rev]. rewrite for_each_app, IH. cbn [bind for_each go_step]. rewrite round; auto.
  Qed.

  (** Σ φ(s,a)·V(s'), of line 9. *)
  Definition target_sum (V : nat -> R) (D : list transition) (i : nat) : R :=
    fold_right (fun '(s, a, s') sum => sum + phi s a i * V s') 0 D.

  Record consistent (x : episode R) : Prop := {
    seen_gram : gram_seen x = gram_of nd lambda (features phi (seen x));
    known_gram : gram_known x = gram_of nd lambda (features phi (known x));
    seen_states : among_states (seen x);
    known_is_older : (length (known x) <= length (seen x))%nat;
    first_has_no_plan : match known x with [] => number x = 1%nat | _ => (1 < number x)%nat end
  }.

  Lemma observe_consistent x s a next : consistent x -> (s <= nS)%nat -> (next <= nS)%nat ->
    let y := observe nd phi (s, a, next) x in consistent y /\ length (seen y) = S (length (seen x)).
  Proof.
    intros [gram ? ? ? first] ? ?. unfold observe. rewrite gram.
    assert (among_states ((s, a, next) :: seen x)) by (constructor; auto).
    destruct op_less; repeat split; cbn [number seen known length]; auto.
    destruct (known x); lia.
  Qed.

  Lemma run_consistent rule nA r gamma H beta T s1 h : (s1 <= nS)%nat -> valid nS h ->
    let x := lscvi_run rule nS nA nd r phi lambda gamma H beta phi lambda T s1 h in
    consistent x /\ length (seen x) = length h.
  Proof.
    intros start. induction h as [|next h IH]; [repeat constructor|]. intros [inside past].
    destruct (IH past) as [fine steps]. cbn [lscvi_run length]. rewrite <- steps.
    apply observe_consistent; try assumption. destruct h; [exact start|apply past].
  Qed.
End Episodes.

Section Backup.
  Variables (rule : clipping R) (nS nA nd : nat) (r : nat -> nat -> R) (phi : nat -> nat -> nat -> R).
  Variables (lambda gamma H beta : R) (D : list transition).

  (** The values after n backups, their level m, and the weight w of their regression. *)
  Definition values_after : nat -> values R := plan rule nS nA nd r phi lambda gamma H beta D.
  Definition level_after (n : nat) : R := level rule nS gamma D (Vtilde (values_after n)).
  Definition weight_after (n : nat) : nat -> R := solve nd (gram_of nd lambda (features phi D))
    (target_sum phi (fun s => Vu (values_after n) s - level_after n) D).

  Let one_more n : values_after (S n)
    = backup rule nS nA nd r phi gamma H beta D (gram_of nd lambda (features phi D)) (values_after n).
  Proof. reflexivity. Qed.

  Lemma line_10 n s a : Qu (values_after (S n)) s a = Rmin
    (r s a + gamma * (dot nd (phi s a) (weight_after n) + level_after n
                      + beta * norm nd (gram_of nd lambda (features phi D)) (phi s a)))
    (1 / (1 - gamma)).
  Proof.
    unfold weight_after, level_after. rewrite one_more. generalize (values_after n). intros later.
    unfold backup, weight. cbn [Qu]. to_reals. reflexivity.
  Qed.

  Lemma line_11 n s : Vtilde (values_after (S n)) s = Max nA (Qu (values_after (S n)) s).
  Proof.
    rewrite one_more. generalize (values_after n). intros.
    unfold backup. cbn [Qu Vtilde]. to_reals. reflexivity.
  Qed.

  Lemma line_12 n s :
    Vu (values_after (S n)) s = clip_at rule H (level_after (S n)) (Vtilde (values_after (S n)) s).
  Proof.
    unfold level_after. rewrite one_more. generalize (values_after n). intros.
    unfold backup. cbn [Vu Vtilde]. to_reals. reflexivity.
  Qed.
End Backup.
