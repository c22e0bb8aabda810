(** reference/lscvi.go computes the episodes and plans of Algorithm2.v. *)
From Spanclip Require Import Gram Algorithm2.
From Spanclip Require Import Simulation Tables.

(** * Gram matrices *)

Lemma solve_tab nd (G : Gram.gram R) x : solve nd G (fun i => nth i (tab nd x) 0) = solve nd G x.
Proof. unfold solve. f_equal. extensionality i. apply Sum_ext. intros j ?. rewrite nth_tab; auto. Qed.

Lemma times_ok nd G x : inverse_times (Some (nd, G)) (tab nd x) = Some (tab nd (solve nd G x)).
Proof. unfold inverse_times, with_vector, bind. rewrite length_tab, Nat.eqb_refl, solve_tab. reflexivity. Qed.

Lemma plusOuter_ok nd G x : gram_plusOuter (Some (nd, G)) (tab nd x) = Some (Some (nd, gram_add nd x G)).
Proof.
  unfold gram_plusOuter, with_vector, bind, gram_add. rewrite length_tab, Nat.eqb_refl, solve_tab.
  replace (dot nd (fun i => nth i (tab nd x) 0) (solve nd G x)) with (dot nd x (solve nd G x)); [reflexivity|].
  apply Sum_ext. intros j ?. rewrite nth_tab; auto.
Qed.

Lemma scaledIdentity_ok nd lambda : scaledIdentity (size nd) lambda = Some (Some (nd, gram_init nd lambda)).
Proof. unfold scaledIdentity, size. rewrite Nat2Z.id. reflexivity. Qed.

#[local] Hint Extern 0 (inverse_times _ _ = _) => apply times_ok : calls.
#[local] Hint Extern 0 (gram_plusOuter _ _ = _) => apply plusOuter_ok : calls.
#[local] Hint Extern 0 (scaledIdentity _ _ = _) => apply scaledIdentity_ok : calls.
#[local] Hint Extern 0 (gram_det _ = _) => cbn [gram_det bind]; reflexivity : calls.
#[local] Hint Extern 0 (gram_inverse _ = _) => reflexivity : calls.
#[local] Hint Extern 0 (twice _ = _) => reflexivity : calls.
#[local] Hint Extern 0 (less _ _ = _) => reflexivity : calls.

Lemma norm_ok nd G x : 0 <= inner nd G x x -> go_inverse_norm (Some (nd, G)) (tab nd x) = Some (norm nd G x).
Proof. intros nonneg. unfold inner in nonneg. unfold go_inverse_norm. run. reflexivity. Qed.

