(** Ridge regression in a linear MDP: Lemmas 12 and 13, and the error of a
    regression as its noise plus the bias of the ridge. Nothing here is random. *)
From Spanclip Require Export GramFacts.

(** Σ x·y over a list of samples. *)
Definition weighted_sum {X} (x : X -> vector) (y : X -> R) (l : list X) : vector :=
  fun i => total (fun e => x e i * y e) l.

Lemma total_map {X Y} (g : X -> Y) f l : total f (map g l) = total (fun e => f (g e)) l.
Proof. induction l as [|e l IH]; [reflexivity|]. cbn [map]. rewrite !total_cons, IH. reflexivity. Qed.

Lemma total_linear {X} (f g h : X -> R) c l :
  Forall (fun e => h e = f e + c * g e) l -> total h l = total f l + c * total g l.
Proof. induction 1 as [|e l same _ IH]; [cbn; ring|]. rewrite !total_cons, IH, same. ring. Qed.

Lemma total_le {X} (f : X -> R) c l : Forall (fun e => f e <= c) l -> total f l <= INR (length l) * c.
Proof. induction 1; [cbn; lra|]. rewrite total_cons. cbn [length]. rewrite S_INR. lra. Qed.

Lemma inner_weighted_sum {X} nd (G : gram R) z (x : X -> vector) y l :
  inner nd G z (weighted_sum x y l) = total (fun e => inner nd G z (x e) * y e) l.
Proof.
  induction l as [|e l IH]; [apply inner_zero; reflexivity|].
  rewrite total_cons, <- IH, Rmult_comm. apply inner_linear. intros. unfold weighted_sum. rewrite total_cons. ring.
Qed.

