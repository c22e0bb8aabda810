(** Runs of the two anytime learners on floats, for comparison with the Go code. write-runs.sh
    prints them, and fuzz/coqruns_anytime_test.go reads them.

    Some rules act only after a thousand steps. To keep the file small, a run is a few legs, each of
    which goes round a short cycle many times, and it records the sums of Q and V over a leg's steps.
    The actions are drawn too, since a learner learns from any. *)
From Coq Require Import Bool Floats List QArith String.
From Spanclip Require Import Ops Gram Planner AnytimeCVI CVISearch AnytimeLSCVI Runnable Draws.
Import ListNotations.
Local Open Scope nat_scope.

(** Step i of a lap goes from state i of the cycle to the next, or to the first. The fields from
    [episode] on are as at the end of the leg. *)
Record leg := {
  cycle : list nat; actions : list nat; payoffs : list float; laps : nat;
  sumQ : list (list float); sumV : list float;
  episode : nat; gainBound : float; choices : list nat
}.

(** A span of 0 is none. [rules] names those that acted at some step. *)
Record anytime_run := {
  algorithm : string; explicit : bool; told_rewards : bool; span : float; delta : float;
  offered : list (list bool); rewards : list (list float); features : list (list (list float));
  legs : list leg; rules : list string
}.

(** greatestMean of reference/anytime_cvi.go, which has no tolerance. *)
Definition bisection (_ : float) (ys : list (float * float)) (radius : float) : float :=
  greatest_mean ys radius 64.

(** A learner whose state is an [X]. [acted x s a y] says which rules took it from x to y. *)
Record runner (X : Type) := {
  start : X;
  observe : X -> nat -> nat -> nat -> float -> X;
  values : X -> held float;
  plans : X -> nat;
  gain_bound : X -> float;
  choice : X -> nat -> nat;
  acted : X -> nat -> nat -> X -> list (string * bool)
}.

Section Learners.
  Variables (t : task float) (p : preset).
  Local Open Scope string_scope.
  Local Open Scope list_scope.

  Let any_state (f : nat -> bool) : bool := existsb f (seq 0 (S (last_state t))).
  Let differ (x y : float) : bool := (0x1p-20 <? abs (x - y))%float.

  Let clip_binds (gamma : float) (x : held float) : bool :=
    let best := greatest_Q t (held_Q x) in any_state (fun s => differ (clipped t gamma best s) (best s)).

  Definition cvi_rules (x : cvi_agent float) (s a : nat) (y : cvi_agent float) :=
    let c := cvi_counts y in
    let gamma := plan_discount (cvi_schedule y) in
    let V := held_V (cvi_held y) in
    let planned := Nat.ltb (plans_made (cvi_schedule x)) (plans_made (cvi_schedule y)) in
    let tempered := match p with Tempered => true | Explicit => false end in
    let N := op_of_nat (times_tried c s a) in
    let gaps := empirical (tallies c s a) N (fun u next =>
      u + gamma * (V next - held_top (cvi_held y)) - payoff_limit t)%float in
    if Nat.eqb (cvi_due x s a) (cvi_due y s a) then [] else
    [("taper", tempered && differ (taper t (steps_seen c) N) 1);
     ("reach", tempered && (greatest_value gaps + reach (pair_count t) gamma <? 0)%float)] ++
    if planned then
      let stretch := ((1 - plan_discount (cvi_schedule x)) / (1 - gamma))%float in
      let last := iterate t gamma (hopeful_Q t bisection p c gamma 0%float) (pair_count t)
                    (fun s => held_V (cvi_held x) s * stretch)%float in
      [("clip", clip_binds gamma (cvi_held y));
       ("long-plan", (slack t gamma <? residual last)%float);
       ("early-plan", Nat.ltb (steps_seen c) (next_plan (cvi_schedule x)))]
    else
      let fell := differ (V s) (held_V (cvi_held x) s) in
      let at_Q := negb (differ (V s) (greatest_Q t (held_Q (cvi_held y)) s)) in
      [("single-pair", true); ("fall-to-Q", fell && at_Q); ("fall-with-Q", fell && negb at_Q)].

  Definition cvi_runner : runner (cvi_agent float) := {|
    start := cvi_start t bisection p; observe := cvi_observe t bisection p; values := cvi_held;
    plans x := plans_made (cvi_schedule x); gain_bound := cvi_gain_bound t bisection;
    choice := cvi_choice t; acted := cvi_rules
  |}.

  Variables (nd : nat) (phi : nat -> nat -> nat -> float).

  Definition lscvi_rules (x : lscvi_agent float) (_ _ : nat) (y : lscvi_agent float) :=
    let '(Build_lscvi_plan _ k D gamma now) := current_plan y in
    if Nat.eqb k (lscvi_episode (current_plan x)) then [] else
    let '(_, high, hope) := target_range t nd p D gamma (held_V now) in
    let best := (payoff_limit t + gamma * held_top now)%float in
    let last := iterate t gamma (lscvi_backup t nd phi p D gamma) (S nd)
                  (held_V (lscvi_held (current_plan x))) in
    [("clip", clip_binds gamma now); ("state-left", differ high best); ("reach", differ hope best);
     ("descent", (fall_limit nd gamma <? residual last)%float)].

  Definition lscvi_runner : runner (lscvi_agent float) := {|
    start := lscvi_start t nd phi p; observe := lscvi_observe t nd phi p;
    values x := lscvi_held (current_plan x); plans x := lscvi_episode (current_plan x);
    gain_bound := lscvi_gain_bound; choice := lscvi_choice t; acted := lscvi_rules
  |}.
