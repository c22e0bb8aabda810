(** anytime-cvi, for any arithmetic. It follows reference/anytime_cvi.go, with a bonus scale
    of 1. The only thing left open is the search for ν, whose contract is in CVISetting.v. *)
From Coq Require Import Arith Bool List.
From Spanclip Require Import Ops Planner.
Import ListNotations.

(** The steps of one pair that led to one state, with a payoff from level/16 to (level+1)/16.
    Each payoff is split between those two ends, and [tally_upper] is the part at the upper one. *)
Record tally (F : Type) := {
  tally_next : nat;
  tally_level : nat;
  tally_count : F;
  tally_upper : F
}.
Arguments tally_next {F}. Arguments tally_level {F}.
Arguments tally_count {F}. Arguments tally_upper {F}.

(** What the learner has seen. *)
Record counts (F : Type) := {
  steps_seen : nat;                       (* n *)
  tallies : nat -> nat -> list (tally F);
  times_tried : nat -> nat -> nat;        (* N(s,a) *)
  table_size : nat                        (* S·A, plus the number of tallies *)
}.
Arguments steps_seen {F}. Arguments tallies {F}. Arguments times_tried {F}.
Arguments table_size {F}.

(** What stays the same from one plan to the next. *)
Record schedule (F : Type) := {
  plans_made : nat;
  plan_discount : F;      (* γ *)
  planned_V : nat -> F;   (* V when the plan was made *)
  next_plan : nat         (* the least n at which to plan again *)
}.
Arguments plans_made {F}. Arguments plan_discount {F}. Arguments planned_V {F}.
Arguments next_plan {F}.

Record cvi_agent (F : Type) := {
  cvi_counts : counts F;
  cvi_due : nat -> nat -> nat;  (* the N(s,a) at which Q(s,a) is next computed *)
  cvi_schedule : schedule F;
  cvi_held : held F
}.
Arguments cvi_counts {F}. Arguments cvi_due {F}. Arguments cvi_schedule {F}. Arguments cvi_held {F}.

