(** The sweeps of a plan of anytime-lscvi, for any backup: the descent ends, it keeps what a single
    sweep keeps, and the values keep their span. *)
From Coq Require Import FunctionalExtensionality.
From Spanclip Require Export Sweeps AnytimeLSCVI.

(** The values of a sweep that is held at [level], and those after one more step of the descent. *)
Definition raised_input (last : sweep R) (level : R) (s : nat) : R := sweep_input last s + level.

Definition lowered_input (gamma : R) (last : sweep R) (level : R) (s : nat) : R :=
  Rmin (raised_input last level s) (sweep_output last s + gamma * level).

Section Descent.
  Variables (t : task R) (nd : nat) (gamma : R) (backup : (nat -> R) -> nat -> nat -> R).
  Notation states := (last_state t).

  Lemma raised_sweep_from V : raised_input (sweep_from t gamma backup V) (Max states V) = V.
  Proof. extensionality s. unfold raised_input. rewrite sweep_from_input. ring. Qed.

  Lemma descend_step more last level : descend t nd gamma backup (S more) last level =
    if op_less (fall_limit nd gamma) (greatest_fall gamma last level)
    then let V := lowered_input gamma last level in
         descend t nd gamma backup more (sweep_from t gamma backup V) (Max states V)
    else (last, level).
  Proof.
    cbn [descend]. rewrite memo_eq.
    replace (fun s => op_min _ _) with (lowered_input gamma last level); [reflexivity|].
    extensionality s. symmetry. apply op_min_eq.
  Qed.

  (** What holds of the values before the descent, and after each of its steps, holds of the plan. *)
  Lemma settled_sweep_keeps (good : (nat -> R) -> Prop) values :
    let first := iterate t gamma backup (S nd) values in
    good (raised_input first (greatest_change first / (1 - gamma))) ->
    (forall last level, is_sweep t gamma backup last ->
       good (raised_input last level) -> good (lowered_input gamma last level)) ->
    let (last, level) := settled_sweep t nd gamma backup values in
    is_sweep t gamma backup last /\ good (raised_input last level).
  Proof.
    intros first start step. unfold settled_sweep. fold first. to_reals. revert start.
    generalize (iterate_is_sweep t gamma backup (S nd) values). fold first.
    generalize (greatest_change first / (1 - gamma)) as level. intros level.
    generalize (enough_descents t nd gamma first level) as more. clearbody first.
    intros more. revert first level.
    induction more as [|more IH]; intros last level swept holds; [split; assumption|].
    rewrite descend_step. destruct op_less; [|split; assumption].
    apply IH; [apply sweep_from_is_sweep|]. rewrite raised_sweep_from. auto.
  Qed.

  (** * The span *)

  Section Span.
    Variables H B : R.
    Hypothesis limited : span_limit t = Some H.
    Hypothesis wide : 0 <= H / gamma <= B.

    Lemma span_shifted V k : span states V <= B -> span states (fun s => V s + k) <= B.
    Proof.
      intros narrow. apply span_le. intros i j Hi Hj. generalize (span_ge _ V i j Hi Hj). lra.
    Qed.

    Lemma output_span last : is_sweep t gamma backup last -> span states (sweep_output last) <= B.
    Proof.
      intros [_ _ -> _ _]. unfold value_of, clipped. rewrite limited.
      eapply Rle_trans; [apply clip_span|]; apply wide.
    Qed.

    (** Each input is an average of the last input and the last output. *)
    Lemma iterate_span d values :
      span states values <= B -> span states (sweep_input (iterate t gamma backup d values)) <= B.
    Proof.
      assert (from : forall V, span states V <= B ->
                     span states (sweep_input (sweep_from t gamma backup V)) <= B).
      { intros V. rewrite sweep_from_input. apply span_shifted. }
      intros narrow%from. revert narrow. unfold iterate.
      generalize (sweep_from_is_sweep t gamma backup values).
      generalize (sweep_from t gamma backup values) as last. generalize 49%nat as more.
      induction more as [|more IH]; intros last swept narrow; cbn [sweep_until]; [exact narrow|].
      destruct op_less; [|exact narrow]. apply IH; [apply sweep_from_is_sweep|].
      apply from, span_le. intros i j Hi Hj. pose proof (output_span last swept).
      generalize (span_ge _ (sweep_input last) i j Hi Hj) (span_ge _ (sweep_output last) i j Hi Hj).
      unfold damping. to_real_functions. lra.
    Qed.

    Lemma settled_span values : span states values <= B ->
      let (last, level) := settled_sweep t nd gamma backup values in
      is_sweep t gamma backup last /\ span states (raised_input last level) <= B.
    Proof.
      intros narrow. apply (settled_sweep_keeps (fun V => span states V <= B)).
      - apply span_shifted, iterate_span, narrow.
      - intros last level swept%output_span before. apply span_le. intros i j Hi Hj.
        generalize (span_ge _ (raised_input last level) i j Hi Hj).
        generalize (span_ge _ (sweep_output last) i j Hi Hj). unfold lowered_input. intros. by_cases.
    Qed.
  End Span.

  (** * The descent ends

      No value falls below 0 or below the least that there was, and each step takes more than τ
      from the sum of the values. *)

  Hypothesis gamma_range : 0 < gamma < 1.
  Hypothesis some_action : forall s, (s <= states)%nat -> exists a, offers t s a.
  Hypothesis limit_nonneg : forall H, span_limit t = Some H -> 0 <= H.
  Hypothesis backup_above_min :
    forall V s a, (s <= states)%nat -> offers t s a -> gamma * Min states V <= backup V s a.

  Lemma output_above_min last s : is_sweep t gamma backup last -> (s <= states)%nat ->
    gamma * Min states (sweep_input last) <= sweep_output last s.
  Proof.
    intros [_ Q -> _ _]. rewrite Q. set (low := gamma * _).
    assert (above : forall i, (i <= states)%nat -> low <= greatest_Q t (backup (sweep_input last)) i).
    { intros i Hi. apply backup_above_min, greedy_offered, some_action; exact Hi. }
    unfold value_of, clipped. destruct (span_limit t) as [H|]; [|apply above].
    apply (clip_above _ _ (fun _ => low)); [|exact above]. rewrite span_const.
    generalize (limit_nonneg H eq_refl) (Rinv_0_lt_compat gamma (proj1 gamma_range)). to_reals. nra.
  Qed.

  Lemma descend_ends bottom more : bottom <= 0 -> forall last level,
    is_sweep t gamma backup last -> (forall s, (s <= states)%nat ->
    bottom <= raised_input last level s) ->
    Sum states (fun s => raised_input last level s - bottom) < INR more * fall_limit nd gamma ->
    let (final, top) := descend t nd gamma backup more last level in
    greatest_fall gamma final top <= fall_limit nd gamma.
  Proof.
    intros negative. induction more as [|more IH]; intros last level swept above small.
    { exfalso. apply (Rlt_not_le _ _ small). rewrite Rmult_0_l. apply Sum_nonneg. intros s ?%above.
      lra. }
    rewrite descend_step.
    destruct (op_less_spec (fall_limit nd gamma) (greatest_fall gamma last level)) as [falls|];
      [|assumption].
    apply IH; rewrite ?raised_sweep_from; [apply sweep_from_is_sweep| |].
    - intros s Hs. apply Rmin_glb; [auto|]. generalize (output_above_min last s swept Hs).
      destruct (Min_attained states (sweep_input last)) as (i & low%above & ->).
      unfold raised_input in low. nra.
    - set (fall s :=
        raised_input last level s - bottom - (lowered_input gamma last level s - bottom)).
      enough (greatest_fall gamma last level <= Sum states fall) as total.
      { unfold fall in total. rewrite Sum_sub in total. rewrite S_INR in small. lra. }
      unfold greatest_fall. rewrite (least_change_eq _ _ _ _ swept).
      destruct (Min_attained states (fun s => sweep_output last s - sweep_input last s))
        as (s & Hs & ->).
      eapply Rle_trans; [|apply (Sum_ge_term _ _ s); [intros i _|exact Hs]];
        unfold fall, lowered_input, raised_input; to_reals; by_cases.
  Qed.

  Theorem descent_ends values :
    let (last, level) := settled_sweep t nd gamma backup values in
    greatest_fall gamma last level <= fall_limit nd gamma.
  Proof.
    unfold settled_sweep. set (first := iterate _ _ _ _ _). set (level := op_div _ _).
    set (V := raised_input first level). set (bottom := op_min 0 (Min states V)).
    assert (above : forall s, (s <= states)%nat -> bottom <= V s).
    { intros s ?%(Min_le _ V). unfold bottom. by_cases. }
    apply (descend_ends bottom); [unfold bottom; by_cases|apply iterate_is_sweep|exact above|].
    fold V. set (total := Sum states _). set (tau := fall_limit nd gamma).
    change (total < INR (S (op_floor (total / tau))) * tau).
    assert (0 <= total) by (apply Sum_nonneg; intros s ?%above; lra).
    assert (0 < tau).
    { generalize (card_ge_1 nd). unfold tau, fall_limit, card. to_real_functions. nra. }
    assert (total / tau * tau = total) by (field; lra).
    rewrite S_INR. destruct (op_floor_range (total / tau)); nra.
  Qed.
End Descent.
