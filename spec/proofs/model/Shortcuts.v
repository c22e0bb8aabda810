(** The exact shortcuts of package optimized, in the real numbers. This file holds definitions only.

    They were written from the Go, and nothing ties them to it. The folder shortcuts/ proves that
    each gives what Algorithm1.v or Algorithm2.v gives. *)
From Coq Require Import Bool.
From Spanclip Require Export MDP Gram Algorithm1 Algorithm2.

(** * Sufficient statistics: linear_regression.go *)

Section Counts.
  Variables (M : MDP) (phi : nat -> nat -> nat -> R) (lambda : R) (D : list transition).

  (** How often the data have the step (s, a, s'). *)
  Definition times_seen (s a s' : nat) : R :=
    fold_right (fun '(t, b, t') n => n + if (s =? t) && (a =? b) && (s' =? t') then 1 else 0) 0 D.

  (** λI + Σ n·φφᵀ, where a pair has had n visits. *)
  Definition counted_gram (i j : nat) : R :=
    (if i =? j then lambda else 0)
    + Sum (nS M) (fun s => Sum (nA M) (fun a =>
        Sum (nS M) (times_seen s a) * (phi s a i * phi s a j))).

  (** The sum of φ over the steps that led to s'. *)
  Definition moment (s' i : nat) : R :=
    Sum (nS M) (fun s => Sum (nA M) (fun a => times_seen s a s' * phi s a i)).
End Counts.

(** * Skipped tabular updates: ucbcvi.go *)

Section Skipping.
  Variables (ver : version) (nS nA : nat) (r : nat -> nat -> R) (gamma H beta : R).

  (** The value to which line 8 lowers Q(s,a). *)
  Definition line_8 (x : tables R) (s a : nat) : R :=
    r s a + gamma * cvi_estimate ver nS x (Vt x) s a + beta / sqrt (Nsa x s a).

  (** Lines 8 to 10, after a visit to (s0,a0) has been counted. [stale] says that V moved at the
      step before. As in the code, only line 9 counts as a move, and not the clip of line 10. *)
  Definition skipping_backup (x : tables R) (stale : bool) (s0 a0 : nat) : tables R * bool :=
    let Q s a :=
      if stale || (s =? s0) && (a =? a0) then Rmin (line_8 x s a) (Qt x s a) else Qt x s a in
    let falls s := op_less (Max nA (Q s)) (Vt x s) in
    if stale || falls s0
    then (Build_tables R Q (clip nS H (fun s => Rmin (Max nA (Q s)) (Vt x s))) (Nsa x) (Nsas x),
          existsb falls (seq 0 (S nS)))
    else (Build_tables R Q (Vt x) (Nsa x) (Nsas x), false).

  Fixpoint skipping_run (s1 : nat) (h : history) : tables R * bool :=
    match h with
    | [] => (cvi_init gamma, true)
    | next :: past =>
        let (x, stale) := skipping_run s1 past in
        let s := hd s1 past in
        let a := cvi_act nA x s in
        skipping_backup (cvi_count nS nA x s a next) stale s a
    end.

  (** Two tables have the same counts, and the same Q and V at every state and action. *)
  Definition same_tables (x y : tables R) : Prop :=
    Nsa x = Nsa y /\ Nsas x = Nsas y /\
    forall s, (s <= nS)%nat -> Vt x s = Vt y s /\ forall a, (a <= nA)%nat -> Qt x s a = Qt y s a.
End Skipping.

(** * The lazy determinant: lscvi_learner.go *)

Section Lazy.
  Variables (nd : nat) (phi : nat -> nat -> nat -> R) (lambda : R).

  (** The code keeps the budget in integers. [cost] rounds a leverage up, but to no more than 1,
      and [round_down] rounds a new budget. *)
  Variables (cost round_down : R -> R).

  Definition budget_for (growth : R) : R := round_down (ln (2 / growth)).

  (** Lines 4 to 6, on an episode and its budget. *)
  Definition lazy_observe (step : transition) (now : episode R * R) : episode R * R :=
    let '(s, a, _) := step in
    let '(x, budget) := now in
    let D := step :: seen x in
    let G := gram_add nd (phi s a) (gram_seen x) in
    let continued := Build_episode R (number x) D G (known x) (gram_known x) in
    let left := budget - cost (inner nd (gram_known x) (phi s a) (phi s a)) in
    if Rle_dec 0 left then (continued, left) else
    let growth := determinant G / determinant (gram_known x) in
    if Rle_dec growth 2 then (continued, budget_for growth)
    else (Build_episode R (S (number x)) D G D G, budget_for 1).

  Definition lazy_episode (D : list transition) : episode R * R :=
    fold_right lazy_observe (first_episode nd lambda, budget_for 1) D.
End Lazy.

(** * Targets, the depth and its closed form: lscvi_backup.go and lscvi_plan.go *)

(** With m = min Ṽ, the targets are V - m and the depth is 1/(1-γ) - m. *)
Record stage := { targets : nat -> R; depth : R }.

(** The states over which a variant takes min Ṽ. The variants that are given min V* have a
    constant depth, and need no closed form. *)
Definition plans_over (rule : clipping R) (M : MDP) (D : list transition) (s : nat) : Prop :=
  match rule with
  | AllStates => is_state M s
  | VisitedStates => exists t a t', In (t, a, t') D /\ (s = t \/ s = t')
  | _ => False
  end.

(** What is constant in an episode: the scores that given targets lead to, γ, H, and the states
    of the plan, which the code numbers from 0. *)
Record stage_map := {
  scores : (nat -> R) -> nat -> nat -> R;
  last_choice : nat;  (* the last action *)
  stage_gamma : R;
  stage_H : R;
  last_number : nat;
  state_of : nat -> nat
}.

(** r + γβ‖φ‖ + γ⟨φ,w⟩, where w is the regression of the targets on the data [D]. *)
Definition episode_scores (r : nat -> nat -> R) nd phi (lambda gamma beta : R) D target s a : R :=
  let G := gram_of nd lambda (features phi D) in
  r s a + gamma * beta * norm nd G (phi s a) + gamma * dot nd (phi s a) (weight nd phi G D target).

Section Stages.
  Variable B : stage_map.
  Notation gamma := (stage_gamma B).

  (** Line 10. *)
  Definition stage_Q (x : stage) (s a : nat) : R :=
    cap gamma + Rmin (scores B (targets x) s a - (1 + gamma * depth x)) 0.

  Definition best_score (x : stage) (s : nat) : R := Max (last_choice B) (scores B (targets x) s).
  Definition least_score (x : stage) : R :=
    Min (last_number B) (fun i => best_score x (state_of B i)).

  (** What the next backup adds to the depth, and its targets' span before the cap clips them. *)
  Definition depth_slope (x : stage) : R := 1 - (1 - gamma) * depth x - least_score x.
  Definition target_spread (x : stage) : R :=
    Rmin (span (last_number B) (fun i => best_score x (state_of B i))) (stage_H B).

  (** Lines 9 to 12. *)
  Definition next_stage (x : stage) : stage :=
    let deeper := Rmax (depth x + depth_slope x) 0 in
    {| targets := fun s => Rmin (best_score x s - least_score x) (Rmin (stage_H B) deeper);
       depth := deeper |}.

  (** The stage after n backups. *)
  Definition stage_at (n : nat) : stage :=
    Nat.iter n next_stage {| targets := fun _ => 0; depth := 0 |}.

  (** The depth n backups after [x], in closed form. *)
  Definition tail_depth (x : stage) (n : nat) : R :=
    Rmax (depth x + depth_slope x * ((1 - gamma ^ n) / (1 - gamma))) 0.

  Definition same_targets (x y : stage) : Prop :=
    forall i, (i <= last_number B)%nat -> targets x (state_of B i) = targets y (state_of B i).
End Stages.
