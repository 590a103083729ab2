(** Forced products: rule 4 of docs/lower-bounds.md, along B. The slices along C are those of the swapped tensor. *)
From Fmm Require Export Terms.

Section Forced.
(** A slice is taken at the points [xs] of A. *)
Variables (target : seq term) (xs : seq N).

(** Side by side, so that the result is zero if all are. *)
Definition joined (l : seq N) : N := foldr (fun v rest => v ^^ N.shiftl rest 64) N0 l.
Definition rows (y : N) : seq N := [seq contract target x y | x <- xs].

(** The sums of rows that lie in the span for every forced slice. Elimination proposes, and a test decides. *)
Definition fixed_rows (span : echelon) (forced : seq N) : seq N :=
  let rests x := [seq reduce span (contract target x f) | f <- forced] in
  [seq x <- kernel (joined \o rests) xs | in_span xs x && all is_zero (rests x)].

Fixpoint with_fixed_rows (fuel : nat) (span : echelon) (forced others : seq N) : echelon :=
  let larger := extend span [seq contract target x y | x <- fixed_rows span forced, y <- others] in
  if fuel is fuel.+1 then (if size larger <= size span then larger else with_fixed_rows fuel larger forced others) else larger.

(** Enough of the forced slices to give all of them modulo the span. *)
Definition distinct (span : echelon) (forced : seq N) : seq N :=
  let rests y := map (reduce span) (rows y) in
  let needless := [seq y <- kernel (joined \o rests) forced | all is_zero (rests y)] in
  foldr (fun f kept => if in_span (kept ++ needless) f then kept else f :: kept) [::] forced.

Fixpoint always_spans (needed : nat) (span : echelon) (forced others : seq N) {struct others} : bool :=
  let span := with_fixed_rows needed span forced others in
  (needed <= size span) ||
  if others is next :: rest then
    let choices := distinct span forced in
    all (fun f => let larger := extend span (rows (next ^^ f)) in (needed <= size larger) || always_spans needed larger choices rest)
      (sums choices)
  else false.

Definition forced_products_reach (ys forced : seq N) (bound : nat) : bool :=
  let others := foldl (fun kept y => if in_span (kept ++ forced) y then kept else y :: kept) [::] (rev ys) in
  (size forced <= rank [seq joined (rows f) | f <- forced]) && always_spans (bound - size forced) [::] forced others.

Lemma contract_xor x : {morph contract target x : y y' / y ^^ y'}.
Proof. by move=> y y'; apply: dot_ext=> z; rewrite dotDl !dot_contract value_xor2. Qed.

Section Spans.
(** The third factors of the terms that the substitution leaves. *)
Variable thirds : seq N.

Let good y := forall x, spanned xs x -> spanned thirds (contract target x y).
Let within (span : echelon) := exists2 l, span = basis l & forall v, v \in l -> spanned thirds v.
Let mendable (forced others : seq N) := forall y, y \in others -> exists2 f, spanned forced f & good (y ^^ f).

Lemma within_extend span l : within span -> (forall v, v \in l -> spanned thirds v) -> within (extend span l).
Proof.
by case=> l' -> old new; exists (l ++ l'); rewrite ?extend_basis // => v; rewrite mem_cat => /orP[/new|/old].
Qed.

Lemma within_holds span v : within span -> is_zero (reduce span v) -> spanned thirds v.
Proof. by case=> l -> inside /in_spanP sv z pz; apply/sv/allP=> u /inside->. Qed.

Lemma within_size span : within span -> size span <= rank thirds.
Proof. by case=> l -> inside; apply: rank_mono=> z pz; apply/allP=> u /inside->. Qed.

Lemma spanned_slices x l : (forall f, f \in l -> spanned thirds (contract target x f)) ->
  forall f, spanned l f -> spanned thirds (contract target x f).
Proof.
move=> each; apply: spanned_ind=> [|v u /each]; last by rewrite contract_xor; apply: spanned_xor.
by rewrite -(N.lxor_nilpotent 0) contract_xor N.lxor_nilpotent.
Qed.

Lemma with_fixed_rows_sound fuel span forced others :
  mendable forced others -> within span -> within (with_fixed_rows fuel span forced others).
Proof.
move=> mend; have step s : within s -> within (extend s [seq contract target x y | x <- fixed_rows s forced, y <- others]).
  move=> ws; apply: within_extend=> // row /allpairsP[[x y] [/=]].
  rewrite mem_filter all_map => /andP[/andP[/in_spanP sx /allP fixed] _] /mend[f sf /(_ x sx) yf] ->.
  rewrite -(xorK y f) contract_xor; apply: spanned_xor yf (spanned_slices _ sf).
  by move=> f' /fixed; apply: within_holds.
by elim: fuel span => [|fuel IH] span /step //= ws; case: ifP => // _; apply: IH.
Qed.

