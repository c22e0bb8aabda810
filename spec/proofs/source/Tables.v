(** reference/tables.go. *)
From Spanclip Require Export Execution.

Lemma vector_ok n x : go_vector (size n) x = Some (tab n (fun _ => x)).
Proof.
  unfold go_vector, slices_Repeat. rewrite make_tab. cbn [bind]. f_equal.
  unfold tab. induction (seq 0 (S n)); cbn; congruence.
Qed.
#[export] Hint Resolve vector_ok : calls.

Lemma table_ok n m x : go_table (size n) (size m) x = Some (tab n (fun _ => tab m (fun _ => x))).
Proof. unfold go_table. run. fill (fun _ : nat => tab m (fun _ => x)); reflexivity. Qed.
#[export] Hint Resolve table_ok : calls.

Lemma zeroCube_ok n m k :
  go_zeroCube (size n) (size m) (size k) = Some (tab n (fun _ => tab m (fun _ => tab k (fun _ => 0)))).
Proof.
  unfold go_zeroCube. run. fill (fun _ : nat => tab m (fun _ => tab k (fun _ => 0))); [|reflexivity].
  fill (fun _ : nat => tab k (fun _ => 0)); reflexivity.
Qed.

Lemma constantQ_ok n m d r phi x : go_constantQ (Build_Problem n m d r phi) x = Some (tab n (fun _ => tab m (fun _ => x))).
Proof.
  unfold go_constantQ. run. fill (fun _ : nat => tab m (fun _ => x)); [|reflexivity].
  fill (fun _ : nat => x); reflexivity.
Qed.

Lemma argmax_ok n f : go_argmax (tab n f) = Some (Z.of_nat (argmax n f)).
Proof. unfold go_argmax. run. reflexivity. Qed.

Lemma dot_ok n x y : go_dot (tab n x) (tab n y) = Some (dot n x y).
Proof.
  unfold go_dot. run. eapply bind_step; [|reflexivity].
  apply (count_up (fun i => match i with O => 0 | S k => dot k x y end)); [reflexivity|].
  intros i inside. run. f_equal. destruct i; [apply Rplus_0_l|reflexivity].
Qed.

Lemma minus_ok n x c : go_minus (tab n x) c = Some (tab n (fun i => x i - c)).
Proof. unfold go_minus. run. fill (fun i => x i - c); reflexivity. Qed.

Lemma addScaled_ok n sum x c : go_addScaled (tab n sum) (tab n x) c = Some (tab n (fun i => sum i + x i * c)).
Proof. unfold go_addScaled. run. fill (fun i => sum i + x i * c); reflexivity. Qed.

#[export] Hint Resolve zeroCube_ok constantQ_ok argmax_ok dot_ok minus_ok addScaled_ok : calls.
