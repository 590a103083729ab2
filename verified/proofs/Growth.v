(** From a bound for one shape to bounds for larger ones: rule 10 of docs/lower-bounds.md. *)
From mathcomp Require Import all_ssreflect ssralg matrix zmodp zify.
From Fmm Require Import Statement Forms.
Import GRing.Theory.
Set Implicit Arguments.
Unset Strict Implicit.

Section Proofs.
Local Open Scope ring_scope.

Lemma needs_swap_first n m p bound : needs n m p bound -> needs m n p bound.
Proof.
move=> many s /is_schemeP ok; rewrite -(size_map (fun t => Product (u t)^T (w t) (v t))); apply: many.
apply/is_schemeP=> A B C; rewrite form_left formC ok /triple_sum big_map.
by apply: eq_bigr=> t _; rewrite /= form_tr mulrAC.
Qed.

Lemma needs_swap_last n m p bound : needs n m p bound -> needs n p m bound.
Proof.
move=> many s /is_schemeP ok; rewrite -(size_map (fun t => Product (w t) (v t)^T (u t))); apply: many.
apply/is_schemeP=> A B C; rewrite form_right formC ok /triple_sum big_map.
by apply: eq_bigr=> t _; rewrite /= form_tr mulrC [form (u t) C * _]mulrC mulrA.
Qed.

(** A product that sees a direction in C can be spared, at the price of moving along it. *)
Lemma spare n m p (s : seq (@product F2 n m p)) A0 B0 D : triple_sum s A0 B0 D != 0 ->
  exists2 s' : seq (@product F2 n m p), (size s').+1 = size s &
    forall C, exists a, forall A B, triple_sum s' A B C = triple_sum s A B (C + a *: D).
