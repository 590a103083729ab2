(** A bound mod 2 holds for integer schemes too. And Strassen's is a scheme, so the statement is not empty. *)
From mathcomp Require Import all_ssreflect ssralg matrix zmodp ssrint.
From Fmm Require Import Statement.
Import GRing.Theory.
Local Open Scope ring_scope.

Definition mod2 {n m p} (t : @product int_comRing n m p) : @product [comRingType of 'F_2] n m p :=
  Product (map_mx intr (u t)) (map_mx intr (v t)) (map_mx intr (w t)).

Lemma mod2_scheme n m p (s : seq (@product _ n m p)) : is_scheme s -> is_scheme (map mod2 s).
Proof.
have lift r c (A : 'M['F_2]_(r, c)) : exists A' : 'M[int]_(r, c), A = map_mx intr A'.
  by exists (\matrix_(i, j) Posz (A i j)); apply/matrixP=> i j; rewrite !mxE -pmulrn natr_Zp.
have form_mod2 r c (U A : 'M[int]_(r, c)) : form (map_mx intr U) (map_mx intr A) = (form U A)%:~R :> 'F_2.
  rewrite rmorph_sum; apply: eq_bigr=> i _; rewrite rmorph_sum; apply: eq_bigr=> j _.
  by rewrite !mxE rmorphM.
move=> ok A B; case: (lift _ _ A) (lift _ _ B) => [A' ->] [B' ->].
rewrite -map_mxM ok raddf_sum big_map; apply: eq_bigr=> t _.
by rewrite /= map_mxZ rmorphM !form_mod2.
Qed.

Corollary needs_over_integers n m p bound : needs n m p bound -> needs_over int_comRing n m p bound.
Proof. by move=> mod_2 s /mod2_scheme /mod_2; rewrite size_map. Qed.

Lemma by_brent_equations (R : comRingType) n m p (s : seq (@product R n m p)) :
  (forall i j j' k i' k', \sum_(t <- s) u t i j * v t j' k * w t i' k' = [&& i == i', j == j' & k == k']%:R) ->
  is_scheme s.
Proof.
move=> brent A B; apply/matrixP=> i' k'; rewrite summxE.
transitivity (\sum_i \sum_j \sum_j' \sum_k A i j * B j' k * [&& i == i', j == j' & k == k']%:R).
  rewrite mxE [RHS](bigD1 i') //= [X in _ + X]big1 ?addr0; last first.
    by move=> i /negbTE ->; do 3![apply: big1=> ? _]; rewrite mulr0.
  apply: eq_bigr=> j _; rewrite (bigD1 j) //= (bigD1 k') //= !eqxx mulr1 !big1 ?addr0 //.
    by move=> j'; rewrite eq_sym => /negbTE ->; apply: big1=> ? _; rewrite mulr0.
  by move=> k /negbTE ->; rewrite mulr0.
under [RHS]eq_bigr do rewrite mxE -mulrA.
under [RHS]eq_bigr do rewrite mulr_suml.
rewrite [RHS]exchange_big; apply: eq_bigr=> i _; under [RHS]eq_bigr do rewrite mulr_suml.
rewrite [RHS]exchange_big; apply: eq_bigr=> j _; under [RHS]eq_bigr do rewrite mulr_suml mulr_sumr.
rewrite [RHS]exchange_big; apply: eq_bigr=> j' _; under [RHS]eq_bigr do rewrite mulr_suml mulr_sumr.
rewrite [RHS]exchange_big; apply: eq_bigr=> k _; rewrite -brent mulr_sumr; apply: eq_bigr=> t _.
by rewrite [RHS]mulrA; rewrite mulrA [_ * _ * (_ * _)]mulrACA [A i j * _]mulrC [B j' k * _]mulrC.
Qed.

Definition square (a11 a12 a21 a22 : int) : 'M[int]_2 := \matrix_(i, j) [:: a11; a12; a21; a22]`_(2 * i + j).

Definition strassen := [::
  Product (square 1 0 0 1) (square 1 0 0 1) (square 1 0 0 1);
  Product (square 0 0 1 1) (square 1 0 0 0) (square 0 0 1 (-1));
  Product (square 1 0 0 0) (square 0 1 0 (-1)) (square 0 1 0 1);
  Product (square 0 0 0 1) (square (-1) 0 1 0) (square 1 0 1 0);
  Product (square 1 1 0 0) (square 0 0 0 1) (square (-1) 1 0 0);
  Product (square (-1) 0 1 0) (square 1 1 0 0) (square 0 0 0 1);
  Product (square 0 1 0 (-1)) (square 0 0 1 1) (square 1 0 0 0)].

Theorem strassen_is_a_scheme : is_scheme strassen.
Proof.
apply: by_brent_equations=> i j j' k i' k'; rewrite !big_cons big_nil /= !mxE.
by move: i j j' k i' k'; do 6!case=> [[|[|//]] ?].
Qed.

Corollary two_by_two_does_not_need_8 : ~ needs 2 2 2 8.
Proof. by move/needs_over_integers/(_ _ strassen_is_a_scheme). Qed.