End Learners.

Section OneRun.
  Variables (linear is_explicit is_known has_span : bool) (seed : nat).
  Let choose {X} (keys : list nat) : X -> list X -> X := pick (seed :: keys).

  (** With S = 3, the numbers S, 2S and 2^S differ. *)
  Let nS := 2.
  Let nA := choose [0] 1 [1; 2].
  Let nd := choose [1] 1 [2].
  Let H := to_float (choose [2] 0.5%Q [2; 8]%Q).
  Let phi := memo2 nS nA (fun s a =>
    let x := choose [3; s; a] [1%Q] directions in memo nd (fun i => to_float (nth i x 0%Q))).
  Let share (keys : list nat) : float := to_float (Z.of_nat (draw (seed :: keys) 11) # 10).

  Let t : task float := {|
    last_state := nS; last_action := nA;
    available := memo2 nS nA (fun s a => negb (Nat.eqb (s * S nA + a) (draw [seed; 4] 9)));
    base_reward := memo2 nS nA (fun s a => if is_known then share [5; s; a] else 0%float);
    payoff_limit := if is_known then 0%float else 1%float;
    span_limit := if has_span then Some H else None;
    failure_chance := to_float (choose [6] 0.05%Q [0.2%Q])
  |}.

  Let offered_table (Q : nat -> nat -> float) : list (list float) :=
    table nS (fun s => table nA (fun a => if available t s a then Q s a else 0%float)).

  Section Legs.
    Context {X : Type} (agent : runner X).

    Let add_rules (seen : list string) (now : list (string * bool)) : list string :=
      nodup string_dec (map fst (filter snd now) ++ seen).

    Let take_step '(x, Q, V, seen) '(s, a, next, u) :=
      let y := observe X agent x s a next u in
      (y, memo2 nS nA (fun s a => Q s a + held_Q (values X agent y) s a)%float,
       memo nS (fun s => V s + held_V (values X agent y) s)%float,
       add_rules seen (acted X agent x s a y)).

    (** A leg stays in one state or wanders, so that some states go unvisited for long. *)
    Let take_leg '(x, earlier, seen) (k : nat) :=
      let wanders := choose [7; k] false [true] in
      let path := table (choose [8; k] 1 [2; 3]) (fun i =>
        draw [seed; 9; k; if wanders then i else 0] (S nS)) in
      let step i :=
        let s := nth i path 0 in
        let a := draw [seed; 10; k; i] (S nA) in
        (s, if available t s a then a else (S a) mod (S nA), nth (S i) path (hd 0 path),
         if is_known then 0%float else share [11; k; i]) in
      let lap := map step (seq 0 (List.length path)) in
      let count := choose [12; k] 2 [10; 60; 300] in
      let '(y, Q, V, seen) := Nat.iter count (fold_left take_step lap)
                                (x, fun _ _ => 0%float, fun _ => 0%float, seen) in
      (y, earlier ++ [{| cycle := path; actions := map (fun '(_, a, _, _) => a) lap;
                         payoffs := map snd lap; laps := count;
                         sumQ := offered_table Q; sumV := table nS V;
                         episode := plans X agent y; gainBound := gain_bound X agent y;
                         choices := table nS (choice X agent y) |}], seen).

    Definition all_legs : list leg * list string :=
      let '(_, taken, seen) := fold_left take_leg (seq 0 5) (start X agent, [], []) in (taken, seen).
  End Legs.

  Definition one_anytime_run : anytime_run :=
    let p := if is_explicit then Explicit else Tempered in
    let (taken, seen) :=
      if linear then all_legs (lscvi_runner t p nd phi) else all_legs (cvi_runner t p) in
    {| algorithm := if linear then "anytime-lscvi" else "anytime-cvi";
       explicit := is_explicit; told_rewards := is_known; span := if has_span then H else 0%float;
       delta := failure_chance t; offered := table nS (fun s => table nA (available t s));
       rewards := offered_table (base_reward t);
       features := if linear then table nS (fun s => table nA (fun a => table nd (phi s a))) else [];
       legs := taken; rules := seen |}.
End OneRun.

(** The four lowest bits of a seed give the learner, the preset, whether the rewards are known, and
    whether there is an H. *)
Definition seeded_run (seed : nat) : anytime_run :=
  let bit := Nat.testbit seed in one_anytime_run (bit 0) (bit 1) (bit 2) (bit 3) seed.

(** One run of each kind, and then seeds that were found by search to make the rare rules act.

    Not every seed will do. The backup of anytime-lscvi is no contraction, and its sweeps can
    amplify rounding: at seed 4281, Coq and the two twins make three different plans at step 904.
    At these seeds, shrinking the features by 10⁻¹³ moves V(0) by less than 10⁻¹¹. *)
Definition cvi_seeds : list nat := [0; 2; 4; 6; 8; 10; 12; 14] ++ [4000; 4282; 4621 * 10].
Definition lscvi_seeds : list nat := [1; 3; 5; 7; 9; 11; 13; 15] ++ [233; 433; 1523; 2751; 4411].
