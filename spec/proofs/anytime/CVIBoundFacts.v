(** The regret bounds of anytime-cvi as numbers: their logarithm ℓ, their plain form, and from
    which T they are below T. *)
From Spanclip Require Export CVIBounds PairSums.

(** By twelve halvings, and then exp x ≤ 1/(1-x). *)
Lemma exp_12_le : exp 12 <= 410 * 410.
Proof.
  assert (double : forall x a b, exp (x / 2) <= a -> a * a <= b -> exp x <= b).
  { intros x a b half square. replace x with (x / 2 + x / 2) by field. rewrite exp_plus.
    pose proof (exp_pos (x / 2)). nra. }
  apply (double _ 410); [|lra]. apply (double _ 20.24); [|lra]. apply (double _ 4.498); [|lra].
  apply (double _ 2.1208); [|lra]. apply (double _ 1.45629); [|lra].
  apply (double _ 1.206768); [|lra].
  apply (double _ 1.098529); [|lra]. apply (double _ 1.048107); [|lra].
  apply (double _ 1.023770); [|lra].
  apply (double _ 1.011815); [|lra]. apply (double _ 1.005890); [|lra].
  apply (double _ 1.002940); [|lra].
  set (x := _ / 2).
  assert (exp x * exp (- x) = 1) by (rewrite <- exp_plus, Rplus_opp_r; apply exp_0).
  generalize (exp_ineq1_le (- x)) (exp_pos x). assert (x = 12 / 4096) by (unfold x; field). nra.
Qed.

Lemma cvi_bound_nonneg p M delta range T : 0 <= range -> 0 <= cvi_bound p M delta range T.
Proof.
  intros. pose proof (card_ge_1 (nS M)). pose proof (card_ge_1 (nA M)).
  destruct p; cbn [cvi_bound]; unfold cvi_tempered_bound, cvi_explicit_bound;
    repeat (apply pow2_ge_0 || apply sqrt_pos || lra
            || apply Rplus_le_le_0_compat || apply Rmult_le_pos).
Qed.

(** ℓ bounds every logarithm of the proof. *)
Lemma cvi_log_large M delta T : 0 < delta < 1 -> 1 <= T ->
  let ell := cvi_log M delta T in
  exp ell * delta = 8 * pairs M * T ^ 3 /\ 2 <= ell /\ forall x, 0 < x <= 8 * T ^ 2 -> ln x <= ell.
Proof.
  intros range some ell. pose proof (pairs_ge_1 M). assert (1 <= T ^ 2 <= T ^ 3) by (split; nra).
  assert (T ^ 3 <= pairs M * T ^ 3) by nra.
  assert (total : exp ell * delta = 8 * pairs M * T ^ 3).
  { unfold ell, cvi_log. rewrite exp_ln; [unfold pairs; field; lra|].
    apply Rdiv_lt_0_compat; unfold pairs in *; lra. }
  assert (8 * T ^ 2 <= exp ell) by (pose proof (exp_pos ell); nra).
  split; [exact total|]. split; [|intros x ?; rewrite <- (ln_exp ell); apply ln_le; lra].
  apply Rnot_lt_le. intros small%exp_increasing. assert (8 <= exp 2) by lra.
  assert (exp 12 = exp 2 ^ 6) by (cbn [pow]; rewrite Rmult_1_r, <- !exp_plus; f_equal; ring).
  generalize exp_12_le (pow_incr 8 (exp 2) 6). lra.
Qed.

Lemma tempered_bound_plain M delta D T : 0 < delta < 1 -> 1 <= D -> 1 <= T ->
  cvi_tempered_bound M delta (6 * D + 1) T
  <= 6400 * D * card (nS M) * card (nA M) * cvi_log M delta T ^ 2 * sqrt T.
Proof.
  intros range D_ge T_ge. destruct (cvi_log_large M delta T range T_ge) as (_ & large & _).
  unfold cvi_tempered_bound. set (ell := cvi_log M delta T) in *.
  pose proof (card_ge_1 (nS M)). pose proof (card_ge_1 (nA M)). pose proof (pairs_ge_1 M).
  assert (1 <= sqrt T) by (apply le_sqrt; lra). assert (4 <= ell ^ 2) by nra.
  assert (sqrt (card (nA M) * ell) <= card (nA M) * ell ^ 2 / 2.8).
  { assert (0 <= card (nA M) * ell) by nra. assert (8 <= ell ^ 3) by nra.
    assert (8 <= card (nA M) * ell ^ 3) by nra. apply sqrt_le; nra. }
  rewrite sqrt_mult_alt by nra. set (unit := pairs M * ell ^ 2 * sqrt T).
  assert (0 <= card (nS M) * sqrt T) by nra. assert (1 <= pairs M * sqrt T) by nra.
  assert (0 <= pairs M * ell ^ 2) by nra. assert (0 <= ell ^ 2 * sqrt T) by nra.
  assert (ell ^ 2 * sqrt T <= unit) by (unfold unit; nra).
  assert (card (nS M) * sqrt T * sqrt (card (nA M) * ell) <= unit / 2.8)
    by (unfold unit, pairs; nra).
  assert (pairs M * sqrt T <= unit / 4 /\ pairs M * ell ^ 2 <= unit) by (unfold unit; nra).
  apply Rle_trans with ((6 * D + 1) * (907 * unit) + unit).
  - apply Rplus_le_compat; [apply Rmult_le_compat_l; unfold pairs in *|]; lra.
  - replace (6400 * _ * _ * _ * _ * _) with (6400 * D * unit) by (unfold unit, pairs; ring). nra.
