(** Completion of a profile by third factors alone: rule 9 of docs/lower-bounds.md. *)
From Fmm Require Export Completion.

(** A point and a third factor. *)
Definition choice := (N * N)%type.

Record view := View { view_kernel : echelon; by_chosen : echelon; by_all : echelon; terms_left : nat }.

Section Spanning.
Variables (s : setting) (guess : guesses) (turn : turning).

Definition matrix (K : echelon) (it : choice) : N := outer (dimension s) (side_n s * side_p s) (reduce K it.1) it.2.
Definition slice (K : echelon) (y : N) : N :=
  xor_of (fun t => matrix K (first t, third t)) [seq t <- target s | dot (second t) y].

Definition view_of (chosen : seq choice) (left K : seq N) : view :=
  let kernel := basis K in let by_chosen := basis (map (matrix kernel) chosen) in
  View kernel by_chosen (extend by_chosen (map (slice kernel) (b_units s))) (count (predC (holds kernel)) left).

Definition allows (point c : N) (v : view) : bool :=
  let term := matrix (view_kernel v) (point, c) in
  size (insert term (by_all v)) + ~~ holds (view_kernel v) point <= terms_left v + size (insert term (by_chosen v)).

Definition narrow (point : N) (v : view) (thirds : seq N) : seq N :=
  if terms_left v + size (by_chosen v) <= size (by_all v) then
    kernel (fun c => reduce (by_all v) (matrix (view_kernel v) (point, c))) thirds
  else thirds.

(** Whether a column operation that keeps the [earlier] choices takes [c] below [bound]. *)
Definition can_lower (earlier : seq choice) (bound c : N) : bool :=
  let thirds := map snd earlier in let G := least_turn guess (side_n s) (side_p s) thirds c in
  [&& N.ltb (turned s turn G c) bound, is_turn turn G & all (fun c => N.eqb (turned s turn G c) c) thirds].

Fixpoint lowers_a_choice (chosen : seq choice) (point c : N) : bool :=
  if chosen is it :: earlier then N.eqb it.1 point && can_lower earlier it.2 c || lowers_a_choice earlier point c else false.

Definition is_least (chosen : seq choice) (point c : N) : bool :=
  let alike := sums (map fst (basis [seq it.2 | it <- chosen & N.eqb it.1 point])) in
  ~~ has (fun sum => lowers_a_choice ((point, c) :: chosen) point (c ^^ sum)) alike.

Fixpoint span (fuel : seq N) (chosen : seq choice) (left : seq N) (input : seq N) : option (seq N) :=
  if fuel is _ :: fuel then
    let limit := point_limit s in
    do (point, input) <- point_below limit input;
    do others <- without point left;
    do (kernels, input) <- list_of view_limit (list_of (N.of_nat (dimension s).+1) (point_below limit)) input;
    let views := map (view_of chosen left) kernels in
    let thirds := sort N.leb (sums (foldr (narrow point) (c_units s) views)) in
    each (fun c => span fuel ((point, c) :: chosen) others)
      [seq c <- thirds | all (allows point c) views && is_least chosen point c] input
  else None.

Hypotheses (valid : is_valid s) (turn_right : turn = turning_of s).

Definition outline (t : term) : choice := (first t, third t).

(** Some second factors make a scheme of these choices. *)
Definition is_outline (l : seq choice) :=
  (forall it, it \in l -> it.1 \in points s /\ spanned (c_units s) it.2) /\
  exists2 ts, solves [::] (target s) ts & perm_eq (map outline ts) l.

Lemma outline_perm l l' : perm_eq l l' -> is_outline l -> is_outline l'.
Proof.
move=> same [normal [ts ok outlined]]; split; first by move=> it; rewrite -(perm_mem same); apply: normal.
by exists ts => //; apply: perm_trans same.
Qed.

