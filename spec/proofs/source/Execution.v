(** Symbolic execution of translated Go. Every slice is kept in the form [tab n f].

    [run] executes statements up to the next loop. [fill new] passes a loop that
    sets each element i of a slice to [new i], and leaves its body as the first goal. *)
From Coq Require Export FunctionalExtensionality Bool.
From Spanclip Require Export Sums.
From Spanclip Require Export Go Primitives Translation.

Notation tab2 n m f := (tab n (fun s => tab m (f s))).
Notation tab3 n m k f := (tab n (fun s => tab m (fun a => tab k (f s a)))).

Definition upd {X} (f : nat -> X) (i : nat) (x : X) : nat -> X := fun j => if j =? i then x else f j.

Lemma bind_step {X Y} (m : option X) (k : X -> option Y) x y : m = Some x -> k x = y -> bind m k = y.
Proof. intros -> <-. reflexivity. Qed.

(** * Slices *)

Section Slices.
  Context {X : Type}.
  Implicit Types f g : nat -> X.

  Lemma tab_ext n f g : (forall i, (i <= n)%nat -> f i = g i) -> tab n f = tab n g.
  Proof. intros same. apply map_ext_in. intros i inside%in_seq. apply same. lia. Qed.

  Lemma tab_S n f : tab (S n) f = tab n f ++ [f (S n)].
  Proof. unfold tab. rewrite (seq_S (S n)), map_app. reflexivity. Qed.

  Lemma length_tab n f : length (tab n f) = S n.
  Proof. unfold tab. rewrite map_length. apply seq_length. Qed.

  Lemma len_tab n f : len (tab n f) = size n.
  Proof. unfold len. rewrite length_tab. reflexivity. Qed.

  Lemma nth_tab n f i x : (i <= n)%nat -> nth i (tab n f) x = f i.
  Proof.
    intros. rewrite (nth_indep _ x (f O)) by (rewrite length_tab; lia).
    unfold tab. rewrite map_nth, seq_nth by lia. reflexivity.
  Qed.

  Lemma get_tab n f i : (i <= n)%nat -> get (tab n f) (Z.of_nat i) = Some (f i).
  Proof.
    intros. unfold get. destruct (Z.ltb_spec (Z.of_nat i) 0); [lia|].
    rewrite Nat2Z.id, (nth_error_nth' _ (f O)), nth_tab by (rewrite ?length_tab; lia). reflexivity.
  Qed.

  Lemma replace_in_map f x i : forall start count, (i < count)%nat -> let l := map f (seq start count) in
    firstn i l ++ x :: skipn (S i) l = map (upd f (start + i) x) (seq start count).
  Proof.
    induction i as [|i IH]; intros start [|count] inside; try lia; cbn [seq map firstn app]; f_equal.
    - unfold upd. rewrite Nat.add_0_r, Nat.eqb_refl. reflexivity.
    - apply map_ext_in. intros j ?%in_seq. unfold upd. destruct (Nat.eqb_spec j (start + 0)); [lia|reflexivity].
    - unfold upd. destruct (Nat.eqb_spec start (start + S i)); [lia|reflexivity].
    - rewrite <- Nat.add_succ_comm. apply IH. lia.
  Qed.

  Lemma set_tab n f i x : (i <= n)%nat -> set (tab n f) (Z.of_nat i) x = Some (tab n (upd f i x)).
  Proof.
    intros. unfold set. rewrite get_tab, Nat2Z.id by assumption.
    apply (f_equal Some), (replace_in_map f x i O). lia.
  Qed.

  Lemma get_updated n f i x : (i <= n)%nat -> get (tab n (upd f i x)) (Z.of_nat i) = Some x.
  Proof. intros. rewrite get_tab by assumption. unfold upd. rewrite Nat.eqb_refl. reflexivity. Qed.

  Lemma set_updated n f i x y : (i <= n)%nat -> set (tab n (upd f i x)) (Z.of_nat i) y = Some (tab n (upd f i y)).
  Proof.
    intros. rewrite set_tab by assumption. apply f_equal, tab_ext. intros j _.
    unfold upd. destruct (j =? i); reflexivity.
  Qed.

  Lemma make_tab (x : X) n : make x (size n) = Some (tab n (fun _ => x)).
  Proof.
    unfold make, size, tab. rewrite Nat2Z.id. apply (f_equal Some).
    generalize O. induction (S n); intros; cbn; f_equal; auto.
  Qed.
End Slices.

Lemma min_tab n f : slices_Min (tab n f) = Some (Min n f).
Proof.
  induction n as [|n IH]; [reflexivity|]. rewrite tab_S. destruct (tab n f); [discriminate|].
  injection IH as IH. cbn [slices_Min app Min]. rewrite fold_left_app, IH, op_min_eq. reflexivity.
Qed.

Lemma max_tab n f : slices_Max (tab n f) = Some (Max n f).
Proof.
  induction n as [|n IH]; [reflexivity|]. rewrite tab_S. destruct (tab n f); [discriminate|].
  injection IH as IH. cbn [slices_Max app Max]. rewrite fold_left_app, IH, op_max_eq. reflexivity.
Qed.

Lemma before_argmax n (f : nat -> R) i : (i < argmax n f)%nat -> f i < f (argmax n f).
Proof.
  induction n as [|n IH]; cbn; [lia|]. destruct Rlt_dec as [greater|]; [|exact IH].
  intros. rewrite argmax_is_Max in greater. pose proof (Max_ge n f i ltac:(lia)). lra.
Qed.

Lemma index_first f k : (forall i, (i < k)%nat -> f i <> f k) -> forall count start, (start <= k < start + count)%nat ->
  index_from (Z.of_nat start) (map f (seq start count)) (f k) = Z.of_nat k.
Proof.
  intros first. induction count as [|count IH]; intros start inside; [lia|]. cbn [seq map index_from].
  destruct (Nat.eq_dec start k) as [->|], Req_EM_T as [same|]; try congruence.
  - destruct (first start); [lia|exact same].
  - rewrite <- (IH (S start)) by lia. f_equal. lia.
Qed.

Lemma index_tab n f : slices_Index (tab n f) (Max n f) = Some (Z.of_nat (argmax n f)).
Proof.
  rewrite <- argmax_is_Max. apply (f_equal Some), (index_first f _) with (start := O).
  - intros i ?%before_argmax. lra.
  - pose proof (argmax_le n f). lia.
Qed.

(** * Maps *)

Lemma map_get_put {X} (zero x : X) m k : map_get zero (Some (put m k x)) k = x.
Proof. unfold map_get, put; cbn. rewrite Z.eqb_refl. reflexivity. Qed.

Lemma map_set_put {X} (x y : X) m k : map_set (Some (put m k x)) k y = Some (Some (put m k y)).
Proof. cbn. do 2 f_equal. extensionality j. unfold put. destruct (j =? k)%Z; reflexivity. Qed.

(** * Loops *)

Lemma for_each_app {I X} (l l' : list I) body : forall x : X,
  for_each (l ++ l') x body = let* y := for_each l x body in for_each l' y body.
Proof. induction l as [|i l IH]; intros; cbn; [|destruct body; cbn]; auto. Qed.

(** [state i] is the state before round i. *)
Lemma count_up {X} (state : nat -> X) n body x : x = state O ->
  (forall i, (i <= n)%nat -> body (Z.of_nat i) (state i) = Some (state (S i))) ->
  for_each (upto (size n)) x body = Some (state (S n)).
Proof.
  intros -> round. unfold upto, size. rewrite Nat2Z.id.
  enough (forall k, (k <= S n)%nat -> for_each (map Z.of_nat (seq 0 k)) (state O) body = Some (state k)) by auto.
  induction k as [|k IH]; intros; [reflexivity|].
  rewrite seq_S, map_app, for_each_app, IH by lia. cbn. rewrite round by lia. reflexivity.
Qed.

Lemma count_down {X Y} (state : nat -> X) n high low (body : Z -> X -> option (Y + X)) x :
  x = state O -> n = Z.to_nat (high + 1 - low) ->
  (forall i, (i < n)%nat -> body (high - Z.of_nat i)%Z (state i) = Some (inr (state (S i)))) ->
  for_each_until (down_from high low) x body = Some (inr (state n)).
Proof.
  intros -> count round. unfold down_from, upto. rewrite <- count, map_map.
  enough (forall k i, (i + k = n)%nat ->
    for_each_until (map (fun i => high - Z.of_nat i)%Z (seq i k)) (state i) body = Some (inr (state n))) by auto.
  induction k as [|k IH]; intros i sum; cbn; [do 3 f_equal; lia|]. rewrite round by lia. apply IH. lia.
Qed.

Lemma fill_slice {X Y} (wrap : list Y -> X) n (old new : nat -> Y) body :
  (forall i f, (i <= n)%nat -> body (Z.of_nat i) (wrap (tab n (upd f i (old i)))) = Some (wrap (tab n (upd f i (new i))))) ->
  for_each (upto (size n)) (wrap (tab n old)) body = Some (wrap (tab n new)).
Proof.
  intros round. pose (mixed i j := if j <? i then new j else old j).
  rewrite (count_up (fun i => wrap (tab n (mixed i)))); [|reflexivity|].
  - do 2 f_equal. apply tab_ext. intros j ?. unfold mixed. destruct (Nat.ltb_spec j (S n)); [reflexivity|lia].
  - intros i inside. etransitivity; [|etransitivity; [apply (round i (mixed i) inside)|]]; do 2 f_equal;
      apply tab_ext; intros j _; unfold upd, mixed;
      destruct (Nat.eqb_spec j i), (Nat.ltb_spec j i), (Nat.ltb_spec j (S i)); subst; auto; lia.
Qed.

(** * Primitives *)

Lemma divide_ok x y : y <> 0 -> divide x y = Some (x / y).
Proof. unfold divide. destruct Req_EM_T; tauto. Qed.

Lemma sqrt_ok x : 0 <= x -> math_Sqrt x = Some (sqrt x).
Proof. unfold math_Sqrt. destruct Rle_dec; tauto. Qed.

Lemma require_ok (P : Prop) : P -> require P = Some zero_error.
Proof. unfold require. destruct ClassicalEpsilon.excluded_middle_informative; tauto. Qed.

Lemma at_pair_ok {X} p (f : nat -> nat -> X) s a : (s <= last_state p)%nat -> (a <= last_action p)%nat ->
  at_pair p f (Z.of_nat s) (Z.of_nat a) = Some (f s a).
Proof. intros. unfold at_pair. rewrite get_tab by assumption. apply get_tab. assumption. Qed.

(** * Tactics *)

(** What is known of calls, in the form f x = Some y. *)
Create HintDb calls discriminated.
#[export] Hint Constants Opaque : calls.
#[export] Hint Resolve make_tab min_tab max_tab index_tab : calls.

Ltac tidy := cbv beta iota zeta; rewrite ?len_tab, ?map_get_put; cbn [
  failed unless_returned Size_States Size_Actions Size_Dim Params_T Params_Gamma Params_H Params_Beta Params_Lambda
  last_state last_action last_coordinate rewards feature_map
  UCBCVI_problem UCBCVI_params UCBCVI_printed UCBCVI_t UCBCVI_q UCBCVI_v UCBCVI_n UCBCVI_nAfter UCBCVI_learned
  LSCVI_problem LSCVI_params LSCVI_least LSCVI_t LSCVI_k LSCVI_tk LSCVI_history LSCVI_lambdaK LSCVI_lambdaBar
  LSCVI_q LSCVI_v LSCVI_failure LSCVI_learned transition_int_state transition_int_φ transition_int_next].

Ltac unfold_setters := cbv [
  set_UCBCVI_t set_UCBCVI_q set_UCBCVI_v set_UCBCVI_n set_UCBCVI_nAfter
  set_LSCVI_t set_LSCVI_k set_LSCVI_tk set_LSCVI_history set_LSCVI_lambdaK set_LSCVI_lambdaBar
  set_LSCVI_q set_LSCVI_v set_LSCVI_failure
  LSCVI_problem LSCVI_params LSCVI_least LSCVI_t LSCVI_k LSCVI_tk LSCVI_history LSCVI_lambdaK LSCVI_lambdaBar
  LSCVI_q LSCVI_v LSCVI_failure LSCVI_learned].

Ltac pass_guard := apply require_ok; tidy; unfold size; repeat split; (lia || lra).

Ltac call := lazymatch goal with
  | |- get (tab _ (upd _ ?i _)) (Z.of_nat ?i) = _ => apply get_updated; assumption
  | |- get (tab _ _) _ = _ => apply get_tab; assumption
  | |- set (tab _ (upd _ ?i _)) (Z.of_nat ?i) _ = _ => apply set_updated; assumption
  | |- set (tab _ _) _ _ = _ => apply set_tab; assumption
  | |- map_set (Some (put _ ?k _)) ?k _ = _ => apply map_set_put
  | |- map_set _ _ _ = _ => cbn [map_set bind empty_map]; reflexivity
  | |- divide _ _ = _ => apply divide_ok; solve [lra | auto with real]
  | |- math_Sqrt _ = _ => apply sqrt_ok; solve [auto with real]
  | |- Problem_Reward _ _ _ = _ => apply at_pair_ok; assumption
  | |- Problem_Feature _ _ _ = _ => apply at_pair_ok; assumption
  | |- Problem_ExactFeature _ _ _ = _ => apply at_pair_ok; assumption
  | |- Problem_Available _ _ = _ => apply get_tab; assumption
  | |- validate _ _ _ = _ => pass_guard
  | |- checkAct _ _ _ _ = _ => pass_guard
  | |- checkObserve _ _ _ _ _ _ = _ => pass_guard
  | |- _ => solve [eauto with calls]
  end.

#[export] Hint Extern 0 (Problem_Size _ = _) => reflexivity : calls.
#[export] Hint Extern 0 (checkMemory _ _ = _) => reflexivity : calls.
#[export] Hint Extern 0 (checkLinearMemory _ _ = _) => reflexivity : calls.
#[export] Hint Extern 0 (checkFinite _ _ = _) => reflexivity : calls.
#[export] Hint Extern 0 (firstError _ = _) => cbv; reflexivity : calls.

Ltac step := lazymatch goal with |- bind _ _ = _ => eapply bind_step; [call|unfold_setters; tidy] end.
Ltac run := tidy; repeat step.

Ltac fill_in slice new := lazymatch goal with |- bind (for_each _ ?x _) _ = _ =>
  lazymatch eval pattern slice in x with ?wrap _ => lazymatch slice with tab ?n ?old =>
    eapply bind_step; [apply (fill_slice wrap n old new); intros ? ? ?|]; run
  end end end.

(** The slice that an enclosing loop is filling in, or else the whole state. *)
Ltac fill new := lazymatch goal with |- bind (for_each _ ?x _) _ = _ =>
  match x with
  | context [upd _ _ (tab ?n ?old)] => lazymatch old with upd _ _ _ => fail | _ => fill_in (tab n old) new end
  | Some (put _ _ ?slice) => fill_in slice new
  | _ => fill_in x new
  end end.
