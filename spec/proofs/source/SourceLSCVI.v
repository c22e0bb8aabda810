(** reference/lscvi.go computes the episodes and plans of Algorithm2.v, for Algorithm 2 and for the
    variant of Lemma 17. They differ only in the function [least].

    [lscvi_struct] is the Go struct that holds a given episode and its plan. The constructors return
    the one for the first episode, and Observe follows the model's [observe]. *)
From Spanclip Require Import SourceEpisodes.

Section Algorithm2.
  Variables (nS nA nd T : nat) (r : nat -> nat -> R) (phi : nat -> nat -> nat -> R).
  Variables gamma H beta lambda : R.
  Let problem := Some (Build_spec_Problem nS nA nd r phi).
  Let params := Build_go_Params (Z.of_nat T) gamma H beta lambda.
  Notation Lambda D := (go_gram_of nd lambda (features phi D)).

  (** * The constructors *)

  Definition first_struct (least : list R -> option R) : option go_LSCVI :=
    Some (Build_go_LSCVI problem params (Some least) 1 1 1 [] (Lambda []) (Lambda []) None None
      no_error unused_field).

  Lemma NewLSCVI_validates p : go_NewLSCVI problem params = Some (p, no_error) ->
    go_Params_Validate params 1 = Some no_error.
  Proof.
    unfold go_NewLSCVI, problem. rewrite validate_eq.
    destruct (go_Params_Validate _ _) as [[|]|]; [reflexivity|discriminate..].
  Qed.

  Lemma NewLSCVI_ok : go_Params_Validate params 1 = Some no_error ->
    go_NewLSCVI problem params = Some (
      if linear_fits (int_card nS) (int_card nA) (int_card nd) (Z.of_nat T)
      then (first_struct slices_Min, no_error) else (None, some_error)).
  Proof.
    intros passes. unfold go_NewLSCVI, problem. rewrite validate_eq, passes. unfold params. run.
    rewrite checkLinearMemory_ok. destruct linear_fits; run; reflexivity.
  Qed.

  Lemma first_episode_made p : go_NewLSCVI problem params = Some (p, no_error) ->
    p = first_struct slices_Min /\ gamma < 1 /\ 0 < lambda.
  Proof.
    intros made. pose proof made as passes%NewLSCVI_validates. rewrite (NewLSCVI_ok passes) in made.
    apply Validate_sound in passes as [(_ & ? & _) ?].
    destruct linear_fits; [injection made as <-; tauto|discriminate].
  Qed.

  Lemma NewLSCVIMinOracle_ok m p : go_NewLSCVIMinOracle problem params m = Some (p, no_error) ->
    p = first_struct (fun _ => Some m) /\ gamma < 1 /\ 0 < lambda.
  Proof.
    unfold go_NewLSCVIMinOracle. destruct go_NewLSCVI as [[first [|]]|] eqn:made; try discriminate.
    apply first_episode_made in made as [-> ranges].
    destruct go_Params_CheckValue as [[|]|]; try discriminate. intros [= <-]. auto.
  Qed.

  (** * Lines 7 to 12 *)

  Hypotheses (gamma_below_1 : gamma < 1) (lambda_pos : 0 < lambda).
  Variables (rule : clipping R) (least : list R -> option R).
  Hypothesis which : rule = AllStates /\ least = slices_Min \/
    exists m, rule = MinOracle m /\ least = fun _ => Some m.

  Let after D := values_after rule nS nA nd r phi lambda gamma H beta D.
  Let m D := level_after rule nS nA nd r phi lambda gamma H beta D.

  Let least_ok D n : least (tabulate nS (Vtilde (after D n))) = Some (m D n).
  Proof.
    unfold m, after. destruct which as [[-> ->]|(? & -> & ->)]; [apply min_tabulate|reflexivity].
  Qed.

  Let line_7 D : after D O = at_cap gamma.
  Proof. unfold after. destruct which as [[-> _]|(? & -> & _)]; reflexivity. Qed.

  Let clipped D n s : Vu (after D (S n)) s = Rmin (Vtilde (after D (S n)) s) (m D (S n) + H).
  Proof.
    unfold after, m. rewrite line_12. destruct which as [[-> _]|(? & -> & _)]; apply op_min_eq.
  Qed.

  (** Go's maps by the step u, after n backups. *)
  Definition Q_map D n : int_map (list (list R)) :=
    Some (filled_down (Z.of_nat T) (fun k => tabulate2 nS nA (Qu (after D (S k)))) n).
  Definition V_map (V : values R -> nat -> R) D n : int_map (list R) :=
    Some (filled_down (Z.of_nat T + 1) (fun k => tabulate nS (V (after D k))) (S n)).

  Lemma LSCVI_plan_ok D t k tk history bar q v : among_states nS D ->
    tk = (Z.of_nat (length D) + 1)%Z -> history = go_history nd phi D ->
    let holding q v := Some (Build_go_LSCVI problem params (Some least) t k tk history
      (Lambda D) bar q v no_error unused_field) in
    go_LSCVI_plan (holding q v)
    = Some (holding (Q_map D (T - length D)) (V_map Vu D (T - length D)), no_error).
  Proof.
    intros inside -> ->. unfold go_LSCVI_plan, problem, params. run.
    pass (count_down_until (fun n => (Q_map D n, V_map Vtilde D n, V_map Vu D n)) (T - length D));
      [|lia| |reflexivity].
    { unfold V_map. cbn [filled_down]. rewrite line_7, Z.sub_0_r. reflexivity. }
    intros n _. unfold Q_map, V_map. remember (Z.of_nat T - Z.of_nat n)%Z as u.
    rewrite (filled_down_S (Z.of_nat T) _ n u), !(filled_down_S _ _ (S n) u) by lia.
    assert (later : forall V : values R -> nat -> R,
      map_get [] (V_map V D n) (u + 1) = tabulate nS (V (after D n)))
      by (intros; apply (get_filled n); lia).
    pose proof (later Vtilde) as later_Vtilde. specialize (later Vu).
    unfold V_map in later, later_Vtilde.
    run. rewrite !get_other_key, later, later_Vtilde by lia. run.
    (* Line 9. *)
    pass (over_history nS nd phi (fun past =>
      tabulate nd (target_sum phi (fun s => Vu (after D n) s - m D n) past)));
      [exact inside|reflexivity|intros; run; reflexivity|run].
    (* Lines 10 to 12. *)
    fill (fun s => tabulate nA (Qu (after D (S n)) s)).
    { fill (Qu (after D (S n)) i); [unfold after; rewrite line_10|]; reflexivity. }
    fill (Vtilde (after D (S n))); [unfold after; rewrite line_11; reflexivity|].
    fill (Vu (after D (S n))); [rewrite clipped|]; reflexivity.
  Qed.

  (** * The agent *)

  Definition lscvi_struct (x : episode R) : option go_LSCVI :=
    let backups := (T - length (known x))%nat in
    Some (Build_go_LSCVI problem params (Some least)
      (Z.of_nat (length (seen x)) + 1) (Z.of_nat (number x)) (Z.of_nat (length (known x)) + 1)
      (go_history nd phi (seen x)) (Lambda (known x)) (Lambda (seen x))
      (match known x with [] => None | _ => Q_map (known x) backups end)
      (match known x with [] => None | _ => V_map Vu (known x) backups end)
      no_error unused_field).

  Section Episode.
    Variable x : episode R.
    Hypothesis fine : consistent nS nd phi lambda x.

    (** The values for the step u. *)
    Let values_at u := episode_values rule nS nA nd r phi lambda gamma H beta (known x) (S T - u).

    Lemma LSCVI_plannedQ_ok u : (length (seen x) < u <= T)%nat ->
      go_LSCVI_plannedQ (lscvi_struct x) (Z.of_nat u) = Some (tabulate2 nS nA (Qu (values_at u))).
    Proof.
      intros ahead. pose proof (known_is_older _ _ _ _ _ fine).
      unfold go_LSCVI_plannedQ, lscvi_struct, values_at, episode_values, problem, params. tidy.
      unfold map_has, map_get. destruct (known x) as [|step D].
      { change (map_find None _) with (@None (list (list R))). run. reflexivity. }
      unfold Q_map.
      rewrite (find_filled (T - u)) by lia. replace (S T - u)%nat with (S (T - u)) by lia. reflexivity.
    Qed.

    Lemma LSCVI_PlannedQ_ok u s a : (length (seen x) < u <= T)%nat -> (s <= nS)%nat -> (a <= nA)%nat ->
      go_LSCVI_PlannedQ (lscvi_struct x) (Z.of_nat u) (Z.of_nat s) (Z.of_nat a)
      = Some (Qu (values_at u) s a).
    Proof.
      intros ahead ? ?. unfold go_LSCVI_PlannedQ. rewrite (LSCVI_plannedQ_ok u ahead).
      unfold lscvi_struct, problem, params. run. reflexivity.
    Qed.

    Lemma LSCVI_PlannedV_ok u s : (length (seen x) < u <= T)%nat -> (s <= nS)%nat ->
      go_LSCVI_PlannedV (lscvi_struct x) (Z.of_nat u) (Z.of_nat s) = Some (Vu (values_at u) s).
    Proof.
      intros ahead ?. pose proof (known_is_older _ _ _ _ _ fine).
      unfold go_LSCVI_PlannedV, lscvi_struct, values_at, episode_values, problem, params. tidy.
      unfold map_has, map_get. destruct (known x) as [|step D].
      { change (map_find None _) with (@None (list R)). run. reflexivity. }
      unfold V_map.
      rewrite (find_filled (S T - u)) by lia. run. reflexivity.
    Qed.

    Hypothesis in_time : (length (seen x) < T)%nat.

    Lemma LSCVI_Act_ok s : (s <= nS)%nat -> go_LSCVI_Act (lscvi_struct x) (Z.of_nat s)
      = Some (Z.of_nat (lscvi_act rule nS nA nd r phi lambda gamma H beta T x s), no_error).
    Proof.
      intros. pose proof (LSCVI_plannedQ_ok (S (length (seen x))) ltac:(lia)) as planned.
      rewrite Nat2Z.inj_succ in planned. unfold go_LSCVI_Act, lscvi_struct, problem, params.
      run. reflexivity.
    Qed.

    Lemma LSCVI_Observe_ok s a next : (s <= nS)%nat -> (a <= nA)%nat -> (next <= nS)%nat ->
      go_LSCVI_Observe (lscvi_struct x) (Z.of_nat s) (Z.of_nat a) (Z.of_nat next)
      = Some (lscvi_struct (observe nd phi (s, a, next) x), no_error).
    Proof.
      intros. destruct fine as [gram gram' inside _ _].
      unfold go_LSCVI_Observe, lscvi_struct, observe, problem, params. rewrite gram, gram'.
      destruct op_less eqn:doubled; cbn [number seen known length]; rewrite !Nat2Z.inj_succ; run;
        [|reflexivity].
      eapply bind_step; [run; pass (LSCVI_plan_ok ((s, a, next) :: seen x))|].
      + constructor; auto.
      + cbn [length]. lia.
      + reflexivity.
      + reflexivity.
      + reflexivity.
    Qed.
  End Episode.

  Lemma lscvi_follows M s1 new : MDP.nS M = nS -> (s1 <= nS)%nat ->
    new = Some (first_struct least, no_error) ->
    follows (Build_go_agent new go_LSCVI_Act go_LSCVI_Observe) M s1 T
      (fun h => lscvi_struct (lscvi_run rule nS nA nd r phi lambda gamma H beta phi lambda T s1 h))
      (lscvi_learner rule nS nA nd r phi lambda gamma H beta phi lambda T s1).
  Proof.
    intros states start made. apply follows_by_calls; rewrite ?states; [exact start|exact made|].
    intros h past. destruct (run_consistent nS nd phi lambda rule nA r gamma H beta T s1 h start past)
      as [fine <-].
    intros. split; [apply LSCVI_Act_ok; assumption|].
    intros. apply LSCVI_Observe_ok; try assumption. apply argmax_le.
  Qed.
End Algorithm2.

Section OnModel.
  Variables (M : MDP) (nd T s1 : nat) (phi : nat -> nat -> nat -> R) (gamma H beta lambda : R).
  Hypothesis start : is_state M s1.
  Let problem := problem_of M nd phi.
  Let params := params_of T gamma H beta lambda.

  Theorem lscvi_acts : accepted (source_lscvi problem params) ->
    acts_as (source_lscvi problem params) M s1 T
      (lscvi_learner AllStates (nS M) (nA M) nd (reward M) phi lambda gamma H beta phi lambda T s1).
  Proof.
    intros [p made]. pose proof made as (-> & ? & ?)%first_episode_made.
    eapply follows_acts, lscvi_follows with (least := slices_Min); auto.
  Qed.

  Variable m : R.
  Let agent := source_min_oracle problem params m.
  Let act :=
    lscvi_learner (MinOracle m) (nS M) (nA M) nd (reward M) phi lambda gamma H beta phi lambda T s1.
  Let episode_after :=
    lscvi_run (MinOracle m) (nS M) (nA M) nd (reward M) phi lambda gamma H beta phi lambda T s1.
  Hypothesis made : accepted agent.

  Let min_oracle_follows : gamma < 1 /\ follows agent M s1 T (fun h =>
    lscvi_struct (nS M) (nA M) nd T (reward M) phi gamma H beta lambda (MinOracle m)
      (fun _ => Some m) (episode_after h)) act.
  Proof.
    destruct made as [p returned]. pose proof returned as (-> & ? & ?)%NewLSCVIMinOracle_ok.
    split; [assumption|]. apply lscvi_follows; eauto.
  Qed.

  Theorem min_oracle_acts : acts_as agent M s1 T act.
  Proof. eapply follows_acts, min_oracle_follows. Qed.

  (** PlannedQ and PlannedV show the model's plan. *)
  Theorem min_oracle_plans h p u s a : valid (nS M) h -> (length h < u <= T)%nat ->
    agent_after agent s1 h = Some p -> is_state M s -> is_action M a ->
    let x := episode_values (MinOracle m) (nS M) (nA M) nd (reward M) phi lambda gamma H beta
      (known (episode_after h)) (S T - u) in
    go_LSCVI_PlannedQ p (Z.of_nat u) (Z.of_nat s) (Z.of_nat a) = Some (Qu x s a) /\
    go_LSCVI_PlannedV p (Z.of_nat u) (Z.of_nat s) = Some (Vu x s).
  Proof.
    intros past ahead. destruct min_oracle_follows as [? same]. rewrite (proj1 (same h past)) by lia.
    intros [= <-] ? ?. assert (consistent (nS M) nd phi lambda (episode_after h) /\
      length (seen (episode_after h)) = length h) as [fine steps]
      by (apply run_consistent; assumption).
    rewrite <- steps in ahead. split; [apply LSCVI_PlannedQ_ok|apply LSCVI_PlannedV_ok]; assumption.
  Qed.
End OnModel.
