(** The tallies of a pair stand for its outcomes. Splitting a payoff between two levels keeps its
    mean, and lowers the mean of ln(z - payoff), which can only raise the backup. *)
From Spanclip Require Export Dual Sweeps.

(** Each level and next state of the tallies, with its count divided by N. *)
Definition spread (l : list (tally R)) (N : R) : list (R * (R * nat)) :=
  flat_map (fun o =>
    let at_end level count :=
      if op_less 0 count then [(count / N, (INR level / 16, tally_next o))] else [] in
    at_end (tally_level o) (tally_count o - tally_upper o) ++ at_end (S (tally_level o))
      (tally_upper o)) l.

Lemma empirical_eq l N y : empirical l N y = mapped (fun x => y (fst x) (snd x)) (spread l N).
Proof.
  unfold empirical, spread, mapped. to_real_functions. induction l as [|o l IH]; [reflexivity|].
  cbn [flat_map]. rewrite IH, !map_app. do 2 destruct op_less; reflexivity.
Qed.

(** The sum of [f] over the steps of a tally. *)
Definition tally_total (f : R * nat -> R) (o : tally R) : R :=
  (tally_count o - tally_upper o) * f (INR (tally_level o) / 16, tally_next o)
  + tally_upper o * f (INR (S (tally_level o)) / 16, tally_next o).

Definition tallies_total (f : R * nat -> R) (l : list (tally R)) : R :=
  fold_right (fun o sum => tally_total f o + sum) 0 l.

(** Its payoffs are at most ρ. *)
Definition tally_within (rho : R) (o : tally R) : Prop :=
  0 <= tally_upper o <= tally_count o /\ INR (tally_level o) / 16 <= rho /\
  (0 < tally_upper o -> INR (S (tally_level o)) / 16 <= rho).

Lemma spread_average rho l N f : 0 < N -> Forall (tally_within rho) l ->
  N * average (spread l N) f = tallies_total f l.
Proof.
  intros N_pos. induction 1 as [|o l [range _] _ IH]; [cbn; ring|].
  cbn [tallies_total fold_right spread flat_map]. fold (spread l N) (tallies_total f l).
  rewrite !average_app, <- IH. unfold tally_total.
  assert (one_end : forall count x, 0 <= count ->
    average (if op_less 0 count then [(count / N, x)] else []) f = count / N * f x).
  { intros count x ?.
    destruct (op_less_spec 0 count); cbn [average]; [|replace count with 0]; lra. }
  rewrite !one_end by lra. field. lra.
Qed.

Lemma spread_support rho l N p x : 0 < N -> Forall (tally_within rho) l -> In (p, x) (spread l N) ->
  0 < p /\ 0 <= fst x <= rho /\ exists o, In o l /\ snd x = tally_next o.
Proof.
  intros N_pos within (o & member & at_end)%in_flat_map.
  destruct (proj1 (Forall_forall _ _) within o member) as (_ & lower & upper).
  pose proof (pos_INR (tally_level o)). pose proof (pos_INR (S (tally_level o))).
  apply in_app_or in at_end. revert at_end.
  destruct (op_less_spec 0 (tally_count o - tally_upper o)), (op_less_spec 0 (tally_upper o));
    intros [at_end|at_end]; try contradiction; destruct at_end as [[= <- <-]|[]]; cbn [fst snd];
    (split; [apply Rdiv_lt_0_compat; assumption|split; [|eauto]]); cbn [INR] in *; lra.
Qed.

(** * One more step *)

Lemma total_after_adding f next level upper l :
  tallies_total f (add_to_tallies next level upper l)
  = tallies_total f l + tally_total f (Build_tally R next level 1 upper).
Proof.
  unfold tallies_total.
  induction l as [|o l IH]; cbn [add_to_tallies]; [cbn [fold_right]; to_reals; ring|].
  destruct andb eqn:same; cbn [fold_right]; [|lra].
  apply andb_prop in same as [<-%Nat.eqb_eq <-%Nat.eqb_eq]. unfold tally_total.
  cbn [tally_next tally_level tally_count tally_upper]. to_reals. ring.
