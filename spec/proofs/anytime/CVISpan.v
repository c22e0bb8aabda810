(** A plan of anytime-cvi has a small span on a closed class C: by the clip if H is given, and
    otherwise by the diameter D.

    For z in C, let d be the expected time to reach z, and g = 6√(Dd). Any other state has an action
    that lowers g by 3, on a lucky run even in the eyes of the learner. If γU + g were least there,
    a backup would raise (1-γ)U to about 3, though no reward is above 1. So it is least at z. *)
From Spanclip Require Export CVIEvents.

Section Span.
  Variables (X : cvi_setup) (C : nat -> Prop) (B : R).
  Hypotheses (posed : well_posed X) (closed : closed_class (world X) (world_actions X) C).
  Notation M := (world X).
  Notation E := (world_feedback X).
  Notation t := (cvi_task X).
  Notation n := (last_outcome E).
  Notation delta := (chosen_delta X).
  Let states := closed_states _ _ _ closed.

  Definition clip_bounds_span : Prop := exists H, chosen_H X = Some H /\ 0 <= H /\ H + 1 <= B.

  (** The learner believes in a way to each state of C. *)
  Definition routes_credible (h : history) : Prop :=
    forall z, C z -> exists g, (forall s, 0 <= g s) /\ g z = 0 /\ (forall s, C s -> g s <= B) /\
      forall s, C s /\ s <> z -> exists a, offers t s a /\ 3 <= g s /\
        always (credible X s a g (rho E + (g s - 3))) h.

  Lemma root_falls D d s a : 0 < D -> (forall i, 0 <= d i) -> d s <= D -> is_state M s ->
    is_action M a ->
    1 + PV M d s a <= d s ->
    let g i := 6 * sqrt (D * d i) in 3 < g s /\ PV M (fun i => g i * g i) s a
      <= (g s - 3) * (g s - 3).
  Proof.
    intros D_pos nonneg within Hs Ha closer g.
    assert (0 <= PV M d s a) by (apply mean_ge_const; auto using P_distribution).
    assert (square : forall i, g i * g i = 36 * D * d i).
    { intros i. generalize (sqrt_sqrt (D * d i)) (nonneg i). unfold g. nra. }
    assert (1 <= sqrt (D * d s) <= D) by (split; [apply le_sqrt|apply sqrt_le]; nra).
    assert (6 <= g s <= 6 * D) by (unfold g; lra). split; [lra|].
    unfold PV in *. rewrite (mean_ext _ _ _ (fun i => 36 * D * d i)), mean_scale by auto.
    specialize (square s). nra.
  Qed.

  Lemma routes_credible_likely D T : 0 < D -> 6 * D <= B ->
    diameter_at_most M (world_actions X) C D ->
    1 - delta * delta <= cvi_chance X T routes_credible.
  Proof.
    intros D_pos wide diameter. pose proof (cvi_law_is_law X posed) as lawful.
    pose proof (card_ge_1 (nS M)).
    set (share := delta / card (nS M) * (delta / card (nS M))).
    assert (0 <= share) by (unfold share; nra).
    replace (delta * delta) with (card (nS M) * (card (nS M) * share))
      by (unfold share; field; lra).
    apply (likely_all_such lawful); [nra|exact states|]. intros z goal.
    destruct (hitting_time _ _ _ closed D z diameter goal) as (d & nonneg & arrived & falls).
    set (g i := 6 * sqrt (D * d i)). assert (g_nonneg : forall i, 0 <= g i).
    { intros i. unfold g. generalize (sqrt_pos (D * d i)). lra. }
    eapply (likely_mono lawful).
    2: { intros h _ _ each. exists g. split; [exact g_nonneg|]. split; [|split; [|exact each]].
         - unfold g. rewrite arrived, Rmult_0_r, sqrt_0. ring.
         - intros s [? _]%falls. enough (sqrt (D * d s) <= D) by (unfold g; lra).
           apply sqrt_le; nra. }
    apply (likely_all_such lawful); [assumption|intros s [Hs%states _]; exact Hs|].
    intros s [inside away].
    pose proof (states s inside) as Hs.
    destruct (falls s inside) as [within (a & ok & closer)]; [exact away|].
    destruct (root_falls D d s a D_pos nonneg within Hs (proj1 ok) closer) as [high low].
    fold (g s) in high.
    eapply (likely_mono lawful);
      [apply (credible_very_likely X posed s a g (g s - 3)); auto; [apply ok|lra]|].
    intros h _ _ lucky. exists a. split; [exact ok|]. split; [lra|exact lucky].
  Qed.

  Variables (k : history) (gamma top : R) (U : nat -> R).
  Hypotheses (k_valid : valid n k) (plan : is_plan X k gamma top U).
  Let gamma_range := plan_gamma_range X k gamma top U plan.
  Let below_top := plan_below_top X k gamma top U plan.

  Lemma top_is_low : (1 - gamma) * top <= 1 + slack t gamma + search_tolerance t gamma.
  Proof.
    destruct (Max_attained (nS M) U) as (s & Hs & at_s).
    rewrite <- (plan_top _ _ _ _ _ plan) in at_s.
    set (Q := cvi_backup_at X k gamma top U).
    destruct (greedy_offered t Q s (can_act X posed s Hs)) as [Ha _].
    assert (greatest_Q t Q s
      <= known_reward E s (greedy_action t Q s) + rho E + gamma * top + search_tolerance t gamma).
    { apply (backup_le_best t); auto using counts_sound; try apply posed. lra. }
    generalize (plan_settled _ _ _ _ _ plan s Hs) (clipped_le t gamma (greatest_Q t Q) s).
    generalize (known_reward_range X s _ Hs Ha). fold Q. unfold value_of. lra.
  Qed.

  Lemma span_by_clip s z : clip_bounds_span -> slack t gamma <= 1 -> C s -> C z ->
    gamma * U z - gamma * U s <= B.
  Proof.
    intros (H & given & H_nonneg & wide) small Hs%states Hz%states.
    generalize (plan_settled _ _ _ _ _ plan s Hs) (plan_settled _ _ _ _ _ plan z Hz).
    unfold value_of, clipped. cbn [cvi_task task_of span_limit last_state]. rewrite given. to_reals.
    set (W := greatest_Q _ _). assert (gamma * (H / gamma) = H) by (field; lra).
    generalize (span_ge _ (clip (nS M) (H / gamma) W) z s Hz Hs)
      (clip_span (nS M) (H / gamma) W ltac:(nra)).
    intros. assert (U z - U s <= H / gamma + 1) by lra. nra.
  Qed.

  Lemma span_by_routes h b s z : chosen_H X = None -> routes_credible h -> leads_to k h ->
    possible (cvi_law X) k -> mild X (chosen_preset X) k gamma B b ->
    slack t gamma + search_tolerance t gamma + 2 * (B + 1) * b < 2 -> C s -> C z ->
    gamma * U z - gamma * U s <= B.
  Proof.
    intros no_clip routes earlier can tempering small inside goal.
    destruct (routes z goal) as (g & nonneg & arrived & bounded & falls).
    destruct (lowest_on _ _ _ closed (fun i => gamma * U i + g i)) as (i & Hi & lowest).
    destruct (Nat.eq_dec i z) as [->|away];
      [generalize (lowest s inside) (nonneg z) (bounded s inside); lra|].
    exfalso. destruct (falls i (conj Hi away)) as (a & ok & high & lucky).
    set (Q := cvi_backup_at X k gamma top U). pose proof (rho_range X).
    assert (known_reward E i a + rho E + (gamma * U i + g i) - (rho E + (g i - 3)) - 2 * (B + 1) * b
      <= Q i a).
    { apply (credible_backup X posed C closed) with (g := g); auto; try lra.
      - generalize (lowest z goal) (below_top z (states z goal)). nra.
      - intros j Hj. generalize (bounded j Hj) (lowest j Hj). lra.
      - apply (always_iff _ h); assumption. }
    generalize (plan_settled _ _ _ _ _ plan i (states i Hi)). unfold value_of, clipped.
    cbn [cvi_task task_of span_limit]. rewrite no_clip. fold Q.
    generalize (greatest_Q_ge t Q i a ok)
      (known_reward_range X i a (states i Hi) (proj1 ok)) top_is_low.
    pose proof (below_top i (states i Hi)). nra.
  Qed.
End Span.