Proof.
move=> sees; have [s1 [t [s2 [-> one]]]] : exists s1 t s2, s = s1 ++ t :: s2 /\ form (w t) D = 1.
  elim: s sees => [|t s IH]; rewrite /triple_sum ?big_nil ?eqxx // big_cons.
  case: (form (w t) D =P 0) => [->|nonzero _].
    by rewrite mulr0 add0r => /IH[s1 [t' [s2 [-> one]]]]; exists (t :: s1), t', s2.
  by exists [::], t, s; split=> //; case: (form _ _) nonzero => -[|[|//]] ? H; [case: H|]; apply: val_inj.
exists [seq Product (u r) (v r) (w r + (- form (w r) D) *: w t) | r <- s1 ++ s2].
  by rewrite size_map !size_cat addnS.
move=> C; exists (- form (w t) C) => A B.
have moved r : form (w r) (C + (- form (w t) C) *: D) = form (w r + (- form (w r) D) *: w t) C.
  by rewrite formC !formD !formZ (formC C) (formC D) !mulNr mulrC.
rewrite /triple_sum big_map !big_cat big_cons /= moved formD formZ one mulN1r subrr mulr0 add0r.
by congr (_ + _); apply: eq_bigr=> r _; rewrite moved.
Qed.

Lemma needs_one_more_column n m p bound : needs n m.+1 p bound -> needs n m.+1 (1 + p) (bound + n).
Proof.
move=> many s /is_schemeP ok.
suff /(_ n (leqnn _))[s' <- ok'] : forall k, (k <= n)%N -> exists2 s' : seq (@product F2 n m.+1 (1 + p)), (size s' + k)%N = size s &
    forall A B C, (forall i : 'I_n, (i < k)%N -> (A *m B) i 0 = 0) -> form (A *m B) C = triple_sum s' A B C.
  pose E : 'M[F2]_(p, 1 + p) := row_mx 0 1%:M.
  rewrite leq_add2r -(size_map (fun t => Product (u t) (v t *m E^T) (w t *m E^T))); apply: many.
  have EE : E *m E^T = 1%:M by rewrite tr_row_mx mul_row_col mul0mx add0r trmx1 mulmx1.
  apply/is_schemeP=> A B C; rewrite -[C in LHS]mulmx1 -EE mulmxA -form_right -mulmxA ok'.
    by rewrite /triple_sum big_map; apply: eq_bigr=> t _; rewrite /= !form_right trmxK.
  move=> i _; rewrite mulmxA mxE big1 // => j _; rewrite [E _ _]mxE.
  by case: splitP => [k _|//]; rewrite [_ j k]mxE mulr0.
elim=> [_|k IH kn]; first by exists s; rewrite ?addn0.
have [s1 <- ok1] := IH (ltnW kn); pose i0 := Ordinal kn.
have /spare[s2 <- moved] : triple_sum s1 (delta_mx i0 0) (delta_mx 0 0) (delta_mx i0 0) != 0.
  rewrite -ok1 mul_delta_mx; first by rewrite form_delta mxE !eqxx.
  by move=> i ik; rewrite mxE -val_eqE /= ltn_eqF.
exists s2; first by rewrite addnS.
move=> A B C zero; have [a ->] := moved C; rewrite -ok1; last by move=> i /ltnW; apply: zero.
by rewrite [RHS]formC formD formZ form_delta zero // mulr0 addr0 formC.
Qed.
End Proofs.

Theorem growth n m p bound : 0 < n -> 0 < m -> needs n m p bound -> needs n m p.+1 (bound + maxn n m).
Proof.
case: n m => [|n] [|m] // _ _ many; rewrite /maxn; case: ifP => _; last exact: needs_one_more_column.
exact/needs_swap_first/needs_one_more_column/needs_swap_first.
Qed.

(** A shape and a bound. *)
Definition claim := (nat * nat * nat * nat)%type.
Definition is_true_claim (c : claim) := let: (n, m, p, bound) := c in [/\ 0 < n, 0 < m, 0 < p & needs n m p bound].

Definition grown (c : claim) (axis : nat) : claim :=
  let: (n, m, p, bound) := c in
  match axis with
  | 0 => (n.+1, m, p, bound + maxn m p)
  | 1 => (n, m.+1, p, bound + maxn n p)
  | _ => (n, m, p.+1, bound + maxn n m)
  end.

Lemma grown_true c axis : is_true_claim c -> is_true_claim (grown c axis).
Proof.
case: c => [[[n m] p] bound] [n0 m0 p0 many]; case: axis => [|[|?]]; split=> //; last exact: growth.
  exact/needs_swap_first/needs_swap_last/growth/needs_swap_last/needs_swap_first.
exact/needs_swap_last/growth/needs_swap_last.
Qed.

Definition implies (known wanted : claim) : bool :=
  let: (n, m, p, bound) := known in let: (n', m', p', bound') := wanted in
  let fits a b c := [&& a <= n', b <= m' & c <= p'] in
  (bound' <= bound) && [|| fits n m p, fits m n p, fits n p m, fits m p n, fits p n m | fits p m n].

Lemma implies_true c n' m' p' bound' : is_true_claim c -> implies c (n', m', p', bound') -> needs n' m' p' bound'.
Proof.
case: c => [[[n m] p] bound] [n0 m0 p0 many] /andP[lower].
have weaker a b c k l : k <= l -> needs a b c l -> needs a b c k by move=> kl H s /H; apply: leq_trans.
have wider a b c c' : 0 < a -> 0 < b -> c <= c' -> needs a b c bound -> needs a b c' bound.
  move=> a0 b0 /subnK <- H; elim: (c' - c) => // k /(growth a0 b0).
  by apply: weaker; apply: leq_addr.
have larger a b c : 0 < a -> 0 < b -> 0 < c -> needs a b c bound -> [&& a <= n', b <= m' & c <= p'] -> needs n' m' p' bound'.
  move=> a0 b0 c0 H /and3P[an bm cp]; apply: (weaker _ _ _ _ _ lower).
  apply/needs_swap_first/needs_swap_last/(wider _ _ a); try lia.
  apply/needs_swap_last/needs_swap_first/needs_swap_last/(wider _ _ b); try lia.
  exact/needs_swap_last/(wider _ _ c).
have F := @needs_swap_first; have L := @needs_swap_last.
by do 5?case/orP; apply: larger; auto 6.
Qed.
