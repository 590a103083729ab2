(** The capacity of a subspace, with both forms of the line rule: rule 2 of docs/lower-bounds.md. *)
From Fmm Require Export Terms.

(** The forms [line] are a sum of rows of A, and [zeta] gives the [p] slices that it makes. *)
Definition slices_of (target : seq term) (p : nat) (line : seq N) (zeta : N -> N) : Prop :=
  (forall x y w, perp line x -> value target x y (zeta w) = false) /\
  (forall l e, l \in line -> e < p -> exists y, forall x w, value target x y (zeta w) = dot l x && bit w e).

Definition is_row target p line := exists gamma zeta, adjoint gamma zeta /\ slices_of target p line zeta.
Definition is_line target p line := is_row target p line \/ is_row (swapped target) p line.

Lemma peel l y0 : ~~ perp l y0 -> exists2 l', rank l' < rank l & forall y, perp l' y -> exists b, perp l (y ^^ only_if b y0).
Proof.
case/allPn=> b0 lb0 /negPn sees; exists (map (cut y0 b0) l); last first.
  by move=> y; rewrite (perp_map _ _ (cut_adjoint _ _)); exists (dot y b0).
rewrite -(@rank_outside b0 _ y0) //; last first.
  by rewrite (perp_map _ _ (cut_adjoint _ _)) /cut dotC sees N.lxor_nilpotent; apply/allP=> v _; rewrite dot0r.
apply: rank_mono=> x px; rewrite /= (spanned_mem lb0 px) (perp_map _ _ (cut_adjoint _ _)).
by rewrite /cut dotC (spanned_mem lb0 px) N.lxor_0_r.
Qed.

Section Row.
Variables (target : seq term) (p : nat) (line : seq N) (gamma zeta : N -> N).
Hypotheses (transposed : adjoint gamma zeta) (slices : slices_of target p line zeta).

(** The slices at which the words [G] vanish have a large flattening rank along B. *)
Lemma slices_rank G Bs :
  (forall x y w, perp Bs y -> perp G w -> value target x y (zeta w) = false) -> rank line * (p - rank G) <= rank Bs.
Proof.
move E : (p - rank G) => z; have : z <= p - rank G by rewrite E.
elim: z G Bs {E} => [|z IH] G Bs room covered; first by rewrite muln0.
have [e [w0 [ep pw0 w0e]]] : exists e w0, [/\ e < p, perp G w0 & bit w0 e].
  case: (boolP (all (in_span G) (units p))) => [/allP inside|/allPn[unit /mapP[e]]].
    suff : rank (units p) <= rank G by rewrite rank_units; lia.
    by apply: rank_mono=> x px; apply/allP=> v /inside/in_spanP->.
  by rewrite mem_iota => ep ->; case: in_span_cases => // w0; exists e, w0.
