(** Probability as a finite sum over a tree.

    A history lists the outcomes so far, newest first; each lies in 0..n. The
    distribution of the next outcome after history [h] is [law h]. An event is
    any proposition about a history. *)
From Coq Require Import Classical.
From Spanclip Require Export Sums.

(** * One draw *)

Definition distribution (n : nat) (p : nat -> R) : Prop :=
  (forall i, (i <= n)%nat -> 0 <= p i) /\ Sum n p = 1.

Definition mean (n : nat) (p f : nat -> R) : R := Sum n (fun i => p i * f i).

Lemma mean_ext n p f g : (forall i, (i <= n)%nat -> f i = g i) -> mean n p f = mean n p g.
Proof. intros same. apply Sum_ext. intros i Hi. rewrite same; auto. Qed.

Lemma mean_add n p f g : mean n p (fun i => f i + g i) = mean n p f + mean n p g.
Proof. unfold mean. rewrite <- Sum_add. apply Sum_ext. intros. ring. Qed.

Lemma mean_sub n p f g : mean n p (fun i => f i - g i) = mean n p f - mean n p g.
Proof. unfold mean. rewrite <- Sum_sub. apply Sum_ext. intros. ring. Qed.

Lemma mean_scale n p c f : mean n p (fun i => c * f i) = c * mean n p f.
Proof. unfold mean. rewrite <- Sum_scale. apply Sum_ext. intros. ring. Qed.

Section Mean.
  Context {n : nat} {p : nat -> R} (p_distribution : distribution n p).

  Lemma mean_const c : mean n p (fun _ => c) = c.
  Proof. unfold mean. rewrite Sum_scale_r, (proj2 p_distribution). ring. Qed.

  Lemma mean_affine a b f : mean n p (fun i => a + b * f i) = a + b * mean n p f.
  Proof. rewrite mean_add, mean_const, mean_scale. reflexivity. Qed.

  Lemma mean_le_on_support f g :
    (forall i, (i <= n)%nat -> 0 < p i -> f i <= g i) -> mean n p f <= mean n p g.
  Proof.
    intros below. apply Sum_le. intros i Hi.
    destruct (proj1 p_distribution i Hi) as [positive| <-]; [|lra].
    apply Rmult_le_compat_l; [lra|auto].
  Qed.

  Lemma mean_le f g : (forall i, (i <= n)%nat -> f i <= g i) -> mean n p f <= mean n p g.
  Proof. auto using mean_le_on_support. Qed.

  Lemma mean_le_affine a b g f :
    (forall i, (i <= n)%nat -> f i <= a + b * g i) -> mean n p f <= a + b * mean n p g.
  Proof. rewrite <- mean_affine. apply mean_le. Qed.

  Lemma mean_le_shift c f g :
    (forall i, (i <= n)%nat -> f i <= g i + c) -> mean n p f <= mean n p g + c.
  Proof. intros below. rewrite <- (mean_const c), <- mean_add. apply mean_le, below. Qed.

  Lemma mean_le_const c f : (forall i, (i <= n)%nat -> f i <= c) -> mean n p f <= c.
  Proof. intros below. rewrite <- (mean_const c). apply mean_le, below. Qed.

  Lemma mean_ge_const c f : (forall i, (i <= n)%nat -> c <= f i) -> c <= mean n p f.
  Proof. intros above. rewrite <- (mean_const c). apply mean_le, above. Qed.

  Lemma mean_range f : Min n f <= mean n p f <= Max n f.
  Proof. split; [apply mean_ge_const, Min_le|apply mean_le_const, Max_ge]. Qed.
End Mean.

(** * Histories *)

Notation history := (list nat) (only parsing).

(** Every outcome lies in 0..n. *)
Fixpoint valid (n : nat) (h : history) : Prop :=
  match h with [] => True | s :: past => (s <= n)%nat /\ valid n past end.

(** [E] holds of [h] and of every earlier history. *)
Fixpoint always (E : history -> Prop) (h : history) : Prop :=
  E h /\ match h with [] => True | _ :: past => always E past end.

(** The sum of [f past s] over the steps of [h], each from [past] to [s :: past]. *)
Fixpoint along (f : history -> nat -> R) (h : history) : R :=
  match h with [] => 0 | s :: past => along f past + f past s end.

Lemma always_now E h : always E h -> E h.
Proof. destruct h; intros [now _]; exact now. Qed.

Lemma always_mono n (E G : history -> Prop) h :
  (forall k, valid n k -> (length k <= length h)%nat -> always E k -> G k) ->
  valid n h -> always E h -> always G h.
Proof.
  induction h as [|s h IH]; intros implies Hh holds; (split; [apply implies; auto|]); [exact I|].
  apply IH; [|apply Hh|apply holds]. intros k Hk short. apply implies; cbn; auto.
