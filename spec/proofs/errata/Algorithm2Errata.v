(** Counterexamples to Lemma 21, Theorem 5 and Lemma 17 as printed.

    Each model has one state. So sp(v* ) = 0, which makes H = β = 0 whatever the
    constants are, and nothing is random. *)
From Spanclip Require Export OneState RegretFromPlans.
From Spanclip Require Import Concentration GramFacts Ridge.

Lemma two_arms_linear r range nd phi mu :
  (forall a, (a <= 1)%nat -> dot nd (phi a) mu = 1 /\ short nd (phi a)) -> dot nd mu mu <= card nd ->
  (forall i, 0 <= mu i) -> linear_mdp (one_state 1 r range) nd (fun _ => phi) (fun _ => mu).
Proof.
  intros each bounded nonneg. split.
  - intros s a s' _ Ha _. symmetry. apply each, Ha.
  - intros s a _ Ha. apply each, Ha.
  - apply nonneg_measures_bounded; [auto|]. eapply Rle_trans; [|exact bounded].
    right. apply Sum_ext. intros. cbn. ring.
Qed.

(** * The first episode

    With λ = 1, a unit feature takes the determinant to 2, a tie, and then to 3. So
    the first action is taken twice, and step 2 opens the second episode. *)
Section FirstEpisode.
  Variables (rule : clipping R) (r : nat -> R) (range : forall a, 0 <= r a <= 1).
  Variables (nd : nat) (phi : nat -> nat -> nat -> R) (gamma H beta : R) (T : nat).
  Hypothesis unit_feature : dot nd (phi 0 0)%nat (phi 0 0)%nat = 1.
  Notation Act := (learner_on rule (one_state 1 r range) nd phi 1 gamma H beta T 0).
  Notation Run := (run_on rule (one_state 1 r range) nd phi 1 gamma H beta T 0).
  Notation step := (0, 0, 0)%nat.

  Lemma unplanned_action h : known (Run h) = [] -> Act h = 0%nat.
  Proof. rewrite learner_eq, run_eq. intros ->. cbn -[cap]. destruct Rlt_dec; [lra|reflexivity]. Qed.

  Lemma two_equal_steps :
    known (episode_after nd phi 1 [step]) = [] /\
    known (episode_after nd phi 1 [step; step]) = [step; step] /\
    number (episode_after nd phi 1 [step; step]) = 2%nat.
  Proof.
    pose proof (det_positive nd 1 Rlt_0_1 []) as positive.
    destruct (episode_step nd phi 1 step []) as [(doubled & _)|(_ & still_first & one)].
    { cbn [episode_after fold_right first_episode known features map] in doubled.
      rewrite det_cons, inner_nil, unit_feature in doubled. lra. }
    destruct (episode_step nd phi 1 step [step]) as [(_ & second & ->)|(small & _)]; [rewrite one; auto|].
    rewrite still_first in small. cbn [episode_after fold_right first_episode known features map] in small.
    rewrite !det_cons, gram_cons, inner_add, inner_nil, unit_feature in small.
    replace (1 / 1 * (1 / 1) / (1 + 1 / 1)) with (1 / 2) in small by field. lra.
  Qed.

  Lemma first_two_steps :
    Act [] = 0%nat /\ Act [0%nat] = 0%nat /\ Run [0; 0]%nat = episode_after nd phi 1 [step; step].
  Proof.
    assert (first : Act [] = 0%nat) by (apply unplanned_action; reflexivity).
    assert (second : Act [0%nat] = 0%nat).
    { apply unplanned_action. rewrite run_eq. cbn [transitions]. rewrite first. apply two_equal_steps. }
    rewrite run_eq. cbn [transitions]. rewrite first, second. auto.
  Qed.
End FirstEpisode.

Lemma only_history h : valid 0 h -> h = repeat 0%nat (length h).
Proof. induction h as [|s h IH]; [reflexivity|]. intros [Hs Hh]. cbn. f_equal; [lia|auto]. Qed.

Lemma half_range (a : nat) : 0 <= 1 / 2 <= 1.
Proof. lra. Qed.

Definition equal_arms : MDP := one_state 1 (fun _ => 1 / 2) half_range.

(** * Lemma 21: with d = 1, λ = 1 and T = 2, K = 2 is above log₂ 3 *)

Theorem episode_count_counterexample :
  exists M phi mu, linear_mdp M 0 phi mu /\ forall gamma H beta,
    chance_on AllStates M 0 phi 1 gamma H beta 2 0 (fun h =>
      information 0 1 2 / ln 2 < INR (number (run_on AllStates M 0 phi 1 gamma H beta 2 0 h))) = 1.
