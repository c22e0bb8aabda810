(** How often each pair has been tried, and sums over the steps of a function of that count. *)
From Coq Require Import Bool.
From Spanclip Require Export Anytime Concentration.
From Spanclip Require Import Betting Visits.

Definition pairs (M : MDP) : R := card (nS M) * card (nA M).

Definition pair_sum (M : MDP) (f : nat -> nat -> R) : R := Sum (nS M) (fun s => Sum (nA M) (f s)).

Section PairSums.
  Variable M : MDP.

  Lemma pairs_ge_1 : 1 <= pairs M.
  Proof. generalize (card_ge_1 (nS M)) (card_ge_1 (nA M)). unfold pairs. nra. Qed.

  Lemma pair_sum_const c : pair_sum M (fun _ _ => c) = pairs M * c.
  Proof. unfold pair_sum, pairs. rewrite !Sum_const. ring. Qed.

  Lemma pair_sum_le c f g : (forall s a, f s a <= c * g s a) -> pair_sum M f <= c * pair_sum M g.
  Proof.
    intros below. unfold pair_sum. rewrite <- Sum_scale. apply Sum_le. intros s _.
    rewrite <- Sum_scale. apply Sum_le. auto.
  Qed.

  Lemma pair_sum_update f g s0 a0 : is_state M s0 -> is_action M a0 ->
    (forall s a, (s =? s0) && (a =? a0) = false -> g s a = f s a) ->
    pair_sum M g = pair_sum M f + (g s0 a0 - f s0 a0).
  Proof.
    intros Hs Ha same. unfold pair_sum.
    rewrite <- (Sum_single (nS M) (fun s => g s a0 - f s a0) s0 Hs), <- Sum_add. apply Sum_ext.
    intros s _. specialize (same s). destruct (s =? s0); [|rewrite Rplus_0_r; apply Sum_ext; auto].
    rewrite <- (Sum_single (nA M) (fun a => g s a - f s a) a0 Ha), <- Sum_add. apply Sum_ext.
    intros a _. specialize (same a). destruct (a =? a0); [|rewrite same by reflexivity]; ring.
  Qed.

  Lemma pair_sum_sqrt f : (forall s a, 0 <= f s a) ->
    pair_sum M (fun s a => sqrt (f s a)) <= sqrt (pairs M * pair_sum M f).
  Proof.
    intros nonneg. pose proof (card_ge_1 (nA M)). unfold pair_sum, pairs.
    eapply Rle_trans; [apply Sum_le; intros; apply Sum_sqrt; auto|].
    rewrite Rmult_assoc, <- (Sum_scale _ (card (nA M))). apply Sum_sqrt.
    intros s _. apply Rmult_le_pos; [lra|]. apply Sum_nonneg. auto.
  Qed.
End PairSums.

