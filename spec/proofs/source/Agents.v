(** How the theorems call the Go. This file holds definitions only, and is trusted.
    A name that begins with go_ is the translation of the Go function of that name. *)
From Spanclip Require Export MDP Caller Translation.
From Spanclip Require Import Go Primitives.

(** What a learner knows of M, with the features φ: a pointer to a spec.Problem. *)
Definition problem_of (M : MDP) (nd : nat) (phi : nat -> nat -> nat -> R) : option spec_Problem :=
  Some (Build_spec_Problem (nS M) (nA M) nd (reward M) phi).

(** A spec.Params. *)
Definition params_of (T : nat) (gamma H beta lambda : R) : go_Params := {|
  go_Params_T := Z.of_nat T; go_Params_Gamma := gamma; go_Params_H := H;
  go_Params_Beta := beta; go_Params_Lambda := lambda
|}.

Definition tabular_setting := 0%Z.
Definition linear_setting := 1%Z.

(** preset.Params(setting, problem.Size(), T, H), if it returns no error. *)
Definition preset_params (preset : option go_Preset) (setting : Z) (problem : option spec_Problem)
    (T : nat) (H : R) : option go_Params :=
  let* preset := preset in
  let* size := spec_Problem_Size problem in
  without_error (go_Preset_Params preset setting size (Z.of_nat T) H).

(** The five constructors of package reference. *)
Definition source_ucbcvi problem params :=
  Build_go_agent (go_NewUCBCVI problem params) go_UCBCVI_Act go_UCBCVI_Observe.

Definition source_printed problem params :=
  Build_go_agent (go_NewUCBCVIPrinted problem params) go_UCBCVI_Act go_UCBCVI_Observe.

Definition source_lscvi problem params :=
  Build_go_agent (go_NewLSCVI problem params) go_LSCVI_Act go_LSCVI_Observe.

Definition source_min_oracle problem params minValue :=
  Build_go_agent (go_NewLSCVIMinOracle problem params minValue) go_LSCVI_Act go_LSCVI_Observe.

Definition source_visited problem params :=
  Build_go_agent (let* space := spec_Problem_Space problem in go_NewLSCVIVisited space params)
    go_LSCVIVisited_Act go_LSCVIVisited_Observe.

(** On every path of T steps from s1, no call panics or returns an error, and Act returns what
    the learner [act] chooses. *)
Definition acts_as {Pointer} (agent : go_agent Pointer) (M : MDP) (s1 T : nat) (act : learner) :=
  forall h, valid (nS M) h ->
    ((length h <= T)%nat -> agent_after agent s1 h <> None) /\
    ((length h < T)%nat -> action_after agent s1 h = Some (Z.of_nat (act h))).

(** For step u, the agent's PlannedQ and PlannedV are at least Q* and V*. *)
Definition planned_optimistic (M : MDP) (gamma : R) (Vstar : nat -> R) (p : option go_LSCVI)
    (u : nat) : Prop :=
  forall s a, is_state M s -> is_action M a -> exists q v,
    go_LSCVI_PlannedQ p (Z.of_nat u) (Z.of_nat s) (Z.of_nat a) = Some q /\
    go_LSCVI_PlannedV p (Z.of_nat u) (Z.of_nat s) = Some v /\
    Q_of M gamma Vstar s a <= q /\ Vstar s <= v.
