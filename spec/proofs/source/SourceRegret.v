(** What is proved of the Go source of package reference, with float64 read as the reals.
    The functions named go_ are those of Translation.v, which go2coq generates. *)
From Spanclip Require Import Gram Algorithm1 Algorithm2 GramFacts Theorem2 RootBounds LinearTheorems.
From Spanclip Require Import Primitives Translation Simulation Source1 Source2.

Section AnyProblem.
  Variables (nS nA nd T s1 : nat) (r : nat -> nat -> R) (phi : nat -> nat -> nat -> R) (gamma H beta lambda : R).
  Hypotheses (horizon : (1 <= T)%nat) (start : (s1 <= nS)%nat).
  Hypotheses (gamma_range : 0 <= gamma < 1) (H_nonneg : 0 <= H) (beta_nonneg : 0 <= beta).
  Notation problem := (Build_Problem nS nA nd r phi).
  Notation params := (Build_Params (Z.of_nat T) gamma H beta lambda).

  (** For T steps no call panics or fails, the struct holds the tables of [cvi_run], and Act gives its action. *)
  Theorem ucbcvi_is_algorithm_1 : forall ver h, valid nS h ->
    let new := match ver with Printed => go_NewUCBCVIPrinted | Repaired => go_NewUCBCVI end problem params in
    ((length h <= T)%nat -> agent_after new go_UCBCVI_Act go_UCBCVI_Observe s1 h
       = Some (cvi_struct ver nS nA nd T r phi gamma H beta lambda (length h) (cvi_run ver nS nA r gamma H beta s1 h))) /\
    ((length h < T)%nat -> action_after new go_UCBCVI_Act go_UCBCVI_Observe s1 h
       = Some (Z.of_nat (cvi_learner ver nS nA r gamma H beta s1 h))).
  Proof. intros ver. apply (cvi_follows ver nS nA nd T r phi gamma H beta lambda s1); assumption. Qed.

  (** Likewise for the episodes and plans of [lscvi_run]. *)
  Theorem lscvi_is_algorithm_2 : 0 < lambda -> forall h, valid nS h ->
    let new := go_NewLSCVI problem params in
    ((length h <= T)%nat -> agent_after new go_LSCVI_Act go_LSCVI_Observe s1 h
       = Some (lscvi_struct nS nA nd T r phi gamma H beta lambda
           (lscvi_run AllStates nS nA nd r phi lambda gamma H beta phi lambda T s1 h))) /\
    ((length h < T)%nat -> action_after new go_LSCVI_Act go_LSCVI_Observe s1 h
       = Some (Z.of_nat (lscvi_learner AllStates nS nA nd r phi lambda gamma H beta phi lambda T s1 h))).
  Proof.
    intros lambda_pos. apply (lscvi_follows nS nA nd T r phi gamma H beta lambda); try assumption.
    intros. apply inner_nonneg, lambda_pos.
  Qed.
End AnyProblem.

Section PaperInputs.
  Variables (M : MDP) (nd T s1 : nat) (phi : nat -> nat -> nat -> R) (c delta J : R) (v : nat -> R).
  Hypotheses (assumption_1 : average_optimal M J v) (start : is_state M s1).
  Hypotheses (long : (2 <= T)%nat) (delta_range : 0 < delta < 1).
  Notation problem := (Build_Problem (nS M) (nA M) nd (reward M) phi).
  Notation sp := (span (nS M) v).
  Notation likely_regret act B := (1 - delta <= Pr (nS M) (law_of M s1 act) T (fun h => regret M s1 act J h <= B)) (only parsing).

  (** Theorem 2, of reference.NewUCBCVI. *)
  Theorem theorem_2_go : 3 <= c ->
    let params := Build_Params (Z.of_nat T) (tabular_gamma T) (2 * sp) (tabular_paper_beta c M (2 * sp) delta T) 0 in
    likely_regret (learner_of (go_NewUCBCVI problem params) go_UCBCVI_Act go_UCBCVI_Observe s1)
      ((8 * c + 4) * (1 + sp) * sqrt (card (nS M) ^ 2 * card (nA M) * INR T * tabular_log M delta T)).
  Proof.
    intros large params. pose proof (span_nonneg (nS M) v).
    erewrite regret_chance_same; [apply (tabular_regret_sqrt c M J v s1 delta T); assumption|].
    eapply follows_learner. refine (ucbcvi_is_algorithm_1 _ _ _ _ _ _ _ _ _ _ _ _ start _ _ _ Repaired);
      [lia|apply tabular_gamma_range; lia|lra|].
    unfold tabular_paper_beta. apply Rmult_le_pos; [nra|apply sqrt_pos].
  Qed.

  (** Theorem 5, of reference.NewLSCVI. *)
  Theorem theorem_5_go : forall mu, linear_mdp M nd phi mu -> 6 <= c ->
    let params := Build_Params (Z.of_nat T) (linear_gamma T) (2 * sp) (paper_beta c nd (2 * sp) delta T) 1 in
    likely_regret (learner_of (go_NewLSCVI problem params) go_LSCVI_Act go_LSCVI_Observe s1)
      ((12 * c + 9) * (1 + sp) * sqrt (card nd ^ 3 * INR T * ln (INR T) * ln (card nd * INR T / delta))).
  Proof.
    intros mu assumption_2 large params. pose proof (span_nonneg (nS M) v). pose proof (card_ge_1 nd).
    erewrite regret_chance_same; [apply (algorithm_2_regret_sqrt M nd phi mu c delta J v T s1); assumption|].
    eapply follows_learner. refine (lscvi_is_algorithm_2 _ _ _ _ _ _ _ _ _ _ _ _ start _ _ _ Rlt_0_1);
      [lia|apply linear_gamma_range, long|lra| ].
    unfold paper_beta. apply Rmult_le_pos; [apply Rmult_le_pos; nra|apply sqrt_pos].
  Qed.
End PaperInputs.