Section Tries.
  Variables state act : history -> nat.

  (** N(s,a). *)
  Fixpoint tries (s a : nat) (h : history) : nat :=
    match h with
    | [] => O
    | _ :: past => if took state act s a past then S (tries s a past) else tries s a past
    end.

  (** The sum of [f] over the outcomes of (s,a). *)
  Definition over_tries (s a : nat) (f : nat -> R) : history -> R :=
    along (fun k o => if took state act s a k then f o else 0).

  Lemma took_eq s a h : took state act s a h = (s =? state h) && (a =? act h).
  Proof. unfold took. rewrite (Nat.eqb_sym s), (Nat.eqb_sym a). reflexivity. Qed.

  Lemma took_spec s a h : took state act s a h = true -> state h = s /\ act h = a.
  Proof. intros [?%Nat.eqb_eq ?%Nat.eqb_eq]%andb_prop. auto. Qed.

  Lemma tries_le_length s a h : (tries s a h <= length h)%nat.
  Proof. induction h; cbn; [|destruct took]; lia. Qed.

  Lemma tries_now o h : tries (state h) (act h) (o :: h) = S (tries (state h) (act h) h).
  Proof. cbn. rewrite took_eq, !Nat.eqb_refl. reflexivity. Qed.

  Lemma over_tries_const s a c h : over_tries s a (fun _ => c) h = INR (tries s a h) * c.
  Proof.
    unfold over_tries. induction h as [|o h IH]; cbn [along tries]; [cbn; ring|].
    rewrite IH. destruct took; rewrite ?S_INR; ring.
  Qed.

  Lemma over_tries_add s a f g h :
    over_tries s a (fun o => f o + g o) h = over_tries s a f h + over_tries s a g h.
  Proof. unfold over_tries. induction h; cbn [along]; [|destruct took]; lra. Qed.

  Lemma over_tries_scale s a c f h : over_tries s a (fun o => c * f o) h = c * over_tries s a f h.
  Proof. unfold over_tries. induction h; cbn [along]; [|destruct took]; lra. Qed.

  Lemma over_tries_le n s a f g h : valid n h -> (forall o, (o <= n)%nat -> f o <= g o) ->
    over_tries s a f h <= over_tries s a g h.
  Proof. intros Hh below. apply (along_le n); [|exact Hh]. intros. destruct took; auto; lra. Qed.

  Variables (M : MDP) (n : nat).
  Hypothesis legal : forall h, valid n h -> is_state M (state h) /\ is_action M (act h).

  (** A step's cost may be charged to the growth of a function of its pair's count. *)
  Lemma charge_to_pairs (cost total : nat -> R) h :
    total O = 0 -> (forall N, cost N <= total (S N) - total N) -> valid n h ->
    along (fun k _ => cost (tries (state k) (act k) k)) h
    <= pair_sum M (fun s a => total (tries s a h)).
  Proof.
    intros start grows.
    induction h as [|o h IH]; [cbn [along tries]; rewrite pair_sum_const, start; lra|].
    intros [_ Hh]. destruct (legal h Hh) as [Hs Ha].
    rewrite (pair_sum_update M (fun s a => total (tries s a h)) _ _ _ Hs Ha), tries_now.
    - cbn [along]. generalize (IH Hh) (grows (tries (state h) (act h) h)). lra.
    - intros s a other. cbn [tries]. rewrite took_eq, other. reflexivity.
  Qed.

  Lemma tries_total h : valid n h -> pair_sum M (fun s a => INR (tries s a h)) = INR (length h).
  Proof.
    induction h as [|o h IH]; [cbn [length tries INR]; rewrite pair_sum_const; lra|].
    intros [_ Hh]. destruct (legal h Hh) as [Hs Ha].
    rewrite (pair_sum_update M (fun s a => INR (tries s a h)) _ _ _ Hs Ha), tries_now.
    - cbn [length]. rewrite (IH Hh), !S_INR. ring.
    - intros s a other. cbn [tries]. rewrite took_eq, other. reflexivity.
  Qed.

  Lemma sum_of_inverse_roots h : valid n h ->
    along (fun k _ => / sqrt (INR (tries (state k) (act k) k) + 1)) h
    <= 2 * sqrt (pairs M * INR (length h)).
  Proof.
    intros Hh. eapply Rle_trans.
    - apply (charge_to_pairs (fun N => / sqrt (INR N + 1)) (fun N => 2 * sqrt (INR N)));
        [| |exact Hh].
      + cbn. rewrite sqrt_0. ring.
      + intros N. rewrite S_INR. pose proof (pos_INR N).
        assert (positive : 0 < sqrt (INR N + 1)) by (apply sqrt_lt_R0; lra).
        apply Rmult_le_reg_l with (1 := positive). rewrite Rinv_r by lra.
        generalize (sqrt_sqrt (INR N)) (sqrt_sqrt (INR N + 1)).
        generalize (pow2_ge_0 (sqrt (INR N + 1) - sqrt (INR N))). lra.
    - eapply Rle_trans; [apply (pair_sum_le M 2); intros; apply Rle_refl|].
      rewrite <- (tries_total h Hh). apply Rmult_le_compat_l; [lra|].
      apply pair_sum_sqrt. intros. apply pos_INR.
  Qed.

  (** 1/(N+1) is at most the growth of ln(2N+1). *)
  Lemma sum_of_inverses h : valid n h ->
    along (fun k _ => / (INR (tries (state k) (act k) k) + 1)) h
    <= pairs M * ln (2 * INR (length h) + 1).
  Proof.
    intros Hh. eapply Rle_trans.
    - apply (charge_to_pairs (fun N => / (INR N + 1)) (fun N => ln (2 * INR N + 1))); [| |exact Hh].
      + cbn. rewrite Rmult_0_r, Rplus_0_l. apply ln_1.
      + intros N. rewrite S_INR. pose proof (pos_INR N).
        replace (2 * (INR N + 1) + 1) with (2 * (INR N + / 2 + 1)) by field.
        replace (2 * INR N + 1) with (2 * (INR N + / 2)) by field. rewrite !ln_mult by lra.
        replace (INR N + 1) with (INR N + / 2 + / 2) by field.
        generalize (ln_above_midpoint (INR N + / 2)). lra.
    - rewrite <- pair_sum_const,
        <- (Rmult_1_l (pair_sum M (fun _ _ => ln (2 * INR (length h) + 1)))). apply pair_sum_le.
      intros s a. rewrite Rmult_1_l.
      generalize (pos_INR (tries s a h)) (le_INR _ _ (tries_le_length s a h)).
      intros. apply ln_le; lra.
  Qed.
End Tries.
