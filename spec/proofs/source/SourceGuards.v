(** reference/guards.go and spec/params.go: what a constructor accepts, and that a call which
    follows the rules is never refused. *)
From Spanclip Require Export Execution.

(** For a goal [guard = Some no_error -> _]. The second follows each path that returns no error. *)
Ltac tidy_premise := lazymatch goal with |- ?code = _ -> _ =>
  let tidied := eval with_fields in code in change code with tidied end.
Ltac each_passing_path := repeat (
  cbn [bind unless_returned negb failed]; try discriminate; compare_once).

(** * Parameters *)

Definition sensible (T : Z) (gamma H beta : R) : Prop :=
  (1 <= T)%Z /\ 0 <= gamma < 1 /\ 0 <= H /\ 0 <= beta.

Lemma checkSpan_sound H : go_checkSpan H = Some no_error -> 0 <= H.
Proof. unfold go_checkSpan. each_passing_path; try discriminate. auto. Qed.

Lemma checkSpan_ok H : 0 <= H <= 10 ^ 99 -> go_checkSpan H = Some no_error.
Proof. intros. unfold go_checkSpan. run. reflexivity. Qed.
#[local] Hint Resolve checkSpan_ok : calls.

Lemma Validate_sound T gamma H beta lambda setting :
  go_Params_Validate (Build_go_Params T gamma H beta lambda) setting = Some no_error ->
  sensible T gamma H beta /\ (setting = 1%Z -> 0 < lambda).
Proof.
  unfold go_Params_Validate, sensible. tidy_premise.
  pose proof (checkSpan_sound H) as span. destruct (go_checkSpan H) as [[|]|];
    each_passing_path; try discriminate; intros _; specialize (span eq_refl);
    repeat split; intros; (lia || lra).
Qed.

(** These limits are within Go's. *)
Lemma Validate_ok T gamma H beta setting : (0 <= setting <= 1)%Z -> (1 <= T <= 10 ^ 15)%Z ->
  0 <= gamma < 1 -> 0 <= H <= 10 ^ 99 -> 0 <= beta <= 10 ^ 99 ->
  go_Params_Validate (Build_go_Params T gamma H beta 1) setting = Some no_error.
Proof.
  intros known_setting [? long%IZR_le] ? ? ?. change (10 ^ 15)%Z with 1000000000000000%Z in long.
  unfold go_Params_Validate.
  assert (setting = 0 \/ setting = 1)%Z as [-> | ->] by lia; run; reflexivity.
Qed.

Lemma validate_eq problem params setting :
  go_validate (Some problem) params setting = go_Params_Validate params setting.
Proof. unfold go_validate. destruct (go_Params_Validate params setting) as [[|]|]; reflexivity. Qed.

Lemma CheckValue_ok T gamma H beta lambda v : gamma < 1 -> 0 <= v <= 1 / (1 - gamma) ->
  go_Params_CheckValue (Build_go_Params T gamma H beta lambda) v = Some no_error.
Proof.
  intros. unfold go_Params_CheckValue, go_Params_Cap. tidy. rewrite div_defined by lra.
  set (top := 1 / (1 - gamma)) in *. assert (0 <= top * top) by nra. run. reflexivity.
Qed.

(** * Memory *)

(** A table with these sides is within the reference's limit. *)
Definition table_fits (sides : list Z) : bool := (fold_left Z.mul sides 1 <=? 2 ^ 29)%Z.

Definition linear_fits (S A d T : Z) : bool :=
  table_fits [d; d] && table_fits [T; S; A] && table_fits [T; d].

Lemma checkMemory_ok what sides : go_checkMemory what sides = Some (error_unless (table_fits sides)).
Proof.
  unfold go_checkMemory, table_fits. run. apply (bind_step _ _ (IZR (fold_left Z.mul sides 1%Z))).
  - generalize 1%Z. induction sides as [|side sides IH]; intros; [reflexivity|].
    cbn [for_each bind fold_left]. rewrite <- mult_IZR. apply IH.
  - change (2 ^ 29)%Z with 536870912%Z.
    destruct (Z.leb_spec (fold_left Z.mul sides 1%Z) 536870912) as [?%IZR_le|?%IZR_lt];
      run; reflexivity.
Qed.

Lemma checkLinearMemory_ok S A d T :
  go_checkLinearMemory S A d T = Some (error_unless (linear_fits S A d T)).
Proof.
  unfold go_checkLinearMemory, linear_fits. rewrite !checkMemory_ok.
  do 3 destruct table_fits; reflexivity.
Qed.

#[export] Hint Resolve checkMemory_ok checkLinearMemory_ok : calls.

(** * Calls *)

Lemma CheckStep_ok t T : (t <= T)%Z -> go_CheckStep t T = Some no_error.
Proof. intros. unfold go_CheckStep. run. reflexivity. Qed.
#[export] Hint Extern 0 (go_CheckStep _ _ = _) => apply CheckStep_ok; lia : calls.

Section Calls.
  Variables (nS nA nd : nat) (r : nat -> nat -> R) (phi : nat -> nat -> nat -> R).
  Variables (t T : Z) (s : nat).
  Hypotheses (in_time : (t <= T)%Z) (state : (s <= nS)%nat).
  Let problem := Some (Build_spec_Problem nS nA nd r phi).

  Lemma checkAct_ok : go_checkAct problem t T (Z.of_nat s) = Some no_error.
  Proof. unfold go_checkAct, problem. run. reflexivity. Qed.

  Lemma checkObserve_ok a next : (a <= nA)%nat -> (next <= nS)%nat ->
    go_checkObserve problem t T (Z.of_nat s) (Z.of_nat a) (Z.of_nat next) = Some no_error.
  Proof. intros. unfold go_checkObserve, problem. run. reflexivity. Qed.
End Calls.

#[export] Hint Extern 0 (go_checkAct _ _ _ _ = _) => apply checkAct_ok; lia : calls.
#[export] Hint Extern 0 (go_checkObserve _ _ _ _ _ _ = _) => apply checkObserve_ok; lia : calls.
