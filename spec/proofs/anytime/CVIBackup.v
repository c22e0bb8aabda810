(** What the backup of anytime-cvi gives, for any search that meets its contract: it is monotone
    up to the tolerance, not much above the sample mean, and no lower than the KL bound allows. *)
From Coq Require Import FunctionalExtensionality.
From Spanclip Require Export Tallies.

(** The payoffs and next states that a pair has had, with their frequencies. *)
Definition pair_sample (c : counts R) (s a : nat) : list (R * (R * nat)) :=
  spread (tallies c s a) (INR (times_tried c s a)).

Definition sample_sound (t : task R) (c : counts R) (s a : nat) : Prop :=
  (0 < times_tried c s a)%nat ->
  frequencies (pair_sample c s a) /\
  forall x, occurs (pair_sample c s a) x -> 0 <= fst x <= payoff_limit t /\
    (snd x <= last_state t)%nat.

Lemma greatest_value_attained {X} (y : X -> R) w : (exists x, occurs w x) ->
  exists x, occurs w x /\ greatest_value (mapped y w) = y x /\ forall x', occurs w x' ->
    y x' <= y x.
Proof.
  unfold occurs. induction w as [|[p x] [|second w] IH]; [intros (? & ? & [])| |]; intros _.
  - exists x. split; [exists p; left; reflexivity|]. split; [reflexivity|].
    intros x' [? [[= _ <-]|[]]]. lra.
  - destruct IH as (best & [q member] & attained & greatest);
      [exists (snd second), (fst second); left; apply surjective_pairing|].
    change (greatest_value _) with (op_max (y x) (greatest_value (mapped y (second :: w)))).
    rewrite attained. destruct (Rle_or_lt (y x) (y best)); [exists best|exists x].
    all: split; [eexists; (left; reflexivity) || (right; exact member)|]; split; [by_cases|].
    all: intros x' [r [[= _ <-]|other]]; [lra|]; specialize (greatest x' (ex_intro _ r other)); lra.
Qed.

Section Constants.
  Variable t : task R.

  Lemma pair_count_eq : INR (pair_count t) = card (last_state t) * card (last_action t).
  Proof. apply mult_INR. Qed.

  Lemma pair_count_ge_1 : 1 <= INR (pair_count t).
  Proof.
    rewrite pair_count_eq. generalize (card_ge_1 (last_state t)) (card_ge_1 (last_action t)). nra.
  Qed.

  Lemma slack_eq gamma : slack t gamma
    = card (last_state t) * sqrt (card (last_action t)) * (1 - gamma).
  Proof. reflexivity. Qed.

  Lemma slack_pos gamma : gamma < 1 -> 0 < slack t gamma.
  Proof.
    intros. pose proof (card_ge_1 (last_state t)). pose proof (card_ge_1 (last_action t)).
    rewrite slack_eq. repeat apply Rmult_lt_0_compat; try apply sqrt_lt_R0; lra.
  Qed.

  Lemma search_tolerance_eq gamma : search_tolerance t gamma = (1 - gamma) * slack t gamma / 5.
  Proof. unfold search_tolerance. to_real_functions. reflexivity. Qed.

  Lemma search_tolerance_pos gamma : gamma < 1 -> 0 < search_tolerance t gamma.
  Proof. intros below. rewrite search_tolerance_eq. pose proof (slack_pos gamma below). nra. Qed.

  Lemma reach_eq gamma : reach (pair_count t) gamma
    = 1 + 1 / (5 / 2 * INR (pair_count t) * (1 - gamma)).
  Proof. unfold reach. to_real_functions. reflexivity. Qed.

  Lemma reach_ge_1 gamma : gamma < 1 -> 1 <= reach (pair_count t) gamma.
  Proof.
    intros. rewrite reach_eq. pose proof pair_count_ge_1.
    enough (0 < 1 / (5 / 2 * INR (pair_count t) * (1 - gamma))) by lra. apply Rdiv_lt_0_compat; nra.
  Qed.

  Lemma taper_eq n N : taper t n N
    = Rmin 1 (ln (1 + (INR n + 100) / (N * INR (pair_count t))) / 12).
  Proof. unfold taper. to_real_functions. reflexivity. Qed.

  Lemma taper_range n N : 0 < N -> 0 < taper t n N <= 1.
  Proof.
    intros. rewrite taper_eq. pose proof pair_count_ge_1. pose proof (pos_INR n).
    set (share := _ / (N * _)). assert (0 < share) by (apply Rdiv_lt_0_compat; nra).
    assert (ln 1 < ln (1 + share)) by (apply ln_increasing; lra). rewrite ln_1 in *. by_cases.
  Qed.

  Lemma evidence_eq N : evidence t N
    = ln (card (last_state t)) - ln (failure_chance t) + ln (2 * sqrt N).
  Proof. reflexivity. Qed.

  Lemma evidence_pos N : 0 < failure_chance t < 1 -> 1 <= N -> 0 < evidence t N.
  Proof.
    intros range some. rewrite evidence_eq. assert (1 <= sqrt N) by (apply le_sqrt; lra).
    generalize (ln_nonneg _ (card_ge_1 (last_state t))) (ln_nonneg (2 * sqrt N))
      (surprise_pos _ range).
    rewrite ln_reciprocal; lra.
  Qed.
