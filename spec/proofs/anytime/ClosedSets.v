(** A closed set of states: the least value on it, means over it, and what its diameter gives. *)
From Coq Require Import Classical.
From Spanclip Require Export Communicating Anytime.

(** The least value of [f] on the states of C. *)
Definition least_on (M : MDP) (C : nat -> Prop) (f : nat -> R) : R :=
  Min (nS M) (fun s => indicator (C s) * f s + indicator (~ C s) * Max (nS M) f).

Lemma all_states_closed M offered : closed_class M offered (fun s => is_state M s).
Proof. split; [auto|exists O; lia|auto]. Qed.

(** A step to a state is as likely as any one outcome that leads there. *)
Lemma outcome_possible M (E : feedback M) s a o : is_state M s -> is_action M a ->
  (o <= last_outcome E)%nat -> 0 < outcome_chance E s a o -> 0 < P M s a (destination E o).
Proof.
  intros Hs Ha Ho positive. destruct (draws_from_M M E s a Hs Ha) as ([nonneg _] & _ & moves).
  rewrite <- (Sum_single (nS M) (P M s a)) by apply (outcome_range M E), Ho.
  set (there := fun i => if i =? destination E o then 1 else 0).
  rewrite (Sum_ext _ _ (fun i => P M s a i * there i))
    by (intros; unfold there; destruct (_ =? _); ring).
  change (0 < PV M there s a). rewrite <- moves.
  eapply Rlt_le_trans; [|apply (Sum_ge_term _ _ o); [|exact Ho]].
  - unfold there. rewrite Nat.eqb_refl. lra.
  - intros i Hi%nonneg. unfold there. destruct (_ =? _); lra.
Qed.

