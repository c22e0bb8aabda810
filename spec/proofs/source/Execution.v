(** Tactics that execute translated Go symbolically, on a goal [statements = Some result].

    [run] executes statements up to the next loop, or to a test that the hypotheses do not decide.
    At a call it uses the lemma in the database [calls], and if there is none it steps inside.
    [fill new] passes a loop that sets each element i of a slice to [new i], and leaves the loop's
    body as the first goal. No tactic names a Go variable or field. *)
From Spanclip Require Export GoFacts Translation.

Lemma bind_step {X Y} (m : option X) (k : X -> option Y) x y : m = Some x -> k x = y -> bind m k = y.
Proof. intros -> <-. reflexivity. Qed.

Lemma if_step {X} (c b : bool) (x y z : X) :
  c = b -> (if b then x else y) = z -> (if c then x else y) = z.
Proof. intros -> <-. reflexivity. Qed.

(** The zero value of a field that the proved functions never use. *)
Notation unused_field := ltac:(repeat constructor) (only parsing).

Create HintDb calls discriminated.
#[export] Hint Constants Opaque : calls.
#[export] Hint Resolve make_tabulate repeat_tabulate min_tabulate max_tabulate index_tabulate : calls.

(** Reads and replaces fields, and follows pointers. *)
Ltac tidy :=
  lazymatch goal with |- ?code = ?result =>
    let code := eval with_fields in code in change_no_check (code = result)
  end;
  cbv beta iota zeta delta [
    unless_returned spec_Size_States spec_Size_Actions spec_Size_Dim
    problem_nS problem_nA problem_nd problem_reward problem_feature space_problem
    spec_Space_Actions spec_Space_Dim spec_Space_Reward spec_Space_Feature spec_Space_ExactFeature
    choice_at spec_Choice_Action spec_Choice_Reward spec_Choice_Feature];
  lazymatch goal with |- ?code = ?result =>
    let code := eval with_fields in code in change_no_check (code = result)
  end;
  rewrite ?len_tabulate, ?get_key.

(** Splits on one comparison in the goal. *)
Ltac compare_once := match goal with
  | |- context [Z.ltb ?x ?y] => destruct (Z.ltb_spec x y)
  | |- context [Z.leb ?x ?y] => destruct (Z.leb_spec x y)
  | |- context [Z.eqb ?x ?y] => destruct (Z.eqb_spec x y)
  | |- context [float_less ?x ?y] => destruct (less_spec x y)
  | |- context [float_at_most ?x ?y] => destruct (at_most_spec x y)
  | |- context [float_equal ?x ?y] => destruct (equal_spec x y)
  end.

(** Proves [test = true] or [test = false]. *)
Ltac by_arithmetic := lazymatch goal with
  | |- context [in_range] => rewrite ?in_range_true by assumption; reflexivity
  | |- _ => compare_once; first [reflexivity|exfalso; unfold int_card in *; first [lia|lra]]
  end.

Ltac decide_test test :=
  let value := eval cbn [negb failed is_set error_unless Z.eqb Pos.eqb] in test in
  lazymatch value with
  | true => apply (if_step test true); [reflexivity|]
  | false => apply (if_step test false); [reflexivity|]
  | _ => first [ apply (if_step test true); [first [assumption|by_arithmetic]|]
               | apply (if_step test false); [first [assumption|by_arithmetic]|] ]
  end.

Ltac head_of term := lazymatch term with ?f _ => head_of f | _ => term end.
Ltac step_inside callee := let f := head_of callee in unfold f.
Ltac side_condition := solve [assumption|lra|auto with real].

Ltac run := tidy; repeat step
with step := lazymatch goal with
  | |- bind (Some ?x) ?k = ?result => change_no_check (k x = result); tidy
  | |- bind _ _ = _ => eapply bind_step; [call|tidy]
  | |- (if ?test then _ else _) = _ => decide_test test; tidy
  end
