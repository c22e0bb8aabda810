(** Linear MDPs, and the event of Lemma 6: a ridge regression predicts PV to
    within its bonus. This file holds definitions only. *)
From Spanclip Require Export MDP Gram.

(** ‖x‖ ≤ 1. *)
Definition short (nd : nat) (x : nat -> R) : Prop := dot nd x x <= 1.

(** V maps the states into [0, B]. *)
Definition within (M : MDP) (B : R) (V : nat -> R) : Prop :=
  forall s, is_state M s -> 0 <= V s <= B.

(** ∫ V dμ. *)
Definition integral (M : MDP) (mu : nat -> nat -> R) (V : nat -> R) : nat -> R :=
  fun i => Sum (nS M) (fun s => V s * mu s i).

(** Assumption 2, with the bound on ∫V dμ that signed measures need. The rewards need not be linear. *)
Record linear_mdp (M : MDP) (nd : nat) (phi : nat -> nat -> nat -> R) (mu : nat -> nat -> R) : Prop := {
  P_linear : forall s a s', is_state M s -> is_action M a -> is_state M s' ->
    P M s a s' = dot nd (phi s a) (mu s');
  phi_short : forall s a, is_state M s -> is_action M a -> short nd (phi s a);
  mu_bounded : forall V, within M 1 V -> dot nd (integral M mu V) (integral M mu V) <= card nd
}.

(** The steps (s, a, s') of a run, newest first. *)
Fixpoint transitions (s1 : nat) (act : learner) (h : history) : list transition :=
  match h with
  | [] => []
  | s' :: past => (current s1 past, act past, s') :: transitions s1 act past
  end.

(** The most that ln det Λ can grow in T steps. *)
Definition information (nd : nat) (lambda : R) (T : nat) : R :=
  card nd * ln (1 + INR T / (lambda * card nd)).

(** The bonus of spec.Explicit. *)
Definition explicit_beta (M : MDP) (nd : nat) (lambda H delta : R) (T : nat) : R :=
  H * (sqrt (lambda * card nd)
       + sqrt (2 * (card (nS M) * ln 2 + ln (1 / delta)) + information nd lambda T) / 2).

(** The bonus of Lemma 6, with its constant c. *)
Definition paper_beta (c : R) (nd : nat) (H delta : R) (T : nat) : R :=
  c * H * card nd * sqrt (ln (card nd * INR T / delta)).

Section Regression.
  Variables (M : MDP) (nd : nat) (phi : nat -> nat -> nat -> R) (lambda : R).
  Variables (gamma H beta : R) (D : list transition).
  Let G := gram_of nd lambda (features phi D).

  (** The regression of V on the data errs by at most the bonus. *)
  Definition accurate (V : nat -> R) : Prop :=
    forall s a, is_state M s -> is_action M a ->
      Rabs (dot nd (phi s a) (weight nd phi G D V) - PV M V s a) <= beta * norm nd G (phi s a).

  (** Lines 9 to 11 of Algorithm 2 for the target U, without the level that they
      add back and without the cap. *)
  Definition score (U : nat -> R) (s : nat) : R :=
    Max (nA M) (fun a =>
      reward M s a + gamma * (dot nd (phi s a) (weight nd phi G D U) + beta * norm nd G (phi s a))).

  (** Every regression target of Algorithm 2 has this form, and so has every
      target of the variant that clips at min V*. *)
  Definition plan_target (V : nat -> R) : Prop :=
    exists U level top, within M H U /\ level <= Min (nS M) (score U) /\ 0 <= top <= H /\
      forall s, is_state M s -> V s = Rmin (score U s - level) top.

  (** The wider class that the variant which clips at the visited states needs. *)
  Definition variant_target (V : nat -> R) : Prop :=
    exists U slope level top, within M H U /\ -1 <= slope <= 1 /\ 0 <= top <= H /\
      forall s, is_state M s -> V s = Rmax 0 (Rmin (slope * (score U s - level)) top).
End Regression.
