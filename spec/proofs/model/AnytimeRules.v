(** The plans that the anytime learners may hold, whatever their schedule and their searches. *)
From Spanclip Require Export Anytime SelfNormalized.

(** What a learner holds between steps. [top] was max V when the plan was made. *)
Record anytime_plan := { discount : R; plan_Q : nat -> nat -> R; plan_V : nat -> R; top : R }.

(** [B h γ top V s a q]: after the history h, backing up V at (s,a) may give q. *)
Definition backup_rule : Type := history -> R -> R -> (nat -> R) -> nat -> nat -> R -> Prop.

(** [B] where an action is available. Elsewhere Q may be anything, however low. *)
Definition where_available (available : nat -> nat -> Prop) (B : backup_rule) : backup_rule :=
  fun h gamma top V s a q => available s a -> B h gamma top V s a q.

Section Planner.
  (** [H] is the bound on the span, if one was given. *)
  Variables (M : MDP) (H : option R).

  (** The plan made of a last sweep, which backed up [V] and gave [Q]. *)
  Definition finish (gamma : R) (V : nat -> R) (Q : nat -> nat -> R) : anytime_plan :=
    let best := fun s => Max (nA M) (Q s) in
    let W := match H with Some bound => clip (nS M) (bound / gamma) best | None => best end in
    let rise := gamma * Max (nS M) (fun s => W s - V s) / (1 - gamma) in
    {| discount := gamma; plan_Q := fun s a => Q s a + rise; plan_V := fun s => W s + rise;
       top := Max (nS M) (fun s => W s + rise) |}.

  (** The plan [p], with Q(s0,a0) computed anew as q. *)
  Definition refresh (p : anytime_plan) (s0 a0 : nat) (q : R) : anytime_plan :=
    let Q := fun s a => if ((s =? s0) && (a =? a0))%bool then q else plan_Q p s a in
    {| discount := discount p; plan_Q := Q; top := top p;
       plan_V := fun s => if s =? s0 then Rmin (plan_V p s) (Max (nA M) (Q s)) else plan_V p s |}.

  (** The plans that a learner may hold after a history. *)
  Inductive may_hold (B : backup_rule) : history -> anytime_plan -> Prop :=
  | planned h gamma V Q : 0 < gamma < 1 ->
      (forall s a, is_state M s -> is_action M a -> B h gamma (Max (nS M) V) V s a (Q s a)) ->
      may_hold B h (finish gamma V Q)
  | kept o h p : may_hold B h p -> may_hold B (o :: h) p
  | refreshed h p s a q : may_hold B h p -> B h (discount p) (top p) (plan_V p) s a q ->
      may_hold B h (refresh p s a q).

  Definition plan_optimistic (J : R) (v : nat -> R) (p : anytime_plan) : Prop :=
    J <= (1 - discount p) * top p /\
    forall s, is_state M s ->
      value_floor M J v (discount p) s <= plan_V p s /\ value_floor M J v (discount p) s <= Max (nA M) (plan_Q p s).
End Planner.

(** The share of x that goes to the integer k, when x is split between its two neighbours. *)
Definition tent (x : R) (k : nat) : R := Rmax 0 (1 - Rabs (x - INR k)).

Section Backups.
  (** A history lists the outcomes. Each step's state and action may be any function of it. *)
  Variables (M : MDP) (E : feedback M) (state act : history -> nat) (delta : R).

  (** The bound from the KL ball, by its dual. Payoffs are split between multiples of 1/16. *)
  Definition cvi_rule : backup_rule := fun h gamma top V s a q =>
    let N := along (fun k _ => if took state act s a k then 1 else 0) h in
    let x := ln (card (nS M) / delta) + ln (2 * sqrt N) in
    let best := known_reward E s a + rho E + gamma * top in
    let logs nu := along (fun k o =>
      let y l := known_reward E s a + INR l / 16 + gamma * V (destination E o) in
      if took state act s a k then mean 16 (tent (16 * payoff E o)) (fun l => ln (nu - y l)) else 0) h in
    q = best \/ exists nu, 0 < N /\ best < nu /\ q = nu - exp ((logs nu - x) / N).
End Backups.