Proof.
  exists equal_arms, (fun _ _ _ => 1), (fun _ _ => 1). split.
  { apply (two_arms_linear _ _ 0 (fun _ _ => 1)); intros; unfold short; cbn; lra. }
  intros. apply Pr_sure; [apply learner_lawful, le_n|]. intros h ->%only_history whole.
  rewrite repeat_length in whole. rewrite whole. cbn [repeat]. unfold equal_arms.
  assert (unit_feature : dot 0 (fun _ => 1) (fun _ => 1) = 1) by (cbn; lra).
  destruct (first_two_steps AllStates _ half_range 0 (fun _ _ _ => 1) gamma H beta 2 unit_feature) as (_ & _ & ->).
  destruct (two_equal_steps 0 (fun _ _ _ => 1) unit_feature) as (_ & _ & ->).
  unfold information, card. cbn [INR]. replace (1 + (1 + 1) / (1 * 1)) with 3 by field.
  pose proof ln_lt_2. pose proof (ln_increasing 3 (2 * 2)) as below_4. rewrite ln_mult in below_4 by lra.
  apply Rmult_lt_reg_r with (ln 2); [lra|]. unfold Rdiv. rewrite Rmult_assoc, Rinv_l; lra.
Qed.

(** * Theorem 5: with rewards 1/2 and 1 the regret is 1, and the printed bound is 0 *)

Definition unequal_reward (a : nat) : R := match a with O => 1 / 2 | _ => 1 end.

Lemma unequal_range a : 0 <= unequal_reward a <= 1.
Proof. destruct a; cbn; lra. Qed.

Definition unequal_arms : MDP := one_state 1 unequal_reward unequal_range.
Definition one_hot (s a i : nat) : R := if a =? i then 1 else 0.

