(** The arithmetic of the real numbers: finite sums, extrema, span and clipping. *)
From Coq Require Export Reals Lra Lia List.
From Coq Require Import FunctionalExtensionality.
From Spanclip Require Export Ops.
Export ListNotations.
#[global] Open Scope R_scope.

#[global] Instance real_ops : Ops R := {|
  op_zero := 0;
  op_one := 1;
  op_add := Rplus;
  op_sub := Rminus;
  op_mul := Rmult;
  op_div := Rdiv;
  op_sqrt := sqrt;
  op_less := fun x y => if Rlt_dec x y then true else false
|}.

(** The number of indices in 0..n. *)
Definition card (n : nat) : R := INR (S n).

Lemma card_ge_1 n : 1 <= card n.
Proof. unfold card. rewrite S_INR. pose proof (pos_INR n). lra. Qed.

(** * From the operations to the usual notation *)

Lemma memo_eq {X} n (f : nat -> X) : memo n f = f.
Proof.
  extensionality i. unfold memo. rewrite nth_error_map.
  destruct (nth_error (seq 0 (S n)) i) as [j|] eqn:found; [|reflexivity].
  assert (inside : (i < length (seq 0 (S n)))%nat) by (apply nth_error_Some; congruence).
  rewrite seq_length in inside. apply nth_error_nth with (d := O) in found.
  rewrite seq_nth in found by exact inside. subst j. reflexivity.
Qed.

Lemma memo2_eq {X} n m (f : nat -> nat -> X) : memo2 n m f = f.
Proof. unfold memo2. rewrite memo_eq. extensionality i. apply memo_eq. Qed.

Lemma op_min_eq x y : op_min x y = Rmin x y.
Proof. unfold op_min, Rmin; cbn. destruct Rlt_dec, Rle_dec; lra. Qed.

Lemma op_max_eq x y : op_max x y = Rmax x y.
Proof. unfold op_max, Rmax; cbn. destruct Rlt_dec, Rle_dec; lra. Qed.

