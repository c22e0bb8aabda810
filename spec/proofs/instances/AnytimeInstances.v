(** Any MDP has a [feedback] with its rewards known, and one with unknown rewards of 0 or 1. *)
From Spanclip Require Export Anytime ConcentrationInstances.

(** Any MDP, with its rewards known. *)
Definition known_rewards (M : MDP) : feedback M.
Proof.
  refine {| last_outcome := nS M; outcome_chance := P M; destination := fun o => o; payoff :=
    fun _ => 0;
            known_reward := reward M; rho := 0; rho_cases := or_introl eq_refl |}.
  - lra.
  - intros o Ho. split; [exact Ho|lra].
  - intros s a Hs Ha. pose proof (P_distribution M s a Hs Ha) as dist.
    split; [exact dist|]. split; [rewrite (mean_const dist); ring|reflexivity].
Defined.

Lemma Sum_halves n m (f : nat -> R) : Sum (m + S n) f = Sum n f + Sum m (fun i => f (i + S n)%nat).
Proof.
  induction m as [|m IH]; [reflexivity|]. rewrite Nat.add_succ_l, !Sum_S, IH. apply Rplus_assoc.
Qed.

(** Any MDP, with unknown rewards of 0 or 1. The first S outcomes pay 0, and the other S pay 1. *)
Section Bernoulli.
  Variable M : MDP.
  Let landing o := if o <=? nS M then o else (o - S (nS M))%nat.
  Let pays o := if o <=? nS M then 0 else 1.
  Let odds s a o := P M s a (landing o) * (if o <=? nS M then 1 - reward M s a else reward M s a).

  Lemma bernoulli_mean s a (f : R -> nat -> R) :
    mean (nS M + S (nS M)) (odds s a) (fun o => f (pays o) (landing o))
    = (1 - reward M s a) * PV M (f 0) s a + reward M s a * PV M (f 1) s a.
  Proof.
    unfold PV, mean. rewrite Sum_halves, <- !Sum_scale.
    f_equal; apply Sum_ext; intros o Ho; unfold odds, pays, landing.
    - rewrite leb_correct by exact Ho. ring.
    - rewrite leb_correct_conv, Nat.add_sub by lia. ring.
  Qed.

  Lemma landing_is_state o : (o <= nS M + S (nS M))%nat -> is_state M (landing o).
  Proof. unfold landing. destruct (Nat.leb_spec o (nS M)); lia. Qed.

  Lemma bernoulli_draws s a : is_state M s -> is_action M a ->
    distribution (nS M + S (nS M)) (odds s a) /\ 0 + mean (nS M + S (nS M)) (odds s a) pays
      = reward M s a /\
    forall V, mean (nS M + S (nS M)) (odds s a) (fun o => V (landing o)) = PV M V s a.
  Proof.
    intros Hs Ha. pose proof (P_distribution M s a Hs Ha) as dist.
    pose proof (reward_range M s a Hs Ha).
    repeat split.
    - intros o Ho.
      apply Rmult_le_pos; [apply dist, landing_is_state, Ho|destruct (o <=? nS M); lra].
    - generalize (bernoulli_mean s a (fun _ _ => 1)). unfold PV. rewrite (mean_const dist).
      unfold mean.
      rewrite Sum_scale_r. lra.
    - rewrite (bernoulli_mean s a (fun u _ => u) : mean _ _ pays = _). unfold PV.
      rewrite !(mean_const dist). ring.
    - intros V. rewrite (bernoulli_mean s a (fun _ => V)). ring.
  Qed.

  Definition bernoulli_rewards : feedback M.
  Proof.
    refine {| last_outcome := nS M + S (nS M); outcome_chance := odds; destination :=
      landing; payoff := pays;
              known_reward := fun _ _ => 0; rho := 1; rho_cases := or_intror eq_refl;
              nothing_known := fun _ _ _ => eq_refl; draws_from_M := bernoulli_draws |}.
    intros o Ho. split; [apply landing_is_state, Ho|unfold pays; destruct (o <=? nS M); lra].
  Defined.
End Bernoulli.
