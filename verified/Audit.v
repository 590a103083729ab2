(** [make] requires each theorem here to have this statement, and to rest on no axiom. *)
From mathcomp Require Import all_ssreflect ssrint.
From Fmm Require Import Statement.
From Fmm Require Integers Chain.

Definition accepted_is_true : forall guess c n m p,
    Chain.check guess c = true -> Chain.shape c = (n, m, p) -> needs n m p (Chain.lower_bound c).
Proof. by move=> guess c n m p /Chain.check_sound + sides; rewrite sides. Qed.

Definition over_the_integers : forall n m p bound, needs n m p bound -> needs_over int_comRing n m p bound :=
  Integers.needs_over_integers.

Definition not_empty : ~ needs 2 2 2 8 := Integers.two_by_two_does_not_need_8.

Definition all_three := (accepted_is_true, over_the_integers, not_empty).
Print Assumptions all_three.