End Constants.

Lemma hopeful_Q_raise t search p c gamma top V k s a :
  hopeful_Q t search p c gamma (top + k) (fun i => V i + k) s a
  = hopeful_Q t search p c gamma top V s a + gamma * k.
Proof.
  assert (same : forall i, V i + k - (top + k) = V i - top) by (intros; ring).
  assert (values : forall l N (f : R -> R -> R),
    empirical l N (fun u i => f u (V i + k - (top + k)))
      = empirical l N (fun u i => f u (V i - top))).
  { intros. f_equal. extensionality u. extensionality i. rewrite same. reflexivity. }
  unfold hopeful_Q. to_reals. destruct (_ =? _); [ring|].
  rewrite (values _ _ (fun u gap => u + gamma * gap - payoff_limit t)). destruct p; [|ring].
  set (hope := Rmin _ _).
  rewrite (values _ _ (fun u gap => u + gamma * gap - payoff_limit t - hope)). ring.
Qed.

Section Backup.
  Variables (t : task R) (search : R -> list (R * R) -> R -> R) (p : preset).
  Variables (c : counts R) (gamma : R) (s a : nat).
  Hypotheses (contract : search_contract search) (delta_range : 0 < failure_chance t < 1).
  Hypotheses (gamma_range : 0 < gamma < 1) (sound : sample_sound t c s a).
  Notation state i := (i <= last_state t)%nat.
  Let N := INR (times_tried c s a).
  Let w := pair_sample c s a.
  Let eta := search_tolerance t gamma.

  (** Reward plus γV for an outcome, and the most that this could be. *)
  Let y (V : nat -> R) (x : R * nat) := base_reward t s a + fst x + gamma * V (snd x).
  Let best top := base_reward t s a + payoff_limit t + gamma * top.

  Let radius :=
    evidence t N / N * match p with Explicit => 1 | Tempered => taper t (steps_seen c) N end.

  (** The outcome that is hoped for, given the greatest value that the pair has had. *)
  Let hoped top most :=
    match p with
    | Explicit => best top
    | Tempered => Rmin (best top) (most + reach (pair_count t) gamma)
    end.

  Lemma backup_untried top V : times_tried c s a = O ->
    hopeful_Q t search p c gamma top V s a = best top.
  Proof. intros none. unfold hopeful_Q. rewrite none. reflexivity. Qed.

  Lemma radius_range : (0 < times_tried c s a)%nat -> 0 < radius <= evidence t N / N.
  Proof.
    intros some%le_INR. change (1 <= N) in some. pose proof (evidence_pos t N delta_range some).
    pose proof (taper_range t (steps_seen c) N ltac:(lra)).
    assert (0 < evidence t N / N) by (apply Rdiv_lt_0_compat; lra). unfold radius. destruct p; nra.
  Qed.

  (** The backup is the infimum of the dual over the ν above the hoped outcome. *)
  Lemma backup_is_least_dual top V : (0 < times_tried c s a)%nat ->
    (forall i, state i -> V i <= top) ->
    exists most, occurs w most /\ let lowest_nu := hoped top (y V most) in
      (forall x, occurs w x -> y V x <= y V most <= lowest_nu) /\
      (forall low, (forall nu, lowest_nu < nu -> low <= dual w (y V) radius nu) ->
        low <= hopeful_Q t search p c gamma top V s a) /\
      (forall nu, lowest_nu < nu ->
        hopeful_Q t search p c gamma top V s a <= dual w (y V) radius nu + eta).
  Proof.
    intros some below_top. destruct (sound some) as [freq support]. fold w in freq, support.
    set (gap := fun x : R * nat => fst x + gamma * (V (snd x) - top) - payoff_limit t).
    destruct (greatest_value_attained gap w (something_occurs w freq))
      as (most & occurs_most & attained & greatest).
    exists most. split; [exact occurs_most|]. intros lowest_nu.
    assert (ordered : forall x, occurs w x -> y V x <= y V most <= lowest_nu).
    { intros x Hx%greatest. destruct (support most occurs_most) as [? ?%below_top].
      assert (y V most <= best top) by (unfold y, best; nra).
      pose proof (reach_ge_1 t gamma (proj2 gamma_range)).
      split; [unfold y, gap in *; lra|]. unfold lowest_nu, hoped. destruct p; by_cases. }
    split; [exact ordered|]. set (ys := mapped (fun x => y V x - lowest_nu) w).
    assert (hopeful_Q t search p c gamma top V s a = lowest_nu + search eta ys radius) as ->.
    { unfold hopeful_Q, ys, lowest_nu, hoped, radius.
      destruct (Nat.eqb_spec (times_tried c s a) 0); [lia|].
      rewrite !empirical_eq. to_real_functions. fold (pair_sample c s a) N w eta (best top) gap.
      rewrite attained.
      assert (Rmin (best top) (y V most + reach (pair_count t) gamma)
        = best top + Rmin 0 (gap most + reach (pair_count t) gamma)) as ->
        by (unfold y, best, gap; by_cases).
      destruct p; do 2 f_equal; try lra; f_equal; extensionality x; unfold y, best, gap; ring. }
    destruct (contract eta ys radius) as [lower upper].
    { apply search_tolerance_pos, gamma_range. } { apply radius_range, some.
      } { apply frequencies_mapped, freq. }
    { intros q z (x & member & ->)%in_mapped. generalize (ordered x (ex_intro _ q member)). lra. }
    assert (moved : forall nu, dual ys (fun z => z) radius (nu - lowest_nu)
      = dual w (y V) radius nu - lowest_nu).
    { intros nu. unfold dual, ys. rewrite average_mapped.
      rewrite (average_ext w _ (fun x => ln (nu - y V x))) by (intros; f_equal; ring). ring. }
    split.
    - intros low below. enough (low - lowest_nu <= search eta ys radius) by lra. apply lower.
      intros e e_pos.
      replace e with (e + lowest_nu - lowest_nu) by ring. rewrite moved.
      generalize (below (e + lowest_nu)).
      lra.
    - intros nu above. generalize (upper (nu - lowest_nu)). rewrite moved. lra.
  Qed.

  Lemma backup_le_best top V : (forall i, state i -> V i <= top) ->
    hopeful_Q t search p c gamma top V s a
      <= base_reward t s a + payoff_limit t + gamma * top + search_tolerance t gamma.
  Proof.
    intros below_top. fold (best top) eta.
    pose proof (search_tolerance_pos t gamma (proj2 gamma_range)).
    destruct (Nat.eq_0_gt_0_cases (times_tried c s a)) as [none|some];
      [rewrite backup_untried; unfold eta; auto; lra|].
    destruct (backup_is_least_dual top V some below_top) as (most & _ & _ & _ & upper).
    apply le_epsilon. intros e e_pos. eapply Rle_trans; [apply (upper (best top + e))|].
    - unfold hoped. destruct p; by_cases.
    - unfold dual. set (power := _ - radius). pose proof (exp_pos power). lra.
  Qed.

  (** Each ν that is allowed for V' gives ν + γk, which is allowed for V. *)
  Theorem backup_monotone top V V' k : 0 <= k ->
    (forall i, state i -> V i <= top /\ V' i <= top /\ V i <= V' i + k) ->
    hopeful_Q t search p c gamma top V s a
      <= hopeful_Q t search p c gamma top V' s a + (gamma * k + search_tolerance t gamma).
  Proof.
    intros k_nonneg below. fold eta. assert (0 < eta) by apply search_tolerance_pos, gamma_range.
    assert (0 <= gamma * k) by nra.
    destruct (Nat.eq_0_gt_0_cases (times_tried c s a)) as [none|some];
      [rewrite !backup_untried; auto; lra|].
    destruct (sound some) as [freq support].
    destruct (backup_is_least_dual top V some) as (most & occurs_most & _ & _ & upper);
      [apply below|].
    destruct (backup_is_least_dual top V' some) as (most' & _ & ordered & lower & _);
      [apply below|].
    assert (close : forall x, occurs w x -> y V x <= y V' x + gamma * k).
    { intros x [_ Hx%below]%support. unfold y. nra. }
    enough (hopeful_Q t search p c gamma top V s a - gamma * k - eta
      <= hopeful_Q t search p c gamma top V' s a) by lra. apply lower. intros nu above.
    assert (dual w (y V) radius (nu + gamma * k) <= dual w (y V') radius nu + gamma * k).
    { apply dual_mono; [exact freq|]. intros x Hx. generalize (close x Hx) (ordered x Hx). lra. }
    lapply (upper (nu + gamma * k)); [lra|].
    generalize (close most occurs_most) (proj1 (ordered most occurs_most)). intros.
    unfold hoped in *. destruct p; by_cases.
  Qed.

  (** Let γV lie within B below [high] wherever the pair has led, and let b² bound the full radius.
      Without the reach, [high] must bound γ·top too. *)
  Theorem backup_near_mean top V high B b : (0 < times_tried c s a)%nat -> payoff_limit t <= 1 ->
    (forall i, state i -> V i <= top) -> 0 <= B -> 0 < b ->
    evidence t (INR (times_tried c s a)) / INR (times_tried c s a) <= b * b ->
    (forall x, occurs (pair_sample c s a) x -> high - B <= gamma * V (snd x) <= high) ->
    (p = Explicit -> gamma * top <= high) ->
    let hope := match p with Explicit => 0 | Tempered => reach (pair_count t) gamma end in
    hopeful_Q t search p c gamma top V s a
      <= base_reward t s a + average (pair_sample c s a) (fun x =>
      fst x + gamma * V (snd x))
                    + (B + 1) * b + (hope + (B + 1)) * (b * b) + search_tolerance t gamma.
  Proof.
    intros some limit below_top B_nonneg b_pos small range no_reach hope.
    fold N w eta in small, range |- *.
    destruct (sound some) as [freq support]. pose proof (radius_range some).
    destruct (backup_is_least_dual top V some below_top) as (most & occurs_most & _ & _ & upper).
    assert (bounded : forall x, occurs w x ->
      base_reward t s a + 1 + high - (B + 1) <= y V x <= base_reward t s a + 1 + high).
    { intros x Hx. generalize (range x Hx) (proj1 (support x Hx)). unfold y. lra. }
    pose proof (reach_ge_1 t gamma (proj2 gamma_range)).
    destruct (dual_near_mean w (y V) (base_reward t s a + 1 + high) (B + 1) hope b radius freq)
      as (nu & above & near); auto; try lra; [unfold hope; destruct p; lra|].
    rewrite (average_affine w (base_reward t s a) 1 (fun x => fst x + gamma * V (snd x))) in near
      by (auto; intros; unfold y; ring).
    lapply (upper nu); [lra|]. specialize (bounded most occurs_most).
    unfold hoped, hope, best in *.
    destruct p; [by_cases|specialize (no_reach eq_refl); lra].
  Qed.

  (** Let γV ≥ K - g wherever the pair has led, with g from 0 to B. Let the sample of ρ - payoff + g
      be one that a mean of m explains at the full radius. Then the backup is at least what that
      mean gives, if the reach covers B and the radius is not tapered. If it is tapered and at most
      b², the backup is still above the sample mean, and that is close to m. *)
  Theorem backup_above top V K (g : nat -> R) m B b : payoff_limit t <= 1 ->
    (forall i, state i -> V i <= top) -> K <= gamma * top -> 0 <= m -> 0 <= B -> 0 <= b <= 1 ->
    (forall x, (0 < times_tried c s a)%nat -> occurs (pair_sample c s a) x ->
       0 <= g (snd x) <= B /\ K - g (snd x) <= gamma * V (snd x)) ->
    let N := INR (times_tried c s a) in
    (p = Tempered -> B + 1 <= reach (pair_count t) gamma /\
       (1 <= N -> taper t (steps_seen c) N < 1 -> evidence t N / N <= b * b)) ->
    (forall e, 0 < e -> 1 <= N ->
       average (pair_sample c s a) (fun x => ln (e + payoff_limit t + g (snd x) - fst x))
       <= ln (e + m) + evidence t N / N) ->
    base_reward t s a + payoff_limit t + K - m - 2 * (B + 1) * b
      <= hopeful_Q t search p c gamma top V s a.
  Proof.
    intros limit below_top K_le m_nonneg B_nonneg b_range range. cbv zeta. fold N w in range |- *.
    intros mild explained. assert (0 <= (B + 1) * b) by nra.
    destruct (Nat.eq_0_gt_0_cases (times_tried c s a)) as [none|some];
      [rewrite backup_untried by exact none; unfold best; lra|].
    destruct (sound some) as [freq support]. fold w in freq, support.
    pose proof (radius_range some).
    assert (N_ge : 1 <= N) by apply (le_INR 1), some.
    destruct (backup_is_least_dual top V some below_top)
      as (most & occurs_most & ordered & lower & _).
    set (high := base_reward t s a + payoff_limit t + K).
    set (y0 := fun x : R * nat => base_reward t s a + fst x + K - g (snd x)).
    assert (y0_range : forall x, occurs w x -> high - (B + 1) <= y0 x <= high /\ y0 x <= y V x).
    { intros x Hx. generalize (range x some Hx) (proj1 (support x Hx)). unfold y0, y, high. lra. }
    assert (full : forall nu, high < nu -> high - m <= dual w y0 (evidence t N / N) nu).
    { intros nu above. unfold dual.
      enough (exp (average w (fun x => ln (nu - y0 x)) - evidence t N / N) <= nu - high + m) by lra.
      rewrite <- (exp_ln (nu - high + m)) by lra. apply exp_le.
      rewrite (average_ext w _ (fun x => ln (nu - high + payoff_limit t + g (snd x) - fst x)))
        by (intros; unfold high, y0; f_equal; ring).
      generalize (explained (nu - high)). lra. }
    apply lower. intros nu above. assert (high < nu).
    { specialize (y0_range most occurs_most). unfold hoped, best, high in *.
      destruct p; [destruct (mild eq_refl) as [? _]; by_cases|lra]. }
    apply Rle_trans with (dual w y0 radius (nu + 0)).
    2: { rewrite Rplus_0_r. unfold dual. apply Rplus_le_compat_l, Ropp_le_contravar, exp_le.
         apply Rplus_le_compat_r, average_le; [exact freq|]. intros x Hx.
         generalize (y0_range x Hx) (ordered x Hx). intros. apply ln_le; lra. }
    rewrite Rplus_0_r.
    assert (radius = evidence t N / N \/ evidence t N / N <= b * b) as [->|small].
    { unfold radius. destruct p; [|lra].
      destruct (taper_range t (steps_seen c) N) as [_ [tapered| ->]];
        [lra|right; apply mild; auto|lra]. }
    { generalize (full nu). lra. }
    destruct (dual_near_mean w y0 high (B + 1) 0 b (evidence t N / N) freq) as (far & ? & near);
      [lra|nra|lra|lra|apply y0_range|].
    assert (average w y0 <= dual w y0 radius nu)
      by (apply (dual_above_mean w y0 radius high); auto; [lra|apply y0_range]).
    assert ((B + 1) * b * b <= (B + 1) * b) by nra. generalize (full far). lra.
  Qed.
End Backup.
