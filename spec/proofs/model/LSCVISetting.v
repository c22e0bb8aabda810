(** anytime-lscvi on a model, in the real numbers: its run, what its theorems assume, and the bound
    on its regret. This file holds definitions only. *)
From Spanclip Require Export Anytime AnytimeLSCVI Accuracy.

(** A linear MDP whose measures μ are not negative, and whose mean payoff is linear too. The known
    part of the rewards need not be. *)
Record linear_feedback {M} (E : feedback M) (nd : nat) (phi : nat -> nat -> nat -> R)
    (mu : nat -> nat -> R) (theta : nat -> R) : Prop := {
  linear_moves : linear_mdp M nd phi mu;
  mu_nonneg : forall s i, is_state M s -> (i <= nd)%nat -> 0 <= mu s i;
  payoff_linear : forall s a, is_state M s -> is_action M a ->
    mean (last_outcome E) (outcome_chance E s a) (payoff E) = dot nd (phi s a) theta;
  theta_bounded : dot nd theta theta <= rho E * card nd
}.

Section Run.
  Context {M : MDP} (E : feedback M).
  Variables (t : task R) (nd : nat) (phi : nat -> nat -> nat -> R).

  (** The agent with the explicit bonus after the outcomes [h], whoever chose the actions. *)
  Fixpoint lscvi_watching (state act : history -> nat) (h : history) : lscvi_agent R :=
    match h with
    | [] => lscvi_start t nd phi Explicit
    | o :: past => lscvi_observe t nd phi Explicit (lscvi_watching state act past)
                     (state past) (act past) (destination E o) (payoff E o)
    end.

  (** The same agent, if it starts at [s1] and chooses the actions itself. *)
  Fixpoint lscvi_playing (s1 : nat) (h : history) : lscvi_agent R :=
    match h with
    | [] => lscvi_start t nd phi Explicit
    | o :: past =>
        let x := lscvi_playing s1 past in
        let s := state_after E s1 past in
        lscvi_observe t nd phi Explicit x s (lscvi_choice t x s) (destination E o) (payoff E o)
    end.

  Definition lscvi_action (s1 : nat) (h : history) : nat :=
    lscvi_choice t (lscvi_playing s1 h) (state_after E s1 h).
End Run.

(** GainBound is at least J, and V(s) and the greatest Q(s,·) are at least [value_floor]. *)
Definition lscvi_optimistic_for (M : MDP) (t : task R) (J : R) (v : nat -> R) (x : lscvi_agent R) :=
  let floor := value_floor M J v (lscvi_gamma (current_plan x)) in
  let values := lscvi_held (current_plan x) in
  J <= lscvi_gain_bound x /\
  forall s, is_state M s -> floor s <= held_V values s /\ floor s <= greatest_Q t (held_Q values) s.

(** The bound after T steps, for S states and d features. *)
Section Bound.
  Variables (S d H delta T : R).

  (** The greatest range of a target. *)
  Definition lscvi_range : R := 1 + H / 0.9.

  (** The most that ln det Λ grows. *)
  Definition lscvi_growth : R := d * ln (1 + T / d).

  (** The most plans that are made. *)
  Definition lscvi_plans : R := 1 + 2 * lscvi_growth.

  (** The greatest factor of the bonus. *)
  Definition lscvi_beta : R :=
    (sqrt d + sqrt (2 * ((S + 1) * ln 2 + ln (1 / delta)) + lscvi_growth)) / 2 * lscvi_range + sqrt d.

  (** The terms are for the bonuses, for discounting and stopping early, for the changes of plan,
      and for the noise. *)
  Definition lscvi_regret_bound : R :=
    2 * lscvi_beta * sqrt (2 * lscvi_plans * T)
    + (d + 4 * lscvi_range * sqrt d) * sqrt T
    + lscvi_range * lscvi_plans
    + lscvi_range * sqrt (T * ln (T * (T + 1) / delta) / 2).
End Bound.
