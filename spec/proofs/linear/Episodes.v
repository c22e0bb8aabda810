(** The episodes of Algorithm 2: their number (Lemma 21), the length of the first,
    and the sum of the bonuses. All of it holds however the actions are chosen. *)
From Spanclip Require Export LinearSetting.
From Spanclip Require Import AllTimes GramFacts Ridge.

Section Episodes.
  Variables (nd : nat) (phi : nat -> nat -> nat -> R) (lambda : R).
  Notation Gram D := (gram_of nd lambda (features phi D)).
  Notation Det D := (determinant (Gram D)).

  Definition episode_after (D : list transition) : episode R :=
    fold_right (observe nd phi) (first_episode nd lambda) D.
  Notation Known D := (known (episode_after D)).
  Notation Number D := (number (episode_after D)).

  Lemma episode_fields D :
    seen (episode_after D) = D /\ gram_seen (episode_after D) = Gram D /\
    gram_known (episode_after D) = Gram (Known D).
  Proof.
    induction D as [|[[s a] s'] D (all & bar & kept)]; [auto|].
    cbn [episode_after fold_right observe]. fold (episode_after D). rewrite all, bar.
    destruct op_less; cbn [seen gram_seen known gram_known]; auto.
  Qed.

  (** Lines 5 and 6. *)
  Lemma episode_step e D :
    2 * Det (Known D) < Det (e :: D) /\ Known (e :: D) = e :: D /\ Number (e :: D) = S (Number D) \/
    Det (e :: D) <= 2 * Det (Known D) /\ Known (e :: D) = Known D /\ Number (e :: D) = Number D.
  Proof.
    destruct (episode_fields D) as (all & bar & kept), e as [[s a] s'].
    cbn [episode_after fold_right observe]. fold (episode_after D). rewrite all, bar, kept.
    change (gram_add nd (phi s a) (Gram D)) with (Gram ((s, a, s') :: D)).
    cbn [op_less op_one op_add op_mul real_ops].
    destruct Rlt_dec; [left|right]; (split; [lra|auto]).
  Qed.

  Lemma known_is_older D : exists newer, D = newer ++ Known D.
  Proof.
    induction D as [|e D [newer IH]]; [exists []; reflexivity|].
    destruct (episode_step e D) as [(_ & -> & _)|(_ & -> & _)]; [exists []|exists (e :: newer)]; cbn; congruence.
  Qed.

  Lemma features_app (newer D : list transition) : features phi (newer ++ D) = features phi newer ++ features phi D.
  Proof. apply map_app. Qed.

  Hypothesis lambda_pos : 0 < lambda.

  (** No bonus ever rises. *)
  Theorem width_falls e D s a : width nd phi lambda (Known (e :: D)) s a <= width nd phi lambda (Known D) s a.
  Proof.
    destruct (episode_step e D) as [(_ & -> & _)|(_ & -> & _)]; [|lra].
    destruct (known_is_older D) as [newer split]. rewrite split at 1.
    apply sqrt_le_1_alt. rewrite app_comm_cons, features_app. apply inner_falls, lambda_pos.
  Qed.

  Lemma not_doubled D : Det D <= 2 * Det (Known D).
  Proof.
    pose proof (det_positive nd lambda lambda_pos (features phi D)).
    destruct D as [|e D]; [cbn [episode_after fold_right first_episode known]; lra|].
    destruct (episode_step e D) as [(_ & -> & _)|(? & -> & _)]; lra.
  Qed.

  Lemma doublings D : (INR (Number D) - 1) * ln 2 <= ln (Det (Known D)) - ln (Det []).
  Proof.
    induction D as [|e D IH]; [cbn [episode_after fold_right first_episode known number INR]; lra|].
    destruct (episode_step e D) as [(doubled & -> & ->)|(_ & -> & ->)]; [|exact IH].
    pose proof (det_positive nd lambda lambda_pos (features phi (Known D))).
    apply ln_increasing in doubled; [|lra]. rewrite ln_mult in doubled by lra. rewrite S_INR. lra.
  Qed.

  (** Lemma 21, corrected: K episodes mean K - 1 doublings. *)
  Theorem episode_count D T :
    Forall (short nd) (features phi D) -> (length D <= T)%nat ->
    INR (Number D) <= 1 + information nd lambda T / ln 2.
  Proof.
    intros small few. destruct (known_is_older D) as [newer split]. pose proof (doublings D) as count.
    rewrite split in small, few. rewrite features_app in small. rewrite app_length in few.
    assert (ln (Det (Known D)) - ln (Det []) <= information nd lambda T).
    { apply log_det_le; [exact lambda_pos|eapply Forall_app, small|]. unfold features. rewrite map_length. lia. }
    pose proof ln_lt_2. apply Rmult_le_reg_r with (ln 2); [lra|].
    replace ((1 + _ / ln 2) * ln 2) with (ln 2 + information nd lambda T) by (field; lra). lra.
  Qed.

  (** Lemma 20: Λ_k is stale by a factor of at most 2. *)
  Lemma stale_inner D x : inner nd (Gram (Known D)) x x <= 2 * inner nd (Gram D) x x.
  Proof.
    destruct (known_is_older D) as [newer split].
    pose proof (inner_doubling nd lambda lambda_pos (features phi (Known D)) (features phi newer) x) as ratio.
    rewrite <- features_app, <- split in ratio.
    generalize (not_doubled D) (inner_nonneg nd lambda lambda_pos (features phi D) x)
      (det_positive nd lambda lambda_pos (features phi (Known D))). nra.
  Qed.

  (** * Along a run *)

  Variables (M : MDP) (mu : nat -> nat -> R) (s1 : nat) (act : learner).
  Hypothesis linear : linear_mdp M nd phi mu.
  Hypothesis start : is_state M s1.
  Hypothesis acts : forall h, is_action M (act h).
  Notation Data := (transitions s1 act).

  Lemma data_in_model h : valid (nS M) h -> in_model M (Data h).
  Proof. exact (transitions_steps M s1 act h start acts). Qed.

  (** What holds of the data at all times holds of each episode's data. *)
  Lemma always_known (good : list transition -> Prop) h :
    always (fun k => good (Data k)) h -> good (Known (Data h)).
  Proof.
    induction h as [|s h IH]; intros [now before]; [exact now|]. cbn [transitions] in *.
    destruct (episode_step (current s1 h, act h, s) (Data h)) as [(_ & -> & _)|(_ & -> & _)]; auto.
  Qed.

  Lemma known_in_model h : valid (nS M) h -> in_model M (Known (Data h)).
  Proof.
    intros all%data_in_model. destruct (known_is_older (Data h)) as [newer split].
    rewrite split in all. eapply Forall_app, all.
  Qed.

  (** ** The first episode

      ⟨φ, μ(S)⟩ = 1 keeps ‖φ‖² above 1/d, so each step adds 1/(λd) of the first
      determinant at least. *)

  Lemma det_grows_linearly D :
    in_model M D -> (lambda * card nd + INR (length D)) * Det [] <= lambda * card nd * Det D.
  Proof.
    induction 1 as [|[[s a] s'] D (Hs & Ha & _) _ IH]; [cbn [length INR]; lra|].
    change (features phi ((s, a, s') :: D)) with (phi s a :: features phi D).
    cbn [length]. rewrite S_INR, det_cons.
    pose proof (inner_doubling nd lambda lambda_pos [] (features phi D) (phi s a)) as gain.
    rewrite app_nil_r, inner_nil in gain. pose proof (card_ge_1 nd).
    apply (Rmult_le_compat_l (lambda * card nd)) in gain; [|nra].
    replace (lambda * card nd * (_ / lambda * _)) with (card nd * dot nd (phi s a) (phi s a) * Det []) in gain
      by (cbn [features map]; field; lra).
    generalize (feature_not_tiny linear s a Hs Ha) (det_positive nd lambda lambda_pos (features phi [])). nra.
  Qed.

  (** 1 for a step of the first episode, and else 0. *)
  Definition unplanned (h : history) : R := match Known (Data h) with [] => 1 | _ => 0 end.

  Theorem first_episode_short h : valid (nS M) h -> along (fun k _ => unplanned k) h <= 1 + lambda * card nd.
  Proof.
    pose proof (card_ge_1 nd). induction h as [|s h IH]; cbn [along]; [nra|]. intros [_ Hh].
    unfold unplanned at 2. destruct (Known (Data h)) eqn:first; [|specialize (IH Hh); lra].
    assert (along (fun k _ => unplanned k) h <= along (fun _ _ => 1) h) as steps.
    { apply (along_le (nS M)); [|exact Hh]. intros k _ _ _. unfold unplanned. destruct (Known (Data k)); lra. }
    rewrite along_const in steps.
    generalize (not_doubled (Data h)) (det_grows_linearly _ (data_in_model h Hh))
      (det_positive nd lambda lambda_pos (features phi [])).
    rewrite first, transitions_length. intros small large positive.
    apply (Rmult_le_compat_l (lambda * card nd)) in small; nra.
  Qed.

  (** ** Term (d), by Cauchy–Schwarz and Lemmas 19 and 20 *)

  Definition width_taken (h : history) : R := width nd phi lambda (Known (Data h)) (current s1 h) (act h).

  Lemma squared_widths h :
    along (fun k _ => width_taken k * width_taken k) h <= 2 * potential nd lambda (features phi (Data h)).
  Proof.
    induction h as [|s h IH]; [cbn; lra|]. cbn [along transitions features map potential].
    fold (features phi (Data h)). unfold width_taken at 3 4, width.
    rewrite norm_eq, sqrt_sqrt by apply inner_nonneg, lambda_pos.
    pose proof (stale_inner (Data h) (phi (current s1 h) (act h))). lra.
  Qed.

  Theorem width_sum h : valid (nS M) h -> along (fun k _ => width_taken k) h <= total_width nd lambda (length h).
  Proof.
    intros small%data_in_model%(features_short linear). apply le_sqrt. eapply Rle_trans; [apply along_cauchy|].
    pose proof (potential_le nd lambda lambda_pos _ small) as lemma_19.
    assert (growth : ln (Det (Data h)) - ln (Det []) <= information nd lambda (length h)).
    { apply log_det_le; auto. unfold features. rewrite map_length, transitions_length. apply le_n. }
    apply (Rmult_le_compat_l (1 + / lambda)) in growth; [|pose proof (Rinv_0_lt_compat _ lambda_pos); lra].
    replace (2 * _ * _ * _) with (INR (length h) * (2 * ((1 + / lambda) * information nd lambda (length h)))) by lra.
    apply Rmult_le_compat_l; [apply pos_INR|]. pose proof (squared_widths h). cbn [features map] in growth. lra.
  Qed.
End Episodes.