Section Algorithm2.
  Variables (nS nA nd T : nat) (r : nat -> nat -> R) (phi : nat -> nat -> nat -> R) (gamma H beta lambda : R).
  Hypothesis gamma_range : 0 <= gamma < 1.
  Hypothesis norm_defined : forall xs x, 0 <= inner nd (gram_of nd lambda xs) x x.
  Notation problem := (Build_Problem nS nA nd r phi).
  Notation params := (Build_Params (Z.of_nat T) gamma H beta lambda).
  Notation plan := (plan AllStates nS nA nd r phi lambda gamma H beta).
  Notation gram_for D := (gram_of nd lambda (features phi D)).
  #[local] Hint Extern 0 (go_inverse_norm _ _ = _) => apply norm_ok, norm_defined : calls.

  (** * The maps by step u, after n backups *)

  Fixpoint planned {X} (base : Z -> option X) (f : nat -> X) (n : nat) : Z -> option X :=
    match n with O => base | S k => put (planned base f k) (Z.of_nat T - Z.of_nat k) (f (S k)) end.

  Notation Q_map D n := (Some (planned (fun _ => None) (fun k => tab2 nS nA (Qu (plan D k))) n)).
  Notation V_map V D n := (Some (planned (put (fun _ => None) (Z.of_nat T + 1) (tab nS (V (plan D O))))
    (fun k => tab nS (V (plan D k))) n)).

  Lemma planned_at {X} base (f : nat -> X) n k u : (1 <= k <= n)%nat -> u = (Z.of_nat T + 1 - Z.of_nat k)%Z ->
    planned base f n u = Some (f k).
  Proof.
    intros inside ->. induction n as [|n IH]; [lia|]. cbn [planned]. unfold put.
    destruct (Z.eqb_spec (Z.of_nat T + 1 - Z.of_nat k) (Z.of_nat T - Z.of_nat n)); [do 2 f_equal|apply IH]; lia.
  Qed.

  Lemma later_values (V : values R -> nat -> R) D n x (u := (Z.of_nat T - Z.of_nat n)%Z) :
    map_get [] (Some (put (planned (put (fun _ => None) (Z.of_nat T + 1) (tab nS (V (plan D O))))
      (fun k => tab nS (V (plan D k))) n) u x)) (u + 1) = tab nS (V (plan D n)).
  Proof.
    unfold map_get, bind. unfold put at 1. destruct (Z.eqb_spec (u + 1) u); [lia|]. subst u. destruct n as [|n].
    - cbn [planned]. unfold put. rewrite Z.sub_0_r, Z.eqb_refl. reflexivity.
    - rewrite (planned_at _ _ (S n) (S n)) by lia. reflexivity.
  Qed.

  (** * Lines 7 to 12 *)

  Definition recorded (step : nat * nat * nat) : transition_int :=
    let '(s, a, s') := step in Build_transition_int (Z.of_nat s) (tab nd (phi s a)) (Z.of_nat s').
  Definition ends_in_states : list (nat * nat * nat) -> Prop := Forall (fun step => (snd step <= nS)%nat).
  Notation target_sum D V := (fun i => fold_right (fun '(s, a, s') sum => sum + phi s a i * V s') 0 D).

  Lemma sum_over_history (V : nat -> R) D body : ends_in_states D ->
    (forall s a s' sum, (s' <= nS)%nat -> body (recorded (s, a, s')) (tab nd sum) = Some (tab nd (fun i => sum i + phi s a i * V s'))) ->
    for_each (rev (map recorded D)) (tab nd (fun _ => 0)) body = Some (tab nd (target_sum D V)).
  Proof.
    intros inside round. induction inside as [|[[s a] s'] D ? _ IH]; [reflexivity|].
    cbn [map rev]. rewrite for_each_app, IH. cbn [bind for_each]. rewrite round by assumption. reflexivity.
  Qed.

  Lemma line_10 D n s a : let m := Min nS (Vtilde (plan D n)) in Qu (plan D (S n)) s a
    = Rmin (r s a + gamma * (dot nd (phi s a) (solve nd (gram_for D) (target_sum D (fun s => Vu (plan D n) s - m)))
        + m + beta * norm nd (gram_for D) (phi s a))) (1 / (1 - gamma)).
  Proof.
    change (plan D (S n)) with (backup AllStates nS nA nd r phi gamma H beta D (gram_for D) (plan D n)).
    generalize (plan D n). intros later. unfold backup, weight. cbn [Qu level]. to_reals. reflexivity.
  Qed.

  Lemma lines_11_and_12 D n s : let now := plan D (S n) in
    Vtilde now s = Max nA (Qu now s) /\ Vu now s = Rmin (Vtilde now s) (Min nS (Vtilde now) + H).
  Proof.
    change (plan D (S n)) with (backup AllStates nS nA nd r phi gamma H beta D (gram_for D) (plan D n)).
    generalize (plan D n). intros later. unfold backup. cbn [Qu Vtilde Vu level clip_at]. to_reals. split; reflexivity.
  Qed.

  Notation holding t k tk history G bar q v :=
    (Build_LSCVI problem params slices_Min t k tk history (Some (nd, G)) bar q v zero_error tt).

  Lemma plan_ok D t k tk history G bar q v : ends_in_states D ->
    tk = (Z.of_nat (length D) + 1)%Z -> history = rev (map recorded D) -> G = gram_for D ->
    go_LSCVI_plan (holding t k tk history G bar q v)
    = Some (holding t k tk history G bar (Q_map D (T - length D)) (V_map Vu D (T - length D)), zero_error).
  Proof.
    intros inside -> -> ->. unfold go_LSCVI_plan. run.
    eapply bind_step; [apply (count_down (fun n => (Q_map D n, V_map Vtilde D n, V_map Vu D n)) (T - length D))|];
      [reflexivity|lia| |reflexivity].
    intros n _. run. rewrite (later_values Vtilde), (later_values Vu). run.
    eapply bind_step; [apply (sum_over_history (fun s => Vu (plan D n) s - Min nS (Vtilde (plan D n))) D _ inside)|].
    { intros s a s' sum ?. unfold recorded. run. reflexivity. }
    run. fill (fun s => tab nA (Qu (plan D (S n)) s)).
    { fill (Qu (plan D (S n)) i); [rewrite (line_10 D n i i0)|]; reflexivity. }
    fill (Vtilde (plan D (S n))); [rewrite (proj1 (lines_11_and_12 D n i)); reflexivity|].
    fill (Vu (plan D (S n))); [rewrite (proj2 (lines_11_and_12 D n i))|]; reflexivity.
  Qed.

  (** * The agent *)

  (** The Go struct that holds the episode [x]. *)
  Definition lscvi_struct (x : episode R) : LSCVI :=
    holding (Z.of_nat (length (seen x)) + 1)%Z (Z.of_nat (number x)) (Z.of_nat (length (known x)) + 1)%Z
      (rev (map recorded (seen x))) (gram_known x) (Some (nd, gram_seen x))
      (match known x with [] => nil_map | _ => Q_map (known x) (T - length (known x)) end)
      (match known x with [] => nil_map | _ => V_map Vu (known x) (T - length (known x)) end).

  Definition consistent (x : episode R) : Prop :=
    gram_seen x = gram_for (seen x) /\ ends_in_states (seen x) /\ (length (known x) <= length (seen x))%nat.

  Lemma observe_consistent x s a next : consistent x -> (next <= nS)%nat -> let y := observe nd phi (s, a, next) x in
    consistent y /\ length (seen y) = S (length (seen x)).
  Proof.
    intros (gram & inside & older) ?. unfold observe, consistent, ends_in_states. rewrite gram.
    destruct op_less; cbn [seen known gram_seen length]; repeat split; auto.
  Qed.

  Lemma lscvi_new_ok : (1 <= T)%nat -> 0 <= H -> 0 <= beta -> 0 < lambda ->
    go_NewLSCVI problem params = Some (Some (lscvi_struct (first_episode nd lambda)), zero_error).
  Proof. intros. unfold go_NewLSCVI. run. reflexivity. Qed.

  Lemma plannedQ_ok x : consistent x -> (length (seen x) < T)%nat ->
    go_LSCVI_plannedQ (lscvi_struct x) (Z.of_nat (length (seen x)) + 1)
    = Some (tab2 nS nA (Qu (values_now AllStates nS nA nd r phi lambda gamma H beta T x))).
  Proof.
    intros (_ & _ & older) in_time. unfold go_LSCVI_plannedQ, lscvi_struct, values_now, episode_values. tidy.
    destruct (known x) as [|step D]; unfold map_has, map_get, nil_map; cbn [bind]; [run; reflexivity|].
    rewrite (planned_at _ _ _ (T - length (seen x))) by lia. reflexivity.
  Qed.

  Lemma lscvi_act_ok x s : consistent x -> (length (seen x) < T)%nat -> (s <= nS)%nat ->
    go_LSCVI_Act (lscvi_struct x) (Z.of_nat s)
    = Some (Z.of_nat (lscvi_act AllStates nS nA nd r phi lambda gamma H beta T x s), zero_error).
  Proof.
    intros fine in_time ?. unfold go_LSCVI_Act, lscvi_struct. run.
    eapply bind_step; [exact (plannedQ_ok x fine in_time)|]. run. reflexivity.
  Qed.

  Lemma lscvi_observe_ok x s a next :
    consistent x -> (length (seen x) < T)%nat -> (s <= nS)%nat -> (a <= nA)%nat -> (next <= nS)%nat ->
    go_LSCVI_Observe (lscvi_struct x) (Z.of_nat s) (Z.of_nat a) (Z.of_nat next)
    = Some (lscvi_struct (observe nd phi (s, a, next) x), zero_error).
  Proof.
    intros (gram & inside & _) in_time ? ? ?. unfold go_LSCVI_Observe, lscvi_struct, observe. run.
    cbn [op_less op_add op_mul op_one real_ops]. rewrite Rmult_plus_distr_r, Rmult_1_l.
    destruct Rlt_dec; cbn [number seen known gram_seen gram_known length]; rewrite !Nat2Z.inj_succ; [|reflexivity].
    eapply bind_step; [eapply bind_step; [apply (plan_ok ((s, a, next) :: seen x))|reflexivity]|reflexivity].
    - constructor; assumption.
    - cbn [length]. lia.
    - reflexivity.
    - rewrite gram. reflexivity.
  Qed.

  (** * Whole runs *)

  Variable s1 : nat.
  Notation model := (lscvi_run AllStates nS nA nd r phi lambda gamma H beta phi lambda T s1).

  Lemma run_consistent h : valid nS h -> consistent (model h) /\ length (seen (model h)) = length h.
  Proof.
    induction h as [|next h IH]; [repeat constructor|]. intros [inside [fine steps]%IH].
    cbn [lscvi_run length]. rewrite <- steps. apply observe_consistent; assumption.
  Qed.

  Theorem lscvi_follows : (1 <= T)%nat -> 0 <= H -> 0 <= beta -> 0 < lambda -> (s1 <= nS)%nat ->
    follows (go_NewLSCVI problem params) go_LSCVI_Act go_LSCVI_Observe s1 nS T (fun h => lscvi_struct (model h))
      (lscvi_learner AllStates nS nA nd r phi lambda gamma H beta phi lambda T s1).
  Proof.
    intros. apply follows_by_calls; [assumption|apply lscvi_new_ok; assumption|].
    intros h [fine <-]%run_consistent ? ?. split; [apply lscvi_act_ok; assumption|].
    intros. apply lscvi_observe_ok; try assumption. apply argmax_le.
  Qed.
End Algorithm2.