Section AnytimeCVI.
  Context {F : Type} {ops : Ops F} {functions : Functions F} (t : task F).

  (** [search tolerance ys ε] is Go's greatestMean, where [ys] lists each p with its y. *)
  Variable search : F -> list (F * F) -> F -> F.
  Local Open Scope ops_scope.

  Definition pair_count : nat := (S (last_state t) * S (last_action t))%nat.

  (** The table [f], with [x] for the pair (s0, a0). *)
  Definition with_entry {X} (f : nat -> nat -> X) (s0 a0 : nat) (x : X) : nat -> nat -> X :=
    memo2 (last_state t) (last_action t) (fun s a => if (s =? s0) && (a =? a0) then x else f s a).

  (** * Counting *)

  Fixpoint add_to_tallies (next level : nat) (upper : F) (l : list (tally F)) : list (tally F) :=
    match l with
    | [] => [Build_tally F next level op_one upper]
    | o :: rest =>
        if (tally_next o =? next) && (tally_level o =? level)
        then Build_tally F next level (tally_count o + op_one) (tally_upper o + upper) :: rest
        else o :: add_to_tallies next level upper rest
    end.

  Definition count_step (c : counts F) (s a next : nat) (u : F) : counts F :=
    let level := Nat.min (op_floor (op_of_nat 16 * u)) 15 in
    let l := add_to_tallies next level (op_of_nat 16 * u - op_of_nat level) (tallies c s a) in
    {| steps_seen := S (steps_seen c);
       tallies := with_entry (tallies c) s a l;
       times_tried := with_entry (times_tried c) s a (S (times_tried c s a));
       table_size := (table_size c + (length l - length (tallies c s a)))%nat |}.

  (** The values of [y payoff next] that a pair has had in N tries, each after its frequency. *)
  Definition empirical (l : list (tally F)) (N : F) (y : F -> nat -> F) : list (F * F) :=
    flat_map (fun o =>
      let at_end level count :=
        if op_less op_zero count
        then [(count / N, y (op_of_nat level / op_of_nat 16) (tally_next o))] else [] in
      at_end (tally_level o) (tally_count o - tally_upper o)
      ++ at_end (S (tally_level o)) (tally_upper o)) l.

  (** * The backup *)

  (** τ, the residual that a plan may keep. *)
  Definition slack (gamma : F) : F :=
    op_of_nat (S (last_state t)) * op_sqrt (op_of_nat (S (last_action t))) * (op_one - gamma).

  (** How far the search for ν may err. *)
  Definition search_tolerance (gamma : F) : F := (op_one - gamma) * slack gamma / op_of_nat 5.

  (** N times the full radius. *)
  Definition evidence (N : F) : F :=
    op_ln (op_of_nat (S (last_state t))) - op_ln (failure_chance t)
    + op_ln (op_of_nat 2 * op_sqrt N).

  (** The factor of the tempered radius, for a pair with N of n steps. *)
  Definition taper (n : nat) (N : F) : F :=
    let share := (op_of_nat n + op_of_nat 100) / (N * op_of_nat pair_count) in
    op_min op_one (op_ln (op_one + share) / op_of_nat 12).

  Fixpoint greatest_value (ys : list (F * F)) : F :=
    match ys with
    | [] => op_zero
    | [(_, y)] => y
    | (_, y) :: rest => op_max y (greatest_value rest)
    end.

  (** Backs up one pair, for values V that are at most [top]. *)
  Definition hopeful_Q (p : preset) (c : counts F) (gamma top : F) (V : nat -> F) (s a : nat) :=
    let best := base_reward t s a + payoff_limit t + gamma * top in
    if times_tried c s a =? 0 then best else
    let N := op_of_nat (times_tried c s a) in
    let y u next := u + gamma * (V next - top) - payoff_limit t in
    let values := empirical (tallies c s a) N in
    match p with
    | Explicit => best + search (search_tolerance gamma) (values y) (evidence N / N)
    | Tempered =>
        let hope := op_min op_zero (greatest_value (values y) + reach pair_count gamma) in
        best + hope + search (search_tolerance gamma) (values (fun u next => y u next - hope))
                             (evidence N / N * taper (steps_seen c) N)
    end.

  (** * Plans *)

  (** Go sweeps for as long as the residual is above τ. This many sweeps bring it there
      ([last_sweep_settled] in CVIPlans.v), so the limit never binds. *)
  Definition enough_sweeps (gamma : F) (last : sweep F) : nat :=
    S (op_floor (residual last / (op_of_nat 2 * search_tolerance gamma))).

  Definition last_sweep (p : preset) (c : counts F) (gamma : F) (values : nat -> F) : sweep F :=
    let backup := hopeful_Q p c gamma op_zero in
    let last := iterate t gamma backup pair_count values in
    sweep_until t gamma backup (slack gamma) (enough_sweeps gamma last) last.

  (** A plan starts from the old values, stretched by the growth of 1/(1-γ). *)
  Definition cvi_plan (p : preset) (x : cvi_agent F) : cvi_agent F :=
    let c := cvi_counts x in
    let gamma := discount_after (steps_seen c) in
    let stretch := (op_one - plan_discount (cvi_schedule x)) / (op_one - gamma) in
    let last := last_sweep p c gamma (fun s => held_V (cvi_held x) s * stretch) in
    let values := hold_raised t gamma last in
    let pause := op_sqrt (op_of_nat (steps_seen c) * op_of_nat (table_size c)) / op_of_nat 2 in
    {| cvi_counts := c; cvi_due := cvi_due x; cvi_held := values;
       cvi_schedule := {| plans_made := S (plans_made (cvi_schedule x)); plan_discount := gamma;
                         planned_V := held_V values;
                         next_plan := (steps_seen c + op_floor pause)%nat |} |}.

  (** Computes Q(s,a) anew. V(s) falls as far as the greatest Q did, but not below that. *)
  Definition refresh_pair (p : preset) (x : cvi_agent F) (s a : nat) : cvi_agent F :=
    let V := held_V (cvi_held x) in
    let top := held_top (cvi_held x) in
    let q := hopeful_Q p (cvi_counts x) (plan_discount (cvi_schedule x)) top V s a in
    let Q := with_entry (held_Q (cvi_held x)) s a q in
    let before := greatest_Q t (held_Q (cvi_held x)) s in
    let after := greatest_Q t Q s in
    let lowered := op_min (V s) (op_max after (V s - (before - after))) in
    {| cvi_counts := cvi_counts x; cvi_due := cvi_due x; cvi_schedule := cvi_schedule x;
       cvi_held := {| held_Q := Q; held_top := top;
                      held_V := memo (last_state t) (fun i => if i =? s then lowered else V i) |} |}.

  (** Whether the greatest Q of s is more than 5τ below its planned value. *)
  Definition fell_too_far (x : cvi_agent F) (s : nat) : bool :=
    op_less (op_of_nat 5 * slack (plan_discount (cvi_schedule x)))
            (planned_V (cvi_schedule x) s - greatest_Q t (held_Q (cvi_held x)) s).

  (** * The agent *)

  Definition cvi_start (p : preset) : cvi_agent F :=
    cvi_plan p {| cvi_counts := Build_counts F 0 (fun _ _ => []) (fun _ _ => 0%nat) pair_count;
                  cvi_due := fun _ _ => 0%nat;
                  cvi_schedule := Build_schedule F 0 op_zero (fun _ => op_zero) 0;
                  cvi_held := Build_held F (fun _ _ => op_zero) (fun _ => op_zero) op_zero |}.

  (** A step is only counted until N(s,a) has grown by more than an eighth. Then comes a new plan,
      unless the last is too recent and a backup of this pair stays close to it. *)
  Definition cvi_observe (p : preset) (x : cvi_agent F) (s a next : nat) (u : F) : cvi_agent F :=
    let c := count_step (cvi_counts x) s a next u in
    let N := times_tried c s a in
    let counted due := Build_cvi_agent F c due (cvi_schedule x) (cvi_held x) in
    if N <? cvi_due x s a then counted (cvi_due x) else
    let x := counted (with_entry (cvi_due x) s a (N + N / 8 + 1)%nat) in
    if steps_seen c <? next_plan (cvi_schedule x) then
      let x := refresh_pair p x s a in
      if fell_too_far x s then cvi_plan p x else x
    else cvi_plan p x.

  Definition cvi_choice (x : cvi_agent F) (s : nat) : nat :=
    greedy_action t (held_Q (cvi_held x)) s.

  (** GainBound makes a plan of its own, with neither the taper nor the reach. *)
  Definition cvi_gain_bound (x : cvi_agent F) : F :=
    let gamma := plan_discount (cvi_schedule x) in
    let backup := hopeful_Q Explicit (cvi_counts x) gamma op_zero in
    greatest_change (iterate t gamma backup pair_count (held_V (cvi_held x))).
End AnytimeCVI.
