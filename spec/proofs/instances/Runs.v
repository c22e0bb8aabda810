(** Runs of the paper's five algorithms on floats, for comparison with the Go code.
    write-runs.sh prints them, and fuzz/coqruns_test.go reads them.

    The problems are random and the next states arbitrary, since an algorithm
    never sees P. Every input is a short decimal. *)
From Coq Require Import Bool Floats List QArith String.
From Spanclip Require Import Ops Runnable Draws Algorithm1 Algorithm2.
Import ListNotations.
Local Open Scope nat_scope.

(** The lists from [states] on have an entry for each step t from 1 to T + 1. *)
Record run := {
  algorithm : string;
  gamma : float; span : float; beta : float; lambda : float;
  minValue : float;
  rewards : list (list float);
  features : list (list (list float));
  states : list nat;
  actions : list nat;
  episodes : list nat;
  q : list (list (list float));
  v : list (list float)
}.

Section OneRun.
  Variables (kind seed : nat).
  Let choose {X} (keys : list nat) : X -> list X -> X := pick (kind :: seed :: keys).

  Let nS := choose [0] 0 [1; 1; 2; 2; 3].
  Let nA := choose [1] 0 [1; 1; 1; 2].
  Let nd := choose [2] 0 [1; 1; 2].
  Let T := choose [3] 1 [4; 6; 8; 8; 10].
  Let discount := to_float (choose [4] 0.5%Q [0.75; 0.8; 0.9]%Q).
  Let H := to_float (choose [5] 0%Q [0.1; 0.25; 0.5; 2]%Q).
  Let bonus := to_float (choose [6] 0%Q [0.1; 0.25; 0.5; 1]%Q).
  Let exact_lambda := choose [7] 1%Q [1; 1; 0.25; 0.4; 0.5; 2]%Q.
  Let least := to_float (choose [8] 0.5%Q [1; 2]%Q).
  Let r := memo2 nS nA (fun s a => to_float (Z.of_nat (draw [kind; seed; 9; s; a] 11) # 10)).

  (** With λ = 0.4, two steps along (0.4, 0.2) double the determinant exactly, and
      in floats more than double it. The first action is the one taken first. *)
  Let direction s a :=
    if Qeq_bool exact_lambda 0.4 && Nat.eqb a 0 then [0.4; 0.2]%Q else choose [10; s; a] [1%Q] directions.
  Let exact_phi := memo2 nS nA (fun s a => let x := direction s a in fun i => nth i x 0%Q).
  Let phi := memo2 nS nA (fun s a => memo nd (fun i => to_float (exact_phi s a i))).
  Let state t := draw [kind; seed; 11; t] (S nS).

  (** The history after t steps. *)
  Let history t := rev (map state (seq 1 t)).

  (** The action, episode, Q and V after a history. *)
  Let tabular ver h :=
    let x := cvi_run ver nS nA r discount H bonus (state 0) h in
    (cvi_learner ver nS nA r discount H bonus (state 0) h, 1, Qt x, Vt x).

  Let linear rule h :=
    let ridge := to_float exact_lambda in
    let x := lscvi_run rule nS nA nd r phi ridge discount H bonus exact_phi exact_lambda T (state 0) h in
    let now := values_now rule nS nA nd r phi ridge discount H bonus T x in
    (lscvi_learner rule nS nA nd r phi ridge discount H bonus exact_phi exact_lambda T (state 0) h,
     number x, Qu now, Vu now).

  Definition one_run : run :=
    let '(name, after) :=
      match kind with
      | 0 => ("ucb-cvi", tabular Repaired)
      | 1 => ("ucb-cvi-printed", tabular Printed)
      | 2 => ("lscvi-ucb", linear AllStates)
      | 3 => ("lscvi-ucb-min-oracle", linear (MinOracle least))
      | _ => ("lscvi-ucb-visited", linear VisitedStates)
      end%string in
    let steps := table T (fun t => after (history t)) in
    {| algorithm := name;
       gamma := discount; span := H; beta := bonus; lambda := to_float exact_lambda;
       minValue := least;
       rewards := table nS (fun s => table nA (r s));
       features := if kind <? 2 then [] else table nS (fun s => table nA (fun a => table nd (phi s a)));
       states := table T state;
       actions := map (fun '(a, _, _, _) => a) steps;
       episodes := map (fun '(_, k, _, _) => k) steps;
       q := map (fun '(_, _, Qs, _) => table nS (fun s => table nA (Qs s))) steps;
       v := map (fun '(_, _, _, Vs) => table nS Vs) steps |}.
End OneRun.

(** Sixty runs of each algorithm. *)
Definition runs (kind : nat) : list run := table 59 (one_run kind).