Lemma outline_pick ts it l : perm_eq (map outline ts) (it :: l) ->
  exists t ts', [/\ perm_eq ts (t :: ts'), outline t = it & perm_eq (map outline ts') l].
Proof.
move=> same; have /mapP[t /perm_to_rem tts E] : it \in map outline ts by rewrite (perm_mem same) mem_head.
by exists t, (rem t ts); split=> //; rewrite -(perm_cons it) -(permPr same) perm_sym E (perm_map outline tts).
Qed.

Lemma outline_add point c c' l : is_outline [:: (point, c), (point, c') & l] -> is_outline [:: (point, c ^^ c'), (point, c') & l].
Proof.
case=> normal [ts ok /outline_pick[[[a b] x] [ts1 [E1 [pa px] /outline_pick[[[a' b'] x'] [ts2 [E2 [pa' px'] same]]]]]]].
rewrite /first /third /= in pa px pa' px'; subst; split.
  move=> it; rewrite inE => /predU1P[->|mem]; last by apply: normal; rewrite inE mem orbT.
  have [/= ? sc] := normal _ (mem_head _ _); split=> //; apply: spanned_xor sc (normal (point, c') _).2.
  by rewrite !inE eqxx orbT.
exists [:: (point, b, c ^^ c'), (point, b' ^^ b, c') & ts2]; last by rewrite /= !perm_cons.
move=> x y z _; rewrite ok // (value_perm _ _ _ E1) value_cons (value_perm _ _ _ E2) !value_cons /first /second /= !dotDl.
by do 5!case: (dot _ _); case: value.
Qed.

Lemma outline_turn G l : is_turn turn G -> is_outline l -> is_outline [seq (it.1, turned s turn G it.2) | it <- l].
Proof.
rewrite turn_right => /(turn_scheme valid) turning [normal [ts /turning[g ok] same]]; split.
  by move=> _ /mapP[it /normal[? _] ->]; split=> //; apply: spanned_linear.
eexists; first exact: ok. apply: perm_trans (perm_map _ same); rewrite -!map_comp.
set lhs := map _ _; set rhs := map _ _; suff -> : lhs = rhs by [].
apply/eq_in_map=> t tts; congr (_, _); apply: mask_point valid (normal (outline t) _).1.
by rewrite -(perm_mem same) map_f.
Qed.

Lemma matrix_adjoint K point : exists g, adjoint (fun c => matrix K (point, c)) g.
Proof.
exists (fun x => xor_of (fun i => only_if (bit (reduce K point) i) (N.shiftr x (N.of_nat (i * (side_n s * side_p s))))) (iota 0 (dimension s))).
by move=> c x; rewrite dot_outer dotC dot_xor_of; apply: eq_bigr=> i _; rewrite dot_ifl dotC.
Qed.

Lemma matrix_unseen K it : holds K it.1 -> matrix K it = N0.
Proof. by move/is_zeroP=> zero; apply: dot_ext=> x; rewrite /matrix zero dot_linear. Qed.

Lemma slices_spanned K l y : is_outline l -> spanned (map (matrix K) l) (slice K y).
Proof.
case=> _ [ts ok same] x; rewrite /perp all_map -(perm_all _ same) all_map => /allP none.
have E ts' : dot (xor_of (fun t => matrix K (first t, third t)) [seq t <- ts' | dot (second t) y]) x =
    \xor_(i <- iota 0 (dimension s)) value ts' (coreduce K (unit_word i)) y (N.shiftr x (N.of_nat (i * (side_n s * side_p s)))).
  rewrite dot_xor_of big_filter big_mkcond exchange_big; apply: eq_bigr=> t _; case: (dot (second t) y).
    by rewrite dot_outer; apply: eq_bigr=> i _; rewrite -reduce_adjoint /bit dotC.
  by rewrite big1 // => i _; rewrite andbF.
rewrite E; under eq_bigr do rewrite ok //.
by rewrite -E dot_xor_of; apply: xor_false=> t; rewrite mem_filter => /andP[_ /none/negbTE].
Qed.

(** Anything that a scheme's matrices span has at most the rank of the chosen ones, and one for each other that is seen. *)
Lemma view_bound K chosen rest l : (forall x, perp (map (matrix K) (chosen ++ rest)) x -> perp l x) ->
  rank l <= count (predC (holds K)) (map fst rest) + rank (map (matrix K) chosen).
Proof.
move/rank_mono/leq_trans; apply; rewrite map_cat rank_catC; elim: rest => //= it rest; rewrite rank_cons.
by case: (boolP (holds K it.1)) => [/matrix_unseen->|_]; [case: in_spanP => // -[] | lia].
Qed.

Lemma view_sound chosen left point c rest K : is_outline ((point, c) :: chosen ++ rest) -> perm_eq left (point :: map fst rest) ->
  let v := view_of chosen left K in allows point c v /\ forall thirds, spanned thirds c -> spanned (narrow point v thirds) c.
Proof.
move=> ok /permP same; rewrite /allows /narrow /= same extend_basis /=.
set m := matrix _ (point, c); set slices := map (slice _) _; set ms := map (matrix _) chosen.
rewrite -![size (insert m (basis _))]/(rank (m :: _)) -![size (basis _)]/(rank _).
have spans x : perp (map (matrix (basis K)) ((point, c) :: chosen ++ rest)) x -> perp (m :: slices ++ ms) x.
  move=> px; move: (px); rewrite /= map_cat !perp_cat => /and3P[-> -> _]; rewrite andbT.
  by apply/allP=> _ /mapP[y _ ->]; rewrite (slices_spanned y ok px).
have := @view_bound _ ((point, c) :: chosen) rest _ spans; rewrite /= -/m -/ms => bound; split; first lia.
move=> thirds sc; case: ifP => // tight; have [g adj] := matrix_adjoint (basis K) point.
apply: (kernel_complete (adjoint_comp (reduce_adjoint _) adj)) => //; apply/is_zeroP.
rewrite -[is_zero _]/(in_span (slices ++ ms) m); move: bound tight; rewrite !rank_cons.
case: (boolP (holds _ point)) => [/(@matrix_unseen _ (point, c)) zero _ _|_]; last lia.
by apply/in_spanP; rewrite /m zero.
Qed.

Section Profile.
Variable placed : seq N.

Definition extends (chosen : seq choice) := exists2 rest, is_outline (chosen ++ rest) & perm_eq (map fst (chosen ++ rest)) placed.

(** At each node above, all smaller choices are refuted. *)
Fixpoint are_least (chosen : seq choice) : Prop :=
  if chosen is it :: earlier then (forall c, (c < it.2)%num -> ~ extends ((it.1, c) :: earlier)) /\ are_least earlier else True.

Lemma extends_perm l l' : perm_eq l l' -> extends l -> extends l'.
Proof.
move=> same [rest ok firsts]; have {}same : perm_eq (l ++ rest) (l' ++ rest) by rewrite perm_cat2r.
by exists rest; [apply: outline_perm ok | rewrite -(permPl (perm_map fst same))].
Qed.

Lemma extends_less it it' l : extends [:: it, it' & l] -> extends (it :: l).
Proof.
move/(@extends_perm _ ((it :: l) ++ [:: it'])) => [|rest]; last by rewrite -catA; exists (it' :: rest).
by rewrite /= perm_cons -cat1s perm_catC.
Qed.

Lemma extends_sum chosen point sum : spanned [seq it.2 | it <- chosen & N.eqb it.1 point] sum ->
  forall c, extends ((point, c) :: chosen) -> extends ((point, c ^^ sum) :: chosen).
Proof.
move: sum; apply: spanned_ind=> [c|_ sum /mapP[[point' c'] + ->] IH c]; first by rewrite N.lxor_0_r.
rewrite mem_filter /= -N.lxor_assoc => /andP[/N.eqb_eq-> /perm_to_rem same] ext; apply: IH.
have {}same x : perm_eq (x :: chosen) [:: x, (point, c') & rem (point, c') chosen] by rewrite perm_cons.
have [rest /outline_add ok firsts] := extends_perm (same _) ext.
by apply: (@extends_perm [:: (point, c ^^ c'), (point, c') & rem (point, c') chosen]); [rewrite perm_sym | exists rest].
Qed.

Lemma lowers_sound chosen point c : are_least chosen -> lowers_a_choice chosen point c -> ~ extends ((point, c) :: behead chosen).
Proof.
elim: chosen => //= it earlier IH [smaller /IH{}IH] /orP[|lowers ext]; last first.
  by apply: IH => //; case: earlier lowers ext {smaller} => // ? ? _ /extends_less.
case/andP=> /N.eqb_eq at_point /and3P[/N.ltb_lt lower /outline_turn turning /allP kept] [rest /turning ok firsts].
apply: (smaller _ lower); move: ok; rewrite map_cat at_point /=; set f := fun it : choice => (it.1, _).
have -> : map f earlier = earlier.
  by apply: map_id_in=> -[a x] mem; congr (_, _); apply/N.eqb_eq/kept/(map_f snd mem).
by exists (map f rest); rewrite //= map_cat -map_comp -map_cat.
Qed.

Lemma span_sound fuel chosen left input rest : span fuel chosen left input = Some rest ->
  perm_eq (map fst chosen ++ left) placed -> are_least chosen -> ~ extends chosen.
Proof.
elim: fuel chosen left input rest => // ? fuel IH chosen left input rest /=.
case: point_below => [[point input1]|] //; case E: without => [others|] //.
case: list_of => [[kernels input2]|] // checked same least; have {}E := without_perm E.
have same' : perm_eq (point :: map fst chosen ++ others) placed.
  by rewrite -(permPr same) -cat1s perm_catCA perm_cat2l perm_sym.
suff none c : ~ extends ((point, c) :: chosen).
  case=> rest' ok firsts; have : point \in map fst rest'.
    by move: firsts; rewrite -(permPr same) map_cat perm_cat2l => /perm_mem->; rewrite (perm_mem E) mem_head.
  case/mapP=> -[a c] /perm_to_rem P /= at_point; subst a; apply: (none c).
  have {}P : perm_eq (chosen ++ rest') ((point, c) :: chosen ++ rem (point, c) rest').
    by rewrite perm_sym -cat1s perm_catCA perm_cat2l perm_sym.
  by exists (rem (point, c) rest'); [apply: outline_perm ok | rewrite -(permPl (perm_map fst P))].
elim/(well_founded_ind N.lt_wf_0): c => c smaller ext; have least' : are_least ((point, c) :: chosen) by [].
suff /(each_mem checked)[i [r /IH]] : c \in [seq c <- sort N.leb (sums (foldr (narrow point) (c_units s) (map (view_of chosen left) kernels)))
    | all (allows point c) (map (view_of chosen left) kernels) && is_least chosen point c] by apply.
have [rest' ok firsts] := ext; have {}firsts : perm_eq left (point :: map fst rest').
  by move: firsts; rewrite (permPl E) -(permPr same') /= !perm_cons map_cat perm_cat2l perm_sym.
rewrite mem_filter mem_sort all_map -andbA; apply/and3P; split.
- by apply/allP=> K _; case: (view_sound K ok firsts).
- apply/hasPn=> sum /spanned_sums sp; apply/negP=> /(lowers_sound least'); apply; apply: extends_sum ext => x.
  by rewrite -perp_basis; apply: sp.
apply: sums_complete; elim: (kernels) => [|K l]; first exact: (ok.1 _ (mem_head _ _)).2.
by case: (view_sound K ok firsts) => _; apply.
Qed.

Theorem spanning fuel input rest : span fuel [::] placed input = Some rest -> ~ is_profile s placed.
Proof.
move=> /span_sound/(_ (perm_refl _) I) none [_ inside [ts /(masked valid) ok same]]; apply: none.
move: ok; set ts' := mapped _ _ _ _ => ok; have firsts : map fst (map outline ts') = map first ts.
  by rewrite -!map_comp; apply/eq_in_map=> t tts; apply/mask_point/inside; rewrite // -(perm_mem same) map_f.
exists (map outline ts'); rewrite /= ?firsts //; split; last by exists ts'.
move=> it mem; split; first by apply: inside; rewrite -(perm_mem same) -firsts map_f.
by case/mapP: mem => _ /mapP[t _ ->] ->; apply: spanned_linear.
Qed.
End Profile.
End Spanning.
