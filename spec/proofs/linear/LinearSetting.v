(** Algorithm 2 on a model, at the real numbers, and the bounds on its regret.
    This file holds definitions only. *)
From Spanclip Require Export Accuracy Algorithm2.

Section OnModel.
  Variables (rule : clipping R) (M : MDP) (nd : nat) (phi : nat -> nat -> nat -> R).
  Variables (lambda gamma H beta : R).

  Definition plan_on : list transition -> nat -> values R :=
    plan rule (nS M) (nA M) nd (reward M) phi lambda gamma H beta.

  Definition values_on : list transition -> nat -> values R :=
    episode_values rule (nS M) (nA M) nd (reward M) phi lambda gamma H beta.

  Definition run_on : nat -> nat -> history -> episode R :=
    lscvi_run rule (nS M) (nA M) nd (reward M) phi lambda gamma H beta phi lambda.

  Definition learner_on : nat -> nat -> learner :=
    lscvi_learner rule (nS M) (nA M) nd (reward M) phi lambda gamma H beta phi lambda.

  (** The probability of an event over the T steps of a run from s1. *)
  Definition chance_on (T s1 : nat) : (history -> Prop) -> R :=
    Pr (nS M) (law_of M s1 (learner_on T s1)) T.

  Definition regret_on (T s1 : nat) : R -> history -> R := regret M s1 (learner_on T s1).

  (** The level m of a plan after n backups, and by how much Ṽ falls short of it. *)
  Definition level_on (D : list transition) (n : nat) : R :=
    level rule (nS M) gamma D (Vtilde (plan_on D n)).

  Definition deficit (D : list transition) (n s : nat) : R :=
    Rmax 0 (level_on D n - Vtilde (plan_on D n) s).

  (** The deficit of V_{t+1} in the episode of step t, where [h] has t - 1 steps. *)
  Definition deficit_ahead (T s1 : nat) (h : history) : nat -> R :=
    match known (run_on T s1 h) with [] => fun _ => 0 | D => deficit D (T - S (length h)) end.
End OnModel.

(** ‖φ(s,a)‖ in the inverse Gram matrix of the data [D]. *)
Definition width (nd : nat) (phi : nat -> nat -> nat -> R) (lambda : R) (D : list transition) (s a : nat) : R :=
  norm nd (gram_of nd lambda (features phi D)) (phi s a).

Definition in_model (M : MDP) : list transition -> Prop :=
  Forall (fun '(s, a, s') => is_state M s /\ is_action M a /\ is_state M s').

(** Q ≥ Q* and V ≥ V*. *)
Definition optimistic_values (M : MDP) (gamma : R) (Vstar : nat -> R) (x : values R) : Prop :=
  forall s a, is_state M s -> is_action M a -> Q_of M gamma Vstar s a <= Qu x s a /\ Vstar s <= Vu x s.

(** A bound on the sum of the widths along a run. *)
Definition total_width (nd : nat) (lambda : R) (T : nat) : R :=
  sqrt (2 * (1 + 1 / lambda) * INR T * information nd lambda T).

(** The first episode, and terms (a) to (d) of the proof of Theorem 5, where [sp]
    is sp(v* ). Algorithm 2 has [range] = H and [factor] = 2β. *)
Definition linear_regret_bound (nd : nat) (lambda gamma delta sp range factor : R) (T : nat) : R :=
  (1 + lambda * card nd)
  + INR T * (1 - gamma) * sp
  + information nd lambda T / ln 2 / (1 - gamma)
  + gamma * range * sqrt (INR T * ln (2 / delta) / 2)
  + factor * total_width nd lambda T.

(** A bound on the deficit of the variant that clips at the visited states. *)
Definition deficit_bound (lambda gamma H beta : R) : R := 1 + gamma * (H + 2 * beta / sqrt lambda).

(** The discount factor of Theorem 5. *)
Definition linear_gamma (T : nat) : R := 1 - sqrt (ln (INR T) / INR T).

(** β is at least that of spec.Explicit, or is the paper's, with c ≥ 6. *)
Definition enough_bonus (M : MDP) (nd : nat) (lambda H beta delta : R) (T : nat) : Prop :=
  explicit_beta M nd lambda H delta T <= beta \/
  exists c, 6 <= c /\ lambda = 1 /\ (2 <= T)%nat /\ beta = paper_beta c nd H delta T.

(** For the visited variant the paper's β needs c ≥ 8 and 1 ≤ H ≤ G, since its
    level is no function of the plan's weights, and so must be covered too. *)
Definition enough_visited_bonus (M : MDP) (nd : nat) (lambda H beta G delta : R) (T : nat) : Prop :=
  explicit_beta M nd lambda H delta T <= beta \/
  exists c, 8 <= c /\ 1 <= H <= G /\ lambda = 1 /\ (2 <= T)%nat /\ beta = paper_beta c nd H delta T.
