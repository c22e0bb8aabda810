(** The regret bounds of anytime-cvi after T steps. R is 6D + 1 for a diameter of D, or H + 2. *)
From Spanclip Require Export Anytime.

Section Bounds.
  Variables (M : MDP) (delta range T : R).
  Let S := card (nS M).
  Let A := card (nA M).

  (** ℓ. *)
  Definition cvi_log : R := ln (8 * S * A * T ^ 3 / delta).

  Definition cvi_explicit_bound : R :=
    range * (18 * S * sqrt (A * cvi_log * T) + 7 * S * A * cvi_log ^ 2).

  Definition cvi_tempered_bound : R :=
    range * (2500 * S * sqrt (A * cvi_log * T) + 8 * S * A * sqrt T + 12 * S * A * cvi_log ^ 2)
    + cvi_log ^ 2 * sqrt T.
End Bounds.

Definition cvi_bound (p : preset) : MDP -> R -> R -> R -> R :=
  match p with Tempered => cvi_tempered_bound | Explicit => cvi_explicit_bound end.
