(** The repaired Algorithm 1 estimates PV well, with high probability (Lemmas 9 and 3). *)
From Spanclip Require Export TabularOptimism.
From Spanclip Require Import Corners.

(** The bonus factors of spec.Explicit and spec.Paper. *)
Definition tabular_log (M : MDP) (delta : R) (T : nat) : R :=
  ln (card (nS M) * card (nA M) * INR T / delta).

Definition tabular_explicit_beta (M : MDP) (H delta : R) (T : nat) : R :=
  H * (1 + sqrt ((card (nS M) * ln 2 + tabular_log M delta T) / 2)).

Definition tabular_paper_beta (c : R) (M : MDP) (H delta : R) (T : nat) : R :=
  c * H * sqrt (card (nS M) * tabular_log M delta T).

Lemma tabular_log_ge M delta T x : 0 < delta -> 0 < x <= INR T -> ln (x / delta) <= tabular_log M delta T.
Proof.
  intros positive range. apply ln_le; [apply Rdiv_lt_0_compat; lra|].
  apply Rmult_le_compat_r; [left; apply Rinv_0_lt_compat, positive|].
  assert (1 <= card (nS M) * card (nA M)) by (generalize (card_ge_1 (nS M)) (card_ge_1 (nA M)); nra). nra.
Qed.

Lemma tabular_log_share M delta T k :
  0 < delta -> (1 <= T)%nat -> 0 < k -> tabular_log M (delta / k) T = ln k + tabular_log M delta T.
Proof.
  intros positive T_pos%lt_0_INR k_pos. generalize (card_ge_1 (nS M)) (card_ge_1 (nA M)). intros.
  unfold tabular_log. rewrite <- ln_mult; [f_equal; field; lra|exact k_pos|].
  apply Rdiv_lt_0_compat; [repeat apply Rmult_lt_0_compat|]; lra.
Qed.

(** The explicit bonus allows √N for the missing mass, which needs only 1. The
    rest pays for halving δ, which adds e = (ln 2)/2 under the root. *)
Lemma room_to_halve_delta (n : nat) x e :
  0 <= e <= 1 / 2 -> e <= x -> sqrt (INR n) * sqrt (x + e) + 1 <= sqrt (1 + INR n) * (1 + sqrt x).
Proof.
  intros e_range large. pose proof (pos_INR n) as n_nonneg.
  assert (0 <= x) as x_nonneg by lra. generalize (sqrt_pos x) (sqrt_sqrt x x_nonneg). intros root_nonneg square.
  assert (sqrt (x + e) <= sqrt x + 2 / 5) by (apply sqrt_le; [|destruct (Rle_dec (sqrt x) (1 / 2))]; nra).
  assert (sqrt (INR n) <= INR n).
  { apply sqrt_le; [exact n_nonneg|]. rewrite <- mult_INR. apply le_INR. nia. }
  assert (1 + 2 / 5 * sqrt (INR n) <= sqrt (1 + INR n)).
  { apply le_sqrt. pose proof (sqrt_sqrt _ n_nonneg). lra. }
  assert (sqrt (INR n) <= sqrt (1 + INR n)) by (apply sqrt_le_1_alt; lra).
  pose proof (sqrt_pos (INR n)). nra.
Qed.