Qed.

Lemma always_sure n (E : history -> Prop) h : (forall k, valid n k -> E k) -> valid n h -> always E h.
Proof. intros sure. induction h; intros Hh; split; auto. apply IHh, Hh. Qed.

Lemma always_and E G h : always E h -> always G h -> always (fun k => E k /\ G k) h.
Proof. induction h; cbn; tauto. Qed.

Lemma always_forall {X} (D : X -> Prop) (E : X -> history -> Prop) h :
  (forall x, D x -> always (E x) h) -> always (fun k => forall x, D x -> E x k) h.
Proof.
  induction h; intros each; (split; [intros x Hx; apply (each x Hx)|]); [exact I|].
  apply IHh. intros x Hx. apply (each x Hx).
Qed.

Lemma along_add f g h : along (fun k s => f k s + g k s) h = along f h + along g h.
Proof. induction h; cbn; lra. Qed.

Lemma along_scale c f h : along (fun k s => c * f k s) h = c * along f h.
Proof. induction h; cbn; lra. Qed.

Lemma along_const c h : along (fun _ _ => c) h = INR (length h) * c.
Proof. induction h; cbn [along length]; [cbn|rewrite S_INR]; lra. Qed.

Lemma along_ext f g h : (forall k s, f k s = g k s) -> along f h = along g h.
Proof. intros same. induction h; cbn; congruence. Qed.

Lemma along_le n f g h :
  (forall k s, valid n k -> (s <= n)%nat -> f k s <= g k s) -> valid n h -> along f h <= along g h.
Proof. intros below. induction h; cbn; [lra|]. intros [Hs Hh]. apply Rplus_le_compat; auto. Qed.

(** * Expectation and probability *)

(** 1 if [A] holds, and else 0. [sig_not_dec] is an axiom of the standard reals. *)
Definition indicator (A : Prop) : R := if ClassicalDedekindReals.sig_not_dec A then 1 else 0.

Lemma indicator_cases A : A /\ indicator A = 1 \/ ~ A /\ indicator A = 0.
Proof. unfold indicator. destruct ClassicalDedekindReals.sig_not_dec; tauto. Qed.

(** Replaces each indicator of the goal by 0 or 1. *)
Ltac split_indicators :=
  repeat match goal with
  | |- context [indicator ?A] => destruct (indicator_cases A) as [[? ->]|[? ->]]
  end.

(** The expectation of [f] over the histories of length [T]. *)
Fixpoint expect (n : nat) (law : history -> nat -> R) (T : nat) (f : history -> R) : R :=
  match T with
  | O => f []
  | S t => expect n law t (fun h => mean n (law h) (fun s => f (s :: h)))
  end.

Definition Pr (n : nat) (law : history -> nat -> R) (T : nat) (E : history -> Prop) : R :=
  expect n law T (fun h => indicator (E h)).

Definition is_law (n : nat) (law : history -> nat -> R) : Prop :=
  forall h, valid n h -> distribution n (law h).

(** Every step of [h] has a probability above 0. *)
Fixpoint possible (law : history -> nat -> R) (h : history) : Prop :=
  match h with [] => True | s :: past => 0 < law past s /\ possible law past end.