(** Rewrites the goal's operations as those of R, and drops each [memo]. *)
Ltac to_reals :=
  repeat (rewrite memo2_eq || rewrite memo_eq || rewrite op_min_eq || rewrite op_max_eq);
  cbn [op_zero op_one op_add op_sub op_mul op_div op_sqrt real_ops].

(** Linear arithmetic with minima, maxima and absolute values, by cases. *)
Ltac by_cases :=
  rewrite ?op_min_eq, ?op_max_eq in *; unfold Rmin, Rmax, Rabs in *;
  repeat destruct Rle_dec; repeat destruct Rcase_abs; lra.

Lemma Rabs_le_iff x c : Rabs x <= c <-> - c <= x <= c.
Proof. split; intros; by_cases. Qed.

(** * Sums *)

Lemma Sum_S n (f : nat -> R) : Sum (S n) f = Sum n f + f (S n).
Proof. reflexivity. Qed.

Lemma Sum_le n f g : (forall i, (i <= n)%nat -> f i <= g i) -> Sum n f <= Sum n g.
Proof. induction n; intros below; cbn; [|apply Rplus_le_compat]; auto. Qed.

Lemma Sum_ext n (f g : nat -> R) : (forall i, (i <= n)%nat -> f i = g i) -> Sum n f = Sum n g.
Proof. induction n; intros same; cbn; [|f_equal]; auto. Qed.

Lemma Sum_const n (c : R) : Sum n (fun _ => c) = card n * c.
Proof. unfold card. induction n; [cbn; ring|]. rewrite Sum_S, IHn, (S_INR (S n)). ring. Qed.

Lemma Sum_zero n : Sum n (fun _ => 0) = 0.
Proof. rewrite Sum_const. ring. Qed.

Lemma Sum_add n f g : Sum n (fun i => f i + g i) = Sum n f + Sum n g.
Proof. induction n; cbn; [|rewrite IHn]; ring. Qed.

Lemma Sum_sub n f g : Sum n (fun i => f i - g i) = Sum n f - Sum n g.
Proof. induction n; cbn; [|rewrite IHn]; ring. Qed.

Lemma Sum_scale n c f : Sum n (fun i => c * f i) = c * Sum n f.
Proof. induction n; cbn; [|rewrite IHn]; ring. Qed.

Lemma Sum_scale_r n c f : Sum n (fun i => f i * c) = Sum n f * c.
Proof. induction n; cbn; [|rewrite IHn]; ring. Qed.

Lemma Sum_nonneg n f : (forall i, (i <= n)%nat -> 0 <= f i) -> 0 <= Sum n f.
Proof. intros nonneg. rewrite <- (Sum_zero n). apply Sum_le, nonneg. Qed.

Lemma Sum_swap n m (f : nat -> nat -> R) :
  Sum n (fun i => Sum m (fun j => f i j)) = Sum m (fun j => Sum n (fun i => f i j)).
Proof. induction n; cbn; [|rewrite IHn, Sum_add]; reflexivity. Qed.

Lemma Sum_single n (f : nat -> R) k :
  (k <= n)%nat -> Sum n (fun i => if i =? k then f i else 0) = f k.
Proof.
  induction 1 as [|n below IH].
  - destruct k as [|k]; [reflexivity|].
    rewrite Sum_S, Nat.eqb_refl, (Sum_ext _ _ (fun _ => 0)), Sum_zero; [ring|].
    intros i Hi. destruct (Nat.eqb_spec i (S k)); [lia|reflexivity].
  - rewrite Sum_S, IH. destruct (Nat.eqb_spec (S n) k); [lia|ring].
Qed.

Lemma Sum_ge_term n f k : (forall i, (i <= n)%nat -> 0 <= f i) -> (k <= n)%nat -> f k <= Sum n f.
Proof.
  intros nonneg Hk. rewrite <- (Sum_single n f k Hk). apply Sum_le.
  intros i Hi. destruct (i =? k); [lra|auto].
Qed.

Lemma dot_eq n x y : dot n x y = Sum n (fun i => x i * y i).
Proof. reflexivity. Qed.

(** * Extrema *)

Lemma Max_ge n f i : (i <= n)%nat -> f i <= Max n f.
Proof. induction 1; [destruct i|]; cbn [Max]; by_cases. Qed.

Lemma Min_le n f i : (i <= n)%nat -> Min n f <= f i.
Proof. induction 1; [destruct i|]; cbn [Min]; by_cases. Qed.

Lemma argmax_le {F} {ops : Ops F} n (f : nat -> F) : (argmax n f <= n)%nat.
Proof. induction n; cbn [argmax]; [|destruct op_less]; lia. Qed.

Lemma argmax_is_Max {F} {ops : Ops F} n (f : nat -> F) : f (argmax n f) = Max n f.
Proof.
  induction n; [reflexivity|]. cbn [argmax Max]. unfold op_max. rewrite IHn.
  destruct op_less; auto.
Qed.

Lemma Max_attained n (f : nat -> R) : exists i, (i <= n)%nat /\ Max n f = f i.
Proof. exists (argmax n f). split; [apply argmax_le|symmetry; apply argmax_is_Max]. Qed.

Lemma Min_attained n (f : nat -> R) : exists i, (i <= n)%nat /\ Min n f = f i.
Proof.
  induction n as [|n (i & Hi & least)]; [exists O; auto|].
  cbn [Min]. unfold op_min. destruct op_less; eauto.
Qed.

Lemma Max_le n f c : (forall i, (i <= n)%nat -> f i <= c) -> Max n f <= c.
Proof. destruct (Max_attained n f) as (i & Hi & ->). auto. Qed.

Lemma Min_ge n f c : (forall i, (i <= n)%nat -> c <= f i) -> c <= Min n f.
Proof. destruct (Min_attained n f) as (i & Hi & ->). auto. Qed.

Lemma Max_mono n f g : (forall i, (i <= n)%nat -> f i <= g i) -> Max n f <= Max n g.
Proof. intros below. apply Max_le. intros i Hi. apply Rle_trans with (g i); auto using Max_ge. Qed.

Lemma Min_mono n f g : (forall i, (i <= n)%nat -> f i <= g i) -> Min n f <= Min n g.
Proof. intros below. apply Min_ge. intros i Hi. apply Rle_trans with (f i); auto using Min_le. Qed.

Lemma Max_const n (c : R) : Max n (fun _ => c) = c.
Proof. destruct (Max_attained n (fun _ => c)) as (_ & _ & ->). reflexivity. Qed.

Lemma Min_const n (c : R) : Min n (fun _ => c) = c.
Proof. destruct (Min_attained n (fun _ => c)) as (_ & _ & ->). reflexivity. Qed.

(** * Span and clipping *)

Definition span (n : nat) (V : nat -> R) : R := Max n V - Min n V.

Lemma span_nonneg n V : 0 <= span n V.
Proof. unfold span. generalize (Max_ge n V n (le_n n)) (Min_le n V n (le_n n)). lra. Qed.

Lemma span_const n c : span n (fun _ => c) = 0.
Proof. unfold span. rewrite Max_const, Min_const. ring. Qed.

Lemma span_ge n V i j : (i <= n)%nat -> (j <= n)%nat -> V i - V j <= span n V.
Proof. intros Hi Hj. unfold span. generalize (Max_ge n V i Hi) (Min_le n V j Hj). lra. Qed.

Lemma span_le n V c :
  (forall i j, (i <= n)%nat -> (j <= n)%nat -> V i - V j <= c) -> span n V <= c.
Proof.
  unfold span.
  destruct (Max_attained n V) as (i & Hi & ->), (Min_attained n V) as (j & Hj & ->). auto.
Qed.

Lemma span_range n V H i : span n V <= H -> (i <= n)%nat -> Min n V <= V i <= Min n V + H.
Proof. unfold span. intros narrow Hi. generalize (Max_ge n V i Hi) (Min_le n V i Hi). lra. Qed.

Lemma clip_eq n H V s : clip n H V s = Rmin (V s) (Min n V + H).
Proof. unfold clip. to_reals. reflexivity. Qed.

Lemma clip_le n H V s : clip n H V s <= V s.
Proof. rewrite clip_eq. apply Rmin_l. Qed.

Lemma clip_span n H V : 0 <= H -> span n (clip n H V) <= H.
Proof.
  intros H_nonneg. apply span_le. intros i j _ Hj. rewrite !clip_eq.
  pose proof (Min_le n V j Hj). by_cases.
Qed.

(** Clipping keeps V above any function whose span is at most H. *)
Lemma clip_above n H U V :
  span n U <= H -> (forall s, (s <= n)%nat -> U s <= V s) ->
  forall s, (s <= n)%nat -> U s <= clip n H V s.
Proof.
  intros narrow below s Hs. rewrite clip_eq. apply Rmin_glb; [auto|].
  generalize (span_range n U H s narrow Hs) (Min_mono n U V below). lra.
Qed.

Lemma cap_eq gamma : cap gamma = 1 / (1 - gamma).
Proof. reflexivity. Qed.

Lemma cap_fixed gamma : gamma < 1 -> (1 - gamma) * cap gamma = 1.
Proof. intros. rewrite cap_eq. field. lra. Qed.

Lemma cap_ge_1 gamma : 0 <= gamma < 1 -> 1 <= cap gamma.
Proof. intros range. pose proof (cap_fixed gamma (proj2 range)). nra. Qed.