Section Accuracy.
  Variables (M : MDP) (gamma H beta delta : R) (s1 T : nat).
  Hypothesis start : is_state M s1.
  Hypothesis delta_range : 0 < delta < 1.
  Hypothesis T_pos : (1 <= T)%nat.

  Notation act := (cvi_action Repaired M gamma H beta s1).
  Notation error := (cvi_error Repaired M gamma H beta s1).
  Notation N h := (Nsa (cvi Repaired M gamma H beta s1 h)).
  Notation Pr := (Pr (nS M) (law_of M s1 act) T).
  Notation visits := (visits s1 act).
  Notation deviation := (deviation M s1 act).
  Let acts := cvi_action_is_action Repaired M gamma H beta s1.
  Let lawful := cvi_lawful Repaired M gamma H beta s1 start.

  (** The error is the samples' deviation plus one missing sample, over N. *)
  Lemma error_eq h V s a :
    valid (nS M) h -> is_state M s -> is_action M a ->
    error h V s a * N h s a = - (deviation s a V h + (PV M V s a - Min (nS M) V)).
  Proof.
    intros Hh Hs Ha. unfold cvi_error, cvi_estimate. to_reals. rewrite cvi_Nsa.
    pose proof (visits_nonneg s1 act s a h). set (m := Min (nS M) V).
    rewrite (Sum_ext _ _ (fun x => (moves s1 act s a x h * V x - moves s1 act s a x h * m) * / (1 + visits s a h)))
      by (intros; rewrite cvi_Nsas; field; lra).
    rewrite Sum_scale_r, Sum_sub, !Sum_moves, (deviation_flat M s1 act s a (fun _ => m)) by auto using span_const.
    unfold PV. rewrite (mean_const (P_distribution M s a Hs Ha)). field. lra.
  Qed.

  Lemma error_le h V B b s a :
    valid (nS M) h -> is_state M s -> is_action M a -> span (nS M) V <= B ->
    Rabs (deviation s a V h) + B <= sqrt (1 + visits s a h) * b ->
    Rabs (error h V s a) <= b / sqrt (N h s a).
  Proof.
    intros Hh Hs Ha narrow small. pose proof (error_eq h V s a Hh Hs Ha) as equation.
    rewrite cvi_Nsa in *. pose proof (visits_nonneg s1 act s a h).
    set (n := 1 + visits s a h) in *. assert (n_pos : 0 < n) by (unfold n; lra).
    pose proof (sqrt_lt_R0 n n_pos). apply Rmult_le_reg_r with (1 := n_pos).
    replace (b / sqrt n * n) with (sqrt n * b) by (rewrite <- (sqrt_sqrt n) at 3 by lra; field; lra).
    pose proof (mean_range (P_distribution M s a Hs Ha) V). unfold span, PV in *. by_cases.
  Qed.

  (** Lemma 9. Bound the deviations of V and of -V, each with half of δ. *)
  Theorem fixed_value_error V :
    1 - delta <= Pr (always (fun h => forall s a, is_state M s -> is_action M a ->
      Rabs (error h V s a) <= span (nS M) V * (1 + sqrt ((ln 2 + tabular_log M delta T) / 2)) / sqrt (N h s a))).
  Proof.
    set (B := span (nS M) V). set (radius := sqrt ((ln 2 + tabular_log M delta T) / 2)).
    assert (one_side : forall sign, -1 <= sign <= 1 ->
      1 - delta / 2 <= Pr (always (fun h => forall s a, is_state M s -> is_action M a ->
        sign * deviation s a V h <= B * (sqrt (visits s a h) * radius)))).
    { intros sign unit. unfold radius. rewrite <- tabular_log_share by (auto; lra).
      apply deviation_bound_span; auto. lra. }
    replace delta with (delta / 2 + delta / 2) at 1 by field.
    eapply (likely_mono lawful); [apply (likely_and lawful); [apply (one_side 1)|apply (one_side (-1))]; lra|].
    intros h Hh _ [upper lower]. generalize (always_and _ _ h upper lower).
    apply (always_mono (nS M)); [|exact Hh]. intros k Hk _ [above below]%always_now s a Hs Ha.
    apply (error_le k V B); auto using Rle_refl. specialize (above s a Hs Ha). specialize (below s a Hs Ha).
    pose proof (visits_nonneg s1 act s a k). assert (0 <= B) by apply span_nonneg.
    assert (0 <= radius) by apply sqrt_pos.
    assert (sqrt (visits s a k) <= sqrt (1 + visits s a k)) by (apply sqrt_le_1_alt; lra).
    assert (1 <= sqrt (1 + visits s a k)) by (apply le_sqrt; lra).
    assert (B * (sqrt (visits s a k) * radius + 1) <= B * (sqrt (1 + visits s a k) * (1 + radius)))
      by (apply Rmult_le_compat_l; nra).
    by_cases.
  Qed.

  (** The deviation is linear in V, with weights that sum to 0. *)
  Lemma deviation_from_corners h s a bound V :
    valid (nS M) h -> is_state M s -> is_action M a ->
    (forall c, In c (corners (S (nS M))) -> deviation s a c h <= bound) ->
    span (nS M) V <= H -> Rabs (deviation s a V h) <= H * bound.
  Proof.
    intros Hh Hs Ha at_corners narrow. set (q := fun x => visits s a h * P M s a x - moves s1 act s a x h).
    assert (linear : forall U, Sum (nS M) (fun x => q x * U x) = deviation s a U h).
    { intros U. rewrite (Sum_ext _ _ (fun x => visits s a h * (P M s a x * U x) - moves s1 act s a x h * U x))
        by (intros; unfold q; ring).
      rewrite Sum_sub, Sum_scale, Sum_moves by exact Hh. unfold PV, mean. ring. }
    rewrite <- linear. apply corners_suffice; [|intros; rewrite linear; auto|exact narrow].
    rewrite <- (Rmult_1_r (Sum _ q)), <- Sum_scale_r, linear. apply deviation_flat; auto using span_const.
  Qed.

  (** Lemma 3. Each of the 2^S corners has an equal share of δ/2. *)
  Theorem uniform_error :
    tabular_explicit_beta M H delta T <= beta ->
    1 - delta / 2 <= Pr (always (cvi_accurate Repaired M gamma H beta s1)).
  Proof.
    intros enough_bonus. set (K := 2 ^ S (nS M)). assert (1 <= K) by (apply pow_R1_Rle; lra).
    assert (share : 0 < delta / 2 / K < 1) by (assert (delta / 2 / K * K = delta / 2) by (field; lra); nra).
    replace (delta / 2) with (INR (length (corners (S (nS M)))) * (delta / 2 / K))
      by (rewrite corners_count; fold K; field; lra).
    eapply (likely_mono lawful).
    { apply (likely_all_in lawful). intros c member.
      apply (deviation_bound M s1 act start acts c _ T share T_pos). apply span_le. intros i j _ _.
      generalize (corner_range _ c member i) (corner_range _ c member j). lra. }
    intros h Hh _ each%always_forall. revert each. apply (always_mono (nS M)); [|exact Hh].
    intros k Hk _ now%always_now V s a narrow Hs Ha. apply (error_le k V H); auto.
    pose proof (deviation_from_corners k s a _ V Hk Hs Ha (fun c member => now c member s a Hs Ha) narrow) as small.
    fold (tabular_log M (delta / 2 / K) T) in small. unfold tabular_explicit_beta in enough_bonus.
    set (x := (card (nS M) * ln 2 + tabular_log M delta T) / 2) in *.
    replace (tabular_log M (delta / 2 / K) T / 2) with (x + ln 2 / 2) in small
      by (rewrite !tabular_log_share by (auto; lra); unfold K, x, card; rewrite ln_pow; lra).
    destruct (visits_count s1 act s a k) as (n & _ & count). rewrite count in *.
    assert (room : sqrt (INR n) * sqrt (x + ln 2 / 2) + 1 <= sqrt (1 + INR n) * (1 + sqrt x)).
    { generalize ln_lt_2 (ln_le_linear 2) (card_ge_1 (nS M)) (surprise_pos delta delta_range)
        (tabular_log_ge M delta T 1 (proj1 delta_range) (conj Rlt_0_1 (le_INR 1 T T_pos))).
      intros. apply room_to_halve_delta; unfold x; nra. }
    apply (Rmult_le_compat_l H) in room; [|pose proof (span_nonneg (nS M) V); lra].
    apply (Rmult_le_compat_l _ _ _ (sqrt_pos (1 + INR n))) in enough_bonus. lra.
  Qed.

  (** Lemma 4. *)
  Theorem likely_optimistic Vstar :
    0 <= gamma < 1 -> discounted_optimal M gamma Vstar -> span (nS M) Vstar <= H ->
    tabular_explicit_beta M H delta T <= beta ->
    1 - delta / 2 <= Pr (always (cvi_optimistic Repaired M gamma H beta s1 Vstar)).
  Proof.
    intros gamma_range optimal wide enough_bonus. apply (likely_mono lawful _ _ _ _ (uniform_error enough_bonus)).
    intros h Hh _. apply (always_mono (nS M)); [|exact Hh]. intros k _ _. apply cvi_optimism; auto.
  Qed.
End Accuracy.

(** The paper's form of the bonus is at least the explicit one, for c ≥ 3. *)
Lemma tabular_log_ge_ln_2 M delta T : 0 < delta < 1 -> (2 <= T)%nat -> ln 2 <= tabular_log M delta T.
Proof.
  intros range T_ge%le_INR. cbn in T_ge. eapply Rle_trans; [|apply (tabular_log_ge M delta T 2); lra].
  pose proof (surprise_pos delta range). rewrite ln_quotient, ?ln_1 in * by lra. lra.
Qed.

Theorem tabular_paper_beta_suffices c M H delta T :
  3 <= c -> 0 <= H -> 0 < delta < 1 -> (2 <= T)%nat ->
  tabular_explicit_beta M H delta T <= tabular_paper_beta c M H delta T.
Proof.
  intros c_large H_nonneg range T_ge. unfold tabular_explicit_beta, tabular_paper_beta.
  generalize (tabular_log_ge_ln_2 M delta T range T_ge) ln_lt_2 (card_ge_1 (nS M)).
  generalize (tabular_log M delta T) (card (nS M)). intros l n l_large ln_2_large n_large.
  assert (sqrt ((n * ln 2 + l) / 2) <= sqrt (n * l)) by (apply sqrt_le_1_alt; nra).
  assert (1 / 2 <= sqrt (n * l)) by (apply le_sqrt; nra).
  replace (c * H * _) with (H * (c * sqrt (n * l))) by ring. apply Rmult_le_compat_l; nra.
Qed.
