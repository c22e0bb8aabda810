(** Finite Markov decision processes, their Bellman equations, and regret. *)
From Spanclip Require Export Probability.

(** States are 0..nS and actions 0..nA. Values outside those ranges are ignored. *)
Record MDP := {
  nS : nat;
  nA : nat;
  reward : nat -> nat -> R;
  P : nat -> nat -> nat -> R;
  reward_range : forall s a, (s <= nS)%nat -> (a <= nA)%nat -> 0 <= reward s a <= 1;
  P_distribution : forall s a, (s <= nS)%nat -> (a <= nA)%nat -> distribution nS (P s a)
}.

Notation is_state M s := (s <= nS M)%nat (only parsing).
Notation is_action M a := (a <= nA M)%nat (only parsing).

(** A step (s, a, s'). *)
Notation transition := (nat * nat * nat)%type (only parsing).

(** A learner chooses its action from the states that followed the first. Its
    earlier actions are a function of those. *)
Notation learner := (history -> nat) (only parsing).

Section Definitions.
  Variable M : MDP.

  Definition PV (V : nat -> R) (s a : nat) : R := mean (nS M) (P M s a) V.

  (** Assumption 1, with q* = r + Pv* - J*. *)
  Definition average_optimal (J : R) (v : nat -> R) : Prop :=
    forall s, is_state M s -> v s = Max (nA M) (fun a => reward M s a + PV v s a - J).

  (** r + γPV, which is Q* if V is V*. *)
  Definition Q_of (gamma : R) (V : nat -> R) (s a : nat) : R := reward M s a + gamma * PV V s a.

  (** V is V*. *)
  Definition discounted_optimal (gamma : R) (V : nat -> R) : Prop :=
    forall s, is_state M s -> V s = Max (nA M) (Q_of gamma V s).

  Variables (s1 : nat) (act : learner).

  (** The state after [h], for a run that starts at [s1]. *)
  Definition current (h : history) : nat := hd s1 h.

  Definition law_of (h : history) : nat -> R := P M (current h) (act h).

  Definition regret (J : R) : history -> R := along (fun h _ => J - reward M (current h) (act h)).

  Lemma current_is_state h : is_state M s1 -> valid (nS M) h -> is_state M (current h).
  Proof using Type. destruct h; cbn; [auto|intros _ [Hs _]; exact Hs]. Qed.

  Lemma law_of_is_law : is_state M s1 -> (forall h, is_action M (act h)) -> is_law (nS M) law_of.
  Proof. intros Hs1 acts h Hh. apply P_distribution; auto using current_is_state. Qed.
End Definitions.
