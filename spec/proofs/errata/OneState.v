(** The model of most counterexamples. It has one state, so nothing is random. *)
From Spanclip Require Export MDP.

Definition one_state (last_action : nat) (r : nat -> R) (range : forall a, 0 <= r a <= 1) : MDP := {|
  nS := 0;
  nA := last_action;
  reward := fun _ => r;
  P := fun _ _ _ => 1;
  reward_range := fun _ a _ _ => range a;
  P_distribution := fun _ _ _ _ => conj (fun _ _ => Rle_0_1) eq_refl
|}.
