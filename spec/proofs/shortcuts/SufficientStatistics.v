(** Algorithm 2 needs its data only as counts: optimized/linear_regression.go.

    A sum over the steps is a sum over the distinct transitions, each times its count. That gives
    the Gram matrix. Line 9 is linear in the targets, so Λ⁻¹ can be applied once to each moment. *)
From Coq Require Import FunctionalExtensionality.
From Spanclip Require Export Shortcuts Ridge.

Lemma Sum_of_zeros n (f : nat -> R) : (forall i, f i = 0) -> Sum n f = 0.
Proof. intros zero. rewrite <- (Sum_zero n). apply Sum_ext. auto. Qed.

Section Counts.
  Variables (M : MDP) (nd : nat) (phi : nat -> nat -> vector) (lambda : R) (D : list transition).
  Hypothesis steps : Forall (is_step M) D.

  Lemma total_by_counts f : total f D =
    Sum (nS M) (fun s => Sum (nA M) (fun a => Sum (nS M) (fun s' =>
      times_seen D s a s' * f (s, a, s')))).
  Proof.
    generalize D steps. induction 1 as [|[[t b] t'] past (Ht & Hb & Ht') _ IH].
    - symmetry. do 3 (apply Sum_of_zeros; intro). apply Rmult_0_l.
    - rewrite total_cons, IH, <- (Sum_single _ (fun s => f (s, b, t')) t Ht), <- Sum_add.
      apply Sum_ext. intros s _.
      rewrite <- (Sum_single _ (fun a => if s =? t then f (s, a, t') else 0) b Hb), <- Sum_add.
      apply Sum_ext. intros a _.
      rewrite <- (Sum_single _ (fun s' => if a =? b then if s =? t then f (s, a, s') else 0 else 0)
                   t' Ht'), <- Sum_add.
      apply Sum_ext. intros s' _. unfold times_seen. cbn [fold_right].
      destruct (s =? t), (a =? b), (s' =? t'); cbn [andb]; ring.
  Qed.

  Theorem gram_from_counts :
    0 < lambda -> represents nd (gram_of nd lambda (features phi D)) (counted_gram M phi lambda D).
  Proof.
    intros positive. replace (counted_gram M phi lambda D) with (gram_matrix lambda (features phi D)).
    { apply gram_represents, positive. }
    extensionality i. extensionality j.
    transitivity (scalar lambda i j + total (fun e => feature phi e i * feature phi e j) D).
    - clear steps. induction D as [|[[s a] s'] past IH]; [cbn; ring|].
      rewrite total_cons, <- Rplus_assoc, <- IH. reflexivity.
    - rewrite total_by_counts. apply Rplus_eq_compat_l. do 2 (apply Sum_ext; intros).
      cbn [feature]. apply Sum_scale_r.
  Qed.

  Theorem weight_from_moments (G : gram R) (target : nat -> R) i :
    weight nd phi G D target i = Sum (nS M) (fun s' => target s' * solve nd G (moment M phi D s') i).
  Proof.
    rewrite weight_eq, solve_eq.
    rewrite (Sum_ext _ _ (fun s' => target s' * dot nd (inverse G i) (moment M phi D s')))
      by (intros; rewrite solve_eq; reflexivity).
    rewrite <- dot_Sum. apply dot_ext. intros j _. unfold weighted_sum. rewrite total_by_counts.
    rewrite (Sum_ext _ _ _ (fun s _ => Sum_swap _ _ _)), Sum_swap. apply Sum_ext. intros s' _.
    unfold moment. do 2 (rewrite <- Sum_scale; apply Sum_ext; intros). cbn [feature snd]. ring.
  Qed.
End Counts.
