(** The planner that the two anytime learners share, for any arithmetic. It follows
    reference/anytime.go. The learners are ours, and not the paper's. *)
From Coq Require Import Bool.
From Spanclip Require Import Ops.

(** What the learners need beyond [Ops]. [op_floor] is used on numbers that are not negative. *)
Class Functions (F : Type) := {
  op_of_nat : nat -> F;
  op_floor : F -> nat;
  op_ln : F -> F;
  op_exp : F -> F;
  op_pi : F
}.

(** The default is [Tempered]. [Explicit] is the preset that stays optimistic. *)
Inductive preset := Tempered | Explicit.

(** What a learner is told. A step pays [base_reward] and a payoff from 0 to [payoff_limit].
    That limit, ρ, is 0 if the rewards are known. If they are not, it is 1 and the base is 0. *)
Record task (F : Type) := {
  last_state : nat;
  last_action : nat;
  available : nat -> nat -> bool;
  base_reward : nat -> nat -> F;
  payoff_limit : F;
  span_limit : option F;  (* H, if one is given *)
  failure_chance : F      (* δ *)
}.
Arguments last_state {F}. Arguments last_action {F}. Arguments available {F}.
Arguments base_reward {F}. Arguments payoff_limit {F}. Arguments span_limit {F}.
Arguments failure_chance {F}.

(** One sweep of value iteration. The greatest of its input is 0. *)
Record sweep (F : Type) := {
  sweep_input : nat -> F;
  sweep_Q : nat -> nat -> F;
  sweep_output : nat -> F;
  greatest_change : F;
  least_change : F
}.
Arguments sweep_input {F}. Arguments sweep_Q {F}. Arguments sweep_output {F}.
Arguments greatest_change {F}. Arguments least_change {F}.

(** The values that a learner holds between steps. [held_top] was max V when the plan was made. *)
Record held (F : Type) := { held_Q : nat -> nat -> F; held_V : nat -> F; held_top : F }.
Arguments held_Q {F}. Arguments held_V {F}. Arguments held_top {F}.

Section Planner.
  Context {F : Type} {ops : Ops F} {functions : Functions F} (t : task F).
  Local Open Scope ops_scope.

  (** The discount factor γ of a plan that is made after n steps. *)
  Definition discount_after (n : nat) : F :=
    op_one - op_one / op_sqrt (op_of_nat n + op_of_nat 100).

  (** How much more a tempered learner hopes for than the best that it has met. [d] is the number
      of features, or S·A for a table. *)
  Definition reach (d : nat) (gamma : F) : F :=
    op_one + op_one / (op_of_nat 5 / op_of_nat 2 * op_of_nat d * (op_one - gamma)).

  (** The first index in 0..n at which [f] is greatest, of those that are [allowed]. *)
  Fixpoint argmax_among (allowed : nat -> bool) (n : nat) (f : nat -> F) : nat :=
    match n with
    | O => O
    | S k =>
        let best := argmax_among allowed k f in
        if allowed n && (negb (allowed best) || op_less (f best) (f n)) then n else best
    end.

  (** The action that a learner takes, and its Q. The Q of an unavailable action is ignored. *)
  Definition greedy_action (Q : nat -> nat -> F) (s : nat) : nat :=
    argmax_among (available t s) (last_action t) (Q s).

  Definition greatest_Q (Q : nat -> nat -> F) (s : nat) : F := Q s (greedy_action Q s).

  Definition clipped (gamma : F) (W : nat -> F) : nat -> F :=
    match span_limit t with Some H => clip (last_state t) (H / gamma) W | None => W end.

  (** [backup V s a] is the new Q(s,a). *)
  Variables (gamma : F) (backup : (nat -> F) -> nat -> nat -> F).

  Definition sweep_from (values : nat -> F) : sweep F :=
    let most := Max (last_state t) values in
    let V := memo (last_state t) (fun s => values s - most) in
    let Q := memo2 (last_state t) (last_action t) (backup V) in
    let W := clipped gamma (memo (last_state t) (greatest_Q Q)) in
    {| sweep_input := V; sweep_Q := Q; sweep_output := W;
       greatest_change := Max (last_state t) (fun s => W s - V s);
       least_change := Min (last_state t) (fun s => W s - V s) |}.

  Definition residual (last : sweep F) : F := greatest_change last - least_change last.

  (** The share of a sweep's change that is kept. *)
  Definition damping : F := op_of_nat 4 / op_of_nat 5.

  Definition next_sweep (last : sweep F) : sweep F :=
    sweep_from (fun s => sweep_input last s + damping * (sweep_output last s - sweep_input last s)).

  (** Sweeps on while the residual is above [limit], but at most [more] times. *)
  Fixpoint sweep_until (limit : F) (more : nat) (last : sweep F) : sweep F :=
    match more with
    | O => last
    | S fewer =>
        if op_less limit (residual last) then sweep_until limit fewer (next_sweep last) else last
    end.

  (** At most 50 sweeps from [values]. *)
  Definition iterate (d : nat) (values : nat -> F) : sweep F :=
    let tolerance := (op_one - gamma) * op_sqrt (op_of_nat d) / (op_of_nat 4 * op_pi) in
    sweep_until tolerance 49 (sweep_from values).

  (** A sweep's input raised by [level], with the Q that is its backup. *)
  Definition hold (last : sweep F) (level : F) : held F := {|
    held_Q := memo2 (last_state t) (last_action t) (fun s a => sweep_Q last s a + gamma * level);
    held_V := memo (last_state t) (fun s => sweep_input last s + level);
    held_top := level
  |}.

  (** Raising by this much makes up for the sweeps that were not done. *)
  Definition hold_raised (last : sweep F) : held F :=
    hold last (greatest_change last / (op_one - gamma)).
End Planner.
