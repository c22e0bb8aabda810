(** Counterexamples for the tabular setting: erratum 1, and erratum 3 for Theorem 2.

    Most have one state. There sp v* = 0, so H = β = 0 whatever the paper's
    constants are, and nothing is random. *)
From Spanclip Require Export OneState Theorem2.

Lemma Pr_never n law T (E : history -> Prop) :
  is_law n law -> (forall h, valid n h -> length h = T -> ~ E h) -> Pr n law T E = 0.
Proof. intros lawful never. generalize (Pr_not lawful T E). rewrite (Pr_sure lawful T _ never). lra. Qed.

Lemma always_first_step (E : history -> Prop) h : valid 0 h -> h <> [] -> always E h -> E [O].
Proof.
  induction h as [|s [|s' h] IH]; [easy| |]; intros [Hs Hh] _ [now before]; [|apply IH; easy].
  replace O with s by lia. exact now.
Qed.

(** * The printed Algorithm 1 is not optimistic

    One action with reward 1, and T = 4, so that γ = 1/2 and V* = 2. After one
    step N = 2, so P̂ = 1/2. *)

Definition sure_reward : MDP := one_state 0 (fun _ => 1) (fun _ => conj Rle_0_1 (Rle_refl 1)).

Lemma tabular_gamma_4 : tabular_gamma 4 = 1 / 2.
Proof.
  generalize (tabular_gamma_eq 4). replace (INR 4) with (2 * 2) by (cbn; ring). rewrite sqrt_square; lra.
Qed.

Lemma sure_reward_optimal :
  average_optimal sure_reward 1 (fun _ => 0) /\ discounted_optimal sure_reward (1 / 2) (fun _ => 2).
Proof. split; intros s _; unfold Q_of, PV, mean; cbn; lra. Qed.

Lemma printed_error : cvi_error Printed sure_reward (1 / 2) 0 0 0 [O] (fun _ => cap (1 / 2)) 0 0 = -1.
Proof. replace (cap (1 / 2)) with 2 by (rewrite cap_eq; field). unfold cvi_error, PV, mean. cbn. lra. Qed.

Lemma printed_Q : Qt (cvi Printed sure_reward (1 / 2) 0 0 0 [O]) 0 0 = 3 / 2.
Proof. rewrite cvi_Qt. unfold cvi_error, Q_of, PV, mean. cbn. replace (1 / (1 - 1 / 2)) with 2 by lra. by_cases. Qed.

Theorem printed_not_optimistic :
  Pr 0 (law_of sure_reward 0 (cvi_action Printed sure_reward (1 / 2) 0 0 0)) 4
     (always (cvi_optimistic Printed sure_reward (1 / 2) 0 0 0 (fun _ => 2))) = 0.
Proof.
  apply Pr_never; [apply (cvi_lawful Printed sure_reward), le_n|].
  intros h Hh len optimistic%always_first_step; [|exact Hh|intros ->; discriminate].
  generalize (proj2 (optimistic O (le_n _)) O (le_n _)). rewrite printed_Q. unfold Q_of, PV, mean. cbn. lra.
Qed.

(** * Lemma 9 needs sp V in place of sp v*

    Two states, a fair coin between them and no reward, so that sp v* = 0. After
    one step from state 0 nothing is known of state 1, repaired or not. *)

Lemma coin_distribution : distribution 1 (fun _ => 1 / 2).
Proof. split; intros; cbn; lra. Qed.

Definition coin : MDP := {|
  nS := 1;
  nA := 0;
  reward := fun _ _ => 0;
  P := fun _ _ _ => 1 / 2;
  reward_range := fun _ _ _ _ => conj (Rle_refl 0) Rle_0_1;
  P_distribution := fun _ _ _ _ => coin_distribution
|}.

Lemma coin_optimal : average_optimal coin 0 (fun _ => 0).
Proof. intros s _. unfold PV, mean. cbn. lra. Qed.

Lemma coin_error ver gamma H beta next : cvi_error ver coin gamma H beta 0 [next] INR 1 0 = - 1 / 2.
Proof.
  unfold cvi_error, cvi_estimate, PV, mean. cbn [coin nS P Sum Min]. rewrite !cvi_Nsas, cvi_Nsa.
  destruct ver, next as [|[|next]]; to_reals; cbn; by_cases.
Qed.

(** * The printed algorithm's regret is linear

    Two actions, with rewards 1/2 and 1. The first step takes the first. The
    other has P̂ = 0, so its Q falls to at most B = 1 + β and stays there. The
    first action's Q stays at or above B, and so it is taken for ever: while
    N < 4B, because N·Q stays above 4B², and later, because a backup loses less
    than the reward. *)

Definition half_or_one (a : nat) : R := match a with O => 1 / 2 | _ => 1 end.

Lemma half_or_one_range a : 0 <= half_or_one a <= 1.
Proof. destruct a; cbn; lra. Qed.

Definition two_rewards : MDP := one_state 1 half_or_one half_or_one_range.

Lemma two_rewards_optimal : average_optimal two_rewards 1 (fun _ => 0).
Proof. intros s _. unfold PV, mean. cbn [two_rewards one_state nS nA reward P Max Sum half_or_one]. to_reals. by_cases. Qed.

Section LinearRegret.
  Variables gamma H beta : R.
  Hypothesis gamma_range : 0 <= gamma < 1.
  Hypothesis H_nonneg : 0 <= H.
  Hypothesis beta_nonneg : 0 <= beta.
  Let B := 1 + beta.
  Hypothesis high_cap : 4 * B ^ 2 <= cap gamma.

  Notation x h := (cvi Printed two_rewards gamma H beta 0 h).
  Notation act := (cvi_action Printed two_rewards gamma H beta 0).

  Let high (N y : R) := B <= y /\ 4 * B ^ 2 <= N * y.

  Lemma backup_stays_high n y :
    0 <= n -> high (1 + n) y -> high (2 + n) (1 / 2 + gamma * ((1 + n) / (2 + n) * y)).
  Proof.
    intros n_nonneg [above product]. assert (1 <= B) by (unfold B; lra).
    assert (slow : (1 - gamma) * (4 * B ^ 2) <= 1) by (pose proof (cap_fixed gamma (proj2 gamma_range)); nra).
    set (z := 1 / 2 + _). assert (z_eq : (2 + n) * z = (2 + n) / 2 + gamma * ((1 + n) * y)) by (unfold z; field; lra).
    assert (4 * B ^ 2 <= (2 + n) * z) by nra. split; [|assumption].
    apply Rmult_le_reg_l with (2 + n); [lra|]. destruct (Rle_dec (2 + n) (4 * B)); [nra|].
    assert (0 <= (1 - gamma) * B) by nra. assert (3 / 4 >= 1 - gamma * B + B - 1 + 1 / 2) by nra.
    assert (gamma * ((1 + n) * B) <= gamma * ((1 + n) * y)) by (apply Rmult_le_compat_l; nra). nra.
  Qed.

  Record stuck (h : history) : Prop := {
    first_count : visits 0 act 0 0 h = INR (length h) /\ moves 0 act 0 0 0 h = INR (length h);
    second_count : visits 0 act 0 1 h = 0 /\ moves 0 act 0 1 0 h = 0;
    high_Q : high (1 + INR (length h)) (Qt (x h) 0 0);
    high_V : high (1 + INR (length h)) (Vt (x h) 0);
    first_is_best : Qt (x h) 0 1 <= Qt (x h) 0 0
  }.

  Lemma stuck_action h : valid 0 h -> stuck h -> current 0 h = O /\ act h = O.
  Proof.
    intros Hh [_ _ _ _ best]. assert (here : current 0 h = O) by (destruct h; cbn in *; lia).
    split; [exact here|]. change (act h) with (argmax 1 (Qt (x h) (current 0 h))).
    rewrite here. cbn [argmax op_less real_ops]. destruct Rlt_dec; [lra|reflexivity].
  Qed.

  Lemma always_stuck h : valid 0 h -> stuck h.
  Proof.
    assert (1 <= B) by (unfold B; lra). induction h as [|next h IH].
    { intros _. split; unfold high; cbn [cvi cvi_run cvi_init Qt Vt length INR]; auto; nra. }
    intros [->%Nat.le_0_r Hh]. destruct (stuck_action h Hh (IH Hh)) as [here first].
    destruct (IH Hh) as [[N0 M0] [N1 M1] Q_high V_high _]. pose proof (pos_INR (length h)) as n_nonneg.
    assert (counts : (visits 0 act 0 0 (O :: h) = 1 + INR (length h) /\ moves 0 act 0 0 0 (O :: h) = 1 + INR (length h))
                     /\ visits 0 act 0 1 (O :: h) = 0 /\ moves 0 act 0 1 0 (O :: h) = 0).
    { unfold visits, moves in *. cbn [along]. rewrite N0, M0, N1, M1. unfold at_pair. rewrite here, first. cbn. lra. }
    assert (line_8 : forall a, Qt (x (O :: h)) 0 a
      = Rmin (half_or_one a + gamma * (moves 0 act 0 a 0 (O :: h) / (1 + visits 0 act 0 a (O :: h)) * Vt (x h) 0)
              + beta / sqrt (1 + visits 0 act 0 a (O :: h))) (Qt (x h) 0 a)).
    { intros a. rewrite cvi_Qt. unfold cvi_error, cvi_estimate, Q_of. cbn [nS two_rewards one_state Sum reward].
      rewrite cvi_Nsa, cvi_Nsas. to_reals. do 2 f_equal. ring. }
    assert (lines_9_10 : Vt (x (O :: h)) 0 = Rmin (Rmax (Qt (x (O :: h)) 0 0) (Qt (x (O :: h)) 0 1)) (Vt (x h) 0)).
    { rewrite cvi_Vt, clip_eq. cbn [nS nA two_rewards one_state Min Max]. to_reals. apply Rmin_left. lra. }
    pose proof (line_8 0%nat) as Q0. pose proof (line_8 1%nat) as Q1. clear line_8.
    destruct counts as [[N0' M0'] [N1' M1']]. rewrite N0', M0' in Q0. rewrite N1', M1', Rplus_0_r, sqrt_1 in Q1.
    set (n := INR (length h)) in *. replace (1 + (1 + n)) with (2 + n) in Q0 by ring. cbn [half_or_one] in Q0, Q1.
    assert (raise : forall N N' y z, high N y -> 0 <= N <= N' -> y <= z -> high N' z) by (unfold high; intros; nra).
    assert (0 <= beta / sqrt (2 + n)) by (apply Rmult_le_pos; [|left; apply Rinv_0_lt_compat, sqrt_lt_R0]; lra).
    assert (Q_high' : high (2 + n) (Qt (x (O :: h)) 0 0)).
    { rewrite Q0. apply Rmin_case; [apply (raise _ _ _ _ (backup_stays_high n _ n_nonneg V_high))|apply (raise _ _ _ _ Q_high)]; lra. }
    split; cbn [length]; rewrite ?S_INR; fold n; try lra.
    - apply (raise _ _ _ _ Q_high'); lra.
    - rewrite lines_9_10. apply Rmin_case; [apply (raise _ _ _ _ Q_high')|apply (raise _ _ _ _ V_high)]; auto using Rmax_l; lra.
    - eapply Rle_trans; [|apply Q_high']. rewrite Q1. eapply Rle_trans; [apply Rmin_l|]. unfold B. lra.
  Qed.

  Theorem printed_regret h : valid 0 h -> regret two_rewards 0 act 1 h = INR (length h) / 2.
  Proof.
    induction h as [|next h IH]; [cbn; lra|]. intros [_ Hh]. unfold regret in *. cbn [along length].
    destruct (stuck_action h Hh (always_stuck h Hh)) as [_ ->]. rewrite (IH Hh), S_INR. cbn. lra.
  Qed.
End LinearRegret.

(** With Theorem 2's γ, the cap is √T. *)
Theorem printed_regret_linear H beta T :
  0 <= H -> 0 <= beta -> 16 * (1 + beta) ^ 4 <= INR T ->
  let act := cvi_action Printed two_rewards (tabular_gamma T) H beta 0 in
  Pr 0 (law_of two_rewards 0 act) T (fun h => regret two_rewards 0 act 1 h = INR T / 2) = 1.
Proof.
  intros H_nonneg beta_nonneg large act. apply (Pr_sure (cvi_lawful Printed two_rewards _ _ _ _ (le_n 0))).
  intros h Hh len. rewrite <- len. apply printed_regret; auto.
  - apply tabular_gamma_range, INR_le. pose proof (pow_R1_Rle (1 + beta) 4). cbn [INR]. lra.
  - rewrite cap_eq, tabular_gamma_eq. unfold Rdiv. rewrite Rinv_inv, Rmult_1_l. apply le_sqrt. lra.
Qed.

(** So every bonus that grows as √log T fails in the end, since ln T ≤ 4·T^(1/4). *)
Lemma log_bonus_is_small C :
  exists T0, forall T beta, (T0 <= T)%nat -> 0 <= beta <= C * sqrt (ln (INR T)) -> 16 * (1 + beta) ^ 4 <= INR T.
Proof.
  set (K := 8 + 32 * C ^ 2). assert (8 <= K) by (unfold K; nra).
  exists (Z.to_nat (up (K ^ 4))). intros T beta late range.
  assert (K ^ 4 <= INR T).
  { rewrite INR_IZR_INZ. apply Rle_trans with (IZR (up (K ^ 4))); [left; apply archimed|apply IZR_le; lia]. }
  pose proof (pow_R1_Rle K 4). set (y := sqrt (sqrt (INR T))).
  assert (K <= y) by (apply le_sqrt, le_sqrt; lra).
  assert (fourth : INR T = y ^ 4).
  { transitivity (y * y * (y * y)); [|ring]. unfold y. rewrite !sqrt_sqrt; auto using sqrt_pos, pos_INR. }
  assert (log_small : 0 <= ln (INR T) <= 4 * y).
  { split; [apply ln_nonneg; lra|]. rewrite fourth, ln_pow by lra. pose proof (ln_le_linear y). cbn [INR]. lra. }
  assert (beta ^ 2 <= C ^ 2 * ln (INR T)) by (rewrite <- (sqrt_sqrt (ln _)) by lra; nra).
  assert (beta ^ 2 <= C ^ 2 * (4 * y)) by nra. pose proof (pow2_ge_0 (1 - beta)).
  assert (4 * (1 + beta) ^ 2 <= K * y) by (unfold K in *; lra).
  assert (small : 0 <= 4 * (1 + beta) ^ 2 <= y * y) by nra.
  apply pow_incr with (n := 2%nat) in small. lra.
Qed.

(** * Theorem 2 needs a term without sp v*

    Even when repaired, the first step takes the first action, and loses 1/2. *)
Theorem first_step_regret ver gamma H beta h :
  valid 0 h -> h <> [] -> 1 / 2 <= regret two_rewards 0 (cvi_action ver two_rewards gamma H beta 0) 1 h.
Proof.
  unfold regret. induction h as [|s [|s' h] IH]; [easy| |]; intros [_ Hh] _.
  - cbn. destruct Rlt_dec; cbn; lra.
  - specialize (IH Hh ltac:(discriminate)). remember (s' :: h) as past. cbn [along reward two_rewards one_state] in *.
    pose proof (half_or_one_range (cvi_action ver two_rewards gamma H beta 0 past)). lra.
Qed.
