(** reference/ucbcvi.go computes the tables of Algorithm1.v. *)
From Spanclip Require Import Algorithm1.
From Spanclip Require Import Simulation Tables.

Lemma upd_tab2 {X} n m (f : nat -> nat -> X) i j x :
  tab n (upd (fun s => tab m (f s)) i (tab m (upd (f i) j x)))
  = tab n (fun s => tab m (fun a => if (s =? i) && (a =? j) then x else f s a)).
Proof. apply tab_ext. intros s _. unfold upd. destruct (Nat.eqb_spec s i) as [->|]; reflexivity. Qed.

Lemma exported_constructors ver problem params alg e :
  go_newUCBCVI problem params (match ver with Printed => true | Repaired => false end) = Some (alg, e) ->
  match ver with Printed => go_NewUCBCVIPrinted | Repaired => go_NewUCBCVI end problem params = Some (alg, e).
Proof. destruct ver; intros made; unfold go_NewUCBCVIPrinted, go_NewUCBCVI; rewrite made; reflexivity. Qed.

Section Algorithm1.
  Variables (ver : version) (nS nA nd T : nat) (r : nat -> nat -> R) (phi : nat -> nat -> nat -> R).
  Variables gamma H beta lambda : R.
  Let problem := Build_Problem nS nA nd r phi.
  Let params := Build_Params (Z.of_nat T) gamma H beta lambda.
  Let printed := match ver with Printed => true | Repaired => false end.

  (** The Go struct that holds the tables [x], after so many steps. *)
  Definition cvi_struct (steps : nat) (x : tables R) : UCBCVI :=
    Build_UCBCVI (Build_Problem nS nA nd r phi) (Build_Params (Z.of_nat T) gamma H beta lambda) printed
      (Z.of_nat steps + 1) (tab2 nS nA (Qt x)) (tab nS (Vt x)) (tab2 nS nA (Nsa x)) (tab3 nS nA nS (Nsas x)) tt.

  Lemma cvi_new_ok : (1 <= T)%nat -> 0 <= gamma < 1 -> 0 <= H -> 0 <= beta ->
    go_newUCBCVI problem params printed = Some (Some (cvi_struct 0 (cvi_init gamma)), zero_error).
  Proof. intros. unfold go_newUCBCVI, problem, params. run. reflexivity. Qed.

  Lemma cvi_act_ok steps x s : (steps < T)%nat -> (s <= nS)%nat ->
    go_UCBCVI_Act (cvi_struct steps x) (Z.of_nat s) = Some (Z.of_nat (cvi_act nA x s), zero_error).
  Proof. intros. unfold go_UCBCVI_Act, cvi_struct. run. reflexivity. Qed.

  Lemma count_positive (x : tables R) st at_ next :
    (forall s a, 0 < Nsa x s a) -> forall s a, 0 < Nsa (cvi_count nS nA x st at_ next) s a.
  Proof. intros positive s a. cbn [cvi_count Nsa]. to_reals. specialize (positive s a). destruct (_ && _); lra. Qed.

  Lemma counted_pair (x : tables R) st at_ next :
    tab nS (upd (fun s => tab nA (Nsa x s)) st (tab nA (upd (Nsa x st) at_ (Nsa x st at_ + 1))))
    = tab2 nS nA (Nsa (cvi_count nS nA x st at_ next)).
  Proof.
    rewrite upd_tab2. cbn [cvi_count Nsa]. to_reals. apply tab_ext; intros s _. apply tab_ext; intros a _.
    destruct (Nat.eqb_spec s st), (Nat.eqb_spec a at_); subst; reflexivity.
  Qed.

  Lemma counted_step (x : tables R) st at_ next :
    tab nS (upd (fun s => tab2 nA nS (Nsas x s)) st (tab nA (upd (fun a => tab nS (Nsas x st a)) at_
      (tab nS (upd (Nsas x st at_) next (Nsas x st at_ next + 1))))))
    = tab3 nS nA nS (Nsas (cvi_count nS nA x st at_ next)).
  Proof.
    rewrite (upd_tab2 nS nA (fun s a => tab nS (Nsas x s a))). cbn [cvi_count Nsas]. to_reals.
    apply tab_ext; intros s _. apply tab_ext; intros a _. to_reals.
    destruct (Nat.eqb_spec s st), (Nat.eqb_spec a at_); subst; try reflexivity.
    apply tab_ext; intros s' _. unfold upd. destruct (Nat.eqb_spec s' next); subst; reflexivity.
  Qed.

  Lemma cvi_observe_ok steps x st at_ next :
    (steps < T)%nat -> (st <= nS)%nat -> (at_ <= nA)%nat -> (next <= nS)%nat -> (forall s a, 0 < Nsa x s a) ->
    go_UCBCVI_Observe (cvi_struct steps x) (Z.of_nat st) (Z.of_nat at_) (Z.of_nat next)
    = Some (cvi_struct (S steps) (cvi_backup ver nS nA r gamma H beta (cvi_count nS nA x st at_ next)), zero_error).
  Proof.
    intros in_time ? ? ? positive. unfold go_UCBCVI_Observe, cvi_struct. run.
    (* Lines 4 to 6. *)
    rewrite (counted_pair x st at_ next), counted_step.
    pose proof (count_positive x st at_ next positive) as counted.
    set (y := cvi_count nS nA x st at_ next) in *.
    assert (root : forall s a, sqrt (Nsa y s a) <> 0) by (intros; apply Rgt_not_eq, sqrt_lt_R0, counted).
    assert (nonzero : forall s a, Nsa y s a <> 0) by (intros; apply Rgt_not_eq, counted).
    (* Line 7. *)
    pose (Phat s a s' := Nsas y s a s' / Nsa y s a).
    fill (fun s => tab2 nA nS (Phat s)).
    { fill (fun a => tab nS (Phat i a)); [fill (Phat i i0)|]; reflexivity. }
    (* The repair. *)
    pose (m := match ver with Printed => 0 | Repaired => Min nS (Vt x) end).
    apply (bind_step _ _ m); [unfold m, printed; destruct ver; reflexivity|run].
    (* Line 8. *)
    pose (Q s a := Rmin (r s a + gamma * cvi_estimate ver nS y (Vt x) s a + beta / sqrt (Nsa y s a)) (Qt x s a)).
    fill_in (tab2 nS nA (Qt x)) (fun s => tab nA (Q s)); [fill (Q i); reflexivity|].
    (* Lines 9 and 10. *)
    pose (Vtilde s := Rmin (Max nA (Q s)) (Vt x s)).
    fill Vtilde; [reflexivity|].
    fill_in (tab nS (Vt x)) (fun s => Rmin (Vtilde s) (Min nS Vtilde + H)); [reflexivity|].
    unfold cvi_backup, clip. cbn [Qt Vt Nsa Nsas]. rewrite !memo2_eq, !memo_eq.
    replace (@op_min R _) with Rmin by (extensionality u; extensionality v; symmetry; apply op_min_eq).
    rewrite Nat2Z.inj_succ. reflexivity.
  Qed.

  Variable s1 : nat.
  Notation model := (cvi_run ver nS nA r gamma H beta s1).

  Lemma counts_positive h : forall s a, 0 < Nsa (model h) s a.
  Proof. induction h; [intros; apply Rlt_0_1|apply count_positive; assumption]. Qed.

  Theorem cvi_follows : (1 <= T)%nat -> 0 <= gamma < 1 -> 0 <= H -> 0 <= beta -> (s1 <= nS)%nat ->
    follows (match ver with Printed => go_NewUCBCVIPrinted | Repaired => go_NewUCBCVI end problem params)
      go_UCBCVI_Act go_UCBCVI_Observe s1 nS T (fun h => cvi_struct (length h) (model h))
      (cvi_learner ver nS nA r gamma H beta s1).
  Proof.
    intros horizon discount span bonus start. apply follows_by_calls; [assumption| |].
    - apply exported_constructors, cvi_new_ok; assumption.
    - intros h _ ? ?. split; [apply cvi_act_ok; assumption|].
      intros. apply cvi_observe_ok; try assumption; [apply argmax_le|apply counts_positive].
  Qed.
End Algorithm1.
