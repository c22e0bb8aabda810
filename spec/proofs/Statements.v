(** What is proved of "Reinforcement Learning for Infinite-Horizon Average-Reward
    Linear MDPs via Approximation by Discounted-Reward MDPs", as corrected in
    docs/errata.md. To trust the proofs, read this file and the algorithms: Ops.v,
    Algorithm1.v, Gram.v, Algorithm2.v and, for our own learners, Anytime.v.
    docs/proofs.md lists each departure from the paper.

    Each [Remark] repeats definitions from another file, and Coq checks that it
    repeats them exactly. Each [Theorem] is a result. *)
From Spanclip Require Import Gain TabularErrata TabularInstances Determinant Laplace LinearErrata AnytimeInstances.
From Spanclip Require Import Algorithm2Accuracy Algorithm2Errata RegretInstances DeficitInstance.

Local Ltac by_definition :=
  repeat match goal with |- _ /\ _ => split end; (reflexivity || (split; [intros []; auto|constructor; tauto])).

(** * The setting

    The algorithms compute in the reals. [Sum n], [Max n] and [Min n] range over 0..n, which has [card n]
    members. A history lists the states after the first, newest first, so that at step t it has length t - 1.
    [along f h] sums over the steps of h, and [always E h] says that E held at every step so far. *)
Remark notation : forall n p x f E s h,
  real_ops = Build_Ops R 0 1 Rplus Rminus Rmult Rdiv sqrt (fun x y => if Rlt_dec x y then true else false) /\
  history = list nat /\ card n = INR (S n) /\ span n x = Max n x - Min n x /\
  distribution n p = ((forall i, (i <= n)%nat -> 0 <= p i) /\ Sum n p = 1) /\ mean n p x = Sum n (fun i => p i * x i) /\
  along f [] = 0 /\ along f (s :: h) = along f h + f h s /\
  always E [] = (E [] /\ True) /\ always E (s :: h) = (E (s :: h) /\ always E h) /\
  valid n [] = True /\ valid n (s :: h) = ((s <= n)%nat /\ valid n h).
Proof. intros. by_definition. Qed.

(** [Pr n law T E] is the chance of E after T steps, each drawn from [law] of the history. *)
Remark probability : forall n law T f E (A : Prop),
  (A /\ indicator A = 1 \/ ~ A /\ indicator A = 0) /\ Pr n law T E = expect n law T (fun h => indicator (E h)) /\
  expect n law 0 f = f [] /\ expect n law (S T) f = expect n law T (fun h => mean n (law h) (fun s => f (s :: h))) /\
  is_law n law = forall h, valid n h -> distribution n (law h).
Proof. intros. split; [apply indicator_cases|by_definition]. Qed.

(** An MDP is any rewards in [0,1] and any transition probabilities. A learner, [act], maps a history
    to an action. [average_optimal] is Assumption 1, and [discounted_optimal] says that V is V*. *)
Remark mdp : forall M gamma J V s1 act h s a,
  (exists rewards rows, M = Build_MDP (nS M) (nA M) (reward M) (P M)
     (rewards : forall s a, is_state M s -> is_action M a -> 0 <= reward M s a <= 1)
     (rows : forall s a, is_state M s -> is_action M a -> distribution (nS M) (P M s a))) /\
  is_state M s = (s <= nS M)%nat /\ is_action M a = (a <= nA M)%nat /\
  PV M V s a = mean (nS M) (P M s a) V /\ Q_of M gamma V s a = reward M s a + gamma * PV M V s a /\
  average_optimal M J V = (forall s, is_state M s -> V s = Max (nA M) (fun a => reward M s a + PV M V s a - J)) /\
  discounted_optimal M gamma V = (forall s, is_state M s -> V s = Max (nA M) (Q_of M gamma V s)) /\
  current s1 h = hd s1 h /\ law_of M s1 act h = P M (current s1 h) (act h) /\
  regret M s1 act J = along (fun h _ => J - reward M (current s1 h) (act h)).
Proof. intros. split; [destruct M; do 2 eexists; reflexivity|by_definition]. Qed.

(** A policy may randomise and look at the past. Its [earnings] are the expected sum of T discounted rewards. *)
Remark policies : forall M gamma pi T past s q a,
  is_policy M pi = (forall past s, distribution (nA M) (pi past s)) /\
  greedy M q past s a = (if a =? argmax (nA M) (q s) then 1 else 0) /\ earnings M gamma pi 0 past s = 0 /\
  earnings M gamma pi (S T) past s
  = mean (nA M) (pi past s) (fun a => Q_of M gamma (earnings M gamma pi T ((s, a) :: past)) s a).
Proof. intros. by_definition. Qed.

(** In T steps no policy earns above T·J* + sp v*, and a stationary one earns T·J* - sp v*. So J* is the best gain. *)
Theorem gain_is_optimal : forall M J v, average_optimal M J v ->
  (forall pi T s, is_policy M pi -> is_state M s -> earnings M 1 pi T [] s <= INR T * J + span (nS M) v) /\
  exists q, forall T s, is_state M s -> INR T * J - span (nS M) v <= earnings M 1 (greedy M q) T [] s.
Proof. split; [apply no_policy_beats_gain|apply greedy_reaches_gain]; assumption. Qed.

(** V* exists. No policy earns more, and a stationary one earns it in the limit. *)
Theorem discounted_value_exists : forall M gamma, 0 <= gamma < 1 -> exists Vstar, discounted_optimal M gamma Vstar /\
  (forall pi T s, is_policy M pi -> is_state M s -> earnings M gamma pi T [] s <= Vstar s) /\
  exists q, forall T s, is_state M s -> Vstar s - gamma ^ T * cap gamma <= earnings M gamma (greedy M q) T [] s.
Proof.
  intros M gamma range. destruct (discounted_optimal_exists M gamma range) as [V ?].
  exists V. auto using no_policy_beats_Vstar, greedy_reaches_Vstar.
Qed.

