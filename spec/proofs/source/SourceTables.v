(** reference/tables.go. *)
From Spanclip Require Export Execution.

Lemma vector_ok n x : go_vector (int_card n) x = Some (tabulate n (fun _ => x)).
Proof. unfold go_vector. run. reflexivity. Qed.
#[export] Hint Resolve vector_ok : calls.

Lemma table_ok n m x :
  go_table (int_card n) (int_card m) x = Some (tabulate n (fun _ => tabulate m (fun _ => x))).
Proof. unfold go_table. run. fill (fun _ : nat => tabulate m (fun _ => x)); reflexivity. Qed.
#[export] Hint Resolve table_ok : calls.

Lemma zeroCube_ok n m k : go_zeroCube (int_card n) (int_card m) (int_card k)
  = Some (tabulate n (fun _ => tabulate m (fun _ => tabulate k (fun _ => 0)))).
Proof.
  unfold go_zeroCube. run.
  fill (fun _ : nat => tabulate m (fun _ => tabulate k (fun _ => 0))); [|reflexivity].
  fill (fun _ : nat => tabulate k (fun _ => 0)); reflexivity.
Qed.

Lemma constantQ_ok nS nA nd r phi x : go_constantQ (Some (Build_spec_Problem nS nA nd r phi)) x
  = Some (tabulate nS (fun _ => tabulate nA (fun _ => x))).
Proof.
  unfold go_constantQ. run. fill (fun _ : nat => tabulate nA (fun _ => x)); [|reflexivity].
  fill (fun _ : nat => x); reflexivity.
Qed.

Lemma argmax_ok n f : go_argmax (tabulate n f) = Some (Z.of_nat (argmax n f)).
Proof. unfold go_argmax. run. reflexivity. Qed.

Lemma dot_ok n x y : go_dot (tabulate n x) (tabulate n y) = Some (dot n x y).
Proof.
  unfold go_dot. run.
  pass (count_up (fun i => match i with O => 0 | S k => dot k x y end)); [reflexivity| |reflexivity].
  intros i ?%le_S_n. run. f_equal. destruct i; [apply Rplus_0_l|reflexivity].
Qed.

Lemma minus_ok n x c : go_minus (tabulate n x) c = Some (tabulate n (fun i => x i - c)).
Proof. unfold go_minus. run. fill (fun i => x i - c); reflexivity. Qed.

Lemma addScaled_ok n sum x c :
  go_addScaled (tabulate n sum) (tabulate n x) c = Some (tabulate n (fun i => sum i + x i * c)).
Proof. unfold go_addScaled. run. fill (fun i => sum i + x i * c); reflexivity. Qed.

#[export] Hint Resolve zeroCube_ok constantQ_ok argmax_ok dot_ok minus_ok addScaled_ok : calls.
