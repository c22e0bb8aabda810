(** reference/visited.go computes the episodes and plans of Algorithm2.v, with the rule
    [VisitedStates].

    Go keeps only the weights w and the levels m, and computes Q, Ṽ and V of a state when asked.
    So we show that q, vTilde and v are right for the step that is n backups from the end, given
    the w and m of the later steps. Each round of the plan then adds one more w and m. *)
From Spanclip Require Import SourceEpisodes.

Section Visited.
  Variables (nS nA nd T : nat) (r : nat -> nat -> R) (phi : nat -> nat -> nat -> R).
  Variables gamma H beta lambda : R.
  Let space := Build_spec_Space (Build_spec_Problem nS nA nd r phi).
  Let params := Build_go_Params (Z.of_nat T) gamma H beta lambda.
  Notation Lambda D := (go_gram_of nd lambda (features phi D)).

  Let after D := values_after VisitedStates nS nA nd r phi lambda gamma H beta D.
  Let m D := level_after VisitedStates nS nA nd r phi lambda gamma H beta D.
  Let w D := weight_after VisitedStates nS nA nd r phi lambda gamma H beta D.

  (** Go's maps by the step u, with n entries. *)
  Definition w_map D n := Some (filled_down (Z.of_nat T + 1) (fun k => tabulate nd (w D k)) n).
  Definition m_map D n := Some (filled_down (Z.of_nat T + 1) (m D) n).

  (** The Go struct that holds a given episode and its plan. *)
  Definition visited_struct (x : episode R) : option go_LSCVIVisited :=
    let backups := (T - length (known x))%nat in
    Some (Build_go_LSCVIVisited space params
      (Z.of_nat (length (seen x)) + 1) (Z.of_nat (number x)) (Z.of_nat (length (known x)) + 1)
      (go_history nd phi (seen x)) (Lambda (known x)) (Lambda (seen x))
      (match known x with [] => no_inverse | _ => Lambda (known x) end)
      (match known x with [] => None | _ => w_map (known x) backups end)
      (match known x with [] => None | _ => m_map (known x) (S backups) end)
      no_error unused_field).

  Lemma NewLSCVIVisited_validates p : go_NewLSCVIVisited space params = Some (p, no_error) ->
    go_Params_Validate params 1 = Some no_error.
  Proof.
    unfold go_NewLSCVIVisited.
    destruct (go_Params_Validate _ _) as [[|]|]; [reflexivity|discriminate..].
  Qed.

  Lemma NewLSCVIVisited_ok : go_Params_Validate params 1 = Some no_error ->
    go_NewLSCVIVisited space params = Some (
      if linear_fits 1 1 (int_card nd) (Z.of_nat T)
      then (visited_struct (first_episode nd lambda), no_error) else (None, some_error)).
  Proof.
    intros passes. unfold go_NewLSCVIVisited. rewrite passes. unfold space, params. tidy.
    rewrite checkLinearMemory_ok. destruct linear_fits; run; reflexivity.
  Qed.

  Hypotheses (gamma_below_1 : gamma < 1) (H_nonneg : 0 <= H) (lambda_pos : 0 < lambda).
  Hypothesis rewards : forall s a, (s <= nS)%nat -> (a <= nA)%nat -> 0 <= r s a.

  Let available s a : (s <= nS)%nat -> (a <= nA)%nat ->
    float_equal (r s a) reference_unavailable = false.
  Proof.
    intros state action. specialize (rewards s a state action). pose proof (proj2_sig some_negative).
    destruct (equal_spec (r s a) reference_unavailable); [|reflexivity].
    unfold reference_unavailable in *. cbv beta in *. lra.
  Qed.

  Let last_level D : m D O = 1 / (1 - gamma).
  Proof.
    unfold m, level_after. cbn [values_after plan Nat.iter nat_rect final_values at_cap Vtilde level].
    induction D as [|[[s a] s'] D IH]; [reflexivity|]. cbn [fold_right]. rewrite IH, cap_eq. by_cases.
  Qed.

  (** * Lines 10 to 12, for the step u that is n backups from the end *)

  Lemma LSCVIVisited_q_at_cap t k tk history G bar inv ws ms u s : (s <= nS)%nat ->
    (k = 1 \/ u = Z.of_nat T + 1)%Z ->
    go_LSCVIVisited_q (Some (Build_go_LSCVIVisited space params t k tk history G bar inv ws ms
      no_error unused_field)) u (Z.of_nat s) = Some (tabulate nA (fun _ => cap gamma)).
  Proof.
    intros state no_plan. unfold go_LSCVIVisited_q, space, params. run.
    destruct (Z.eq_dec k 1); (fill (fun _ : nat => cap gamma); [|reflexivity]);
      pose proof (available s i state ltac:(assumption)); run; reflexivity.
  Qed.

  Section Planned.
    Variables (D : list transition) (t k tk : Z) (history : list go_transition).
    Variables G bar : list (list (option R)).
    Hypothesis later_episode : k <> 1%Z.

    Definition with_plan ws ms := Some (Build_go_LSCVIVisited space params t k tk history G bar
      (Lambda D) ws ms no_error unused_field).

    Variables (ws ms n s : nat) (u : Z).
    Hypotheses (step_u : u = (Z.of_nat T + 1 - Z.of_nat n)%Z) (state : (s <= nS)%nat).
    Hypotheses (weights_known : (n <= ws)%nat) (levels_known : (n <= ms)%nat).

    Lemma LSCVIVisited_q_ok : go_LSCVIVisited_q (with_plan (w_map D ws) (m_map D ms)) u (Z.of_nat s)
      = Some (tabulate nA (Qu (after D n) s)).
    Proof.
      destruct n as [|n']; [apply LSCVIVisited_q_at_cap; lia|].
      unfold go_LSCVIVisited_q, with_plan, w_map, m_map, space, params. tidy.
      rewrite !(get_filled n') by lia. run. fill (Qu (after D (S n')) s); [|reflexivity].
      pose proof (available s i state ltac:(assumption)). run.
      unfold after. rewrite line_10. reflexivity.
    Qed.

    Lemma LSCVIVisited_vTilde_ok :
      go_LSCVIVisited_vTilde (with_plan (w_map D ws) (m_map D ms)) u (Z.of_nat s)
      = Some (Vtilde (after D n) s).
    Proof.
      unfold go_LSCVIVisited_vTilde. rewrite LSCVIVisited_q_ok.
      pose proof (argmax_le nA (Qu (after D n) s)). run. rewrite argmax_is_Max. f_equal.
      destruct n; [exact (Max_const nA (cap gamma))|symmetry; apply line_11].
    Qed.

    Lemma LSCVIVisited_v_ok : (n < ms)%nat ->
      go_LSCVIVisited_v (with_plan (w_map D ws) (m_map D ms)) u (Z.of_nat s) = Some (Vu (after D n) s).
    Proof.
      intros. unfold go_LSCVIVisited_v. rewrite LSCVIVisited_vTilde_ok.
      unfold with_plan, m_map, params. run. rewrite (get_filled n) by lia. f_equal. destruct n.
      - rewrite last_level. cbn. by_cases.
      - unfold after. rewrite line_12. cbn [clip_at]. to_reals. reflexivity.
    Qed.
  End Planned.

  (** * Lines 7 to 9 *)

  Lemma LSCVIVisited_plan_ok D t k tk history bar inv ws ms : among_states nS D -> k <> 1%Z ->
    tk = (Z.of_nat (length D) + 1)%Z -> history = go_history nd phi D ->
    go_LSCVIVisited_plan (Some (Build_go_LSCVIVisited space params t k tk history (Lambda D) bar
      inv ws ms no_error unused_field))
    = Some (with_plan D t k tk history (Lambda D) bar
        (w_map D (T - length D)) (m_map D (S (T - length D))), no_error).
  Proof.
    intros inside later_episode -> ->. unfold go_LSCVIVisited_plan, space, params. run.
    pass (count_down (fun n => with_plan D t k (Z.of_nat (length D) + 1) (go_history nd phi D)
      (Lambda D) bar (w_map D n) (m_map D (S n))) (T - length D)); [|lia| |reflexivity].
    { unfold m_map. cbn [filled_down]. rewrite last_level, Z.sub_0_r. reflexivity. }
    intros n _. remember (Z.of_nat T - Z.of_nat n)%Z as u. unfold with_plan, space, params. run.
    (* Line 9. *)
    pass (over_history nS nd phi (fun past =>
      tabulate nd (target_sum phi (fun s => Vu (after D n) s - m D n) past)));
      [exact inside|reflexivity| |].
    { intros. tidy. eapply bind_step; [apply LSCVIVisited_v_ok with (n := n); lia|].
      unfold m_map. rewrite (get_filled n) by lia. run. reflexivity. }
    tidy. step. apply (bind_step _ _ (w_map D (S n))).
    { unfold w_map. rewrite (filled_down_S _ _ n (u + 1)) by lia. reflexivity. }
    run.
    (* The least Ṽ over the states of the history. *)
    pass (over_history nS nd phi (fun past =>
      level VisitedStates nS gamma past (Vtilde (after D (S n)))));
      [exact inside|reflexivity| |].
    { intros. tidy.
      do 2 (eapply bind_step; [apply LSCVIVisited_vTilde_ok with (n := S n) (ws := S n); lia|tidy]).
      cbn [level fold_right]. to_reals. rewrite <- Rmin_assoc, Rmin_comm. reflexivity. }
    unfold m_map. rewrite (filled_down_S _ _ (S n) u) by lia. run. reflexivity.
  Qed.

  (** * The agent *)

  Section Episode.
    Variable x : episode R.
    Hypotheses (fine : consistent nS nd phi lambda x) (in_time : (length (seen x) < T)%nat).

    Lemma LSCVIVisited_Act_ok s : (s <= nS)%nat ->
      go_LSCVIVisited_Act (visited_struct x) (Z.of_nat s)
      = Some (Z.of_nat (lscvi_act VisitedStates nS nA nd r phi lambda gamma H beta T x s), no_error).
    Proof.
      intros. destruct fine as [_ _ _ older first].
      unfold go_LSCVIVisited_Act, visited_struct, lscvi_act, values_now, space, params.
      tidy. do 2 step. destruct (known x) as [|step D].
      - pass LSCVIVisited_q_at_cap; [assumption|lia|]. run. reflexivity.
      - eapply bind_step; [apply LSCVIVisited_q_ok with (n := (T - length (seen x))%nat); lia|].
        run. reflexivity.
    Qed.

    Lemma LSCVIVisited_Observe_ok s a next : (s <= nS)%nat -> (a <= nA)%nat -> (next <= nS)%nat ->
      go_LSCVIVisited_Observe (visited_struct x) (Z.of_nat s) (Z.of_nat a) (Z.of_nat next)
      = Some (visited_struct (observe nd phi (s, a, next) x), no_error).
    Proof.
      intros. destruct fine as [gram gram' inside _ first].
      unfold go_LSCVIVisited_Observe, visited_struct, observe, space, params. rewrite gram, gram'.
      destruct op_less eqn:doubled; cbn [number seen known length]; rewrite !Nat2Z.inj_succ; run;
        [|reflexivity].
      eapply bind_step; [run; pass (LSCVIVisited_plan_ok ((s, a, next) :: seen x))|].
      + constructor; auto.
      + destruct (known x); lia.
      + cbn [length]. lia.
      + reflexivity.
      + reflexivity.
      + reflexivity.
    Qed.
  End Episode.
End Visited.

Theorem visited_acts M nd T s1 phi gamma H beta lambda : is_state M s1 ->
  let agent := source_visited (problem_of M nd phi) (params_of T gamma H beta lambda) in
  accepted agent ->
  acts_as agent M s1 T
    (lscvi_learner VisitedStates (nS M) (nA M) nd (reward M) phi lambda gamma H beta phi lambda T s1).
Proof.
  intros start agent [p made]. cbn [agent source_visited agent_new] in made.
  change (bind _ ?k)
    with (k (Build_spec_Space (Build_spec_Problem (nS M) (nA M) nd (reward M) phi))) in made.
  cbv beta in made. pose proof made as passes%NewLSCVIVisited_validates.
  pose proof passes as [(_ & [_ ?] & ? & _) ridge]%Validate_sound. specialize (ridge eq_refl).
  assert (forall s a, is_state M s -> is_action M a -> 0 <= reward M s a) by apply reward_range.
  apply follows_acts with (state := fun h =>
    visited_struct (nS M) (nA M) nd T (reward M) phi gamma H beta lambda
      (lscvi_run VisitedStates (nS M) (nA M) nd (reward M) phi lambda gamma H beta phi lambda T s1 h)).
  apply follows_by_calls; [exact start| |].
  - etransitivity; [apply NewLSCVIVisited_ok, passes|]. unfold params_of in made.
    rewrite NewLSCVIVisited_ok in made by exact passes.
    destruct linear_fits; [reflexivity|discriminate].
  - intros h past. destruct (run_consistent (nS M) nd phi lambda VisitedStates (nA M) (reward M)
      gamma H beta T s1 h start past) as [fine <-].
    intros. split; [apply LSCVIVisited_Act_ok; assumption|].
    intros. apply LSCVIVisited_Observe_ok; try assumption. apply argmax_le.
Qed.