with call := lazymatch goal with
  | |- slice_get (tabulate _ (updated _ ?i _)) (Z.of_nat ?i) = _ => apply get_updated; assumption
  | |- slice_get _ _ = _ => apply get_tabulate; assumption
  | |- slice_set (tabulate _ (updated _ ?i _)) (Z.of_nat ?i) _ = _ => apply set_updated; assumption
  | |- slice_set _ _ _ = _ => apply set_tabulate; assumption
  | |- map_set (Some (with_key _ ?k _)) ?k _ = _ => apply set_key
  | |- map_set _ _ _ = _ => cbn [map_set bind empty_map]; reflexivity
  | |- float_div _ _ = _ => apply div_defined; side_condition
  | |- math_Sqrt _ = _ => apply sqrt_defined; side_condition
  | |- math_Log _ = _ => apply log_defined; side_condition
  | |- for_each _ _ _ = _ => fail
  | |- for_each_until _ _ _ = _ => fail
  | |- bind _ _ = _ => repeat step; returns
  | |- (if _ then _ else _) = _ => repeat step; returns
  | |- ?callee = _ => first [solve [eauto 2 with calls nocore]|step_inside callee; run; returns]
  end
with returns := lazymatch goal with
  | |- Some _ = _ => reflexivity
  | |- bind _ _ = _ => fail
  | |- (if _ then _ else _) = _ => fail
  | |- _ => call
  end.

(** Passes the next statement, a loop or a call, by the given lemma. *)
Tactic Notation "pass" uconstr(lemma) := eapply bind_step; [eapply lemma|].

Ltac fill_in slice new := lazymatch goal with |- bind (for_each _ ?x _) _ = _ =>
  lazymatch eval pattern slice in x with ?wrap _ => lazymatch slice with tabulate ?n ?old =>
    eapply bind_step; [apply (fill_slice wrap n old new); intros ? ? ?|]; run
  end end end.

(** The slice is the one that an enclosing loop is filling in, or else the loop's only variable. *)
Ltac fill new := lazymatch goal with |- bind (for_each _ ?x _) _ = _ =>
  match x with
  | context [updated _ _ (tabulate ?n ?old)] =>
      lazymatch old with updated _ _ _ => fail | _ => fill_in (tabulate n old) new end
  | Some (with_key _ _ ?slice) => fill_in slice new
  | _ => fill_in x new
  end end.

(** * The methods of a problem *)

Section Problem.
  Variables (nS nA nd : nat) (r : nat -> nat -> R) (phi : nat -> nat -> nat -> R) (s a : nat).
  Hypotheses (state : (s <= nS)%nat) (action : (a <= nA)%nat).
  Let problem := Build_spec_Problem nS nA nd r phi.

  Lemma pair_entry_ok {X} (f : spec_Problem -> nat -> nat -> X) :
    pair_entry (Some problem) f (Z.of_nat s) (Z.of_nat a) = Some (f problem s a).
  Proof. unfold pair_entry, problem. run. rewrite !Nat2Z.id. reflexivity. Qed.

  Lemma CheckState_ok : spec_Problem_CheckState (Some problem) (Z.of_nat s) = Some no_error.
  Proof. cbn. rewrite in_range_true by assumption. reflexivity. Qed.

  Lemma CheckTransition_ok next : (next <= nS)%nat ->
    spec_Problem_CheckTransition (Some problem) (Z.of_nat s) (Z.of_nat a) (Z.of_nat next)
    = Some no_error.
  Proof. intros. cbn. rewrite !in_range_true by assumption. reflexivity. Qed.

  Lemma Choices_ok : spec_Space_Choices (Build_spec_Space problem) (Z.of_nat s)
    = Some (tabulate nA (choice_at problem s), no_error).
  Proof. unfold spec_Space_Choices. rewrite in_range_true, Nat2Z.id by assumption. reflexivity. Qed.

  Lemma Choice_ok : spec_Space_Choice (Build_spec_Space problem) (Z.of_nat s) (Z.of_nat a)
    = Some (choice_at problem s a, no_error).
  Proof. unfold spec_Space_Choice. rewrite !in_range_true, !Nat2Z.id by assumption. reflexivity. Qed.
End Problem.

#[export] Hint Extern 0 (spec_Problem_Reward _ _ _ = _) => apply pair_entry_ok; assumption : calls.
#[export] Hint Extern 0 (spec_Problem_Feature _ _ _ = _) => apply pair_entry_ok; assumption : calls.
#[export] Hint Extern 0 (spec_Problem_ExactFeature _ _ _ = _) =>
  apply pair_entry_ok; assumption : calls.
#[export] Hint Extern 0 (spec_Problem_Validate _ = _) => cbn; reflexivity : calls.
#[export] Hint Extern 0 (cmp_Or _ = _) => cbv; reflexivity : calls.
#[export] Hint Resolve CheckState_ok CheckTransition_ok Choices_ok Choice_ok : calls.
