(** anytime-lscvi, for any arithmetic. It follows reference/anytime_lscvi.go, with a bonus scale
    of 1. A feature has the coordinates 0..nd, so d = nd + 1. *)
From Coq Require Import Arith List.
From Spanclip Require Import Ops Gram Planner.
Import ListNotations.

Record rewarded_step (F : Type) := {
  step_state : nat;
  step_feature : nat -> F;
  step_payoff : F;
  step_next : nat
}.
Arguments step_state {F}. Arguments step_feature {F}.
Arguments step_payoff {F}. Arguments step_next {F}.

(** What a plan is made from. *)
Record sample (F : Type) := {
  sample_steps : list (rewarded_step F);  (* newest first *)
  sample_gram : gram F;                   (* I + Σ φφᵀ *)
  last_visited : nat -> nat               (* n at the first plan after a state's last visit, or 0 *)
}.
Arguments sample_steps {F}. Arguments sample_gram {F}. Arguments last_visited {F}.

Record lscvi_plan (F : Type) := {
  lscvi_episode : nat;  (* k *)
  lscvi_sample : sample F;
  lscvi_gamma : F;
  lscvi_held : held F
}.
Arguments lscvi_episode {F}. Arguments lscvi_sample {F}.
Arguments lscvi_gamma {F}. Arguments lscvi_held {F}.

Record lscvi_agent (F : Type) := {
  current_plan : lscvi_plan F;
  steps_since : list (rewarded_step F);  (* since that plan, newest first *)
  novelty : F                            (* Σ φᵀΛ⁻¹φ over those steps *)
}.
Arguments current_plan {F}. Arguments steps_since {F}. Arguments novelty {F}.

Section AnytimeLSCVI.
  Context {F : Type} {ops : Ops F} {functions : Functions F}.
  Variables (t : task F) (nd : nat) (phi : nat -> nat -> nat -> F).
  Local Open Scope ops_scope.

  (** * The backup *)

  (** The least value of the target u + γV(s'), the greatest that is expected, and the greatest
      that is hoped for. The tempered preset expects only the states of the latter half of the run. *)
  Definition target_range (p : preset) (D : sample F) (gamma : F) (V : nat -> F) : F * F * F :=
    let low := gamma * Min (last_state t) V in
    let best := payoff_limit t + gamma * Max (last_state t) V in
    match p with
    | Explicit => (low, best, best)
    | Tempered =>
        let high := Max (last_state t) (fun s =>
          if length (sample_steps D) <=? 2 * last_visited D s
          then payoff_limit t + gamma * V s else low) in
        (low, high, op_min best (high + reach (S nd) gamma))
    end.

  (** The explicit bonus of a feature whose norm in Λ⁻¹ is 1. *)
  Definition explicit_factor (G : gram F) (width : F) : F :=
    let root_d := op_sqrt (op_of_nat (S nd)) in
    let surprise := (op_of_nat (S (last_state t)) + payoff_limit t) * op_ln (op_of_nat 2)
                    - op_ln (failure_chance t) in
    let c := root_d / op_of_nat 2
             + op_sqrt (op_of_nat 2 * surprise + op_ln (determinant G)) / op_of_nat 2 in
    c * width + payoff_limit t * root_d.

  (** For a target whose range is expected to have one width and hoped to have another, and a
      feature whose norm in Λ⁻¹ is [size]. *)
  Definition lscvi_bonus (p : preset) (D : sample F) (width hoped_width size : F) : F :=
    match p with
    | Explicit => explicit_factor (sample_gram D) width * size
    | Tempered =>
        let log_n := op_ln (op_of_nat (length (sample_steps D)) + op_one) in
        width * size / op_of_nat 2 + hoped_width * size * size * log_n / op_of_nat 4
    end.

  (** The target is regressed from the middle of its range. *)
  Definition lscvi_backup (p : preset) (D : sample F) (gamma : F) (V : nat -> F) : nat -> nat -> F :=
    let '(low, high, hope) := target_range p D gamma V in
    let middle := (low + high) / op_of_nat 2 in
    let target step := step_payoff step + gamma * V (step_next step) - middle in
    let w := solve nd (sample_gram D) (memo nd (fun i =>
      fold_right (fun step sum => sum + step_feature step i * target step) op_zero (sample_steps D))) in
    fun s a =>
      let bonus := lscvi_bonus p D (high - low) (hope - low) (norm nd (sample_gram D) (phi s a)) in
      base_reward t s a + op_max low (op_min hope (middle + dot nd (phi s a) w + bonus)).

  (** * Plans *)

  Section Descent.
    Variables (gamma : F) (backup : (nat -> F) -> nat -> nat -> F).

    (** τ, the most that a further sweep may lower a held value. *)
    Definition fall_limit : F := op_of_nat (S nd) * (op_one - gamma) / op_of_nat 4.

    (** The most that it would, if [last] were held at [level]. *)
    Definition greatest_fall (last : sweep F) (level : F) : F :=
      (op_one - gamma) * level - least_change last.

    (** At most [more] sweeps in which no value may rise. It gives the last, and its level. *)
    Fixpoint descend (more : nat) (last : sweep F) (level : F) : sweep F * F :=
      match more with
      | O => (last, level)
      | S fewer =>
          if op_less fall_limit (greatest_fall last level) then
            let V := memo (last_state t) (fun s =>
              op_min (sweep_input last s + level) (sweep_output last s + gamma * level)) in
            descend fewer (sweep_from t gamma backup V) (Max (last_state t) V)
          else (last, level)
      end.

    (** Go descends for as long as a value would fall by more than τ. That ends within this many
        sweeps ([descent_ends] in LSCVIDescent.v), so the limit never binds. *)
    Definition enough_descents (last : sweep F) (level : F) : nat :=
      let V s := sweep_input last s + level in
      let bottom := op_min op_zero (Min (last_state t) V) in
      S (op_floor (Sum (last_state t) (fun s => V s - bottom) / fall_limit)).

    (** The sweep that a plan holds, and its level. *)
    Definition settled_sweep (values : nat -> F) : sweep F * F :=
      let last := iterate t gamma backup (S nd) values in
      let level := greatest_change last / (op_one - gamma) in
      descend (enough_descents last level) last level.
  End Descent.

  (** The sample [D], with the steps [newer]. *)
  Definition extend_sample (newer : list (rewarded_step F)) (D : sample F) : sample F := {|
    sample_steps := newer ++ sample_steps D;
    sample_gram := fold_right (gram_add nd) (sample_gram D) (map step_feature newer);
    last_visited := memo (last_state t) (fun s =>
      if existsb (fun step => step_state step =? s) newer
      then length (newer ++ sample_steps D) else last_visited D s)
  |}.

  (** Begins episode k, with value iteration from [values]. *)
  Definition begin_episode (p : preset) (k : nat) (D : sample F) (values : nat -> F) : lscvi_agent F :=
    let gamma := discount_after (length (sample_steps D)) in
    let (last, level) := settled_sweep gamma (lscvi_backup p D gamma) values in
    {| current_plan := Build_lscvi_plan F k D gamma (hold t gamma last level);
       steps_since := []; novelty := op_zero |}.

  (** * The agent *)

  Definition lscvi_start (p : preset) : lscvi_agent F :=
    begin_episode p 1 (Build_sample F [] (gram_init nd op_one) (fun _ => 0%nat)) (fun _ => op_zero).

  (** Keeps a step, and plans again once det Λ may have doubled. *)
  Definition lscvi_observe (p : preset) (x : lscvi_agent F) (s a next : nat) (u : F) : lscvi_agent F :=
    let old := current_plan x in
    let newer := Build_rewarded_step F s (phi s a) u next :: steps_since x in
    let total := novelty x + inner nd (sample_gram (lscvi_sample old)) (phi s a) (phi s a) in
    if op_less (op_ln (op_of_nat 2)) total
    then begin_episode p (S (lscvi_episode old)) (extend_sample newer (lscvi_sample old))
                       (held_V (lscvi_held old))
    else {| current_plan := old; steps_since := newer; novelty := total |}.

  Definition lscvi_choice (x : lscvi_agent F) (s : nat) : nat :=
    greedy_action t (held_Q (lscvi_held (current_plan x))) s.

  Definition lscvi_gain_bound (x : lscvi_agent F) : F :=
    (op_one - lscvi_gamma (current_plan x)) * held_top (lscvi_held (current_plan x)).
End AnytimeLSCVI.
