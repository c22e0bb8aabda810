(** The definitions that Statements.v uses, but for the algorithms, which are in model/.

    They are made in the files that prove things about them, and are restated here, one at a
    time, so that you need not search. Coq checks that each is restated exactly: [eq_refl] is
    accepted only if both sides unfold to the same term.

    Every range of indices includes its end. So [nS] is S - 1, [nA] is A - 1 and [nd] is d - 1,
    and S itself is [card nS]. *)
From Spanclip Require Import Gain Theorem2 Determinant LinearErrata LinearTheorems SelfNormalized.

(** * Sums and probabilities *)

(** The theorems take the algorithms' arithmetic to be that of the real numbers. *)
Example real_ops_is : real_ops =
  Build_Ops R 0 1 Rplus Rminus Rmult Rdiv sqrt (fun x y => if Rlt_dec x y then true else false)
  := eq_refl.

(** The number of indices in 0..n, which is the range of [Sum n], [Max n] and [Min n]. *)
Example card_is n : card n = INR (S n) := eq_refl.

Example span_is n x : span n x = Max n x - Min n x := eq_refl.

Example distribution_is n p :
  distribution n p = ((forall i, (i <= n)%nat -> 0 <= p i) /\ Sum n p = 1) := eq_refl.

Example mean_is n p x : mean n p x = Sum n (fun i => p i * x i) := eq_refl.

(** A history lists what was drawn, newest first. For the paper's algorithms that is the states
    after the first, so at step t it has length t - 1. *)
Example history_is : history = list nat := eq_refl.

(** All its entries are in 0..n. *)
Example valid_is n h :
  valid n h = match h with [] => True | s :: past => (s <= n)%nat /\ valid n past end.
Proof. destruct h; reflexivity. Qed.

(** A sum over the steps of a history. *)
Example along_is f h :
  along f h = match h with [] => 0 | s :: past => along f past + f past s end.
Proof. destruct h; reflexivity. Qed.

(** E held at every step so far. *)
Example always_is E h :
  always E h = (E h /\ match h with [] => True | _ :: past => always E past end).
Proof. destruct h; reflexivity. Qed.

(** A law gives the distribution of the next draw, after any history. *)
Example is_law_is n law :
  is_law n law = (forall h, valid n h -> distribution n (law h)) := eq_refl.

(** The mean of f over all histories of T steps. *)
Example expect_is n law T f : expect n law T f =
  match T with
  | O => f []
  | S before => expect n law before (fun h => mean n (law h) (fun s => f (s :: h)))
  end.
Proof. destruct T; reflexivity. Qed.

Example indicator_is A : A /\ indicator A = 1 \/ ~ A /\ indicator A = 0.
Proof. apply indicator_cases. Qed.

(** The probability of the event E after T steps. *)
Example Pr_is n law T E : Pr n law T E = expect n law T (fun h => indicator (E h)) := eq_refl.

(** * Policies

    model/MDP.v defines an MDP, its Bellman equations, a learner and its regret. *)

(** A policy may randomise, and may look at the past. *)
Example is_policy_is M pi :
  is_policy M pi = (forall past s, distribution (nA M) (pi past s)) := eq_refl.

Example greedy_is M q past s a :
  greedy M q past s a = (if a =? argmax (nA M) (q s) then 1 else 0) := eq_refl.

(** The expected sum of a policy's next T rewards, discounted by γ. *)
Example earnings_is M gamma pi T past s : earnings M gamma pi T past s =
  match T with
  | O => 0
  | S later => mean (nA M) (pi past s) (fun a =>
      Q_of M gamma (earnings M gamma pi later ((s, a) :: past)) s a)
  end.
Proof. destruct T; reflexivity. Qed.

(** * Algorithm 1 on a model *)
Section Tabular.
  Variables (ver : version) (M : MDP) (gamma H beta : R) (s1 : nat) (h : history).
  Let tables := cvi_run ver (nS M) (nA M) (reward M) gamma H beta s1 h.

  (** At step t it holds Q_t, V_t and N_{t-1}. *)
  Example cvi_is : cvi ver M gamma H beta s1 h = tables := eq_refl.

  Example cvi_action_is :
    cvi_action ver M gamma H beta s1 h = cvi_act (nA M) tables (current s1 h) := eq_refl.

  (** (P̂_{t-1} - P)V. *)
  Example cvi_error_is V s a :
    cvi_error ver M gamma H beta s1 h V s a = cvi_estimate ver (nS M) tables V s a - PV M V s a
    := eq_refl.

  (** The event of Lemma 3: the bonus covers that error, for every V of span H. *)
  Example cvi_accurate_is : cvi_accurate ver M gamma H beta s1 h =
    (forall V s a, span (nS M) V <= H -> is_state M s -> is_action M a ->
       Rabs (cvi_error ver M gamma H beta s1 h V s a) <= beta / sqrt (Nsa tables s a))
    := eq_refl.

  (** V ≥ V* and Q ≥ Q*. *)
  Example cvi_optimistic_is Vstar : cvi_optimistic ver M gamma H beta s1 Vstar h =
    (forall s, is_state M s -> Vstar s <= Vt tables s /\
       forall a, is_action M a -> Q_of M gamma Vstar s a <= Qt tables s a)
    := eq_refl.
End Tabular.

Example tabular_gamma_is T : tabular_gamma T = 1 - sqrt (1 / INR T) := eq_refl.

(** The bound of [theorem_2]. *)
Example tabular_bound_is M sp gamma H beta delta T : tabular_bound M sp gamma H beta delta T =
  1 + INR T * (1 - gamma) * sp + gamma * (2 * card (nS M)) / (1 - gamma)
  + gamma * H * sqrt (INR T * ln (2 / delta) / 2)
  + 4 * beta * sqrt (card (nS M) * card (nA M) * INR T) := eq_refl.

Example tabular_log_is M delta T :
  tabular_log M delta T = ln (card (nS M) * card (nA M) * INR T / delta) := eq_refl.

(** The β of the explicit preset. *)
Example tabular_explicit_beta_is M H delta T : tabular_explicit_beta M H delta T =
  H * (1 + sqrt ((card (nS M) * ln 2 + tabular_log M delta T) / 2)) := eq_refl.

(** The paper's β, with its constant c. *)
Example tabular_paper_beta_is c M H delta T : tabular_paper_beta c M H delta T =
  c * H * sqrt (card (nS M) * tabular_log M delta T) := eq_refl.

(** * Vectors and matrices *)

Example vector_is : vector = (nat -> R) := eq_refl.

(** ‖x‖ ≤ 1. *)
Example short_is nd x : short nd x = (dot nd x x <= 1) := eq_refl.

(** xᵀAx. *)
Example form_is nd A x : form nd A x x = dot nd x (fun i => dot nd (A i) x) := eq_refl.

Example symmetric_is nd A :
  symmetric nd A = (forall i j, (i <= nd)%nat -> (j <= nd)%nat -> A i j = A j i) := eq_refl.

Example semidefinite_is nd A :
  semidefinite nd A = (symmetric nd A /\ forall x, 0 <= form nd A x x) := eq_refl.

Example definite_is nd A : definite nd A =
  (symmetric nd A /\ forall x k, (k <= nd)%nat -> x k <> 0 -> 0 < form nd A x x) := eq_refl.

(** G, of model/Gram.v, holds the inverse and the determinant of the matrix A. *)
Example represents_is nd G A : represents nd G A <->
  definite nd A /\ determinant G = det nd A /\
  forall x i, (i <= nd)%nat -> dot nd (A i) (solve nd G x) = x i.
Proof. split; [intros []; auto|constructor; tauto]. Qed.

(** G represents a matrix that is at least λI. *)
Example regularized_is nd lambda G : regularized nd lambda G =
  (exists A, represents nd G A /\ forall x, lambda * dot nd x x <= form nd A x x) := eq_refl.

(** A sum over a list. *)
Example total_is X (f : X -> R) xs :
  total f xs = fold_right (fun x sum => sum + f x) 0 xs := eq_refl.

(** Σ xᵀΛ⁻¹x, where each x has the Λ of the vectors before it. *)
Example potential_is nd lambda xs : potential nd lambda xs =
  match xs with
  | [] => 0
  | x :: before => potential nd lambda before + inner nd (gram_of nd lambda before) x x
  end.
Proof. destruct xs; reflexivity. Qed.

(** The vector that x gave at each step of a history, newest first. *)
Example vectors_along_is x h : vectors_along x h =
  match h with [] => [] | _ :: past => x past :: vectors_along x past end.
Proof. destruct h; reflexivity. Qed.

(** At most exp(size) functions come within ε of every function in a class. *)
Example covered_is ns class eps size : covered class (close ns eps) size =
  (exists centres, INR (length centres) <= exp size /\ forall V, class V ->
     exists W, In W centres /\ forall s, (s <= ns)%nat -> Rabs (V s - W s) <= eps)
  := eq_refl.

(** * Linear MDPs *)

(** V maps the states into [0,B]. *)
Example within_is M B V :
  within M B V = (forall s, is_state M s -> 0 <= V s <= B) := eq_refl.

(** ∫V dμ. *)
Example integral_is M mu V :
  integral M mu V = (fun i => Sum (nS M) (fun s => V s * mu s i)) := eq_refl.

(** Assumption 2, with the bound on ∫V dμ that signed measures need. The rewards need not be
    linear. *)
Example linear_mdp_is M nd phi mu : linear_mdp M nd phi mu <->
  (forall s a s', is_state M s -> is_action M a -> is_state M s' ->
     P M s a s' = dot nd (phi s a) (mu s')) /\
  (forall s a, is_state M s -> is_action M a -> short nd (phi s a)) /\
  (forall V, within M 1 V -> dot nd (integral M mu V) (integral M mu V) <= card nd).
Proof. split; [intros []; auto|constructor; tauto]. Qed.

(** The steps (s, a, s') of a run, newest first. Below, D is such a list. *)
Example transitions_is s1 act h : transitions s1 act h =
  match h with
  | [] => []
  | next :: past => (current s1 past, act past, next) :: transitions s1 act past
  end.
Proof. destruct h; reflexivity. Qed.

Example in_model_is M D : in_model M D =
  Forall (fun '(s, a, s') => is_state M s /\ is_action M a /\ is_state M s') D := eq_refl.

Section Regression.
  Variables (M : MDP) (nd : nat) (phi : nat -> nat -> vector) (lambda : R) (D : list transition).
  Let Lambda := gram_of nd lambda (features phi D).

  (** What Lemmas 14 and 16 bound: ‖Σ φ·(V(s') - PV)‖ in the norm of Λ⁻¹. *)
  Example noise_is V : noise M nd phi lambda D V = norm nd Lambda (fun i =>
    total (fun step => (let '(s, a, _) := step in phi s a) i
                       * (let '(s, a, s') := step in V s' - PV M V s a)) D)
    := eq_refl.

  (** ‖φ‖ in the norm of Λ⁻¹. The bonus is β times this. *)
  Example width_is s a : width nd phi lambda D s a = norm nd Lambda (phi s a) := eq_refl.

  (** The regression of V errs by at most the bonus. *)
  Example accurate_is beta V : accurate M nd phi lambda beta D V =
    (forall s a, is_state M s -> is_action M a ->
       Rabs (dot nd (phi s a) (weight nd phi Lambda D V) - PV M V s a)
       <= beta * width nd phi lambda D s a)
    := eq_refl.
End Regression.

(** * Algorithm 2 on a model

    Each name that ends in _on is one of model/Algorithm2.v, given the model's sizes and rewards. *)
Section Linear.
  Variables (rule : clipping R) (M : MDP) (nd : nat) (phi : nat -> nat -> vector).
  Variables (lambda gamma H beta : R) (T s1 : nat).

  Example plan_on_is : plan_on rule M nd phi lambda gamma H beta =
    plan rule (nS M) (nA M) nd (reward M) phi lambda gamma H beta := eq_refl.

  Example values_on_is : values_on rule M nd phi lambda gamma H beta =
    episode_values rule (nS M) (nA M) nd (reward M) phi lambda gamma H beta := eq_refl.

  Example run_on_is : run_on rule M nd phi lambda gamma H beta =
    lscvi_run rule (nS M) (nA M) nd (reward M) phi lambda gamma H beta phi lambda := eq_refl.

  Example learner_on_is : learner_on rule M nd phi lambda gamma H beta =
    lscvi_learner rule (nS M) (nA M) nd (reward M) phi lambda gamma H beta phi lambda := eq_refl.

  (** The plan that n backups make of the data D, and its min Ṽ. *)
  Let planned D n := plan_on rule M nd phi lambda gamma H beta D n.
  Let least D n := level rule (nS M) gamma D (Vtilde (planned D n)).

  (** What the next backup regresses. *)
  Example target_is D n s :
    target rule M nd phi lambda gamma H beta D n s = Vu (planned D n) s - least D n := eq_refl.

  (** How far Ṽ(s) is below that minimum, which may be taken over the visited states alone. *)
  Example deficit_is D n s : deficit rule M nd phi lambda gamma H beta D n s =
    Rmax 0 (least D n - Vtilde (planned D n) s) := eq_refl.

  (** The deficit of the values for the step after the current one. *)
  Example deficit_ahead_is h : deficit_ahead rule M nd phi lambda gamma H beta T s1 h =
    match known (run_on rule M nd phi lambda gamma H beta T s1 h) with
    | [] => fun _ => 0
    | D => deficit rule M nd phi lambda gamma H beta D (T - S (length h))
    end := eq_refl.
End Linear.

(** Q ≥ Q* and V ≥ V*. *)
Example optimistic_values_is M gamma Vstar x : optimistic_values M gamma Vstar x =
  (forall s a, is_state M s -> is_action M a ->
     Q_of M gamma Vstar s a <= Qu x s a /\ Vstar s <= Vu x s)
  := eq_refl.

(** ** Its inputs, and its bound *)

Example linear_gamma_is T : linear_gamma T = 1 - sqrt (ln (INR T) / INR T) := eq_refl.

(** The most that ln det Λ can grow in T steps. *)
Example information_is nd lambda T :
  information nd lambda T = card nd * ln (1 + INR T / (lambda * card nd)) := eq_refl.

(** The β of the explicit preset. *)
Example explicit_beta_is M nd lambda H delta T : explicit_beta M nd lambda H delta T =
  H * (sqrt (lambda * card nd)
       + sqrt (2 * (card (nS M) * ln 2 + ln (1 / delta)) + information nd lambda T) / 2)
  := eq_refl.

(** The paper's β, with its constant c. *)
Example paper_beta_is c nd H delta T :
  paper_beta c nd H delta T = c * H * card nd * sqrt (ln (card nd * INR T / delta)) := eq_refl.

(** β is at least the explicit one, or is the paper's with c ≥ 6. *)
Example enough_bonus_is M nd lambda H beta delta T : enough_bonus M nd lambda H beta delta T =
  (explicit_beta M nd lambda H delta T <= beta \/
   exists c, 6 <= c /\ lambda = 1 /\ (2 <= T)%nat /\ beta = paper_beta c nd H delta T)
  := eq_refl.

(** The same for the variant that clips at the visited states, where G bounds the deficit. *)
Example enough_visited_bonus_is M nd lambda H beta G delta T :
  enough_visited_bonus M nd lambda H beta G delta T =
  (explicit_beta M nd lambda H delta T <= beta \/
   exists c, 8 <= c /\ 1 <= H <= G /\ lambda = 1 /\ (2 <= T)%nat /\
     beta = paper_beta c nd H delta T)
  := eq_refl.

(** A bound on the sum of the widths along a run. *)
Example total_width_is nd lambda T : total_width nd lambda T =
  sqrt (2 * (1 + 1 / lambda) * INR T * information nd lambda T) := eq_refl.

(** The first episode, and terms (a) to (d) of the proof of Theorem 5. *)
Example linear_regret_bound_is nd lambda gamma delta sp range factor T :
  linear_regret_bound nd lambda gamma delta sp range factor T =
  (1 + lambda * card nd)
  + INR T * (1 - gamma) * sp
  + information nd lambda T / ln 2 / (1 - gamma)
  + gamma * range * sqrt (INR T * ln (2 / delta) / 2)
  + factor * total_width nd lambda T
  := eq_refl.