(** V* has at most twice the span of v*, and (1-γ)V* is near J*. *)
Theorem lemma_1 : forall M gamma Vstar J v, 0 <= gamma < 1 -> discounted_optimal M gamma Vstar -> average_optimal M J v ->
  span (nS M) Vstar <= 2 * span (nS M) v /\
  forall s, is_state M s -> Rabs ((1 - gamma) * Vstar s - J) <= (1 - gamma) * span (nS M) v.
Proof. split; [eapply Vstar_span|eapply Vstar_near_gain]; eassumption. Qed.

(** * Algorithm 1

    At step t, [cvi] holds Q_t, V_t and N_{t-1}, and [cvi_error] is (P̂_{t-1} - P)V.
    The bonuses are those of spec.Explicit and spec.Paper. *)
Remark tabular : forall ver M gamma H beta s1 h V s a c delta T,
  let x := cvi_run ver (nS M) (nA M) (reward M) gamma H beta s1 h in
  cvi ver M gamma H beta s1 h = x /\ cvi_action ver M gamma H beta s1 h = cvi_act (nA M) x (current s1 h) /\
  cvi_error ver M gamma H beta s1 h V s a = cvi_estimate ver (nS M) x V s a - PV M V s a /\
  cvi_accurate ver M gamma H beta s1 h = (forall V s a, span (nS M) V <= H -> is_state M s -> is_action M a ->
    Rabs (cvi_error ver M gamma H beta s1 h V s a) <= beta / sqrt (Nsa x s a)) /\
  cvi_optimistic ver M gamma H beta s1 V h = (forall s, is_state M s ->
    V s <= Vt x s /\ forall a, is_action M a -> Q_of M gamma V s a <= Qt x s a) /\
  tabular_gamma T = 1 - sqrt (1 / INR T) /\ tabular_log M delta T = ln (card (nS M) * card (nA M) * INR T / delta) /\
  tabular_explicit_beta M H delta T = H * (1 + sqrt ((card (nS M) * ln 2 + tabular_log M delta T) / 2)) /\
  tabular_paper_beta c M H delta T = c * H * sqrt (card (nS M) * tabular_log M delta T).
Proof. intros. by_definition. Qed.

