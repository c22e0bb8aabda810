(** The setting of the theorems on our two anytime learners: rewards that may be unknown and
    noisy, actions that may be unavailable, regret and optimism. It holds definitions only. *)
From Spanclip Require Export Planner MDP.

(** A way to draw the rewards and next states of [M], which may depend on each
    other. A step has an outcome in 0..last_outcome. Its reward is a known part
    plus a payoff in [0, ρ], where ρ is 0 if the rewards are known and else 1. *)
Record feedback (M : MDP) := {
  last_outcome : nat;
  outcome_chance : nat -> nat -> nat -> R;
  destination : nat -> nat;
  payoff : nat -> R;
  known_reward : nat -> nat -> R;
  rho : R;
  rho_cases : rho = 0 \/ rho = 1;
  nothing_known : rho = 1 -> forall s a, known_reward s a = 0;
  outcome_range : forall o, (o <= last_outcome)%nat -> is_state M (destination o) /\ 0 <= payoff o <= rho;
  draws_from_M : forall s a, is_state M s -> is_action M a ->
    distribution last_outcome (outcome_chance s a) /\
    known_reward s a + mean last_outcome (outcome_chance s a) payoff = reward M s a /\
    forall V, mean last_outcome (outcome_chance s a) (fun o => V (destination o)) = PV M V s a
}.
Arguments last_outcome {M}. Arguments outcome_chance {M}. Arguments destination {M}.
Arguments payoff {M}. Arguments known_reward {M}. Arguments rho {M}.

(** The theorems run the learners on the real numbers. *)
#[global] Instance real_functions : Functions R := {|
  op_of_nat := INR;
  op_floor := fun x => Z.to_nat (Int_part x);
  op_ln := ln;
  op_exp := exp;
  op_pi := PI
|}.

(** What a learner is told of [M]: the available actions, H if it is given, and δ. *)
Definition task_of {M} (E : feedback M) (offered : nat -> nat -> bool) (H : option R) (delta : R) :=
  {| last_state := nS M; last_action := nA M; available := offered; base_reward := known_reward E;
     payoff_limit := rho E; span_limit := H; failure_chance := delta |}.

(** The state after the outcomes [h], for a run that starts at [s1]. *)
Definition state_after {M} (E : feedback M) (s1 : nat) (h : history) : nat :=
  match h with [] => s1 | o :: _ => destination E o end.

(** The policy [best] has the gain J and the bias v. An optimal policy has J* and v*. *)
Definition attains (M : MDP) (J : R) (v : nat -> R) (best : nat -> nat) : Prop :=
  forall s, is_state M s -> is_action M (best s) /\ reward M s (best s) + PV M v s (best s) = J + v s.

(** What v* and J* make of the discounted value: γ times it is v* plus a constant. *)
Definition value_floor (M : MDP) (J : R) (v : nat -> R) (gamma : R) (s : nat) : R :=
  J / (1 - gamma) - (Max (nS M) v - v s) / gamma.

Section Run.
  (** A history lists the outcomes. Each step's state and action are functions of it. *)
  Variables (M : MDP) (E : feedback M) (state act : history -> nat).

  Definition outcome_law (h : history) : nat -> R := outcome_chance E (state h) (act h).

  Definition took (s a : nat) (h : history) : bool := (state h =? s) && (act h =? a).

  (** How far the rewards that were paid fall short of the gain J. *)
  Definition paid_regret (J : R) : history -> R :=
    along (fun h o => J - (known_reward E (state h) (act h) + payoff E o)).
End Run.
