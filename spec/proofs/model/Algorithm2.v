(** Algorithm 2, γ-LSCVI-UCB, and its variants. The line numbers are the paper's.

    The data [D] are steps (s, a, s'), newest first. A plan is indexed by its
    number of backups n, so that the paper's step is u = T + 1 - n. *)
From Coq Require Import List.
From Spanclip Require Import Ops Gram.
Import ListNotations.

(** What stands for min Ṽ in lines 9, 10 and 12. *)
Inductive clipping (F : Type) :=
| AllStates                     (* Algorithm 2 *)
| MinOracle (least : F)         (* Lemma 17's variant, given min V* *)
| MinOracleRepaired (least : F) (* the same, with V_{T+1} clipped too *)
| VisitedStates.                (* the least Ṽ over s_1, ..., s_{t_k} *)
Arguments AllStates {F}. Arguments MinOracle {F}.
Arguments MinOracleRepaired {F}. Arguments VisitedStates {F}.

(** Q_u, Ṽ_u and V_u. *)
Record values (F : Type) := { Qu : nat -> nat -> F; Vtilde : nat -> F; Vu : nat -> F }.
Arguments Qu {F}. Arguments Vtilde {F}. Arguments Vu {F}.

(** k; all the data, with Λ̄; and the data before step t_k, with Λ_k. *)
Record episode (F : Type) := {
  number : nat;
  seen : list (nat * nat * nat);
  gram_seen : gram F;
  known : list (nat * nat * nat);
  gram_known : gram F
}.
Arguments number {F}. Arguments seen {F}. Arguments gram_seen {F}.
Arguments known {F}. Arguments gram_known {F}.

Section Episodes.
  Context {F : Type} {ops : Ops F}.
  Variables (nd : nat) (phi : nat -> nat -> nat -> F) (lambda : F).
  Local Open Scope ops_scope.

  Definition first_episode : episode F :=
    let G := gram_init nd lambda in
    {| number := 1; seen := []; gram_seen := G; known := []; gram_known := G |}.

  (** Lines 4 to 6. *)
  Definition observe (step : nat * nat * nat) (x : episode F) : episode F :=
    let '(s, a, _) := step in
    let D := step :: seen x in
    let G := gram_add nd (phi s a) (gram_seen x) in
    if op_less ((op_one + op_one) * determinant (gram_known x)) (determinant G)
    then {| number := S (number x); seen := D; gram_seen := G; known := D; gram_known := G |}
    else {| number := number x; seen := D; gram_seen := G; known := known x; gram_known := gram_known x |}.
End Episodes.

Section Algorithm2.
  Context {F : Type} {ops : Ops F}.
  Variables (rule : clipping F) (nS nA nd : nat) (r : nat -> nat -> F).
  Variables (phi : nat -> nat -> nat -> F) (lambda gamma H beta : F).
  Local Open Scope ops_scope.

  (** min Ṽ. No Ṽ is above the cap, so the minimum over the data may start there. *)
  Definition level (D : list (nat * nat * nat)) (V : nat -> F) : F :=
    match rule with
    | AllStates => Min nS V
    | MinOracle least | MinOracleRepaired least => least
    | VisitedStates => fold_right (fun '(s, _, s') => op_min (op_min (V s) (V s'))) (cap gamma) D
    end.

  (** Line 12. The appendix clips the last variant from below as well. *)
  Definition clip_at (m v : F) : F :=
    match rule with VisitedStates => op_max (op_min v (m + H)) m | _ => op_min v (m + H) end.

  Definition at_cap : values F :=
    {| Qu := fun _ _ => cap gamma; Vtilde := fun _ => cap gamma; Vu := fun _ => cap gamma |}.

  (** Line 7. *)
  Definition final_values : values F :=
    match rule with
    | MinOracleRepaired m =>
        {| Qu := Qu at_cap; Vtilde := Vtilde at_cap; Vu := fun _ => clip_at m (cap gamma) |}
    | _ => at_cap
    end.

  (** Lines 9 to 12: the values of step u, from those of step u + 1. *)
  Definition backup (D : list (nat * nat * nat)) (G : gram F) (later : values F) : values F :=
    let m := level D (Vtilde later) in
    let w := weight nd phi G D (fun s => Vu later s - m) in
    let Q := memo2 nS nA (fun s a =>
      op_min (r s a + gamma * (dot nd (phi s a) w + m + beta * norm nd G (phi s a))) (cap gamma)) in
    let V := memo nS (fun s => Max nA (Q s)) in
    let least := level D V in
    {| Qu := Q; Vtilde := V; Vu := memo nS (fun s => clip_at least (V s)) |}.

  (** Lines 7 and 8. *)
  Definition plan (D : list (nat * nat * nat)) (n : nat) : values F :=
    Nat.iter n (backup D (gram_of nd lambda (features phi D))) final_values.

  (** The values of an episode that began with the data [D]. The first has no plan. *)
  Definition episode_values (D : list (nat * nat * nat)) (n : nat) : values F :=
    match D with [] => at_cap | _ => plan D n end.

  (** Line 5 often meets a tie, which rounding must not decide. So it has its own
      arithmetic [E], and φ and λ in it. The theorems take both to be R. *)
  Context {E : Type} {exact_ops : Ops E}.
  Variables (exact_phi : nat -> nat -> nat -> E) (exact_lambda : E) (T s1 : nat).

  (** Q^k_t, Ṽ^k_t and V^k_t, where t - 1 steps have been seen. *)
  Definition values_now (x : episode E) : values F :=
    episode_values (known x) (T - length (seen x))%nat.

  (** Line 3. *)
  Definition lscvi_act (x : episode E) (s : nat) : nat := argmax nA (Qu (values_now x) s).

  (** The episode after starting at [s1] and seeing the states [h], newest first. *)
  Fixpoint lscvi_run (h : list nat) : episode E :=
    match h with
    | [] => first_episode nd exact_lambda
    | next :: past =>
        let x := lscvi_run past in
        let s := hd s1 past in
        observe nd exact_phi (s, lscvi_act x s, next) x
    end.

  Definition lscvi_learner (h : list nat) : nat := lscvi_act (lscvi_run h) (hd s1 h).
End Algorithm2.
