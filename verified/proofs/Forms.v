(** The statement's forms, and schemes as identities in three matrices. *)
From mathcomp Require Import all_ssreflect ssralg matrix zmodp.
From Fmm Require Import Statement.
Import GRing.Theory.
Local Open Scope ring_scope.
Set Implicit Arguments.
Unset Strict Implicit.

Notation F2 := [comRingType of 'F_2].

Section Forms.
Variables (r c : nat).
Implicit Types U A B : 'M[F2]_(r, c).

Lemma form_trace U A : form U A = \tr (U *m A^T).
Proof. by apply: eq_bigr=> i _; rewrite mxE; apply: eq_bigr=> j _; rewrite mxE. Qed.

Lemma formC U A : form U A = form A U.
Proof. by rewrite !form_trace -mxtrace_tr trmx_mul trmxK. Qed.

Lemma form0 A : form 0 A = 0.
Proof. by rewrite form_trace mul0mx mxtrace0. Qed.

Lemma formD U A B : form (U + A) B = form U B + form A B.
Proof. by rewrite !form_trace mulmxDl mxtraceD. Qed.

Lemma formZ a U A : form (a *: U) A = a * form U A.
Proof. by rewrite !form_trace -scalemxAl mxtraceZ. Qed.

Lemma form_delta i j A : form (delta_mx i j) A = A i j.
Proof.
rewrite /form pair_bigA (bigD1 (i, j)) //= mxE !eqxx mul1r big1 ?addr0 // => -[i' j'] /negbTE other.
by rewrite mxE -xpair_eqE other mul0r.
Qed.
End Forms.

Lemma form_tr r c (U : 'M[F2]_(r, c)) A : form U^T A = form U A^T.
Proof. by rewrite !form_trace -trmx_mul mxtrace_tr trmxK mxtrace_mulC. Qed.

Lemma form_left r k c (L : 'M[F2]_(r, k)) (U : 'M_(k, c)) A : form (L *m U) A = form U (L^T *m A).
Proof. by rewrite !form_trace trmx_mul trmxK -mulmxA mxtrace_mulC mulmxA. Qed.

Lemma form_right r k c (U : 'M[F2]_(r, k)) (R : 'M_(k, c)) A : form (U *m R) A = form U (A *m R^T).
Proof. by rewrite !form_trace trmx_mul trmxK mulmxA. Qed.

Definition triple_sum n m p (s : seq (@product F2 n m p)) A B C :=
  \sum_(t <- s) form (u t) A * form (v t) B * form (w t) C.

Lemma is_schemeP n m p (s : seq (@product F2 n m p)) :
  is_scheme s <-> forall A B C, form (A *m B) C = triple_sum s A B C.
Proof.
have sum A B C : form (\sum_(t <- s) (form (u t) A * form (v t) B) *: w t) C = triple_sum s A B C.
  by rewrite (big_morph (form^~ C) (fun U V => formD U V C) (form0 C)); apply: eq_bigr=> t _; rewrite formZ.
split=> [ok A B C|ok A B]; first by rewrite ok sum.
by apply/matrixP=> i j; rewrite -!form_delta ![form (delta_mx _ _) _]formC sum.
Qed.