Qed.

Lemma within_after_adding rho next level upper l :
  tally_within rho (Build_tally R next level 1 upper) -> Forall (tally_within rho) l ->
  Forall (tally_within rho) (add_to_tallies next level upper l).
Proof.
  intros new. induction 1 as [|o l old rest IH]; cbn [add_to_tallies]; [auto|].
  destruct andb eqn:same; constructor; auto. apply andb_prop in same as [_ <-%Nat.eqb_eq].
  unfold tally_within in *. cbn [tally_level tally_count tally_upper] in *. to_reals. lra.
Qed.

Lemma next_after_adding next level (upper : R) l o : In o (add_to_tallies next level upper l) ->
  tally_next o = next \/ In o l.
Proof.
  induction l as [|first l IH]; cbn [add_to_tallies]; [|destruct andb]; intros [<-|member]; cbn;
    tauto.
Qed.

Lemma length_after_adding next level (upper : R) l :
  (length (add_to_tallies next level upper l) <= S (length l))%nat.
Proof. induction l; cbn [add_to_tallies]; [|destruct andb]; cbn [length]; lia. Qed.

(** The tally of one step. *)
Definition one_step (next : nat) (u : R) : tally R :=
  let level := Nat.min (op_floor (16 * u)) 15 in Build_tally R next level 1 (16 * u - INR level).

Lemma one_step_within rho next u : rho = 0 \/ rho = 1 -> 0 <= u <= rho ->
  tally_within rho (one_step next u).
Proof.
  intros cases range. pose proof (op_floor_range (16 * u) ltac:(lra)) as floor.
  assert (INR 15 = 15) by (cbn; ring). pose proof (pos_INR (op_floor (16 * u))).
  unfold tally_within, one_step. cbn [tally_level tally_count tally_upper]. rewrite S_INR.
  destruct (Nat.le_ge_cases (op_floor (16 * u)) 15) as [side|side];
    [rewrite Nat.min_l|rewrite Nat.min_r]; auto; apply le_INR in side; lra.
Qed.

Lemma one_step_mean (W : nat -> R) b next u :
  tally_total (fun x => b * fst x + W (snd x)) (one_step next u) = b * u + W next.
Proof.
  unfold tally_total. cbn [one_step tally_next tally_level tally_count tally_upper fst snd].
  rewrite S_INR. field.
Qed.

(** By the tangent of ln at z - u. *)
Lemma one_step_log rho (z : nat -> R) next u : rho = 0 \/ rho = 1 -> 0 <= u <= rho ->
  rho < z next ->
  tally_total (fun x => ln (z (snd x) - fst x)) (one_step next u) <= ln (z next - u).
Proof.
  intros cases range above.
  destruct (one_step_within rho next u cases range) as (share & lower & upper).
  assert (tangent : forall y, y <= rho ->
    ln (z next - y) <= ln (z next - u) + (u - y) / (z next - u)).
  { intros y ?.
    generalize (ln_le_linear ((z next - y) / (z next - u)) ltac:(apply Rdiv_lt_0_compat; lra)).
    rewrite ln_quotient by lra.
    replace ((z next - y) / (z next - u) - 1) with ((u - y) / (z next - u)) by (field; lra). lra. }
  apply Rle_trans with (tally_total (fun x =>
    ln (z next - u) + (u - fst x) / (z next - u)) (one_step next u)).
  - apply Rplus_le_compat; [apply Rmult_le_compat_l, tangent, lower; lra|].
    destruct share as [[positive| <-] _]; [apply Rmult_le_compat_l, tangent, upper|]; lra.
  - right. unfold tally_total. cbn [one_step tally_level tally_count tally_upper fst].
    rewrite S_INR. field. lra.
Qed.
