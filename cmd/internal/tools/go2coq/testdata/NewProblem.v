
(** The tests add this to Primitives.v, so that a program can make a problem. It is right
    for valid rewards and features of the same shape in every state. *)
Definition spec_NewProblem (r : list (list float64)) (phi : list (list (list float64))) :=
  Some (Some {|
    problem_nS := pred (length r);
    problem_nA := pred (length (hd [] r));
    problem_nd := pred (length (hd [] (hd [] phi)));
    problem_reward := fun s a => nth a (nth s r []) nan;
    problem_feature := fun s a i => nth i (nth a (nth s phi []) []) nan
  |}, no_error).
