(** What the checker's verdict means. This file is all that must be read to believe it. *)
From mathcomp Require Import all_ssreflect ssralg matrix zmodp.
Local Open Scope ring_scope.

Section Schemes.
Context {R : comRingType} {n m p : nat}.

(** The linear form with the coefficients [U], at the matrix [A]. *)
Definition form {r c} (U A : 'M[R]_(r, c)) : R := \sum_i \sum_j U i j * A i j.

(** One multiplication: a form in A, times a form in B, and how often it goes into each entry of C. *)
Record product := Product { u : 'M[R]_(n, m); v : 'M[R]_(m, p); w : 'M[R]_(n, p) }.

Definition is_scheme (products : seq product) : Prop :=
  forall A B, A *m B = \sum_(t <- products) (form (u t) A * form (v t) B) *: w t.

End Schemes.

(** Over [R], every scheme for an n×m by m×p product has at least [bound] multiplications. *)
Definition needs_over (R : comRingType) (n m p bound : nat) : Prop :=
  forall products : seq (@product R n m p), is_scheme products -> (bound <= size products)%N.

(** The same over the field with two elements. [VERIFIED n m p bound] stands for this. *)
Definition needs := needs_over [comRingType of 'F_2].