(** How ‖S‖² in Λ⁻¹ changes when S gains e·x and Λ gains xxᵀ. *)
Lemma inner_step {nd G A} (rep : represents nd G A) (S S' x : vector) e :
  (forall i, (i <= nd)%nat -> S' i = S i + e * x i) ->
  inner nd (gram_add nd x G) S' S'
  = inner nd G S S + e * e - (e - inner nd G S x) * (e - inner nd G S x) / (1 + inner nd G x x).
Proof.
  intros gains. pose proof (inner_square_nonneg rep x).
  rewrite inner_add, (inner_linear nd G S' S x S' e gains), !(inner_comm rep S').
  rewrite !(inner_linear nd G _ S x S' e gains), (inner_comm rep x S). field. lra.
Qed.

Section Samples.
  Context {X : Type}.
  Variables (nd : nat) (lambda : R) (x : X -> vector) (y : X -> R).
  Hypothesis lambda_pos : 0 < lambda.
  Notation G l := (gram_of nd lambda (map x l)).
  Notation S := (weighted_sum x y).

  (** Whatever the targets, ‖Σ x·y‖² in Λ⁻¹ is at most Σ y². *)
  Lemma weighted_sum_le B l :
    Forall (fun e => Rabs (y e) <= B) l -> inner nd (G l) (S l) (S l) <= INR (length l) * (B * B).
  Proof.
    induction 1 as [|e l small%square_le_of_Rabs _ IH]; [rewrite inner_zero by reflexivity; cbn; lra|].
    cbn [map length].
    rewrite S_INR, gram_cons, (inner_step (gram_represents nd lambda lambda_pos _) (S l) _ _ (y e)).
    - pose proof (inner_nonneg nd lambda lambda_pos (map x l) (x e)).
      assert (0 < / (1 + inner nd (G l) (x e) (x e))) by (apply Rinv_0_lt_compat; lra).
      generalize (y e - inner nd (G l) (S l) (x e)). intros b. pose proof (Rle_0_sqr b). unfold Rsqr in *. nra.
    - intros. unfold weighted_sum. rewrite total_cons. ring.
  Qed.

  (** λ‖w‖² ≤ wᵀΛw, which is the square above. This is Lemma 13 without its factor d. *)
  Lemma ridge_weight_square B l : Forall (fun e => Rabs (y e) <= B) l ->
    let w := solve nd (G l) (S l) in dot nd w w <= B * B * (INR (length l) / lambda).
  Proof.
    intros bounded%weighted_sum_le w.
    rewrite (inner_by_solutions (gram_represents nd lambda lambda_pos _)) in bounded. fold w in bounded.
    assert (nonneg : forall xs, 0 <= total (fun u => dot nd w u * dot nd w u) xs).
    { induction xs; [cbn; lra|]. rewrite total_cons. nra. }
    specialize (nonneg (map x l)). rewrite (total_outer nd lambda) in nonneg.
    apply Rmult_le_reg_l with lambda; [exact lambda_pos|]. field_simplify; lra.
  Qed.

  (** Lemma 13. *)
  Theorem ridge_weight_le B l : 0 <= B -> Forall (fun e => 0 <= y e <= B) l ->
    let w := solve nd (G l) (S l) in sqrt (dot nd w w) <= B * sqrt (card nd * INR (length l) / lambda).
  Proof.
    intros B_nonneg bounded w. rewrite <- (sqrt_square B B_nonneg), <- sqrt_mult_alt by nra. apply sqrt_le_1_alt.
    eapply Rle_trans; [apply (ridge_weight_square B); revert bounded; apply Forall_impl; intros; by_cases|].
    apply Rmult_le_compat_l; [nra|]. apply Rmult_le_compat_r; [left; apply Rinv_0_lt_compat, lambda_pos|].
    generalize (card_ge_1 nd) (pos_INR (length l)). nra.
  Qed.
End Samples.

(** * Lemma 12 *)

(** Measures that are not negative, with ‖μ(S)‖ ≤ √d, meet the repaired assumption. *)
Lemma nonneg_measures_bounded M nd mu :
  (forall s i, is_state M s -> (i <= nd)%nat -> 0 <= mu s i) ->
  dot nd (integral M mu (fun _ => 1)) (integral M mu (fun _ => 1)) <= card nd ->
  forall V, within M 1 V -> dot nd (integral M mu V) (integral M mu V) <= card nd.
Proof.
  intros nonneg mass V range. eapply Rle_trans; [|exact mass]. apply Sum_le. intros i Hi. to_reals.
  enough (0 <= integral M mu V i <= integral M mu (fun _ => 1) i) by nra.
  split; [apply Sum_nonneg|apply Sum_le]; intros s Hs; generalize (nonneg s i Hs Hi) (range s Hs); nra.
Qed.

Lemma rescaled x B : Rabs x <= B -> x = B * (x / B) /\ Rabs (x / B) <= 1.
Proof.
  rewrite !Rabs_le_iff. intros range. destruct (Req_dec B 0) as [->|nonzero]; [replace x with 0; lra|].
  assert (B * (x / B) = x) by (field; exact nonzero). nra.
Qed.

Lemma within_nonneg M B V : within M B V -> 0 <= B.
Proof. intros range. generalize (range O (Nat.le_0_l _)). lra. Qed.

Lemma within_span M B V : within M B V -> span (nS M) V <= B.
Proof. intros range. apply span_le. intros i j Hi Hj. generalize (range i Hi) (range j Hj). lra. Qed.

Section Linear.
  Context {M : MDP} {nd : nat} {phi : nat -> nat -> vector} {mu : nat -> vector} (linear : linear_mdp M nd phi mu).

  Theorem PV_linear V s a : is_state M s -> is_action M a -> PV M V s a = dot nd (phi s a) (integral M mu V).
  Proof.
    intros Hs Ha. unfold integral. rewrite dot_Sum. apply Sum_ext. intros s' Hs'.
    rewrite (P_linear _ _ _ _ linear) by assumption. ring.
  Qed.

  Theorem integral_le B V : within M B V -> dot nd (integral M mu V) (integral M mu V) <= B * B * card nd.
  Proof.
    intros range. set (U := fun s => V s / B).
    assert (scaled : forall s, is_state M s -> V s = B * U s /\ 0 <= U s <= 1).
    { intros s Hs%range. destruct (rescaled (V s) B) as [same small%Rabs_le_iff]; [by_cases|]. unfold U.
      destruct (Req_dec B 0) as [->|]; [replace (V s) with 0; lra|nra]. }
    assert (factor : forall i, (i <= nd)%nat -> integral M mu V i = B * integral M mu U i).
    { intros i _. unfold integral. rewrite <- Sum_scale. apply Sum_ext. intros s [-> _]%scaled. ring. }
    rewrite (dot_scale nd _ _ _ B factor), dot_comm, (dot_scale nd _ _ _ B factor), <- Rmult_assoc.
    apply Rmult_le_compat_l; [nra|]. apply linear. intros s Hs. apply scaled, Hs.
  Qed.

  (** ⟨φ, μ(S)⟩ = 1, so no feature is shorter than 1/√d. *)
  Lemma feature_not_tiny s a : is_state M s -> is_action M a -> 1 <= card nd * dot nd (phi s a) (phi s a).
  Proof.
    intros Hs Ha. generalize (dot_cauchy nd (phi s a) (integral M mu (fun _ => 1))).
    rewrite <- PV_linear by assumption. unfold PV. rewrite (mean_const (P_distribution M s a Hs Ha)).
    generalize (integral_le 1 (fun _ => 1) ltac:(intros ? ?; lra)) (dot_nonneg nd (phi s a)). nra.
  Qed.
End Linear.

(** * The error of a regression *)

Definition is_step (M : MDP) (e : transition) : Prop :=
  let '(s, a, s') := e in is_state M s /\ is_action M a /\ is_state M s'.

Definition feature (phi : nat -> nat -> vector) (e : transition) : vector := let '(s, a, _) := e in phi s a.

(** V(s') - PV(s,a). *)
Definition surprise (M : MDP) (V : nat -> R) (e : transition) : R := let '(s, a, s') := e in V s' - PV M V s a.

(** ‖Σ φ(s,a)·(V(s') - PV(s,a))‖ in Λ⁻¹, which Lemmas 14 and 16 bound. *)
Definition noise (M : MDP) nd phi (lambda : R) (D : list transition) (V : nat -> R) : R :=
  norm nd (gram_of nd lambda (features phi D)) (weighted_sum (feature phi) (surprise M V) D).

Lemma transitions_length s1 act h : length (transitions s1 act h) = length h.
Proof. induction h; cbn; auto. Qed.

Lemma transitions_steps M s1 act h :
  is_state M s1 -> (forall k, is_action M (act k)) -> valid (nS M) h -> Forall (is_step M) (transitions s1 act h).
Proof.
  intros Hs1 acts. induction h as [|s h IH]; [constructor|]. intros [Hs Hh].
  constructor; cbn; auto using current_is_state.
Qed.

Lemma features_short {M nd phi mu} (linear : linear_mdp M nd phi mu) D :
  Forall (is_step M) D -> Forall (short nd) (features phi D).
Proof.
  intros steps. apply Forall_map. revert steps. apply Forall_impl. intros [[s a] s'] step. apply linear; apply step.
Qed.

Lemma weight_eq nd phi (G : gram R) D V :
  weight nd phi G D V = solve nd G (weighted_sum (feature phi) (fun e => V (snd e)) D).
Proof.
  unfold weight. rewrite memo_eq. f_equal. apply FunctionalExtensionality.functional_extensionality. intros i.
  induction D as [|[[s a] s'] D IH]; [reflexivity|]. cbn [fold_right]. rewrite IH. reflexivity.
Qed.

Lemma dot_weight nd phi (G : gram R) D V z :
  dot nd z (weight nd phi G D V) = total (fun e => inner nd G z (feature phi e) * V (snd e)) D.
Proof. rewrite weight_eq. apply inner_weighted_sum. Qed.

Lemma weight_scale nd phi (G : gram R) D U V c z :
  Forall (fun e => V (snd e) = c * U (snd e)) D ->
    dot nd z (weight nd phi G D V) = c * dot nd z (weight nd phi G D U).
Proof.
  rewrite !dot_weight. induction 1 as [|e D same _ IH]; [cbn; ring|]. rewrite !total_cons, IH, same. ring.
Qed.

Lemma weight_ext nd phi (G : gram R) D U V z :
  Forall (fun e => V (snd e) = U (snd e)) D -> dot nd z (weight nd phi G D V) = dot nd z (weight nd phi G D U).
Proof.
  intros same. rewrite (weight_scale nd phi G D U V 1); [ring|]. revert same. apply Forall_impl. intros. lra.
Qed.

Lemma weight_zero nd phi (G : gram R) D V z :
  Forall (fun e => V (snd e) = 0) D -> dot nd z (weight nd phi G D V) = 0.
Proof.
  intros zero. rewrite (weight_scale nd phi G D V V 0); [ring|]. revert zero. apply Forall_impl. intros. lra.
Qed.

Section Error.
  Variables (M : MDP) (nd : nat) (phi : nat -> nat -> vector) (lambda : R) (D : list transition).
  Hypothesis lambda_pos : 0 < lambda.
  Hypothesis steps : Forall (is_step M) D.
  Let G := gram_of nd lambda (features phi D).
  Let rep : represents nd G _ := gram_represents nd lambda lambda_pos (features phi D).
  Notation noise := (noise M nd phi lambda D).
  Notation accurate beta := (accurate M nd phi lambda beta D).

  Lemma accurate_scale beta c U V :
    0 <= c -> (forall s, is_state M s -> V s = c * U s) -> accurate beta U -> accurate (c * beta) V.
  Proof.
    intros c_nonneg scaled holds s a Hs Ha. unfold PV. rewrite (mean_ext _ _ _ _ scaled), mean_scale.
    rewrite (weight_scale nd phi _ D U V c)
      by (revert steps; apply Forall_impl; intros [[? ?] ?] step; apply scaled, step).
    rewrite <- Rmult_minus_distr_l, Rabs_mult, (Rabs_pos_eq c), Rmult_assoc by exact c_nonneg.
    apply Rmult_le_compat_l; [exact c_nonneg|exact (holds s a Hs Ha)].
  Qed.

  Lemma accurate_ext beta U V : (forall s, is_state M s -> V s = U s) -> accurate beta U -> accurate beta V.
  Proof. intros same. rewrite <- (Rmult_1_l beta) at 2. apply accurate_scale; [lra|]. intros s ->%same. ring. Qed.

  (** The noise of V, seen from the direction z. *)
  Definition noise_along (z : vector) (V : nat -> R) : R :=
    total (fun e => inner nd G z (feature phi e) * surprise M V e) D.

  Lemma noise_along_le z V : Rabs (noise_along z V) <= noise V * norm nd G z.
  Proof.
    unfold noise_along. rewrite <- inner_weighted_sum. apply (inner_le_norm rep); [apply norm_nonneg|].
    right. symmetry. apply sqrt_sqrt, (inner_square_nonneg rep).
  Qed.

  Lemma noise_le V c : 0 <= c -> (forall z, noise_along z V <= c * norm nd G z) -> noise V <= c.
  Proof.
    intros c_nonneg each. specialize (each (weighted_sum (feature phi) (surprise M V) D)).
    unfold noise_along in each. rewrite <- inner_weighted_sum, <- (sqrt_sqrt _ (inner_square_nonneg rep _)) in each.
    change (noise V * noise V <= c * noise V) in each. nra.
  Qed.

  Lemma noise_along_linear z U V W k c :
    (forall s, is_state M s -> W s = U s + (k + c * V s)) ->
      noise_along z W = noise_along z U + c * noise_along z V.
  Proof.
    intros combined. apply total_linear. revert steps. apply Forall_impl. intros [[s a] s'] (Hs & Ha & Hs').
    unfold surprise, PV. rewrite (mean_ext _ _ _ _ combined), mean_add, (mean_affine (P_distribution M s a Hs Ha)).
    rewrite combined by exact Hs'. ring.
  Qed.

  (** The noise of a function of span ε is at most ε√n, on every path. *)
  Lemma noise_le_span V eps : span (nS M) V <= eps -> noise V <= eps * sqrt (INR (length D)).
  Proof.
    intros narrow. pose proof (span_nonneg (nS M) V). rewrite Rmult_comm, <- (sqrt_square eps) by lra.
    rewrite <- sqrt_mult_alt by apply pos_INR.
    apply sqrt_le_1_alt, (weighted_sum_le nd lambda (feature phi)); [exact lambda_pos|].
    revert steps. apply Forall_impl. intros [[s a] s'] (Hs & Ha & Hs'). apply Rabs_le.
    unfold surprise, PV, span in *.
    generalize (mean_range (P_distribution M s a Hs Ha) V) (Max_ge _ V s' Hs') (Min_le _ V s' Hs'). lra.
  Qed.

  Lemma noise_close V W eps :
    span (nS M) (fun s => V s - W s) <= eps -> noise V <= noise W + eps * sqrt (INR (length D)).
  Proof.
    intros close%noise_le_span. set (E := fun s => V s - W s) in close.
    enough (noise V <= noise W + noise E) by lra.
    apply noise_le; [apply Rplus_le_le_0_compat; apply norm_nonneg|]. intros z.
    rewrite (noise_along_linear z W E V 0 1) by (intros; unfold E; ring).
    generalize (noise_along_le z W) (noise_along_le z E). rewrite !Rabs_le_iff. lra.
  Qed.

  Variable mu : nat -> vector.
  Hypothesis linear : linear_mdp M nd phi mu.

  (** w - w* = Λ⁻¹(Σ φ·surprise - λw* ). *)
  Lemma regression_error V z :
    dot nd z (weight nd phi G D V) - dot nd z (integral M mu V)
    = noise_along z V - lambda * inner nd G z (integral M mu V).
  Proof.
    set (w := integral M mu V). pose proof (total_solved nd lambda lambda_pos (features phi D) w z) as solved.
    fold G in solved. unfold features in solved at 1.
    rewrite total_map, (inner_comm rep), (dot_comm nd w z) in solved.
    enough (dot nd z (weight nd phi G D V) = noise_along z V + 1 * (dot nd z w - lambda * inner nd G z w)) by lra.
    rewrite dot_weight, <- solved. apply total_linear.
    generalize steps. apply Forall_impl. intros [[s a] s'] (Hs & Ha & _). cbn [feature surprise snd].
    rewrite (PV_linear linear), (inner_comm rep), !(dot_comm nd _ (phi s a)) by assumption. unfold inner, w. ring.
  Qed.

  (** The deterministic half of Lemma 6. *)
  Theorem regression_error_le H beta V z :
    within M H V -> noise V + H * sqrt (lambda * card nd) <= beta ->
    Rabs (dot nd z (weight nd phi G D V) - dot nd z (integral M mu V)) <= beta * norm nd G z.
  Proof.
    intros range enough. rewrite regression_error. pose proof (within_nonneg M H V range).
    pose proof (card_ge_1 nd).
    set (bias := H * sqrt (lambda * card nd)) in *. pose proof (Rinv_0_lt_compat _ lambda_pos).
    assert (0 <= bias) by (apply Rmult_le_pos; auto using sqrt_pos).
    assert (biased : Rabs (inner nd G z (integral M mu V)) <= bias / lambda * norm nd G z).
    { apply (inner_le_norm rep); [nra|]. eapply Rle_trans; [apply inner_le, lambda_pos|].
      replace (bias / lambda * (bias / lambda)) with (H * H * card nd / lambda).
      - pose proof (integral_le linear H V range). nra.
      - transitivity (H * H * (lambda * card nd) / lambda / lambda); [field; lra|].
        rewrite <- (sqrt_sqrt (lambda * card nd)) by nra. unfold bias. lra. }
    assert (lambda * (bias / lambda * norm nd G z) = bias * norm nd G z) by (field; lra).
    generalize (noise_along_le z V) biased (norm_nonneg nd G z). rewrite !Rabs_le_iff. nra.
  Qed.

  Corollary accurate_of_noise H beta V :
    within M H V -> noise V + H * sqrt (lambda * card nd) <= beta -> accurate beta V.
  Proof.
    intros range enough s a Hs Ha. rewrite (PV_linear linear) by assumption. apply (regression_error_le H); assumption.
  Qed.
End Error.
