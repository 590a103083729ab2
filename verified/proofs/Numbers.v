(** Reading the numbers of a tree. Soundness rests on none of this: whatever is read is then checked. *)
From Fmm Require Export Words.

Definition reader (T : Type) := seq N -> option (T * seq N).

Notation "'do' x <- first ; rest" := (if first is Some x then rest else None)
  (at level 200, x pattern, first at level 100, rest at level 200).
Notation "'require' condition ; rest" := (if condition then rest else None)
  (at level 200, condition at level 100, rest at level 200).

(** Named, since the extracted code would build a literal anew at each use. *)
Definition view_limit : N := 4096.
Definition matrix_limit : N := 65536.
Definition capacity_limit : N := 524288.
Definition weight_limit : N := 2147483648.

Definition below (limit : N) : reader N :=
  fun input => if input is number :: rest then require N.ltb number limit; Some (number, rest) else None.

Definition point_below (limit : N) : reader N :=
  fun input => do (number, rest) <- below limit input; require ~~ is_zero number; Some (number, rest).

(** Applies [step] so many times. *)
Fixpoint repeatedly {T} (step : T -> reader T) (count : nat) (state : T) (input : seq N) : option (T * seq N) :=
  if count is count.+1 then do (state, rest) <- step state input; repeatedly step count state rest else Some (state, input).

(** A count below [limit], and so many items. They come out in reverse. *)
Definition list_of {T} (limit : N) (item : reader T) : reader (seq T) := fun input =>
  do (count, rest) <- below limit input;
  repeatedly (fun items input => do (next, rest) <- item input; Some (next :: items, rest)) (N.to_nat count) [::] rest.

(** Checks each item against the next stretch of the input. *)
Fixpoint each {T} (check : T -> seq N -> option (seq N)) (items : seq T) (input : seq N) : option (seq N) :=
  if items is item :: others then do rest <- check item input; each check others rest else Some input.

Lemma repeatedly_keeps T (P : T -> Prop) step count state input last rest :
  (forall state input next rest, P state -> step state input = Some (next, rest) -> P next) ->
  P state -> repeatedly step count state input = Some (last, rest) -> P last.
Proof.
move=> keeps; elim: count state input => [|count IH] state input ok /=; first by case=> <-.
by case E: step => [[next rest']|] //; apply/IH/keeps/E.
Qed.

Lemma list_of_all T (P : T -> Prop) limit item input items rest :
  (forall input next rest, item input = Some (next, rest) -> P next) ->
  list_of limit item input = Some (items, rest) -> List.Forall P items.
Proof.
rewrite /list_of => each; case: below => [[count rest']|] //; apply: repeatedly_keeps=> // state i next r ok.
by case E: item => [[x r']|] // [<- _]; constructor=> //; apply: each E.
Qed.

Lemma each_mem (T : eqType) check (items : seq T) input rest item :
  each check items input = Some rest -> item \in items -> exists input rest, check item input = Some rest.
Proof.
elim: items input => //= next items IH input; case E: check => [rest'|] // /IH{}IH.
by rewrite inE => /predU1P[->|//]; exists input, rest'.
Qed.

(** Items by number, as a binary tree on the bits of the number. *)
Inductive table (T : Type) := Empty | Fork of option T & table T & table T.
Arguments Empty {T}.

Fixpoint lookup {T} (items : table T) (key : N) : option T :=
  if items is Fork here even odd then
    if is_zero key then here else lookup (if N.odd key then odd else even) (N.div2 key)
  else None.

Fixpoint store {T} (depth : nat) (items : table T) (key : N) (item : T) : table T :=
  let: (here, even, odd) := if items is Fork here even odd then (here, even, odd) else (None, Empty, Empty) in
  if is_zero key then Fork (Some item) even odd else
  if depth is depth.+1 then
    if N.odd key then Fork here even (store depth odd (N.div2 key) item) else Fork here (store depth even (N.div2 key) item) odd
  else items.

Fixpoint everywhere {T} (P : T -> Prop) (items : table T) : Prop :=
  if items is Fork here even odd then [/\ if here is Some item then P item else True, everywhere P even & everywhere P odd]
  else True.

Lemma everywhere_lookup T (P : T -> Prop) items key item : everywhere P items -> lookup items key = Some item -> P item.
Proof.
elim: items key => //= here even IHe odd IHo key [ok /IHe Pe /IHo Po].
by case: is_zero => [E|]; [rewrite E in ok | case: N.odd; [apply: Po | apply: Pe]].
Qed.

Lemma everywhere_store T (P : T -> Prop) depth items key item : P item -> everywhere P items -> everywhere P (store depth items key item).
Proof.
move=> ok; elim: depth items key => [|depth IH] [|here even odd] key //=; case: is_zero => //; try by case.
  by case: N.odd; split=> //; apply: IH.
by case=> ? ? ?; case: N.odd; split=> //; apply: IH.
Qed.

(** Sets of small numbers, as bits. *)
Definition set_of (members : seq N) : N := foldr (fun member set => N.lor set (N.shiftl 1 member)) N0 members.

Lemma in_set_of members member : N.testbit (set_of members) member = (member \in members).
Proof.
elim: members => //= next members IH; rewrite N.lor_spec IH inE orbC N.shiftl_1_l N.pow2_bits_eqb.
by congr (_ || _); lia.
Qed.