Lemma distinct_sound span forced others : within span -> mendable forced others -> mendable (distinct span forced) others.
Proof.
move=> ws mend y /mend[f sf]; rewrite /distinct; set needless := filter _ _; set kept := foldr _ _ _.
have : spanned (kept ++ needless) f.
  move=> x px; apply: sf; rewrite /kept in px; elim: (forced) px => //= v l IH.
  case: in_spanP => [sv px|_ /andP[-> /IH //]]; by rewrite IH // sv.
have good_needless v : v \in needless -> good v.
  rewrite mem_filter !all_map => /andP[/allP zero _]; apply: spanned_ind=> [z _|x x' /zero/(within_holds ws) sx sx' z pz].
    by rewrite dot_contract -(N.lxor_nilpotent 0) value_xor1 addbb.
  by rewrite dot_contract value_xor1 -!dot_contract sx // sx'.
clearbody kept needless => {}sf; move: f sf y; apply: spanned_ind=> [y|v f mem IH y]; first by exists N0.
rewrite -N.lxor_assoc => /IH[f' sf' gf']; move: mem; rewrite mem_cat => /orP[kv|/good_needless gv].
  by exists (v ^^ f'); rewrite -?N.lxor_assoc //; apply: spanned_xor sf'; apply: spanned_mem.
exists f' => // x sx z pz; move: (gf' x sx z pz).
by rewrite !contract_xor !dotDl (gv x sx z pz) addbF.
Qed.

Lemma always_spans_sound needed span forced others :
  mendable forced others -> within span -> always_spans needed span forced others -> needed <= rank thirds.
Proof.
elim: others span forced => [|next rest IH] span forced mend /(with_fixed_rows_sound needed mend) /= ws;
  case/orP=> //; try by move/leq_trans; apply; apply: within_size.
have {}mend := distinct_sound ws mend; have [f /sums_complete sf gf] := mend _ (mem_head _ _).
have /(within_extend ws) wl : forall v, v \in rows (next ^^ f) -> spanned thirds v by move=> _ /mapP[x /spanned_mem/gf ? ->].
move/allP/(_ f sf)/orP=> [/leq_trans|]; first by apply; apply: within_size.
by apply: IH wl => y H; apply: mend; rewrite inE H orbT.
Qed.
End Spans.

Lemma joined_rows_xor : {morph (fun y => joined (rows y)) : y y' / y ^^ y'}.
Proof.
move=> y y'; rewrite /rows; elim: (xs) => //= x l ->; rewrite contract_xor N.shiftl_lxor.
by apply: dot_ext=> z; rewrite !dotDl addbACA.
Qed.

(** Each of the independent slices spares a term. *)
Lemma substituted forced ts : solves [::] target ts -> size forced <= rank [seq joined (rows f) | f <- forced] ->
  exists2 rest, size rest + size forced = size ts &
    forall y, exists2 f, spanned forced f & forall x z, value target x (y ^^ f) z = value rest x y z.
Proof.
move=> ok; elim: forced => [_|f0 forced IH].
  by exists ts; rewrite ?addn0 // => y; exists N0 => // x z; rewrite N.lxor_0_r ok.
rewrite /= rank_cons; have := rank_size [seq joined (rows f) | f <- forced]; rewrite size_map.
case: in_spanP => [|new _ /IH[rest <- mend]]; first lia.
have [|/allPn[? /mapP[t tts ->] /negPn sees]] := boolP (perp (map third (swapped rest)) f0).
  move=> unseen; case: new; have [f /sums_complete sf same] := mend f0.
  have : joined (rows (f0 ^^ f)) = N0.
    rewrite /rows; elim: (xs) => //= x l ->; rewrite N.lxor_0_r; apply: dot_ext=> z.
    by rewrite dot_contract same -value_swapped value_perp3.
  rewrite joined_rows_xor => /N.lxor_eq->; apply: spanned_sums.
  by rewrite (sums_image _ joined_rows_xor) (map_f (fun y => joined (rows y))).
have [] := substitution tts sees; set fewer := mapped _ _ _ _ => smaller moved.
exists (swapped fewer); first by rewrite size_map addnS -addSn smaller size_map.
move=> y; have [f sf same] := mend (cut (third t) f0 y); exists (only_if (dot y (third t)) f0 ^^ f).
  by move=> x /= /andP[/negbTE none /sf]; rewrite dotDl dot_ifl none andbF.
by move=> x z; rewrite -N.lxor_assoc same value_swapped moved value_swapped.
Qed.

Theorem forced_products ys forced bound : forced_products_reach ys forced bound -> at_least [::] target bound.
Proof.
case/andP=> independent spans ts /substituted/(_ independent)[rest <- mend].
suff : bound - size forced <= rank (map third rest) by have := rank_size (map third rest); rewrite size_map; lia.
apply: always_spans_sound spans; last by exists [::].
move=> y _; have [f sf same] := mend y; exists f => // x _ z pz.
by rewrite dot_contract same value_perp3.
Qed.
End Forced.
