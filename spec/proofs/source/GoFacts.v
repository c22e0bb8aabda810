(** Facts about the slices, maps and loops of Go.v. Every slice is kept in the form
    [tabulate n f], so that a proof speaks of the function f and never of a list. *)
From Coq Require Export FunctionalExtensionality.
From Spanclip Require Export Sums Go Numbers Primitives.

Notation tabulate2 n m f := (tabulate n (fun i => tabulate m (f i))).
Notation tabulate3 n m k f := (tabulate n (fun i => tabulate m (fun j => tabulate k (f i j)))).

Definition updated {X} (f : nat -> X) (i : nat) (x : X) : nat -> X :=
  fun j => if j =? i then x else f j.

(** * Slices *)

Section Slices.
  Context {X : Type}.
  Implicit Types f g : nat -> X.

  Lemma tabulate_ext n f g : (forall i, (i <= n)%nat -> f i = g i) -> tabulate n f = tabulate n g.
  Proof. intros same. apply map_ext_in. intros i inside%in_seq. apply same. lia. Qed.

  Lemma tabulate_S n f : tabulate (S n) f = tabulate n f ++ [f (S n)].
  Proof. unfold tabulate. rewrite (seq_S (S n)), map_app. reflexivity. Qed.

  Lemma length_tabulate n f : length (tabulate n f) = S n.
  Proof. unfold tabulate. rewrite map_length. apply seq_length. Qed.

  Lemma len_tabulate n f : slice_len (tabulate n f) = int_card n.
  Proof. unfold slice_len. rewrite length_tabulate. reflexivity. Qed.

  Lemma nth_tabulate n f i x : (i <= n)%nat -> nth i (tabulate n f) x = f i.
  Proof.
    intros. rewrite (nth_indep _ x (f O)) by (rewrite length_tabulate; lia).
    unfold tabulate. rewrite map_nth, seq_nth by lia. reflexivity.
  Qed.

  Lemma get_tabulate n f i : (i <= n)%nat -> slice_get (tabulate n f) (Z.of_nat i) = Some (f i).
  Proof.
    intros. unfold slice_get. destruct (Z.ltb_spec (Z.of_nat i) 0); [lia|].
    rewrite Nat2Z.id, (nth_error_nth' _ (f O)), nth_tabulate by (rewrite ?length_tabulate; lia).
    reflexivity.
  Qed.

  Lemma replace_in_map f x i : forall start count, (i < count)%nat ->
    let l := map f (seq start count) in
    firstn i l ++ x :: skipn (S i) l = map (updated f (start + i) x) (seq start count).
  Proof.
    induction i as [|i IH]; intros start [|count] inside; try lia; cbn [seq map firstn app];
      f_equal.
    - unfold updated. rewrite Nat.add_0_r, Nat.eqb_refl. reflexivity.
    - apply map_ext_in. intros j ?%in_seq. unfold updated.
      destruct (Nat.eqb_spec j (start + 0)); [lia|reflexivity].
    - unfold updated. destruct (Nat.eqb_spec start (start + S i)); [lia|reflexivity].
    - rewrite <- Nat.add_succ_comm. apply IH. lia.
  Qed.

  Lemma set_tabulate n f i x : (i <= n)%nat ->
    slice_set (tabulate n f) (Z.of_nat i) x = Some (tabulate n (updated f i x)).
  Proof.
    intros. unfold slice_set. rewrite get_tabulate, Nat2Z.id by assumption.
    apply (f_equal Some), (replace_in_map f x i O). lia.
  Qed.

  Lemma get_updated n f i x : (i <= n)%nat ->
    slice_get (tabulate n (updated f i x)) (Z.of_nat i) = Some x.
  Proof.
    intros. rewrite get_tabulate by assumption. unfold updated. rewrite Nat.eqb_refl. reflexivity.
  Qed.

  Lemma set_updated n f i x y : (i <= n)%nat ->
    slice_set (tabulate n (updated f i x)) (Z.of_nat i) y = Some (tabulate n (updated f i y)).
  Proof.
    intros. rewrite set_tabulate by assumption. apply f_equal, tabulate_ext. intros j _.
    unfold updated. destruct (j =? i); reflexivity.
  Qed.

  Lemma make_tabulate (x : X) n : slice_make x (int_card n) = Some (tabulate n (fun _ => x)).
  Proof.
    unfold slice_make, int_card, tabulate. rewrite Nat2Z.id. apply (f_equal Some).
    generalize O. induction (S n); intros; cbn; f_equal; auto.
  Qed.
End Slices.

Lemma repeat_tabulate {X} (x : X) n : slices_Repeat [x] (int_card n) = Some (tabulate n (fun _ => x)).
Proof.
  unfold slices_Repeat. rewrite make_tabulate. cbn [bind]. f_equal.
  unfold tabulate. induction (seq 0 (S n)); cbn; congruence.
Qed.

Lemma min_tabulate n f : slices_Min (tabulate n f) = Some (Min n f).
Proof.
  induction n as [|n IH]; [reflexivity|]. rewrite tabulate_S.
  destruct (tabulate n f); [discriminate|]. injection IH as IH.
  cbn [slices_Min app Min]. rewrite fold_left_app, IH, op_min_eq. reflexivity.
Qed.

Lemma max_tabulate n f : slices_Max (tabulate n f) = Some (Max n f).
Proof.
  induction n as [|n IH]; [reflexivity|]. rewrite tabulate_S.
  destruct (tabulate n f); [discriminate|]. injection IH as IH.
  cbn [slices_Max app Max]. rewrite fold_left_app, IH, op_max_eq. reflexivity.
Qed.

Lemma before_argmax n (f : nat -> R) i : (i < argmax n f)%nat -> f i < f (argmax n f).
Proof.
  induction n as [|n IH]; cbn; [lia|]. destruct Rlt_dec as [greater|]; [|exact IH].
  intros. rewrite argmax_is_Max in greater. pose proof (Max_ge n f i ltac:(lia)). lra.
Qed.

Lemma index_first f k : (forall i, (i < k)%nat -> f i <> f k) ->
  forall count start, (start <= k < start + count)%nat ->
  index_from (Z.of_nat start) (map f (seq start count)) (f k) = Z.of_nat k.
Proof.
  intros first. induction count as [|count IH]; intros start inside; [lia|].
  cbn [seq map index_from]. unfold float_equal at 1.
  destruct (Nat.eq_dec start k) as [->|], Req_EM_T as [same|]; try congruence.
  - destruct (first start); [lia|exact same].
  - rewrite <- (IH (S start)) by lia. f_equal. lia.
Qed.

Lemma index_tabulate n f : slices_Index (tabulate n f) (Max n f) = Some (Z.of_nat (argmax n f)).
Proof.
  rewrite <- argmax_is_Max. apply (f_equal Some), (index_first f _) with (start := O).
  - intros i ?%before_argmax. lra.
  - pose proof (argmax_le n f). lia.
Qed.

(** * Maps *)

Section Maps.
  Context {X : Type}.
  Implicit Types x y zero : X.

  Lemma get_key zero x m k : map_get zero (Some (with_key m k x)) k = x.
  Proof. unfold map_get, with_key; cbn. rewrite Z.eqb_refl. reflexivity. Qed.

  Lemma get_other_key zero x m k j : j <> k ->
    map_get zero (Some (with_key m k x)) j = map_get zero (Some m) j.
  Proof. intros other%Z.eqb_neq. unfold map_get, with_key; cbn. rewrite other. reflexivity. Qed.

  Lemma set_key x y m k : map_set (Some (with_key m k x)) k y = Some (Some (with_key m k y)).
  Proof. cbn. do 2 f_equal. extensionality j. unfold with_key. destruct (j =? k)%Z; reflexivity. Qed.

  (** The map that a countdown from [top] has filled with f 0, ..., f (n-1). *)
  Fixpoint filled_down (top : Z) (f : nat -> X) (n : nat) : Z -> option X :=
    match n with
    | O => fun _ => None
    | S k => with_key (filled_down top f k) (top - Z.of_nat k) (f k)
    end.

  Lemma filled_down_S top f n u : u = (top - Z.of_nat n)%Z ->
    filled_down top f (S n) = with_key (filled_down top f n) u (f n).
  Proof. intros ->. reflexivity. Qed.

  Lemma find_filled k top f n u : (k < n)%nat -> u = (top - Z.of_nat k)%Z ->
    map_find (Some (filled_down top f n)) u = Some (f k).
  Proof.
    intros inside ->. induction n as [|n IH]; [lia|]. cbn [map_find bind filled_down].
    unfold with_key.
    destruct (Z.eqb_spec (top - Z.of_nat k) (top - Z.of_nat n)); [do 2 f_equal|apply IH]; lia.
  Qed.

  Lemma get_filled k zero top f n u : (k < n)%nat -> u = (top - Z.of_nat k)%Z ->
    map_get zero (Some (filled_down top f n)) u = f k.
  Proof. intros. unfold map_get. rewrite (find_filled k) by assumption. reflexivity. Qed.
End Maps.

(** * Loops. In each lemma, [state i] holds the loop's variables before round i. *)

Lemma for_each_app {I X} (l l' : list I) body : forall x : X,
  for_each (l ++ l') x body = let* y := for_each l x body in for_each l' y body.
Proof. induction l as [|i l IH]; intros; cbn; [|destruct body; cbn]; auto. Qed.

Lemma count_rounds {I X} (item : nat -> I) (state : nat -> X) body n :
  (forall i, (i < n)%nat -> body (item i) (state i) = Some (state (S i))) ->
  for_each (map item (seq 0 n)) (state O) body = Some (state n).
Proof.
  induction n as [|n IH]; intros round; [reflexivity|].
  rewrite seq_S, map_app, for_each_app, IH by auto. cbn. rewrite round by lia. reflexivity.
Qed.

Lemma count_up {X} (state : nat -> X) n body x : x = state O ->
  (forall i, (i < n)%nat -> body (Z.of_nat i) (state i) = Some (state (S i))) ->
  for_each (upto (Z.of_nat n)) x body = Some (state n).
Proof. intros ->. unfold upto. rewrite Nat2Z.id. apply count_rounds. Qed.

Lemma count_down {X} (state : nat -> X) n high low body x :
  x = state O -> n = Z.to_nat (high + 1 - low) ->
  (forall i, (i < n)%nat -> body (high - Z.of_nat i)%Z (state i) = Some (state (S i))) ->
  for_each (down_from high low) x body = Some (state n).
Proof. intros -> ->. unfold down_from, upto. rewrite map_map. apply count_rounds. Qed.

(** The same, for a loop that has a return statement but never reaches it. *)
Lemma count_down_until {X Y} (state : nat -> X) n high low (body : Z -> X -> option (Y + X)) x :
  x = state O -> n = Z.to_nat (high + 1 - low) ->
  (forall i, (i < n)%nat -> body (high - Z.of_nat i)%Z (state i) = Some (inr (state (S i)))) ->
  for_each_until (down_from high low) x body = Some (inr (state n)).
Proof.
  intros -> count round. unfold down_from, upto. rewrite <- count, map_map.
  enough (forall k i, (i + k = n)%nat ->
    for_each_until (map (fun i => high - Z.of_nat i)%Z (seq i k)) (state i) body
    = Some (inr (state n))) by auto.
  induction k as [|k IH]; intros i sum; cbn; [do 3 f_equal; lia|].
  rewrite round by lia. apply IH. lia.
Qed.

(** A loop whose round i replaces element i of a slice, which lies inside the variables [wrap]. *)
Lemma fill_slice {X Y} (wrap : list Y -> X) n (old new : nat -> Y) body :
  (forall i f, (i <= n)%nat ->
     body (Z.of_nat i) (wrap (tabulate n (updated f i (old i))))
     = Some (wrap (tabulate n (updated f i (new i))))) ->
  for_each (upto (int_card n)) (wrap (tabulate n old)) body = Some (wrap (tabulate n new)).
Proof.
  intros round. pose (mixed i j := if j <? i then new j else old j). unfold int_card.
  rewrite (count_up (fun i => wrap (tabulate n (mixed i)))); [|reflexivity|].
  - do 2 f_equal. apply tabulate_ext. intros j ?. unfold mixed.
    destruct (Nat.ltb_spec j (S n)); [reflexivity|lia].
  - intros i inside. etransitivity; [|etransitivity; [apply (round i (mixed i)); lia|]];
      do 2 f_equal; apply tabulate_ext; intros j _; unfold updated, mixed;
      destruct (Nat.eqb_spec j i), (Nat.ltb_spec j i), (Nat.ltb_spec j (S i)); subst; auto; lia.
Qed.

(** * Numbers *)

Lemma less_spec x y : BoolSpec (x < y) (y <= x) (float_less x y).
Proof. unfold float_less. destruct Rlt_dec; constructor; lra. Qed.

Lemma at_most_spec x y : BoolSpec (x <= y) (y < x) (float_at_most x y).
Proof. unfold float_at_most. destruct Rle_dec; constructor; lra. Qed.

Lemma equal_spec x y : BoolSpec (x = y) (x <> y) (float_equal x y).
Proof. unfold float_equal. destruct Req_EM_T; constructor; assumption. Qed.

Lemma div_defined x y : y <> 0 -> float_div x y = Some (x / y).
Proof. unfold float_div. destruct Req_EM_T; tauto. Qed.

Lemma sqrt_defined x : 0 <= x -> math_Sqrt x = Some (sqrt x).
Proof. unfold math_Sqrt. destruct Rle_dec; tauto. Qed.

Lemma log_defined x : 0 < x -> math_Log x = Some (ln x).
Proof. unfold math_Log. destruct Rlt_dec; tauto. Qed.

Lemma in_range_true n i : (i <= n)%nat -> in_range n (Z.of_nat i) = true.
Proof. intros. apply andb_true_intro. rewrite Z.leb_le, Z.ltb_lt. unfold int_card. lia. Qed.