Section UnequalArms.
  Variables (gamma : R) (T : nat).
  Hypothesis gamma_range : 0 <= gamma < 1.
  Notation Plan := (plan_on AllStates unequal_arms 1 one_hot 1 gamma 0 0).
  Notation Act := (learner_on AllStates unequal_arms 1 one_hot 1 gamma 0 0 T 0).
  Notation Run := (run_on AllStates unequal_arms 1 one_hot 1 gamma 0 0 T 0).

  (** With one state every target is 0, so Q is r + γṼ. *)
  Lemma unequal_backup D n a :
    in_model unequal_arms D ->
    Qu (Plan D (S n)) 0%nat a = Rmin (unequal_reward a + gamma * Vtilde (Plan D n) 0%nat) (cap gamma).
  Proof.
    intros data. rewrite Qu_step. unfold upper_estimate. rewrite weight_zero.
    - unfold level_on. cbn [level unequal_arms one_state nS Min reward]. f_equal. ring.
    - revert data. apply Forall_impl. intros [[s b] s'] (_ & _ & ->%Nat.le_0_r). unfold target.
      rewrite Vu_is_upper_clip by (lra || now left). unfold upper_clip, level_on.
      cbn [level unequal_arms one_state nS Min snd]. by_cases.
  Qed.

  Lemma unequal_value D n : in_model unequal_arms D -> Vtilde (Plan D n) 0%nat = cap gamma.
  Proof.
    intros data. induction n as [|n IH]; [reflexivity|]. rewrite Vtilde_eq.
    change (nA unequal_arms) with 1%nat. cbn [Max]. rewrite !unequal_backup, IH by exact data.
    pose proof (cap_fixed gamma (proj2 gamma_range)). cbn [unequal_reward]. by_cases.
  Qed.

  Lemma planned_action n : (n < T)%nat -> known (Run (repeat 0%nat n)) <> [] -> Act (repeat 0%nat n) = 1%nat.
  Proof.
    intros early. assert (Hh : valid 0 (repeat 0%nat n)) by (clear; induction n; cbn; auto).
    pose proof (known_in_model 1 one_hot 1 unequal_arms 0 Act (le_n _) (learner_acts _ _ _ _ _ _ _ _ _ _) _ Hh) as data.
    rewrite learner_eq, run_eq, repeat_length. replace (T - n)%nat with (S (T - S n)) by lia.
    replace (current 0 (repeat 0%nat n)) with 0%nat by (destruct n; reflexivity).
    destruct (known _) as [|e D]; [easy|]. intros _.
    change (argmax 1 (Qu (Plan (e :: D) (S (T - S n))) 0%nat) = 1%nat). cbn [argmax op_less real_ops].
    rewrite !unequal_backup, unequal_value by exact data. pose proof (cap_fixed gamma (proj2 gamma_range)).
    cbn [unequal_reward]. destruct Rlt_dec as [|not_less]; [reflexivity|]. destruct not_less. by_cases.
  Qed.

  Lemma unequal_regret n :
    (2 <= n)%nat -> (n <= T)%nat ->
    known (Run (repeat 0%nat n)) <> [] /\ regret unequal_arms 0 Act 1 (repeat 0%nat n) = 1.
  Proof.
    assert (unit_feature : dot 1 (one_hot 0 0) (one_hot 0 0) = 1) by (cbn; lra). unfold regret.
    induction 1 as [|n _ IH]; intros early; cbn [repeat along].
    - destruct (first_two_steps AllStates _ unequal_range 1 one_hot gamma 0 0 T unit_feature) as (first & second & run).
      fold unequal_arms in *. rewrite first, second, run.
      destruct (two_equal_steps 1 one_hot unit_feature) as (_ & -> & _). split; [discriminate|cbn; lra].
    - destruct IH as [planned ->]; [lia|]. rewrite (planned_action n early planned). split; [|cbn; lra].
      rewrite run_eq in *. cbn [transitions].
      edestruct (episode_step 1 one_hot 1) as [(_ & -> & _)|(_ & -> & _)]; easy.
  Qed.
End UnequalArms.

Theorem regret_counterexample :
  exists M nd phi mu J v, linear_mdp M nd phi mu /\ average_optimal M J v /\ span (nS M) v = 0 /\
    forall gamma T, 0 <= gamma < 1 -> (2 <= T)%nat ->
      chance_on AllStates M nd phi 1 gamma 0 0 T 0 (fun h => regret_on AllStates M nd phi 1 gamma 0 0 T 0 J h = 1) = 1.
Proof.
  exists unequal_arms, 1%nat, one_hot, (fun _ _ => 1), 1, (fun _ => 0). split; [|split; [|split]].
  - apply (two_arms_linear _ _ 1 (one_hot 0)); [intros [|[|a]] Ha; [| |lia]|..]; intros; unfold short; cbn; lra.
  - intros s _. cbn. by_cases.
  - apply span_const.
  - intros gamma T gamma_range long. apply Pr_sure; [apply learner_lawful, le_n|].
    intros h zeros%only_history whole. rewrite zeros, whole. apply unequal_regret; auto.
Qed.

(** * Lemma 17

    The first target is the constant 1/(1-γ) - min V*, far above H = 0. The second
    action's feature is at an obtuse angle to the data, so its estimate is negative. *)

Definition obtuse (s a i : nat) : R :=
  match i, a with 0%nat, _ => 3 / 5 | 1%nat, 0%nat => 4 / 5 | 1%nat, _ => - (4 / 5) | _, _ => 0 end.

Theorem oracle_counterexample :
  exists M nd phi mu, nS M = 0%nat /\ linear_mdp M nd phi mu /\
    forall gamma, 0 < gamma < 1 -> exists Vstar, discounted_optimal M gamma Vstar /\
      let rule := MinOracle (Min (nS M) Vstar) in
      let D := known (run_on rule M nd phi 1 gamma 0 0 3 0 [0; 0]%nat) in
      ~ optimistic_values M gamma Vstar (values_on rule M nd phi 1 gamma 0 0 D 1).
Proof.
  exists equal_arms, 2%nat, obtuse, (fun _ i => if i =? 0 then 5 / 3 else 0). split; [reflexivity|]. split.
  { apply (two_arms_linear _ _ 2 (obtuse 0)); [intros [|a] _| |intros [|i]]; unfold short; cbn; lra. }
  intros gamma gamma_range. pose proof (cap_fixed gamma (proj2 gamma_range)). pose proof (cap_ge_1 gamma).
  exists (fun _ => cap gamma / 2). split; [intros s _; cbn -[cap]; unfold Q_of; cbn -[cap]; by_cases|].
  intros rule. cbv zeta. unfold equal_arms.
  assert (unit_feature : dot 2 (obtuse 0 0) (obtuse 0 0) = 1) by (cbn; lra).
  destruct (first_two_steps rule _ half_range 2 obtuse gamma 0 0 3 unit_feature) as (_ & _ & ->).
  destruct (two_equal_steps 2 obtuse unit_feature) as (_ & -> & _). fold equal_arms.
  intros optimistic. destruct (optimistic 0%nat 1%nat (le_n _) (le_n _)) as [above _]. revert above.
  change (values_on ?r ?M ?n ?f ?l ?g ?h ?b ?D 1) with (plan_on r M n f l g h b D 1).
  assert (weight_of_data : inner 2 (gram_of 2 1 [obtuse 0 0; obtuse 0 0]) (obtuse 0 1) (obtuse 0 0) = - (7 / 75)).
  { rewrite 2!gram_cons, !inner_add, !inner_nil. cbn. field. }
  rewrite Qu_step. unfold upper_estimate. rewrite dot_weight.
  cbn [total fold_right features map feature snd]. rewrite weight_of_data, Rmult_0_l.
  unfold target, level_on, Q_of. cbn -[cap]. intros above%(fun low => Rle_trans _ _ _ low (Rmin_l _ _)). nra.
Qed.