Section Tabular.
  Variables (M : MDP) (gamma H beta delta : R) (s1 T : nat).
  Hypotheses (start : is_state M s1) (delta_range : 0 < delta < 1) (T_pos : (1 <= T)%nat).
  Notation x ver h := (cvi ver M gamma H beta s1 h).
  Notation act ver := (cvi_action ver M gamma H beta s1).
  Notation chance := (Pr (nS M) (law_of M s1 (act Repaired)) T).

  (** On every path, Σ 1/√N ≤ 2√(SAT). *)
  Theorem lemma_10 : forall ver h, valid (nS M) h ->
    along (fun k _ => / sqrt (Nsa (x ver k) (current s1 k) (act ver k))) h
    <= 2 * sqrt (card (nS M) * card (nA M) * INR (length h)).
  Proof. intros ver. apply cvi_bonus_sum, start. Qed.

  (** The repaired estimate of one fixed PV is good at every step. *)
  Theorem lemma_9 : forall V, 1 - delta <= chance (always (fun h => forall s a, is_state M s -> is_action M a ->
    Rabs (cvi_error Repaired M gamma H beta s1 h V s a)
    <= span (nS M) V * (1 + sqrt ((ln 2 + tabular_log M delta T) / 2)) / sqrt (Nsa (x Repaired h) s a))).
  Proof. apply fixed_value_error; assumption. Qed.

  Hypothesis enough_bonus : tabular_explicit_beta M H delta T <= beta.

  (** So is that of every V of span H at once, and hence of V_t. This uses only half of δ. *)
  Theorem lemma_3 : 1 - delta / 2 <= chance (always (cvi_accurate Repaired M gamma H beta s1)).
  Proof. apply uniform_error; assumption. Qed.

  Variables (J : R) (v : nat -> R).
  Hypotheses (assumption_1 : average_optimal M J v) (gamma_range : 0 <= gamma < 1) (wide : 2 * span (nS M) v <= H).

  (** The repaired algorithm has Q ≥ Q* and V ≥ V* at every step. *)
  Theorem lemma_4 : forall Vstar, discounted_optimal M gamma Vstar ->
    1 - delta / 2 <= chance (always (cvi_optimistic Repaired M gamma H beta s1 Vstar)).
  Proof. intros V ?. apply likely_optimistic; auto. eapply Rle_trans; [eapply Vstar_span|]; eassumption. Qed.

  (** Its regret is at most 1 for the first step, plus the paper's terms (a) to (d). *)
  Theorem theorem_2 : 1 - delta <= chance (fun h => regret M s1 (act Repaired) J h
    <= 1 + INR T * (1 - gamma) * span (nS M) v + gamma * (2 * card (nS M)) / (1 - gamma)
       + gamma * H * sqrt (INR T * ln (2 / delta) / 2) + 4 * beta * sqrt (card (nS M) * card (nA M) * INR T)).
  Proof. apply tabular_regret; assumption. Qed.
End Tabular.

(** The paper's bonus is enough for those three, for any c ≥ 3. *)
Theorem theorem_2_paper_beta : forall c M H delta T, 3 <= c -> 0 <= H -> 0 < delta < 1 -> (2 <= T)%nat ->
  tabular_explicit_beta M H delta T <= tabular_paper_beta c M H delta T.
Proof. exact tabular_paper_beta_suffices. Qed.

(** With the paper's γ, H and β, the regret is of order (1 + sp v* )·√(S²AT·ln(SAT/δ)). *)
Theorem theorem_2_sqrt : forall c M J v s1 delta T,
  average_optimal M J v -> is_state M s1 -> 0 < delta < 1 -> (2 <= T)%nat -> 3 <= c -> let H := 2 * span (nS M) v in
  let act := cvi_action Repaired M (tabular_gamma T) H (tabular_paper_beta c M H delta T) s1 in
  1 - delta <= Pr (nS M) (law_of M s1 act) T (fun h => regret M s1 act J h
    <= (8 * c + 4) * (1 + span (nS M) v) * sqrt (card (nS M) ^ 2 * card (nA M) * INR T * tabular_log M delta T)).
Proof. exact tabular_regret_sqrt. Qed.

(** * Matrices and noise

    Vectors have the coordinates 0..nd, so d = [card nd]. The vectors of a history are [vectors_along] it,
    newest first. A class is [covered] by exp [size] functions, to within ε if they are [close]. *)
Remark matrices : forall nd A G x xs lambda (f : vector -> R) z h s eps class size,
  vector = (nat -> R) /\ short nd x = (dot nd x x <= 1) /\ form nd A x x = dot nd x (fun i => dot nd (A i) x) /\
  symmetric nd A = (forall i j, (i <= nd)%nat -> (j <= nd)%nat -> A i j = A j i) /\
  semidefinite nd A = (symmetric nd A /\ forall x, 0 <= form nd A x x) /\
  definite nd A = (symmetric nd A /\ forall x k, (k <= nd)%nat -> x k <> 0 -> 0 < form nd A x x) /\
  (represents nd G A <-> definite nd A /\ determinant G = det nd A /\
     forall x i, (i <= nd)%nat -> dot nd (A i) (solve nd G x) = x i) /\
  regularized nd lambda G = (exists A, represents nd G A /\ forall x, lambda * dot nd x x <= form nd A x x) /\
  total f xs = fold_right (fun x sum => sum + f x) 0 xs /\ potential nd lambda [] = 0 /\
  potential nd lambda (x :: xs) = potential nd lambda xs + inner nd (gram_of nd lambda xs) x x /\
  vectors_along z [] = [] /\ vectors_along z (s :: h) = z h :: vectors_along z h /\
  covered class (close nd eps) size = exists centres, INR (length centres) <= exp size /\
    forall V, class V -> exists W, In W centres /\ forall s, (s <= nd)%nat -> Rabs (V s - W s) <= eps.
Proof. intros. by_definition. Qed.

(** [det] is the determinant: it expands along the first row. *)
Theorem det_is_right : forall n A, det 0 A = A O O /\
  det (S n) A = dot (S n) (A O) (fun j => (-1) ^ j * det n (fun i k => A (S i) (if k <? j then k else S k))).
Proof. split; [apply det_single|apply det_first_row]. Qed.

(** The running updates of Gram.v give the inverse and the determinant of λI + Σ xxᵀ. *)
Theorem gram_is_right : forall nd lambda, 0 < lambda -> forall xs, represents nd (gram_of nd lambda xs)
  (fold_right (fun x A i j => A i j + x i * x j) (fun i j => if i =? j then lambda else 0) xs).
Proof. exact gram_represents. Qed.

Section BoundedNoise.
  Variables (n : nat) (law eps : history -> nat -> R) (sigma delta : R) (T : nat).
  Hypotheses (lawful : is_law n law) (delta_pos : 0 < delta).
  Hypothesis bounded : forall h, valid n h -> mean n (law h) (eps h) = 0 /\ span n (eps h) <= 2 * sigma.

  (** The self-normalized bounds, for noise of mean 0 and range 2σ: in one dimension, and in d. *)
  Theorem lemma_8 : forall Z W, 0 < W -> 1 - delta <= Pr n law T (always (fun h =>
    let V := W + along (fun k _ => Z k ^ 2) h in
    along (fun k s => Z k * eps k s) h ^ 2 / V <= 2 * sigma ^ 2 * ln (sqrt V / (delta * sqrt W)))).
  Proof. apply scalar_self_normalized; assumption. Qed.

  Theorem lemma_11 : forall nd G0 A0 x, represents nd G0 A0 -> 1 - delta <= Pr n law T (always (fun h =>
    let G := fold_right (gram_add nd) G0 (vectors_along x h) in
    let sum := fun i => along (fun k s => x k i * eps k s) h in
    inner nd G sum sum <= 2 * sigma ^ 2 * ln (sqrt (determinant G) / (delta * sqrt (determinant G0))))).
  Proof. apply vector_self_normalized; assumption. Qed.
End BoundedNoise.

(** A ridge weight for n targets in [0,B] has norm at most B√(dn/λ). *)
Theorem lemma_13 : forall X nd lambda (x : X -> vector) y, 0 < lambda ->
  forall B samples, 0 <= B -> Forall (fun e => 0 <= y e <= B) samples ->
  let w := solve nd (gram_of nd lambda (map x samples)) (fun i => total (fun e => x e i * y e) samples) in
  sqrt (dot nd w w) <= B * sqrt (card nd * INR (length samples) / lambda).
Proof. exact @ridge_weight_le. Qed.

(** The covering number of the paper's class, with a lattice's constants and a term for M, here [m]. *)
Local Notation paper_class na nd phi lambda L B D := (fun V => exists w beta v G m,
  dot nd w w <= L * L /\ 0 <= beta <= B /\ 0 <= v <= D /\ regularized nd lambda G /\ 0 <= m /\
  forall s, V s = Rmin (Max na (fun a => dot nd (phi s a) w + beta * norm nd G (phi s a)) + v) m).

Theorem lemma_15 : forall ns na nd phi lambda L B,
  (forall s a, (s <= ns)%nat -> (a <= na)%nat -> short nd (phi s a)) -> 0 < lambda -> 0 <= L -> 0 <= B ->
  forall D eps, 0 <= D -> 0 < eps -> covered (paper_class na nd phi lambda L B D) (close ns eps)
    (card nd * ln (1 + 4 * sqrt (card nd) * L / eps) + ln (1 + D / eps)
     + card nd ^ 2 * ln (1 + 16 * card nd * B ^ 2 / (lambda * eps ^ 2)) + ln (1 + (L + D + B / sqrt lambda) / (2 * eps))).
Proof. exact linear_class_covered. Qed.

(** Σ φᵀΛ⁻¹φ is at most d with the final Λ, and at most 2·ln det Λ with the Λ before each φ. *)
Theorem lemma_18 : forall nd lambda, 0 < lambda -> forall xs, total (fun x => inner nd (gram_of nd lambda xs) x x) xs <= card nd.
Proof. exact total_inner_le. Qed.

Theorem lemma_19 : forall nd xs, Forall (short nd) xs ->
  potential nd 1 xs <= 2 * ln (determinant (gram_of nd 1 xs)) <= 2 * card nd * ln (1 + INR (length xs)).
Proof. exact potential_printed. Qed.

(** If A ⪰ B ≻ 0, then ‖x‖ in A is at most ‖x‖ in B times √(det A/det B). *)
Theorem lemma_20 : forall n A B x, definite n B -> semidefinite n (fun i j => A i j - B i j) ->
  sqrt (form n A x x) <= sqrt (form n B x x) * sqrt (det n A / det n B).
Proof. exact norm_le_det_ratio. Qed.

(** * Algorithm 2 and its variants

    [linear_mdp] is Assumption 2, with the bound on ∫V dμ that signed measures need; the rewards need not
    be linear. Lemmas 14 and 16 bound the [noise]. A regression is [accurate] if it errs by at most the bonus. *)
Remark linear_model : forall M nd phi mu lambda beta B V D s1 act h s a,
  let G := gram_of nd lambda (features phi D) in
  within M B V = (forall s, is_state M s -> 0 <= V s <= B) /\ integral M mu V = (fun i => Sum (nS M) (fun s => V s * mu s i)) /\
  (linear_mdp M nd phi mu <->
     (forall s a s', is_state M s -> is_action M a -> is_state M s' -> P M s a s' = dot nd (phi s a) (mu s')) /\
     (forall s a, is_state M s -> is_action M a -> short nd (phi s a)) /\
     forall V, within M 1 V -> dot nd (integral M mu V) (integral M mu V) <= card nd) /\
  transitions s1 act [] = [] /\ transitions s1 act (s :: h) = (current s1 h, act h, s) :: transitions s1 act h /\
  in_model M D = Forall (fun '(s, a, s') => is_state M s /\ is_action M a /\ is_state M s') D /\
  noise M nd phi lambda D V = norm nd G (fun i =>
    total (fun e => (let '(s, a, _) := e in phi s a) i * (let '(s, a, s') := e in V s' - PV M V s a)) D) /\
  width nd phi lambda D s a = norm nd G (phi s a) /\
  accurate M nd phi lambda beta D V = forall s a, is_state M s -> is_action M a ->
    Rabs (dot nd (phi s a) (weight nd phi G D V) - PV M V s a) <= beta * width nd phi lambda D s a.
Proof. intros. by_definition. Qed.

(** Measures μ ≥ 0 with the paper's ‖μ(S)‖ ≤ √d have that bound on ∫V dμ. *)
Theorem nonneg_measures_bounded : forall M nd mu, let bounded V := dot nd (integral M mu V) (integral M mu V) <= card nd in
  (forall s i, is_state M s -> (i <= nd)%nat -> 0 <= mu s i) -> bounded (fun _ => 1) -> forall V, within M 1 V -> bounded V.
Proof. exact Ridge.nonneg_measures_bounded. Qed.

(** The algorithm on a model. After n backups from the data D, a plan has the level m = min Ṽ, and
    regresses the [target] V - m. The [deficit] is by how much Ṽ is below m. *)
Remark linear_run : forall rule M nd phi lambda gamma H beta T s1 D n s Vstar x,
  let p := plan rule (nS M) (nA M) nd (reward M) phi lambda gamma H beta D n in
  let m := level rule (nS M) gamma D (Vtilde p) in
  let act := lscvi_learner rule (nS M) (nA M) nd (reward M) phi lambda gamma H beta phi lambda T s1 in
  let on {X} (f : clipping R -> MDP -> nat -> (nat -> nat -> vector) -> R -> R -> R -> R -> X) := f rule M nd phi lambda gamma H beta in
  on plan_on D n = p /\ on values_on = episode_values rule (nS M) (nA M) nd (reward M) phi lambda gamma H beta /\
  on run_on = lscvi_run rule (nS M) (nA M) nd (reward M) phi lambda gamma H beta phi lambda /\ on learner_on T s1 = act /\
  on chance_on T s1 = Pr (nS M) (law_of M s1 act) T /\ on regret_on T s1 = regret M s1 act /\
  on target D n s = Vu p s - m /\ on deficit D n s = Rmax 0 (m - Vtilde p s) /\
  on deficit_ahead T s1 = (fun h =>
    match known (on run_on T s1 h) with [] => fun _ => 0 | D => on deficit D (T - S (length h))%nat end) /\
  optimistic_values M gamma Vstar x = forall s a, is_state M s -> is_action M a ->
    Q_of M gamma Vstar s a <= Qu x s a /\ Vstar s <= Vu x s.
Proof. intros. by_definition. Qed.

(** The bonuses of spec.Explicit and spec.Paper; and the bound, which has the first episode and terms (a) to (d). *)
Remark linear_constants : forall M nd lambda gamma H beta delta T c G sp range factor,
  let d := card nd in let I := d * ln (1 + INR T / (lambda * d)) in
  let explicit := H * (sqrt (lambda * d) + sqrt (2 * (card (nS M) * ln 2 + ln (1 / delta)) + I) / 2) in
  information nd lambda T = I /\ linear_gamma T = 1 - sqrt (ln (INR T) / INR T) /\
  explicit_beta M nd lambda H delta T = explicit /\ paper_beta c nd H delta T = c * H * d * sqrt (ln (d * INR T / delta)) /\
  enough_bonus M nd lambda H beta delta T
  = (explicit <= beta \/ exists c, 6 <= c /\ lambda = 1 /\ (2 <= T)%nat /\ beta = paper_beta c nd H delta T) /\
  enough_visited_bonus M nd lambda H beta G delta T
  = (explicit <= beta \/ exists c, 8 <= c /\ 1 <= H <= G /\ lambda = 1 /\ (2 <= T)%nat /\ beta = paper_beta c nd H delta T) /\
  total_width nd lambda T = sqrt (2 * (1 + 1 / lambda) * INR T * I) /\
  linear_regret_bound nd lambda gamma delta sp range factor T
  = 1 + lambda * d + INR T * (1 - gamma) * sp + I / ln 2 / (1 - gamma)
    + gamma * range * sqrt (INR T * ln (2 / delta) / 2) + factor * total_width nd lambda T.
Proof. intros. by_definition. Qed.

Section Linear.
  Variables (M : MDP) (nd : nat) (phi : nat -> nat -> vector) (mu : nat -> vector) (lambda gamma H beta delta : R) (T s1 : nat).
  Notation on f rule := (f rule M nd phi lambda gamma H beta) (only parsing).
  Notation chance rule := (on chance_on rule T s1).
  Notation data rule h := (transitions s1 (on learner_on rule T s1) h).
  Notation episode_data rule h := (known (on run_on rule T s1 h)).

  (** Every version of both algorithms keeps the span of V to H; Lemma 17's keeps V to its level plus H. *)
  Theorem span_both : 0 <= H ->
    (forall ver h, span (nS M) (Vt (cvi ver M gamma H beta s1 h)) <= H) /\
    (forall rule D n, rule = AllStates \/ rule = VisitedStates -> span (nS M) (Vu (on values_on rule D n)) <= H) /\
    forall rule D m n s, rule = MinOracle m \/ rule = MinOracleRepaired m -> Vu (on plan_on rule D (S n)) s <= m + H.
  Proof. auto using cvi_span, values_span, oracle_ceiling. Qed.

  Hypothesis lambda_pos : 0 < lambda.

  (** Algorithm 1's Q and V never rise, and nor do Algorithm 2's bonuses. *)
  Theorem monotone_both : forall ver rule next h s a, let x := cvi ver M gamma H beta s1 in
    Qt (x (next :: h)) s a <= Qt (x h) s a /\ Vt (x (next :: h)) s <= Vt (x h) s /\
    width nd phi lambda (episode_data rule (next :: h)) s a <= width nd phi lambda (episode_data rule h) s a.
  Proof. repeat split; [apply cvi_Q_falls|apply cvi_V_falls|apply bonus_never_rises, lambda_pos]. Qed.

  Hypotheses (assumption_2 : linear_mdp M nd phi mu) (start : is_state M s1).

  (** PV is linear in φ, with a weight of norm at most B√d. *)
  Theorem lemma_12 : forall B V, within M B V -> let w := integral M mu V in
    dot nd w w <= B * B * card nd /\ forall s a, is_state M s -> is_action M a -> PV M V s a = dot nd (phi s a) w.
  Proof. split; [apply (integral_le assumption_2); assumption|apply (PV_linear assumption_2)]. Qed.

  (** There are at most 1 + d·log₂(1 + T/(λd)) episodes. *)
  Theorem lemma_21 : forall rule h, valid (nS M) h -> (length h <= T)%nat ->
    INR (number (on run_on rule T s1 h)) <= 1 + information nd lambda T / ln 2.
  Proof. eapply few_episodes; eassumption. Qed.

  Hypotheses (delta_range : 0 < delta < 1) (H_nonneg : 0 <= H) (gamma_range : 0 <= gamma < 1).
  Notation explicit := (explicit_beta M nd lambda H delta T).
  Notation enough := (enough_bonus M nd lambda H beta delta T).
  Notation under_any_learner E := (forall act, (forall h, is_action M (act h)) ->
    1 - delta / 2 <= Pr (nS M) (law_of M s1 act) T (always (fun h => E (transitions s1 act h)))) (only parsing).
  Notation for_own_targets E := (1 - delta / 2 <= chance AllStates (always (fun h =>
    forall n, E (data AllStates h) (on target AllStates (data AllStates h) n)))) (only parsing).

  (** Under any learner, the noise is small for every V of span H in a class that N functions cover. *)
  Theorem lemma_14 : forall act class eps N, (forall h, is_action M (act h)) -> 1 <= N -> covered class (close (nS M) eps) (ln N) ->
    1 - delta <= Pr (nS M) (law_of M s1 act) T (always (fun h => forall V, class V -> span (nS M) V <= H ->
      let n := INR (length h) in noise M nd phi lambda (transitions s1 act h) V ^ 2
      <= 4 * H ^ 2 * (card nd / 2 * ln ((n + lambda) / lambda) + ln (N / delta)) + 8 * n ^ 2 * eps ^ 2 / lambda)).
  Proof. intros. eapply noise_of_class_printed; try eassumption; lra. Qed.

  (** It is small for every V of span H, by a bound that grows with S. For the targets that
      Algorithm 2 could plan with, it has the paper's bound, with C = 5. *)
  Theorem lemma_16 :
    under_any_learner (fun D => forall V, span (nS M) V <= H ->
      noise M nd phi lambda D V <= explicit - H * sqrt (lambda * card nd)) /\
    forall c, 0 <= c -> (2 <= T)%nat -> lambda = 1 -> beta = paper_beta c nd H delta T -> for_own_targets (fun D V =>
      noise M nd phi lambda D V <= 5 * H * card nd * sqrt (ln ((c + 1) * (card nd * INR T / delta)))).
  Proof. split; [intros; eapply any_noise_small|intros c ? ? -> ->; eapply own_noise_small]; eassumption. Qed.

  (** The weights w are within β of w*, seen from any vector z: for every V into [0,H] with the
      explicit β, and for Algorithm 2's targets with either β. *)
  Theorem lemma_6 : let near b D V z := let G := gram_of nd lambda (features phi D) in
      Rabs (dot nd z (weight nd phi G D V) - dot nd z (integral M mu V)) <= b * norm nd G z in
    under_any_learner (fun D => forall V z, within M H V -> near explicit D V z) /\
    (enough -> for_own_targets (fun D V => forall z, near beta D V z)).
  Proof. split; [intros; apply regression_explicit; auto; lra|apply own_weights_accurate; assumption]. Qed.

  Variables (J : R) (v : nat -> R).
  Hypotheses (assumption_1 : average_optimal M J v) (wide : 2 * span (nS M) v <= H).
  Notation bound := (linear_regret_bound nd lambda gamma delta (span (nS M) v)).
  Notation regret_within rule B := (1 - delta <= chance rule (fun h => on regret_on rule T s1 J h <= B)).
  Notation optimistic rule Vstar := (1 - delta / 2 <= chance rule (always (fun h =>
    forall n, optimistic_values M gamma Vstar (on values_on rule (episode_data rule h) n)))).

  (** Every step of every plan of Algorithm 2 has Q ≥ Q* and V ≥ V*. *)
  Theorem lemma_7 : forall Vstar, discounted_optimal M gamma Vstar -> enough -> optimistic AllStates Vstar.
  Proof. intros. eapply linear_optimism; eauto. Qed.

  (** Its regret, with the explicit β and any λ; and with the paper's β, which is free of S, for any c ≥ 6. *)
  Theorem theorem_5 : explicit <= beta -> regret_within AllStates (bound H (2 * beta) T).
  Proof. intros. eapply algorithm_2_regret; try eassumption. left. assumption. Qed.

  Theorem theorem_5_paper_beta : forall c, 6 <= c -> lambda = 1 -> (2 <= T)%nat -> beta = paper_beta c nd H delta T ->
    regret_within AllStates (bound H (2 * beta) T).
  Proof. intros. eapply algorithm_2_regret; try eassumption. right. eauto. Qed.

  (** In the variant that clips at min V*, a plan that is optimistic at step T is so at every step.
      This is for the explicit β only, not the paper's. *)
  Theorem lemma_17 : forall Vstar, discounted_optimal M gamma Vstar -> explicit <= beta -> let rule := MinOracle (Min (nS M) Vstar) in
    1 - delta / 2 <= chance rule (always (fun h => let x := on values_on rule (episode_data rule h) in
      optimistic_values M gamma Vstar (x 1%nat) -> forall n, optimistic_values M gamma Vstar (x n))).
  Proof. intros V ? ?. eapply unrepaired_optimism; eassumption. Qed.

  (** Once V_{T+1} is clipped too, it is optimistic, and has the regret bound of Theorem 5. *)
  Theorem lemma_17_repaired : forall Vstar, discounted_optimal M gamma Vstar -> enough ->
    let rule := MinOracleRepaired (Min (nS M) Vstar) in optimistic rule Vstar /\ regret_within rule (bound H (2 * beta) T).
  Proof. split; [eapply linear_optimism|eapply linear_regret]; eauto. Qed.

  (** ** The paper's open problem: clipping at the visited states *)
  Variable G : R.
  Hypotheses (H_pos : 0 < H) (G_suffices : 1 + gamma * (H + 2 * beta / sqrt lambda) <= G).

  (** Where the regressions are accurate, the deficit is at most G, and its mean at most G/H bonuses. *)
  Theorem visited_deficit_range : forall D n s, 0 <= beta -> in_model M D -> D <> [] -> is_state M s ->
    accurate M nd phi lambda beta D (on target VisitedStates D n) -> on deficit VisitedStates D (S n) s <= G.
  Proof. intros. eapply Rle_trans; [eapply deficit_small; eassumption|exact G_suffices]. Qed.

  Theorem visited_deficit_mean : forall D n s a, 0 < G -> is_state M s -> is_action M a ->
    accurate M nd phi lambda beta D (fun x => H / G * on deficit VisitedStates D n x) ->
    PV M (on deficit VisitedStates D n) s a <= G / H * beta * width nd phi lambda D s a.
  Proof. intros. eapply deficit_mean_small; eassumption. Qed.

  Hypothesis bonus_suffices : enough_visited_bonus M nd lambda H beta G delta T.

  (** So the sum that the paper cannot bound is of order √T. The variant is optimistic, and its regret is of that order. *)
  Theorem visited_deficit_sum : 1 - delta <= chance VisitedStates (fun h => along (on deficit_ahead VisitedStates T s1) h
    <= G / H * beta * total_width nd lambda T + G * sqrt (INR T * ln (2 / delta) / 2)).
  Proof. eapply visited_deficit_bounded; eassumption. Qed.

  Theorem visited_optimism : forall Vstar, discounted_optimal M gamma Vstar -> optimistic VisitedStates Vstar.
  Proof. intros. eapply visited_optimistic; eassumption. Qed.

  Theorem visited_regret : regret_within VisitedStates (bound (H + G) (2 * beta + G / H * beta) T).
  Proof. eapply visited_regret_bounded; eassumption. Qed.
End Linear.

(** With the paper's γ, λ and β, the regret is at most B with probability 1 - δ. *)
Local Notation paper_regret rule M nd phi c H delta T s1 J B := (let beta := paper_beta c nd H delta T in
  1 - delta <= chance_on rule M nd phi 1 (linear_gamma T) H beta T s1 (fun h =>
    regret_on rule M nd phi 1 (linear_gamma T) H beta T s1 J h <= B)).
Local Notation root_bound c sp d delta T := ((12 * c + 9) * (1 + sp) * sqrt (d ^ 3 * INR T * ln (INR T) * ln (d * INR T / delta))).
Local Notation visited_bound c H d delta T := (6 * (c + 3) ^ 2 * H * sqrt (d ^ 5 * INR T * ln (INR T)) * ln (d * INR T / delta)).

Section PaperInputs.
  Variables (M : MDP) (nd : nat) (phi : nat -> nat -> vector) (mu : nat -> vector) (c delta J : R) (v : nat -> R) (T s1 : nat).
  Hypotheses (assumption_1 : average_optimal M J v) (assumption_2 : linear_mdp M nd phi mu).
  Hypotheses (start : is_state M s1) (long : (2 <= T)%nat) (delta_range : 0 < delta < 1).

  (** Algorithm 2's regret is of order (1 + sp v* )·√(d³T), but for logarithms. *)
  Theorem theorem_5_sqrt : 6 <= c ->
    paper_regret AllStates M nd phi c (2 * span (nS M) v) delta T s1 J (root_bound c (span (nS M) v) (card nd) delta T).
  Proof. eapply algorithm_2_regret_sqrt; eassumption. Qed.

  (** That of the variant which clips at the visited states is of order H·√(d⁵T). *)
  Theorem visited_regret_sqrt : forall H, 8 <= c -> 1 <= H -> 2 * span (nS M) v <= H ->
    paper_regret VisitedStates M nd phi c H delta T s1 J (visited_bound c H (card nd) delta T).
  Proof. eapply visited_regret_in_roots; eassumption. Qed.
End PaperInputs.

(** * Our anytime learners, which are not the paper's

    Anytime.v has the definitions. Here "optimistic" is weaker than above: V(s) and the greatest Q(s,·) are at least
    J*/(1-γ) - (max v* - v*(s))/γ, which may be below V*(s). It says nothing of the other Q. *)

(** The theorems compare with any policy that [attains] a gain J and a bias v. Under Assumption 1, one attains J* and v*. *)
Theorem optimal_attained : forall M J v, average_optimal M J v -> exists best, attains M J v best.
Proof. exact AnytimePlanner.optimal_attained. Qed.

Section Anytime.
  Variables (M : MDP) (E : feedback M) (state act : history -> nat) (delta J : R) (v : nat -> R).
  Variables (best : nat -> nat) (available : nat -> nat -> Prop) (H : option R) (T : nat).
  Hypothesis legal : forall h, valid (last_outcome E) h -> is_state M (state h) /\ is_action M (act h).
  Hypotheses (delta_range : 0 < delta < 1) (gain : attains M J v best).
  Hypotheses (offered : forall s, is_state M s -> available s (best s)) (wide : forall B, H = Some B -> span (nS M) v <= B).
  Notation optimistic rule := (1 - delta <= Pr (last_outcome E) (outcome_law M E state act) T (always (fun h =>
    forall p, may_hold M H (where_available available rule) h p -> AnytimeRules.plan_optimistic M J v p))).

  (** Every plan that they may hold is optimistic in that sense, against any policy of available actions. *)
  Theorem anytime_cvi_optimistic : optimistic (cvi_rule M E state act delta).
  Proof. eapply cvi_optimistic_among; eassumption. Qed.

  Theorem anytime_lscvi_optimistic : forall nd phi mu theta,
    linear_mdp M nd phi mu -> (forall s i, is_state M s -> (i <= nd)%nat -> 0 <= mu s i) ->
    (forall s a, is_state M s -> is_action M a -> mean (last_outcome E) (outcome_chance E s a) (payoff E) = dot nd (phi s a) theta) ->
    dot nd theta theta <= rho E * card nd -> optimistic (lscvi_rule M E state act delta nd phi).
  Proof. intros. eapply lscvi_optimistic_among; eassumption. Qed.
End Anytime.

(** * Counterexamples to the printed statements

    Where a model has one state (nS = 0), sp v* = 0, and so the paper's H and β are 0. *)

(** At T = 4, the printed estimate of PV₁ is off by 1, where Lemma 3 allows 0. *)
Local Notation printed_estimate_errs := (average_optimal sure_reward 1 (fun _ => 0) /\ nS sure_reward = O /\
  cvi_error Printed sure_reward (tabular_gamma 4) 0 0 0 [O] (Vt (cvi Printed sure_reward (tabular_gamma 4) 0 0 0 [])) 0 0 = -1).
Theorem lemma_3_printed_false : printed_estimate_errs.
Proof. rewrite tabular_gamma_4. exact (conj (proj1 sure_reward_optimal) (conj eq_refl printed_error)). Qed.

(** That refutes Lemma 9 too. Repaired or not, it also fails with sp v* for sp V: on [coin], sp v* = 0 and V(s) = s. *)
Theorem lemma_9_printed_false : printed_estimate_errs /\ average_optimal coin 0 (fun _ => 0) /\ nS coin = 1%nat /\
  forall ver gamma H beta next, cvi_error ver coin gamma H beta 0 [next] INR 1 0 = - 1 / 2.
Proof. exact (conj lemma_3_printed_false (conj coin_optimal (conj eq_refl coin_error))). Qed.

(** At T = 4, the printed algorithm is optimistic with probability 0. *)
Theorem lemma_4_printed_false : let gamma := tabular_gamma 4 in
  discounted_optimal sure_reward gamma (fun _ => 2) /\
  Pr 0 (law_of sure_reward 0 (cvi_action Printed sure_reward gamma 0 0 0)) 4
     (always (cvi_optimistic Printed sure_reward gamma 0 0 0 (fun _ => 2))) = 0.
Proof. rewrite tabular_gamma_4. exact (conj (proj2 sure_reward_optimal) printed_not_optimistic). Qed.

(** Its regret is surely T/2 once T ≥ 16(1+β)⁴. That is every large T, for any β of order √ln T. *)
Theorem theorem_2_printed_false : average_optimal two_rewards 1 (fun _ => 0) /\ nS two_rewards = O /\
  (forall H beta T, 0 <= H -> 0 <= beta -> 16 * (1 + beta) ^ 4 <= INR T ->
     let act := cvi_action Printed two_rewards (tabular_gamma T) H beta 0 in
     Pr 0 (law_of two_rewards 0 act) T (fun h => regret two_rewards 0 act 1 h = INR T / 2) = 1) /\
  forall C, exists T0, forall T beta, (T0 <= T)%nat -> 0 <= beta <= C * sqrt (ln (INR T)) -> 16 * (1 + beta) ^ 4 <= INR T.
Proof. exact (conj two_rewards_optimal (conj eq_refl (conj printed_regret_linear log_bonus_is_small))). Qed.

(** Even the repaired algorithm loses 1/2 there, so its bound needs a term without sp v*. *)
Theorem theorem_2_needs_constant : forall ver gamma H beta h, valid 0 h -> h <> [] ->
  1 / 2 <= regret two_rewards 0 (cvi_action ver two_rewards gamma H beta 0) 1 h.
Proof. exact first_step_regret. Qed.

(** Algorithm 2's regret is surely 1 on a model where the printed bound is 0. *)
Theorem theorem_5_printed_false : exists M nd phi mu J v,
  linear_mdp M nd phi mu /\ average_optimal M J v /\ span (nS M) v = 0 /\ forall gamma T, 0 <= gamma < 1 -> (2 <= T)%nat ->
  chance_on AllStates M nd phi 1 gamma 0 0 T 0 (fun h => regret_on AllStates M nd phi 1 gamma 0 0 T 0 J h = 1) = 1.
Proof. exact regret_counterexample. Qed.

(** With signed measures and ‖μ(S)‖ ≤ √d, a V into [0,1] can need a weight of norm above √d. *)
Theorem lemma_12_printed_false : exists M phi mu V, let mass := integral M mu (fun _ => 1) in
  (forall s a s', P M s a s' = dot 1 (phi s a) (mu s')) /\ (forall s a, short 1 (phi s a)) /\ dot 1 mass mass <= card 1 /\
  within M 1 V /\ forall w, (forall s, is_state M s -> PV M V s 0 = dot 1 (phi s O) w) -> card 1 < dot 1 w w.
Proof. do 4 eexists. exact signed_weight_too_large. Qed.

(** With d = λ = 1, L = 128, B = D = 0 and ε = 0.49, no cover is as small as Lemma 15 says. *)
Theorem lemma_15_printed_false : exists phi, (forall s a, short 0 (phi s a)) /\
  ~ covered (paper_class O O phi 1 128 0 0) (close 1 0.49) (ln (1 + 8 * 128 / 0.49)).
Proof. eexists. exact printed_cover_too_small. Qed.

(** On one state, at T = 3, the variant of Lemma 17 is not optimistic at its last step. *)
Theorem lemma_17_printed_false : exists M nd phi mu, nS M = O /\ linear_mdp M nd phi mu /\
  forall gamma, 0 < gamma < 1 -> exists Vstar, discounted_optimal M gamma Vstar /\
    let rule := MinOracle (Min (nS M) Vstar) in let D := known (run_on rule M nd phi 1 gamma 0 0 3 0 [O; O]) in
    ~ optimistic_values M gamma Vstar (values_on rule M nd phi 1 gamma 0 0 D 1).
Proof. exact oracle_counterexample. Qed.

(** With d = λ = 1 and T = 2, there are surely more than log₂ 3 episodes. *)
Theorem lemma_21_printed_false : exists M phi mu, linear_mdp M 0 phi mu /\ forall gamma H beta,
  chance_on AllStates M 0 phi 1 gamma H beta 2 0 (fun h =>
    information 0 1 2 / ln 2 < INR (number (run_on AllStates M 0 phi 1 gamma H beta 2 0 h))) = 1.
Proof. exact episode_count_counterexample. Qed.

(** * The hypotheses can be met

    [example] is a linear MDP with two states, and sp v* = 1/3. The other lemmas have
    [coin_is_noise], [ordered_matrices] and [example_target] in ConcentrationInstances.v, and the
    anytime theorems have [example_anytime_optimistic] and [plans_exist] in AnytimeInstances.v. *)
Theorem example_model : nS example = 1%nat /\ linear_mdp example 1 example_P basis /\
  average_optimal example (2 / 3) example_bias /\ span 1 example_bias = 1 / 3.
Proof. exact (conj eq_refl (conj example_is_linear (conj example_optimal example_span))). Qed.

(** Theorem 2 there, at T = 10⁶ and δ = 1/10, bounds the regret by T/25. *)
Theorem theorem_2_instance : forall T, INR T = 1000 * 1000 ->
  let act := cvi_action Repaired example (tabular_gamma T) (2 / 3) (tabular_explicit_beta example (2 / 3) (1 / 10) T) 0 in
  1 - 1 / 10 <= Pr 1 (law_of example 0 act) T (fun h => regret example 0 act (2 / 3) h <= INR T / 25).
Proof. exact example_tabular_regret. Qed.

(** At T = 10¹⁸, Theorem 5 with either β bounds it by T/100, and so does the theorem on the visited variant. *)
Theorem theorem_5_instance : forall T rule H c beta, INR T = 10 ^ 18 ->
  (rule, H, c) = (AllStates, 2 / 3, 6) \/ (rule, H, c) = (VisitedStates, 1, 8) ->
  beta = explicit_beta example 1 1 H (1 / 10) T \/ beta = paper_beta c 1 H (1 / 10) T ->
  1 - 1 / 10 <= chance_on rule example 1 example_P 1 (linear_gamma T) H beta T 0 (fun h =>
    regret_on rule example 1 example_P 1 (linear_gamma T) H beta T 0 (2 / 3) h <= INR T / 100).
Proof. exact example_linear_regret. Qed.

(** So do the two theorems in the √T form. *)
Theorem sqrt_instances : forall T, INR T = 10 ^ 18 ->
  let sp := span 1 example_bias in let B := root_bound 6 sp (card 1) (1 / 10) T in let B' := visited_bound 8 1 (card 1) (1 / 10) T in
  paper_regret AllStates example 1%nat example_P 6 (2 * sp) (1 / 10) T O (2 / 3) B /\ B <= INR T / 100 /\
  paper_regret VisitedStates example 1%nat example_P 8 1 (1 / 10) T O (2 / 3) B' /\ B' <= INR T / 100.
Proof. exact example_root_regret. Qed.

(** With λ = H = 1, γ = 1/2, β = 1/4 and G = 2, a plan meets the premises of both deficit theorems, and has a deficit. *)
Theorem deficit_instance : let D := [(1, 1, 1)%nat] in let g := deficit VisitedStates example 1 example_P 1 (1 / 2) 1 (1 / 4) D 1 in
  accurate example 1 example_P 1 (1 / 4) D (target VisitedStates example 1 example_P 1 (1 / 2) 1 (1 / 4) D 0) /\
  accurate example 1 example_P 1 (1 / 4) D (fun s => 1 / 2 * g s) /\ 0 < g O.
Proof. exact example_deficit. Qed.
