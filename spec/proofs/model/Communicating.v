(** Communicating and weakly communicating models, as in Puterman, "Markov Decision Processes",
    section 8.3.1, and their diameter. Only the actions that are [offered] count. *)
From Spanclip Require Export MDP.

Section Communicating.
  Variables (M : MDP) (offered : nat -> nat -> bool).

  Definition usable (s a : nat) : Prop := is_action M a /\ offered s a = true.

  (** Assumption 1 for those actions: J is the optimal gain J*, and v the bias v*. *)
  Definition optimal_among (J : R) (v : nat -> R) : Prop :=
    forall s, is_state M s ->
      (exists a, usable s a /\ reward M s a + PV M v s a = J + v s) /\
      forall a, usable s a -> reward M s a + PV M v s a <= J + v s.

  (** A set of states, not empty, that no action leaves. *)
  Record closed_class (C : nat -> Prop) : Prop := {
    closed_states : forall s, C s -> is_state M s;
    closed_inhabited : exists s, C s;
    closed_stays : forall s a next, C s -> usable s a -> is_state M next -> 0 < P M s a next ->
      C next
  }.

  (** The expected number of steps from s to z under the policy [route], counting at most T. *)
  Fixpoint travel_time (route : nat -> nat) (z T s : nat) : R :=
    match T with
    | O => 0
    | S fewer => if s =? z then 0 else 1 + PV M (travel_time route z fewer) s (route s)
    end.

  (** Each state of C can be reached from each other in at most D steps on average. *)
  Definition diameter_at_most (C : nat -> Prop) (D : R) : Prop :=
    forall z, C z -> exists route, forall s, C s ->
      usable s (route s) /\ forall T, travel_time route z T s <= D.

  (** The policy [route] leads from s into [goal] with a chance above 0. *)
  Inductive may_reach (route : nat -> nat) (goal : nat -> Prop) : nat -> Prop :=
  | reached s : goal s -> may_reach route goal s
  | reached_by s next : is_state M next -> 0 < P M s (route s) next -> may_reach route goal next ->
      may_reach route goal s.

  Definition is_route (route : nat -> nat) : Prop := forall s, is_state M s -> usable s (route s).

  (** Some policy leads from any state of C to any other, and no policy can stay outside C. So the
      states outside are transient. The model is communicating if C has every state. *)
  Record weakly_communicating (C : nat -> Prop) : Prop := {
    class_closed : closed_class C;
    class_connected : forall s z, C s -> C z -> exists route, is_route route /\
      may_reach route (eq z) s;
    class_attracts : forall route s, is_route route -> is_state M s -> may_reach route C s
  }.
End Communicating.

(** T₀, the number of steps that start outside C. *)
Definition steps_outside (C : nat -> Prop) (state : history -> nat) : history -> R :=
  along (fun h _ => indicator (~ C (state h))).
