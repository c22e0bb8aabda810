(** A linear function on the cube [0,H]^S is greatest at one of its 2^S corners.
    So a union bound over those covers every value function of span H. *)
From Spanclip Require Export Sums.

(** The 0-1 vectors on the indices below [k]. *)
Fixpoint corners (k : nat) : list (nat -> R) :=
  match k with
  | O => [fun _ => 0]
  | S j =>
      let ending b := map (fun c i => if i =? j then b else c i) (corners j) in
      ending 0 ++ ending 1
  end.

Lemma corners_count k : INR (length (corners k)) = 2 ^ k.
Proof.
  induction k as [|k IH]; [reflexivity|]. cbn [corners].
  rewrite app_length, !map_length, plus_INR, IH. cbn. ring.
Qed.

Lemma corner_range k : forall c, In c (corners k) -> forall i, 0 <= c i <= 1.
Proof.
  induction k as [|k IH]; intros c member i.
  - destruct member as [<-|[]]. lra.
  - apply in_app_or in member.
    destruct member as [(e & <- & He)%in_map_iff|(e & <- & He)%in_map_iff];
      destruct (i =? k); auto; lra.
Qed.

Lemma corner_of (f : nat -> bool) k :
  exists c, In c (corners k) /\ forall i, (i < k)%nat -> c i = if f i then 1 else 0.
Proof.
  induction k as [|k (c & member & agrees)]; [eexists; split; [left; reflexivity|lia]|].
  exists (fun i => if i =? k then (if f k then 1 else 0) else c i). split.
  - apply in_or_app. destruct (f k); [right|left]; apply in_map_iff; eauto.
  - intros i Hi. destruct (Nat.eqb_spec i k) as [->|]; [reflexivity|apply agrees; lia].
Qed.

Lemma best_corner n (q : nat -> R) :
  exists c, In c (corners (S n)) /\
    forall H V, (forall i, (i <= n)%nat -> 0 <= V i <= H) ->
      Sum n (fun i => q i * V i) <= H * Sum n (fun i => q i * c i).
Proof.
  destruct (corner_of (fun i => if Rlt_dec 0 (q i) then true else false) (S n)) as (c & member & agrees).
  exists c. split; [exact member|]. intros H V range. rewrite <- Sum_scale. apply Sum_le.
  intros i Hi. rewrite agrees by lia. specialize (range i Hi). destruct Rlt_dec; nra.
Qed.

(** If q sums to 0, then only the span of V matters, and -V has the same span.
    So a one-sided bound at each corner gives a two-sided bound for every V. *)
Theorem corners_suffice n (q : nat -> R) bound :
  Sum n q = 0 -> (forall c, In c (corners (S n)) -> Sum n (fun i => q i * c i) <= bound) ->
  forall H V, span n V <= H -> Rabs (Sum n (fun i => q i * V i)) <= H * bound.
Proof.
  intros balanced at_corners H V narrow. pose proof (span_nonneg n V).
  destruct (best_corner n q) as (c & member & best). specialize (at_corners c member).
  assert (affine : forall a b, Sum n (fun i => q i * (a + b * V i)) = b * Sum n (fun i => q i * V i)).
  { intros a b. rewrite <- (Rplus_0_l (b * _)), <- (Rmult_0_r a), <- balanced, <- !Sum_scale, <- Sum_add.
    apply Sum_ext. intros. ring. }
  pose proof (fun i => span_range n V H i narrow) as range.
  assert (upper : Sum n (fun i => q i * (- Min n V + 1 * V i)) <= H * Sum n (fun i => q i * c i)).
  { apply best. intros i Hi%range. lra. }
  assert (lower : Sum n (fun i => q i * (Min n V + H + -1 * V i)) <= H * Sum n (fun i => q i * c i)).
  { apply best. intros i Hi%range. lra. }
  rewrite affine in upper, lower. apply Rabs_le. nra.
Qed.
