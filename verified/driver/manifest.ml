(* Reads manifest.json, as docs/formats.md describes it, into the checker's certificate. *)

open Files

let max_bytes = 32 lsl 20

(* The values of an object that has exactly these keys. *)
let fields keys : Yojson.Safe.t -> string -> Yojson.Safe.t = function
  | `Assoc pairs when List.sort compare (List.map fst pairs) = List.sort compare keys -> fun key -> List.assoc key pairs
  | _ -> refuse "an object with the keys %s was expected" (String.concat ", " keys)

let list item = function `List items -> List.map item items | _ -> refuse "a list was expected"

let number ?(least = 0) most = function
  | `Int value when least <= value && value <= most -> value
  | _ -> refuse "a number from %d to %d was expected" least most

let word bits json =
  let value = match json with `Int value -> Z.of_int value | `Intlit digits -> Z.of_string digits | _ -> Z.minus_one in
  if Z.sign value < 0 || Z.numbits value > bits then refuse "a number of at most %d bits was expected" bits;
  value

let name =
  let is_plain = function 'a' .. 'z' | 'A' .. 'Z' | '0' .. '9' | '-' | '_' -> true | _ -> false in
  function
  | `String name when name <> "" && String.length name <= 64 && String.for_all is_plain name -> name
  | _ -> refuse "a name is up to 64 letters, digits, - and _"

let shape json =
  match list (number ~least:1 1024) json with [ n; m; p ] -> ((n, m), p) | _ -> refuse "a shape has three sides"

let witness json =
  let field = fields [ "left"; "right"; "transposed" ] json in
  let transposed = match field "transposed" with `Bool it -> it | _ -> refuse "true or false was expected" in
  { Checker.left = word 16 (field "left"); right = word 16 (field "right"); transposed }

let not_covered what =
  refuse "%s is stored as a CNF, which this checker does not cover; `fmm-sat prove --trees-only` stores none" what

(* [place] finds an earlier lemma, and [parts] reads this one's tree. *)
let rule place parts : Yojson.Safe.t -> Checker.rule = function
  | `String "flattening" -> Flattening
  | `Assoc [ ("restriction", json) ] ->
      let field = fields [ "lemma"; "witness" ] json in
      Restriction (place (field "lemma"), witness (field "witness"))
  | `Assoc [ ("forced_products", json) ] ->
      let field = fields [ "axis"; "slices" ] json in
      if not (List.mem (field "axis") [ `String "b"; `String "c" ]) then refuse "an axis is b or c";
      ForcedProducts (field "axis" = `String "c", list (word 64) (field "slices"))
  | `Assoc [ ("tree", json) ] ->
      let field = fields [ "premises"; "profiles" ] json in
      if field "profiles" <> `List [] then not_covered "a profile of its tree";
      SearchTree (list place (field "premises"), parts)
  | `Assoc [ ("capacity", _) ] -> not_covered "its capacity step"
  | _ -> refuse "its rule is unknown"

(* The lemmas and their names, the last first. *)
let lemmas folder ((n, m), p) json =
  let places = Hashtbl.create 64 in
  let lemma json =
    let field = fields [ "name"; "subspace"; "bound"; "rule" ] json in
    let own = name (field "name") in
    let place json =
      match Hashtbl.find_opt places (name json) with
      | Some place -> Hashtbl.length places - 1 - place
      | None -> refuse "it cites %s, which is not proved before it" (name json)
    in
    try
      if Hashtbl.mem places own then refuse "its name is used twice";
      let subspace = list (word (n * m)) (field "subspace") in
      let whole () = { Checker.placed_points = []; open_points = (Checker.setting_of n m p subspace 0).points } in
      let parts () = Tree_file.parts (Filename.concat folder (own ^ ".tree")) whole in
      let reason = rule place parts (field "rule") in
      Hashtbl.add places own (Hashtbl.length places);
      (own, { Checker.stated = (subspace, number (n * m * p) (field "bound")); reason })
    with Refused reason -> refuse "lemma %s: %s" own reason
  in
  List.split (List.fold_left (fun earlier json -> lemma json :: earlier) [] (list Fun.id json))

let read folder =
  let json =
    with_file (Filename.concat folder "manifest.json") @@ fun channel ->
    if in_channel_length channel > max_bytes then refuse "manifest.json is larger than 32 MiB";
    try Yojson.Safe.from_channel channel with Yojson.Json_error _ -> refuse "manifest.json is not JSON"
  in
  let field = fields [ "format"; "encoding"; "shape"; "lower_bound"; "proof" ] json in
  if (field "format", field "encoding") <> (`String "fmm-sat/certificate/1", `Int 1) then
    refuse "manifest.json is not fmm-sat/certificate/1 with encoding 1";
  let chain =
    match field "proof" with
    | `Assoc [ ("chain", json) ] -> fields [ "base"; "growth"; "lemmas" ] json
    | `Assoc [ ("formula", _) ] -> not_covered "the proof is one formula, so all of it"
    | _ -> refuse "the proof is neither a chain nor a formula"
  in
  let (((n, m), p) as base) = shape (chain "base") in
  if n * m > 9 || max n m > 4 || max n m * p > 64 then refuse "lemmas about %dx%dx%d are beyond this checker" n m p;
  let growth = list (number 2) (chain "growth") in
  if List.length growth > 4096 then refuse "the growth has too many steps";
  let names, lemmas = lemmas folder base (chain "lemmas") in
  let lower_bound = number ~least:1 100_001 (field "lower_bound") in
  (names, { Checker.base; growth; lemmas; shape = shape (field "shape"); lower_bound })
