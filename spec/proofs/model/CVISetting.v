(** anytime-cvi on the real numbers: what its search for ν must achieve, and its run on a model. *)
From Spanclip Require Export Anytime AnytimeCVI.

(** The mean of [f] over a list of values, each of which stands after its frequency. *)
Fixpoint average {X} (w : list (R * X)) (f : X -> R) : R :=
  match w with [] => 0 | (p, x) :: rest => p * f x + average rest f end.

Definition frequencies {X} (w : list (R * X)) : Prop :=
  (forall p x, In (p, x) w -> 0 < p) /\ average w (fun _ => 1) = 1.

(** For each ν above the values y, this bounds their mean under every q with KL(w‖q) ≤ ε. *)
Definition dual {X} (w : list (R * X)) (y : X -> R) (eps nu : R) : R :=
  nu - exp (average w (fun x => ln (nu - y x)) - eps).

(** For values y ≤ 0, the search returns no less than the infimum of the dual over ν > 0, and no
    more than that plus the tolerance. *)
Definition search_contract (search : R -> list (R * R) -> R -> R) : Prop :=
  forall tolerance ys eps,
    0 < tolerance -> 0 < eps -> frequencies ys -> (forall p y, In (p, y) ys -> y <= 0) ->
    let dual_at := dual ys (fun y => y) eps in
    (forall low, (forall nu, 0 < nu -> low <= dual_at nu) -> low <= search tolerance ys eps) /\
    (forall nu, 0 < nu -> search tolerance ys eps <= dual_at nu + tolerance).

(** A learner, and the model on which it runs. *)
Record cvi_setup := {
  world : MDP;
  world_feedback : feedback world;
  world_actions : nat -> nat -> bool;  (* whether an action is available in a state *)
  first_state : nat;
  overruled : history -> option (nat * nat);  (* a state and action that the user picks instead *)
  chosen_preset : preset;
  chosen_H : option R;
  chosen_delta : R;
  chosen_search : R -> list (R * R) -> R -> R
}.

Section Run.
  Variable X : cvi_setup.

  Definition cvi_task : task R :=
    task_of (world_feedback X) (world_actions X) (chosen_H X) (chosen_delta X).

  (** The state of the step after the outcomes [h], and the action that the agent [x] takes. *)
  Definition cvi_state (h : history) : nat :=
    match overruled X h with
    | Some (s, _) => s
    | None => state_after (world_feedback X) (first_state X) h
    end.

  Definition cvi_action_of (x : cvi_agent R) (h : history) : nat :=
    match overruled X h with Some (_, a) => a | None => cvi_choice cvi_task x (cvi_state h) end.

  (** The agent after the outcomes [h]. *)
  Fixpoint cvi_after (h : history) : cvi_agent R :=
    match h with
    | [] => cvi_start cvi_task (chosen_search X) (chosen_preset X)
    | o :: past =>
        let x := cvi_after past in
        cvi_observe cvi_task (chosen_search X) (chosen_preset X) x
                    (cvi_state past) (cvi_action_of x past)
                    (destination (world_feedback X) o) (payoff (world_feedback X) o)
    end.

  Definition cvi_next_action (h : history) : nat := cvi_action_of (cvi_after h) h.

  (** The chance that the first T outcomes have a property. *)
  Definition cvi_chance : nat -> (history -> Prop) -> R :=
    Pr (last_outcome (world_feedback X))
       (outcome_law (world X) (world_feedback X) cvi_state cvi_next_action).

  Definition cvi_regret : R -> history -> R :=
    paid_regret (world X) (world_feedback X) cvi_state cvi_next_action.

  (** What every theorem on anytime-cvi assumes. *)
  Record well_posed : Prop := {
    starts_in_world : is_state (world X) (first_state X);
    can_act : forall s, is_state (world X) s ->
      exists a, is_action (world X) a /\ world_actions X s a = true;
    overrules_legally : forall h s a, overruled X h = Some (s, a) ->
      is_state (world X) s /\ is_action (world X) a;
    delta_is_chance : 0 < chosen_delta X < 1;
    search_is_accurate : search_contract (chosen_search X)
  }.

  (** The regret theorems assume this too. *)
  Definition left_alone : Prop := forall h, overruled X h = None.
End Run.

(** The learner with its defaults, left alone. *)
Definition default_setup (M : MDP) (E : feedback M) offered s1 delta search : cvi_setup :=
  {| world := M; world_feedback := E; world_actions := offered; first_state := s1;
     overruled := fun _ => None; chosen_preset := Tempered; chosen_H := None;
     chosen_delta := delta; chosen_search := search |}.
