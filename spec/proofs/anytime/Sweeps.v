(** What the planner of the anytime learners does with any backup: the greedy action, a sweep,
    and the values that it holds afterwards. *)
From Spanclip Require Export Anytime Concentration.

(** Rewrites the goal's operations as those of R, with whole numbers written as such. *)
Ltac to_real_functions :=
  to_reals; cbn [op_of_nat op_ln op_exp op_pi real_functions];
  repeat match goal with |- context [INR ?n] =>
    lazymatch isnatcst n with true =>
      let z := eval compute in (Z.of_nat n) in
      replace (INR n) with (IZR z) by (rewrite INR_IZR_INZ; reflexivity)
    end
  end.

Lemma op_less_spec x y : BoolSpec (x < y) (y <= x) (op_less x y).
Proof. cbn. destruct Rlt_dec; constructor; lra. Qed.

Lemma op_floor_range x : 0 <= x -> INR (op_floor x) <= x < INR (op_floor x) + 1.
Proof.
  intros nonneg. cbn. destruct (base_Int_part x).
  assert (-1 < Int_part x)%Z by (apply lt_IZR; lra). rewrite INR_IZR_INZ, Znat.Z2Nat.id by lia. lra.
Qed.

Lemma discount_after_eq n : discount_after n = 1 - 1 / sqrt (INR n + 100).
Proof. unfold discount_after. to_real_functions. reflexivity. Qed.

Lemma discount_after_range n :
  9 / 10 <= discount_after n < 1 /\ (1 - discount_after n) * sqrt (INR n + 100) = 1.
Proof.
  rewrite discount_after_eq. pose proof (pos_INR n).
  assert (10 <= sqrt (INR n + 100)) by (apply le_sqrt; lra).
  assert (1 / sqrt (INR n + 100) * sqrt (INR n + 100) = 1) by (field; lra). nra.
Qed.

Lemma Max_plus n f k : Max n (fun s => f s + k) = Max n f + k.
Proof. induction n as [|n IH]; cbn [Max]; [|rewrite IH]; by_cases. Qed.

(** * The greedy action *)

Lemma argmax_among_le allowed n (f : nat -> R) : (argmax_among allowed n f <= n)%nat.
Proof. induction n; cbn [argmax_among]; [|destruct andb]; lia. Qed.

Lemma argmax_among_best allowed n (f : nat -> R) i : (i <= n)%nat -> allowed i = true ->
  allowed (argmax_among allowed n f) = true /\ f i <= f (argmax_among allowed n f).
Proof.
  intros Hi ok. induction Hi as [|n _ [best_ok IH]].
  - destruct i as [|i]; cbn [argmax_among]; [split; [exact ok|lra]|]. rewrite ok.
    destruct (allowed (argmax_among allowed i f)) eqn:?,
      (op_less_spec (f (argmax_among allowed i f)) (f (S i)));
      cbn [andb orb negb]; split; auto; lra.
  - cbn [argmax_among]. rewrite best_ok.
    destruct (allowed (S n)) eqn:?, (op_less_spec (f (argmax_among allowed n f)) (f (S n)));
      cbn [andb orb negb]; split; auto; lra.
Qed.

Definition offers (t : task R) (s a : nat) : Prop :=
  (a <= last_action t)%nat /\ available t s a = true.

Section Sweeps.
  Variable t : task R.
  Notation state s := (s <= last_state t)%nat.

  Lemma greedy_offered Q s : (exists a, offers t s a) -> offers t s (greedy_action t Q s).
  Proof.
    intros (a & Ha & ok). split; [apply argmax_among_le|apply (argmax_among_best _ _ _ a Ha ok)].
  Qed.

  Lemma greatest_Q_ge Q s a : offers t s a -> Q s a <= greatest_Q t Q s.
  Proof. intros [Ha ok]. apply (argmax_among_best _ _ _ a Ha ok). Qed.

  Lemma greatest_Q_shift Q Q' k s : (exists a, offers t s a) ->
    (forall a, offers t s a -> Q s a <= Q' s a + k) -> greatest_Q t Q s <= greatest_Q t Q' s + k.
  Proof.
    intros ok%(greedy_offered Q) below. generalize (below _ ok) (greatest_Q_ge Q' s _ ok).
    unfold greatest_Q at 2. lra.
  Qed.

  (** * The clip *)

  Lemma clipped_le gamma W s : clipped t gamma W s <= W s.
  Proof. unfold clipped. destruct span_limit; [apply clip_le|lra]. Qed.

  Lemma clipped_shift gamma W W' k s : state s ->
    (forall i, state i -> W i <= W' i + k) -> clipped t gamma W s <= clipped t gamma W' s + k.
  Proof.
    intros Hs below. unfold clipped. destruct span_limit; [|auto]. rewrite !clip_eq.
    destruct (Min_attained (last_state t) W') as (i & Hi & ->).
    generalize (below s Hs) (below i Hi) (Min_le _ W i Hi). intros. by_cases.
  Qed.

  Hypothesis some_action : forall s, state s -> exists a, offers t s a.

  (** The new value of s, given the new Q. *)
  Definition value_of (gamma : R) (Q : nat -> nat -> R) : nat -> R :=
    clipped t gamma (greatest_Q t Q).

  Lemma value_of_shift gamma Q Q' k s : state s ->
    (forall i a, state i -> offers t i a -> Q i a <= Q' i a + k) ->
    value_of gamma Q s <= value_of gamma Q' s + k.
  Proof. intros Hs below. apply clipped_shift; auto using greatest_Q_shift. Qed.

  (** * A sweep *)

  Variables (gamma : R) (backup : (nat -> R) -> nat -> nat -> R).

  Record is_sweep (last : sweep R) : Prop := {
    input_top : Max (last_state t) (sweep_input last) = 0;
    sweep_Q_eq : sweep_Q last = backup (sweep_input last);
    sweep_output_eq : sweep_output last = value_of gamma (sweep_Q last);
    greatest_change_eq :
      greatest_change last = Max (last_state t) (fun s => sweep_output last s - sweep_input last s);
    least_change_eq :
      least_change last = Min (last_state t) (fun s => sweep_output last s - sweep_input last s)
  }.

  Lemma sweep_from_input values :
    sweep_input (sweep_from t gamma backup values) = fun s => values s - Max (last_state t) values.
  Proof. apply memo_eq. Qed.

  Lemma sweep_from_is_sweep values : is_sweep (sweep_from t gamma backup values).
  Proof.
    split; try reflexivity.
    - rewrite sweep_from_input. unfold Rminus. rewrite Max_plus. ring.
    - apply memo2_eq.
    - cbn [sweep_from sweep_output sweep_Q]. rewrite (memo_eq _ (greatest_Q _ _)). reflexivity.
  Qed.

  Lemma sweep_until_is_sweep limit more :
    forall last, is_sweep last -> is_sweep (sweep_until t gamma backup limit more last).
  Proof.
    induction more as [|more IH]; intros last swept; cbn [sweep_until]; [exact swept|].
    destruct op_less; [apply IH, sweep_from_is_sweep|exact swept].
  Qed.

  Lemma iterate_is_sweep d values : is_sweep (iterate t gamma backup d values).
  Proof. apply sweep_until_is_sweep, sweep_from_is_sweep. Qed.

  Lemma change_range last s : is_sweep last -> state s ->
    least_change last <= sweep_output last s - sweep_input last s <= greatest_change last.
  Proof.
    intros [_ _ _ -> ->] Hs. set (change := fun i => sweep_output last i - sweep_input last i).
    split; [apply (Min_le _ change s Hs)|apply (Max_ge _ change s Hs)].
  Qed.

  Lemma residual_nonneg last : is_sweep last -> 0 <= residual last.
  Proof.
    intros swept. pose proof (change_range last _ swept (le_n _)). unfold residual. to_reals. lra.
  Qed.

  (** * The held values *)

  Lemma hold_eq last level : hold t gamma last level =
    {| held_Q := fun s a => sweep_Q last s a + gamma * level;
       held_V := fun s => sweep_input last s + level; held_top := level |}.
  Proof. unfold hold. to_reals. reflexivity. Qed.

  Lemma hold_top last level : is_sweep last ->
    Max (last_state t) (held_V (hold t gamma last level)) = level.
  Proof.
    intros swept. rewrite hold_eq. cbn [held_V]. rewrite Max_plus, (input_top _ swept). ring.
  Qed.

  Lemma hold_value last level s : is_sweep last -> state s ->
    value_of gamma (held_Q (hold t gamma last level)) s = sweep_output last s + gamma * level.
  Proof.
    intros swept Hs. rewrite hold_eq, (sweep_output_eq _ swept). cbn [held_Q].
    set (raised := fun s a => _).
    apply Rle_antisym; [apply value_of_shift; auto; intros; apply Rle_refl|].
    enough (value_of gamma (sweep_Q last) s <= value_of gamma raised s + - (gamma * level)) by lra.
    apply value_of_shift; [exact Hs|]. intros. unfold raised. lra.
  Qed.

  (** After the rise, a backup lowers every value, and by at most the residual. *)
  Lemma hold_raised_between last s : gamma < 1 -> is_sweep last -> state s ->
    let x := hold_raised t gamma last in
    held_V x s - residual last <= value_of gamma (held_Q x) s <= held_V x s.
  Proof.
    intros below swept Hs. unfold hold_raised, residual. cbv zeta.
    rewrite hold_value, hold_eq by assumption.
    cbn [held_V]. to_reals. pose proof (change_range last s swept Hs).
    assert ((1 - gamma) * (greatest_change last / (1 - gamma)) = greatest_change last)
      by (field; lra).
    lra.
  Qed.
End Sweeps.