Section Tree.
  Context {n : nat} {law : history -> nat -> R} (lawful : is_law n law).
  Notation expect := (expect n law).
  Notation Pr := (Pr n law).

  Lemma expect_le_on_support T : forall f g,
    (forall h, valid n h -> length h = T -> possible law h -> f h <= g h) ->
    expect T f <= expect T g.
  Proof.
    induction T as [|T IH]; intros f g below; [apply below; cbn; auto|].
    apply IH. intros h Hh len can. apply (mean_le_on_support (lawful h Hh)).
    intros s Hs positive. apply below; cbn; auto.
  Qed.

  Lemma expect_le T f g :
    (forall h, valid n h -> length h = T -> f h <= g h) -> expect T f <= expect T g.
  Proof. auto using expect_le_on_support. Qed.

  Lemma expect_ext T f g :
    (forall h, valid n h -> length h = T -> f h = g h) -> expect T f = expect T g.
  Proof. intros same. apply Rle_antisym; apply expect_le; intros; rewrite same; auto; lra. Qed.

  Lemma expect_const T c : expect T (fun _ => c) = c.
  Proof.
    induction T as [|T IH]; [reflexivity|]. etransitivity; [|exact IH].
    apply (expect_ext T). intros h Hh _. apply (mean_const (lawful h Hh)).
  Qed.

  Lemma expect_add T : forall f g, expect T (fun h => f h + g h) = expect T f + expect T g.
  Proof.
    induction T as [|T IH]; intros f g; [reflexivity|]. cbn. rewrite <- IH.
    apply expect_ext. intros. apply mean_add.
  Qed.

  Lemma expect_scale T c : forall f, expect T (fun h => c * f h) = c * expect T f.
  Proof.
    induction T as [|T IH]; intros f; [reflexivity|]. cbn. rewrite <- IH.
    apply expect_ext. intros. apply mean_scale.
  Qed.

  Definition supermartingale (Z : history -> R) : Prop :=
    forall h, valid n h -> mean n (law h) (fun s => Z (s :: h)) <= Z h.

  Lemma expect_supermartingale Z T : supermartingale Z -> expect T Z <= Z [].
  Proof.
    intros falls. induction T as [|T IH]; [apply Rle_refl|].
    eapply Rle_trans; [|exact IH]. apply (expect_le T). auto.
  Qed.

  Lemma Pr_range T E : 0 <= Pr T E <= 1.
  Proof.
    rewrite <- (expect_const T 0) at 1. rewrite <- (expect_const T 1).
    split; apply expect_le; intros; split_indicators; lra.
  Qed.

  Lemma Pr_mono_on_support T (E G : history -> Prop) :
    (forall h, valid n h -> length h = T -> possible law h -> E h -> G h) -> Pr T E <= Pr T G.
  Proof.
    intros implies. apply expect_le_on_support. intros h Hh len can.
    specialize (implies h Hh len can). split_indicators; tauto || lra.
  Qed.

  Lemma Pr_mono T (E G : history -> Prop) :
    (forall h, valid n h -> length h = T -> E h -> G h) -> Pr T E <= Pr T G.
  Proof. auto using Pr_mono_on_support. Qed.

  Lemma Pr_sure T (E : history -> Prop) : (forall h, valid n h -> length h = T -> E h) -> Pr T E = 1.
  Proof.
    intros sure. rewrite <- (expect_const T 1). apply expect_ext. intros h Hh len.
    specialize (sure h Hh len). split_indicators; tauto.
  Qed.

  Lemma Pr_not T E : Pr T (fun h => ~ E h) = 1 - Pr T E.
  Proof.
    enough (Pr T (fun h => ~ E h) + Pr T E = 1) by lra.
    unfold Probability.Pr. rewrite <- expect_add, <- (expect_const T 1).
    apply expect_ext. intros. split_indicators; tauto || lra.
  Qed.

  (** ** Events of probability at least 1 - δ, and the union bound *)

  Lemma likely_mono T delta (E G : history -> Prop) :
    1 - delta <= Pr T E -> (forall h, valid n h -> length h = T -> E h -> G h) ->
    1 - delta <= Pr T G.
  Proof. intros likely implies. eapply Rle_trans; [exact likely|apply Pr_mono, implies]. Qed.

  Lemma likely_and T delta1 delta2 E G :
    1 - delta1 <= Pr T E -> 1 - delta2 <= Pr T G ->
    1 - (delta1 + delta2) <= Pr T (fun h => E h /\ G h).
  Proof.
    enough (Pr T E + Pr T G <= Pr T (fun h => E h /\ G h) + expect T (fun _ => 1))
      by (rewrite expect_const in *; lra).
    unfold Probability.Pr. rewrite <- !expect_add. apply expect_le.
    intros. split_indicators; tauto || lra.
  Qed.

  Lemma likely_all_in {X} T delta (E : X -> history -> Prop) (l : list X) :
    (forall x, In x l -> 1 - delta <= Pr T (E x)) ->
    1 - INR (length l) * delta <= Pr T (fun h => forall x, In x l -> E x h).
  Proof.
    induction l as [|y l IH]; intros each.
    - rewrite Pr_sure by easy. cbn. lra.
    - replace (INR (length (y :: l)) * delta) with (delta + INR (length l) * delta)
        by (cbn [length]; rewrite S_INR; ring).
      eapply likely_mono; [apply likely_and; [apply (each y)|apply IH]; cbn in *; auto|].
      intros h _ _ [first rest] x [<-|Hx]; auto.
  Qed.

  Lemma likely_all T delta (E : nat -> history -> Prop) m :
    (forall i, (i <= m)%nat -> 1 - delta <= Pr T (E i)) ->
    1 - card m * delta <= Pr T (fun h => forall i, (i <= m)%nat -> E i h).
  Proof.
    intros each. unfold card. rewrite <- (seq_length (S m) 0).
    eapply likely_mono; [apply (likely_all_in T delta E)|].
    - intros i Hi%in_seq. apply each. lia.
    - intros h _ _ all i Hi. apply all, in_seq. lia.
  Qed.
End Tree.
Arguments supermartingale : clear implicits.