Qed.

(** From T = 100 on, ℓ grows more slowly than the fourth root of T. *)
Lemma cvi_log_slow M delta T x : 0 < delta < 1 -> 100 <= T -> 1 <= x ->
  0 <= cvi_log M delta (T * x ^ 4) <= cvi_log M delta T * x.
Proof.
  intros range large grown. pose proof (pairs_ge_1 M).
  destruct (cvi_log_large M delta T range ltac:(lra)) as (total & _).
  assert (100 ^ 3 <= T ^ 3) by (apply pow_incr; lra). assert (100 ^ 3 <= pairs M * T ^ 3) by nra.
  assert (12 <= cvi_log M delta T).
  { apply Rnot_lt_le. intros small%exp_increasing.
    generalize exp_12_le (exp_pos (cvi_log M delta T)). nra. }
  replace (cvi_log M delta (T * x ^ 4)) with (cvi_log M delta T + 12 * ln x).
  - generalize (ln_le_linear x) (ln_nonneg x). nra.
  - replace (12 * ln x) with (ln (x ^ 12)) by (rewrite ln_pow by lra; cbn; ring). unfold cvi_log.
    rewrite <- ln_mult; [f_equal; field; lra|apply Rdiv_lt_0_compat; unfold pairs in *;
      lra|apply pow_lt; lra].
Qed.

(** So a bound that is below T once stays below it. *)
Theorem cvi_bound_stays_below p M delta range T1 T : 0 < delta < 1 -> 0 <= range ->
  100 <= T1 <= T ->
  cvi_bound p M delta range T1 <= T1 -> cvi_bound p M delta range T <= T.
Proof.
  intros delta_range range_nonneg later below.
  assert (exists x, 1 <= x /\ T = T1 * x ^ 4) as (x & grown & ->).
  { assert (T1 * (T / T1) = T) by (field; lra). assert (1 <= sqrt (T / T1)) by (apply le_sqrt; nra).
    exists (sqrt (sqrt (T / T1))). split; [apply le_sqrt; lra|].
    change 4%nat with (2 * 2)%nat. rewrite pow_mult, !pow2_sqrt; nra. }
  assert (1 <= x ^ 2 <= x ^ 4) by (assert (1 <= x ^ 2) by nra; nra).
  enough (cvi_bound p M delta range (T1 * x ^ 4) <= cvi_bound p M delta range T1 * x ^ 4) by nra.
  pose proof (cvi_log_slow M delta T1 x delta_range (proj1 later) grown) as slow.
  pose proof (card_ge_1 (nS M)). pose proof (card_ge_1 (nA M)). pose proof (pairs_ge_1 M).
  pose proof (sqrt_pos T1).
  assert (root : sqrt (T1 * x ^ 4) = sqrt T1 * x ^ 2).
  { rewrite sqrt_mult_alt, <- (sqrt_square (x ^ 2)) by lra. do 2 f_equal. ring. }
  set (ell := cvi_log M delta T1) in *. set (new := cvi_log M delta (T1 * x ^ 4)) in *.
  assert (0 <= ell) by nra.
  assert (square : new ^ 2 <= ell ^ 2 * x ^ 2) by nra. assert (0 <= ell ^ 2) by nra.
  assert (first : card (nS M) * sqrt (card (nA M) * new * (T1 * x ^ 4))
                  <= card (nS M) * (sqrt (card (nA M) * ell * T1) * x ^ 4)).
  { apply Rmult_le_compat_l; [lra|]. rewrite !(sqrt_mult_alt (card (nA M) * _)), root by nra.
    assert (sqrt (card (nA M) * new) <= sqrt (card (nA M) * ell) * x ^ 2).
    { rewrite <- (sqrt_square (x ^ 2)), <- sqrt_mult_alt by nra. apply sqrt_le_1_alt.
      assert (x <= x ^ 4) by nra. assert (new <= ell * x ^ 4) by nra. nra. }
    assert (0 <= sqrt T1 * x ^ 2) by nra. nra. }
  assert (second : pairs M * (sqrt T1 * x ^ 2) <= pairs M * (sqrt T1 * x ^ 4))
    by (apply Rmult_le_compat_l; nra).
  assert (third : pairs M * new ^ 2 <= pairs M * (ell ^ 2 * x ^ 4))
    by (apply Rmult_le_compat_l; nra).
  apply (Rmult_le_compat_l _ _ _ range_nonneg) in first, second, third.
  apply (Rmult_le_compat_r (sqrt T1 * x ^ 2)) in square; [|nra].
  destruct p; cbn [cvi_bound]; unfold cvi_tempered_bound, cvi_explicit_bound, pairs in *;
    fold ell new; rewrite ?root; lra.
Qed.
