(** A small model that meets the hypotheses of the theorems.

    It has two states and two actions. The chance of moving to state 1, which is
    also the reward, is (1 + s + a)/4. So it is linear in the features
    (1 - chance, chance), with μ the identity and θ = (0, 1). *)
From Spanclip Require Export MDP.
From Spanclip Require Import Concentration.

Definition example_chance (s a : nat) : R := (1 + INR s + INR a) / 4.

Definition example_P (s a s' : nat) : R :=
  match s' with O => 1 - example_chance s a | _ => example_chance s a end.

Lemma example_chance_range s a : (s <= 1)%nat -> (a <= 1)%nat -> 0 <= example_chance s a <= 1.
Proof.
  intros Hs%le_INR Ha%le_INR. generalize (pos_INR s) (pos_INR a). unfold example_chance. cbn in *. lra.
Qed.

Lemma example_distribution s a : (s <= 1)%nat -> (a <= 1)%nat -> distribution 1 (example_P s a).
Proof.
  intros Hs Ha. pose proof (example_chance_range s a Hs Ha). split; [intros [|i] _|]; cbn; lra.
Qed.

Definition example : MDP := {|
  nS := 1;
  nA := 1;
  reward := example_chance;
  P := example_P;
  reward_range := example_chance_range;
  P_distribution := example_distribution
|}.

Definition example_gain : R := 2 / 3.
Definition example_bias (s : nat) : R := INR s / 3.

Lemma example_optimal : average_optimal example example_gain example_bias.
Proof.
  intros s _. unfold PV, mean, example_gain, example_bias. cbn [example nS nA reward P Max Sum example_P].
  to_reals. unfold example_chance. cbn [INR]. by_cases.
Qed.

Lemma example_span : span (nS example) example_bias = 1 / 3.
Proof. unfold span, example_bias. cbn [example nS Max Min INR]. by_cases. Qed.

(** * Numbers, for showing that a regret bound is below T

    A horizon is written [10 ^ k], which must never be computed in unary. *)

Lemma INR_power_of_ten k : INR (10 ^ k) = 10 ^ k.
Proof. rewrite pow_INR. f_equal. cbn. ring. Qed.

Lemma ln_2_range : 1 / 2 <= ln 2 <= 1.
Proof. generalize ln_lt_2 (ln_le_linear 2). lra. Qed.

Lemma ln_le_log2 x k : 0 < x <= 2 ^ k -> ln x <= INR k.
Proof.
  intros [positive below]. eapply Rle_trans; [apply (ln_le _ _ positive below)|].
  rewrite ln_pow by lra. generalize ln_2_range (pos_INR k). nra.
Qed.
