(** reference/ucbcvi.go computes the tables of Algorithm1.v.

    [cvi_struct] is the Go struct that holds given tables. The constructor returns the one for the
    first tables, and Observe takes the one for each step's tables to the one for the next. *)
From Spanclip Require Import Algorithm1 Simulation SourceTables SourceGuards.

Lemma updated_table {X} n m (f : nat -> nat -> X) i j x :
  tabulate n (updated (fun s => tabulate m (f s)) i (tabulate m (updated (f i) j x)))
  = tabulate n (fun s => tabulate m (fun a => if (s =? i) && (a =? j) then x else f s a)).
Proof.
  apply tabulate_ext. intros s _. unfold updated.
  destruct (Nat.eqb_spec s i) as [->|]; reflexivity.
Qed.

Definition is_printed (ver : version) : bool := if ver then true else false.

Lemma NewUCBCVI_eq problem params : go_NewUCBCVI problem params = go_newUCBCVI problem params false.
Proof. unfold go_NewUCBCVI. destruct go_newUCBCVI as [[]|]; reflexivity. Qed.

Lemma NewUCBCVIPrinted_eq problem params :
  go_NewUCBCVIPrinted problem params = go_newUCBCVI problem params true.
Proof. unfold go_NewUCBCVIPrinted. destruct go_newUCBCVI as [[]|]; reflexivity. Qed.

Section Algorithm1.
  Variables (ver : version) (nS nA nd T : nat) (r : nat -> nat -> R) (phi : nat -> nat -> nat -> R).
  Variables gamma H beta lambda : R.
  Let problem := Some (Build_spec_Problem nS nA nd r phi).
  Let params := Build_go_Params (Z.of_nat T) gamma H beta lambda.

  Definition cvi_struct (steps : nat) (x : tables R) : option go_UCBCVI :=
    Some (Build_go_UCBCVI problem params (is_printed ver) (Z.of_nat steps + 1)
      (tabulate2 nS nA (Qt x)) (tabulate nS (Vt x))
      (tabulate2 nS nA (Nsa x)) (tabulate3 nS nA nS (Nsas x)) unused_field).

  Lemma newUCBCVI_validates p : go_newUCBCVI problem params (is_printed ver) = Some (p, no_error) ->
    go_Params_Validate params 0 = Some no_error.
  Proof.
    unfold go_newUCBCVI, problem. rewrite validate_eq.
    destruct (go_Params_Validate _ _) as [[|]|]; [reflexivity|discriminate..].
  Qed.

  Lemma newUCBCVI_ok : go_Params_Validate params 0 = Some no_error ->
    go_newUCBCVI problem params (is_printed ver) = Some (
      if table_fits [int_card nS; int_card nS; int_card nA]
      then (cvi_struct 0 (cvi_init gamma), no_error) else (None, some_error)).
  Proof.
    intros passes. pose proof passes as [(_ & ? & _) _]%Validate_sound.
    unfold go_newUCBCVI, problem. rewrite validate_eq, passes. unfold params. run.
    rewrite checkMemory_ok. destruct table_fits; run; reflexivity.
  Qed.

  Lemma UCBCVI_Act_ok steps x s : (steps < T)%nat -> (s <= nS)%nat ->
    go_UCBCVI_Act (cvi_struct steps x) (Z.of_nat s) = Some (Z.of_nat (cvi_act nA x s), no_error).
  Proof. intros. unfold go_UCBCVI_Act, cvi_struct, problem, params. run. reflexivity. Qed.

  Lemma count_positive (x : tables R) st at_ next :
    (forall s a, 0 < Nsa x s a) -> forall s a, 0 < Nsa (cvi_count nS nA x st at_ next) s a.
  Proof.
    intros positive s a. cbn [cvi_count Nsa]. to_reals. specialize (positive s a).
    destruct (_ && _); lra.
  Qed.

  Lemma counted_pair (x : tables R) st at_ next :
    tabulate nS (updated (fun s => tabulate nA (Nsa x s)) st
      (tabulate nA (updated (Nsa x st) at_ (Nsa x st at_ + 1))))
    = tabulate2 nS nA (Nsa (cvi_count nS nA x st at_ next)).
  Proof.
    rewrite updated_table. cbn [cvi_count Nsa]. to_reals.
    apply tabulate_ext; intros s _. apply tabulate_ext; intros a _.
    destruct (Nat.eqb_spec s st), (Nat.eqb_spec a at_); subst; reflexivity.
  Qed.

  Lemma counted_step (x : tables R) st at_ next :
    tabulate nS (updated (fun s => tabulate2 nA nS (Nsas x s)) st
      (tabulate nA (updated (fun a => tabulate nS (Nsas x st a)) at_
        (tabulate nS (updated (Nsas x st at_) next (Nsas x st at_ next + 1))))))
    = tabulate3 nS nA nS (Nsas (cvi_count nS nA x st at_ next)).
  Proof.
    rewrite (updated_table nS nA (fun s a => tabulate nS (Nsas x s a))). cbn [cvi_count Nsas].
    to_reals. apply tabulate_ext; intros s _. apply tabulate_ext; intros a _. to_reals.
    destruct (Nat.eqb_spec s st), (Nat.eqb_spec a at_); subst; try reflexivity.
    apply tabulate_ext; intros s' _. unfold updated.
    destruct (Nat.eqb_spec s' next); subst; reflexivity.
  Qed.

  Lemma UCBCVI_Observe_ok steps x st at_ next :
    (steps < T)%nat -> (st <= nS)%nat -> (at_ <= nA)%nat -> (next <= nS)%nat ->
    (forall s a, 0 < Nsa x s a) ->
    go_UCBCVI_Observe (cvi_struct steps x) (Z.of_nat st) (Z.of_nat at_) (Z.of_nat next) = Some (
      cvi_struct (S steps) (cvi_backup ver nS nA r gamma H beta (cvi_count nS nA x st at_ next)),
      no_error).
  Proof.
    intros in_time ? ? ? positive. unfold go_UCBCVI_Observe, cvi_struct, problem, params. run.
    (* Lines 4 to 6. *)
    rewrite (counted_pair x st at_ next), counted_step.
    pose proof (count_positive x st at_ next positive) as counted.
    set (y := cvi_count nS nA x st at_ next) in *.
    assert (forall s a, sqrt (Nsa y s a) <> 0) by (intros; apply Rgt_not_eq, sqrt_lt_R0, counted).
    assert (forall s a, Nsa y s a <> 0) by (intros; apply Rgt_not_eq, counted).
    (* Line 7. *)
    pose (Phat s a s' := Nsas y s a s' / Nsa y s a).
    fill (fun s => tabulate2 nA nS (Phat s)).
    { fill (fun a => tabulate nS (Phat i a)); [fill (Phat i i0)|]; reflexivity. }
    (* The repair. *)
    pose (m := match ver with Printed => 0 | Repaired => Min nS (Vt x) end).
    apply (bind_step _ _ m); [unfold m; destruct ver; reflexivity|run].
    (* Line 8. *)
    pose (Q s a := Rmin
      (r s a + gamma * cvi_estimate ver nS y (Vt x) s a + beta / sqrt (Nsa y s a)) (Qt x s a)).
    fill_in (tabulate2 nS nA (Qt x)) (fun s => tabulate nA (Q s)); [fill (Q i); reflexivity|].
    (* Lines 9 and 10. *)
    pose (Vtilde s := Rmin (Max nA (Q s)) (Vt x s)).
    fill Vtilde; [reflexivity|].
    fill_in (tabulate nS (Vt x)) (fun s => Rmin (Vtilde s) (Min nS Vtilde + H)); [reflexivity|].
    unfold cvi_backup, clip. cbn [Qt Vt Nsa Nsas]. rewrite !memo2_eq, !memo_eq.
    replace (@op_min R _) with Rmin by (extensionality u; extensionality v; symmetry; apply op_min_eq).
    rewrite Nat2Z.inj_succ. reflexivity.
  Qed.

  Lemma counts_positive s1 h : forall s a, 0 < Nsa (cvi_run ver nS nA r gamma H beta s1 h) s a.
  Proof. induction h; [intros; apply Rlt_0_1|apply count_positive; assumption]. Qed.
End Algorithm1.

Section OnModel.
  Variables (M : MDP) (nd T s1 : nat) (phi : nat -> nat -> nat -> R) (gamma H beta lambda : R).
  Hypothesis start : is_state M s1.
  Let problem := problem_of M nd phi.
  Let params := params_of T gamma H beta lambda.
  Let act ver := cvi_learner ver (nS M) (nA M) (reward M) gamma H beta s1.

  Lemma cvi_acts ver new : new = go_newUCBCVI problem params (is_printed ver) ->
    let agent := Build_go_agent new go_UCBCVI_Act go_UCBCVI_Observe in
    accepted agent -> acts_as agent M s1 T (act ver).
  Proof.
    intros -> agent [p made]. apply follows_acts with (state := fun h =>
      cvi_struct ver (nS M) (nA M) nd T (reward M) phi gamma H beta lambda (length h)
        (cvi_run ver (nS M) (nA M) (reward M) gamma H beta s1 h)).
    apply follows_by_calls; [exact start| |]; cbn [agent agent_new agent_act agent_observe] in *.
    - pose proof made as passes%newUCBCVI_validates. revert made.
      unfold problem, params, problem_of, params_of. rewrite newUCBCVI_ok by exact passes.
      destruct table_fits; [reflexivity|discriminate].
    - intros h _ ? ?. split; [apply UCBCVI_Act_ok; assumption|].
      intros. apply UCBCVI_Observe_ok; try assumption; [apply argmax_le|apply counts_positive].
  Qed.

  Theorem ucbcvi_acts : accepted (source_ucbcvi problem params) ->
    acts_as (source_ucbcvi problem params) M s1 T (act Repaired).
  Proof. exact (cvi_acts Repaired _ (NewUCBCVI_eq problem params)). Qed.

  Theorem printed_acts : accepted (source_printed problem params) ->
    acts_as (source_printed problem params) M s1 T (act Printed).
  Proof. exact (cvi_acts Printed _ (NewUCBCVIPrinted_eq problem params)). Qed.
End OnModel.