suff /(_ line) [//|Bs' smaller [rest _]] : forall ls, {subset ls <= line} -> exists2 Bs', rank Bs' + rank ls <= rank Bs &
    (forall x y w, perp Bs' y -> perp (unit_word e :: G) w -> value target x y (zeta w) = false) /\
    (forall x y, perp Bs' y -> perp ls x -> value target x y (zeta w0) = false).
  by have := IH _ _ _ rest; rewrite (rank_outside pw0 w0e) mulnS; lia.
elim=> [_|l ls IHls sub].
  by exists Bs; rewrite ?addn0 //; split=> [x y w py /andP[_]|x y py _]; apply: covered.
have [|Bs' smaller [others this]] := IHls; first by move=> v H; apply: sub; rewrite inE H orbT.
rewrite rank_cons; case: in_span_cases => [_|x0 px0 lx0].
  by exists Bs' => //; split=> // x y py /andP[_]; apply: this.
have [y0 alone] := slices.2 l e (sub _ (mem_head _ _)) ep.
have /peel[Bs'' fewer near] : ~~ perp Bs' y0 by apply/negP=> /this/(_ px0); rewrite alone lx0 w0e.
have moved x y w b : dot l x && bit w e = false ->
    value target x (y ^^ only_if b y0) (zeta w) = value target x y (zeta w).
  by case: b => none; rewrite /= ?N.lxor_0_r // value_xor2 alone none addbF.
exists Bs''; first lia.
split=> [x y w /near[b py] pw|x y /near[b py] /andP[/negbTE lx px]].
  by rewrite -(moved _ _ _ b) ?others //; case/andP: pw => /negbTE; rewrite /bit => ->; rewrite andbF.
by rewrite -(moved _ _ _ b) ?this // lx.
Qed.

Definition gammas (ts : seq term) := map gamma (map third ts).

Lemma value_gammas ts x y w : perp (gammas ts) w -> value ts x y (zeta w) = false.
Proof. by rewrite (perp_map _ _ transposed) => /value_perp3. Qed.

(** Each independent slice that vanishes on the restriction spares a term. *)
Lemma spared K bound ts : at_least K target bound -> (forall x, perp K x -> perp line x) ->
  solves K target ts -> bound + rank (gammas ts) <= size ts.
Proof.
move=> many inside; move E : (rank _) => r; have : r <= rank (gammas ts) by rewrite E.
elim: r ts {E} => [|r IH] ts large ok; first by rewrite addn0 many.
have [t [w0 [tts sees]]] : exists t w0, t \in ts /\ dot (third t) (zeta w0).
  case: (boolP (all (in_span [::]) (gammas ts))) => [/allP zero|/allPn[? /mapP[? /mapP[t tts ->] ->]]].
    by have /(leq_trans large) : rank (gammas ts) <= rank [::] by apply: rank_mono=> x px; apply/allP=> v /zero/in_spanP->.
  by case: in_span_cases => // w0 _; rewrite transposed; exists t, w0.
have [] := substitution tts sees; set rest := mapped _ _ _ _ => <- same; rewrite addnS ltnS; apply: IH.
  suff : rank (gammas ts) <= rank (gamma (third t) :: gammas rest) by rewrite rank_cons; lia.
  apply: rank_mono=> w /= /andP[]; rewrite !(perp_map _ _ transposed) transposed => /negbTE tw.
  rewrite /perp !all_map (perm_all _ (perm_to_rem tts)) /= tw; apply: sub_all=> s /=.
  by rewrite /third /= dotDl dot_ifl tw andbF addbF.
by move=> x y z px; rewrite same value_cut -!ok // slices.1 ?inside // andbF addbF.
Qed.

(** In a sum that vanishes, each term's second factor depends on earlier ones, or its third on later ones. *)
Lemma zero_sum G ts Bs : all (fun t => ~~ in_span line (first t)) ts ->
  (forall x y w, perp line x -> perp Bs y -> perp G w -> value ts x y (zeta w) = false) ->
  rank (map second ts ++ Bs) + rank (gammas ts ++ G) <= size ts + rank Bs + rank G.
Proof.
clear slices; elim: ts Bs => //= t ts IH Bs /andP[off /IH {}IH] zero.
have /IH : forall x y w, perp line x -> perp (second t :: Bs) y -> perp G w -> value ts x y (zeta w) = false.
  by move=> x y w px /andP[/negbTE ty py] pw; rewrite -(zero x y w) // value_cons ty andbF.
rewrite rank_middle -/(gammas ts) !rank_cons.
case: (in_span_cases Bs) => [|y py ty]; first lia.
case: in_span_cases off => // x px tx _; case: (in_span_cases (gammas ts ++ G)) => [|w]; first lia.
rewrite perp_cat transposed => /andP[pw pG] tw.
by have := zero x y w px py pG; rewrite value_cons tx ty tw value_gammas.
Qed.
End Row.

Definition inside (K : seq N) (t : term) : bool := in_span K (first t).

Lemma value_inside K ts x y z : perp K x -> value ts x y z = value (filter (predC (inside K)) ts) x y z.
Proof.
move=> px; rewrite (value_split (inside K)) [value (filter (inside K) _) _ _ _]xor_false // => t.
by rewrite mem_filter => /andP[/in_spanP->].
Qed.

Lemma solves_outside K target ts : solves [::] target ts -> solves K target (filter (predC (inside K)) ts).
Proof. by move=> ok x y z px; rewrite -value_inside // ok. Qed.

Theorem capacity K target bound ts : at_least K target bound -> solves [::] target ts ->
  count (inside K) ts + bound <= size ts.
Proof. by move=> many /(@solves_outside K)/many; rewrite size_filter -(count_predC (inside K) ts) leq_add2l. Qed.

(** The terms that a scheme needs, with [k] of them in the subspace and at most [on_line] on a line of this [width]. *)
Definition needed (p bound width on_line k : nat) : nat :=
  k + (p - minn (k %/ width) ((k + on_line %/ width) %/ width.+1)) + bound.

Lemma capacity_with_row K target bound p line on_line ts :
  at_least K target bound -> solves [::] target ts -> is_row target p line -> (forall x, perp K x -> perp line x) ->
  0 < rank line -> count (inside line) ts <= on_line -> needed p bound (rank line) on_line (count (inside K) ts) <= size ts.
Proof.
move=> many ok [gamma [zeta [transposed slices]]] within wide few.
pose ins := filter (inside K) ts; pose outs := filter (predC (inside K)) ts.
pose ons := filter (inside line) ins; pose offs := filter (predC (inside line)) ins; pose G := gammas gamma outs.
have by_ins x y w : perp G w -> value target x y (zeta w) = value ins x y (zeta w).
  by move=> pw; rewrite ok // (value_split (inside K)) (value_gammas transposed _ _ pw) addbF.
have /(spared transposed slices many within) := @solves_outside K _ _ ok; rewrite -/outs -/G => spare.
have all_b : rank line * (p - rank G) <= rank (map second ins).
  by apply: (slices_rank slices)=> x y w py pw; rewrite by_ins // value_perp2.
have on_b : rank line * (p - rank (gammas gamma offs ++ G)) <= rank (map second ons).
  apply: (slices_rank slices)=> x y w py; rewrite perp_cat => /andP[pw pG].
  by rewrite by_ins // (value_split (inside line)) value_perp2 // (value_gammas transposed _ _ pw).
have off_b : rank (map second offs ++ [::]) + rank (gammas gamma offs ++ G) <= size offs + rank [::] + rank G.
  apply: (@zero_sum line _ _ transposed); first exact: filter_all.
  move=> x y w px _ pw.
  by rewrite -value_inside // -by_ins // slices.1.
have both_b : rank (map second ins) <= rank (map second ons) + rank (map second offs).
  apply: leq_trans (rank_cat _ _); apply: rank_mono=> y.
  by rewrite -map_cat /perp !all_map (perm_all _ (permEl (perm_filterC _ _))).
have sizes : size ins + size outs = size ts by rewrite !size_filter count_predC.
have sizes' : size ons + size offs = size ins by rewrite !(size_filter _ ins) count_predC.
have on_size : size ons <= on_line.
  by apply: leq_trans few; rewrite size_filter count_filter; apply: sub_count=> t /andP[].
move: (rank_size (map second ons)) (rank_size (map second ins)); rewrite !size_map => on_rank in_rank.
rewrite /needed -size_filter -/ins; move: off_b; rewrite cats0 addn0 => off_b.
have z0 : p - rank (gammas gamma offs ++ G) <= on_line %/ rank line by rewrite leq_divRL // mulnC; lia.
have : p - rank G <= size ins %/ rank line by rewrite leq_divRL // mulnC; lia.
have : p - rank G <= (size ins + on_line %/ rank line) %/ (rank line).+1.
  by rewrite leq_divRL // mulnS mulnC; move: (_ %/ _) (_ * (p - rank G)) z0 all_b => ? ?; lia.
by move: (_ %/ _.+1) (size ins %/ _) => ? ?; clear -spare sizes; lia.
Qed.

Theorem capacity_with_line K target bound p line on_line ts :
  at_least K target bound -> solves [::] target ts -> is_line target p line -> (forall x, perp K x -> perp line x) ->
  0 < rank line -> count (inside line) ts <= on_line -> needed p bound (rank line) on_line (count (inside K) ts) <= size ts.
Proof.
move=> many ok [|row]; first exact: capacity_with_row.
move/at_least_swapped: many => many; have := @capacity_with_row _ _ _ _ _ on_line _ many (solves_swapped ok) row.
by rewrite !count_map size_map.
Qed.