Section ClosedSets.
  Variables (M : MDP) (offered : nat -> nat -> bool) (C : nat -> Prop).
  Hypothesis closed : closed_class M offered C.
  Let states := closed_states M offered C closed.

  Lemma least_on_le f s : C s -> least_on M C f <= f s.
  Proof.
    intros inside. eapply Rle_trans; [apply Min_le, states, inside|]. cbv beta.
    split_indicators; tauto || lra.
  Qed.

  Lemma least_on_attained f : exists s, C s /\ least_on M C f = f s.
  Proof.
    destruct (closed_inhabited M offered C closed) as [s0 inside].
    generalize (least_on_le f s0 inside).
    unfold least_on.
    destruct (Min_attained (nS M) (fun s =>
      indicator (C s) * f s + indicator (~ C s) * Max (nS M) f))
      as (s & Hs & ->).
    pose proof (Max_ge _ f s0 (states s0 inside)).
    split_indicators; try tauto; intros; [exists s|exists s0]; split; auto; lra.
  Qed.

  Lemma lowest_on (f : nat -> R) : exists s0, C s0 /\ forall s, C s -> f s0 <= f s.
  Proof.
    destruct (least_on_attained f) as (s & inside & least). exists s. rewrite <- least.
    auto using least_on_le.
  Qed.

  Lemma PV_le_on s a c b f g : C s -> usable M offered s a ->
    (forall i, C i -> f i <= c + b * g i) ->
    PV M f s a <= c + b * PV M g s a.
  Proof.
    intros inside ok below. pose proof (P_distribution M s a (states s inside) (proj1 ok)) as dist.
    unfold PV. rewrite <- (mean_affine dist). apply (mean_le_on_support dist).
    intros i Hi positive. apply below, (closed_stays M offered C closed s a); assumption.
  Qed.

  (** The expected time d to reach z is the limit of the times that count at most T steps. *)
  Lemma hitting_time D z : diameter_at_most M offered C D -> C z ->
    exists d, (forall s, 0 <= d s) /\ d z = 0 /\ forall s, C s ->
      d s <= D /\ (s <> z -> exists a, usable M offered s a /\ 1 + PV M d s a <= d s).
  Proof.
    intros diameter goal. destruct (diameter z goal) as [route bounded].
    set (time := travel_time M route z).
    assert (step : forall T s, time (S T) s = if s =? z then 0 else 1 + PV M (time T) s (route s))
      by reflexivity.
    assert (grows : forall T s, C s -> time T s <= time (S T) s).
    { induction T as [|T IH]; intros s inside; destruct (bounded s inside) as [ok _];
        rewrite !(step _ s); (destruct (s =? z); [cbn; lra|]).
      - unfold PV, time. cbn [travel_time].
        rewrite (mean_const (P_distribution M s _ (states s inside) (proj1 ok))). lra.
      - lapply (PV_le_on s _ 0 1 (time T) (time (S T)) inside ok); [lra|]. intros i Hi%IH. lra. }
    assert (limit : forall s, {l | Un_cv (fun T => indicator (C s) * time T s) l}).
    { intros s. apply growing_cv.
      - intros T. specialize (grows T s). split_indicators; intuition lra.
      - exists (indicator (C s) * D). intros x [T ->]. split_indicators; [|lra].
        rewrite !Rmult_1_l. apply bounded. assumption. }
    set (d s := proj1_sig (limit s)).
    assert (converges : forall s, Un_cv (fun T => indicator (C s) * time T s) (d s))
      by (intros; apply proj2_sig).
    assert (above : forall T s, indicator (C s) * time T s <= d s).
    { intros T s. apply (growing_ineq (fun T => indicator (C s) * time T s)); [|apply converges].
      intros j. specialize (grows j s). split_indicators; intuition lra. }
    assert (constant : forall c, Un_cv (fun _ => c) c)
      by (intros c e ?; exists O; intros; rewrite R_dist_eq; lra).
    exists d. split; [intros s; generalize (above O s); cbn; lra|]. split.
    { apply (UL_sequence _ _ _ (converges z)), (Un_cv_ext (fun _ => 0)), constant.
      intros [|T]; cbn; rewrite ?Nat.eqb_refl; ring. }
    intros s inside.
    destruct (bounded s inside) as [ok within]. split.
    - refine (Rle_cv_lim _ (converges s) (constant D)). intros T. specialize (within T).
      unfold time. split_indicators; tauto || lra.
    - intros away%Nat.eqb_neq. exists (route s). split; [exact ok|].
      enough (PV M d s (route s) <= d s - 1) by lra.
      assert (means : Un_cv (fun T => PV M (fun i => indicator (C i) * time T i) s (route s))
        (PV M d s (route s))).
      { unfold PV, mean. generalize (nS M). intros last.
        induction last; cbn [Sum]; [|apply CV_plus; [assumption|]]; apply CV_mult; auto. }
      refine (Rle_cv_lim _ means (constant _)). intros T.
      eapply Rle_trans; [apply (PV_le_on s _ 0 1 _ (time T) inside ok); intros; split_indicators;
        tauto || lra|].
      generalize (above (S T) s). rewrite step, away. split_indicators; tauto || lra.
  Qed.

  Lemma gain_le_1 J v : optimal_among M offered J v -> J <= 1.
  Proof.
    intros optimal. destruct (Max_attained (nS M) v) as (s & Hs & highest).
    destruct (optimal s Hs) as [(a & [Ha _] & equation) _].
    generalize (mean_range (P_distribution M s a Hs Ha) v) (reward_range M s a Hs Ha).
    unfold PV in *. lra.
  Qed.

  (** v + 2d is least at z, since elsewhere a step lowers d by 1, and raises v by at most 1. *)
  Lemma span_le_diameter D v s z : diameter_at_most M offered C D ->
    (forall i a, C i -> usable M offered i a -> PV M v i a <= v i + 1) ->
    C s -> C z -> v z - v s <= 2 * D.
  Proof.
    intros diameter slow inside goal.
    destruct (hitting_time D z diameter goal) as (d & nonneg & _ & falls).
    destruct (lowest_on (fun i => v i + 2 * d i)) as (i & Hi & lowest).
    destruct (Nat.eq_dec i z) as [->|away];
      [generalize (lowest s inside) (nonneg z) (proj1 (falls s inside)); lra|].
    destruct (proj2 (falls i Hi) away) as (a & ok & closer).
    assert (PV M (fun j => -2 * d j) i a <= - (v i + 2 * d i) + 1 * PV M v i a) as high.
    { apply PV_le_on; auto. intros j Hj%lowest. lra. }
    unfold PV in high at 1. rewrite mean_scale in high. fold (PV M d i a) in high.
    generalize (slow i a Hi ok). lra.
  Qed.

  Lemma bias_span_le D J v s z : diameter_at_most M offered C D -> optimal_among M offered J v ->
    C s -> C z -> v z - v s <= 2 * D.
  Proof.
    intros diameter optimal. apply (span_le_diameter D v s z diameter). intros i a Hi%states ok.
    generalize (proj2 (optimal i Hi) a ok) (gain_le_1 J v optimal)
      (reward_range M i a Hi (proj1 ok)). lra.
  Qed.
End ClosedSets.
