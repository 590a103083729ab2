(* Splits the file of a tree into parts, whose numbers are read when their turn comes. *)

open Files

let max_part_bytes = 1 lsl 28

(* Unsigned LEB128, of at most five bytes. *)
let rec number ?(shift = 0) next_byte =
  if shift > 28 then refuse "a number in its tree is too long";
  let byte = next_byte () in
  if byte < 128 then byte lsl shift else ((byte - 128) lsl shift) + number ~shift:(shift + 7) next_byte

let numbers path start length () =
  let bytes = with_file path (fun channel -> seek_in channel start; really_input_string channel length) in
  let place = ref 0 in
  let next_byte () =
    if !place = length then refuse "its tree is cut short";
    incr place;
    Char.code bytes.[!place - 1]
  in
  let rec from earlier = if !place = length then List.rev earlier else from (Z.of_int (number next_byte) :: earlier) in
  from []

(* Version 1 is one part about the [whole] claim. *)
let parts path whole =
  with_file path @@ fun channel ->
  let left () = in_channel_length channel - pos_in channel in
  let next () = number (fun () -> input_byte channel) in
  let points () =
    let count = next () in
    if count > 512 then refuse "a claim in its tree has too many points";
    List.init count (fun _ -> next ())
    |> List.map (fun point -> if point >= 512 then refuse "a point in its tree is out of range" else Z.of_int point)
  in
  let body length =
    if length > left () then refuse "its tree is cut short";
    if length >= max_part_bytes then refuse "a part of its tree is too long";
    let start = pos_in channel in
    seek_in channel (start + length);
    numbers path start length
  in
  let rec from earlier =
    if left () = 0 then List.rev earlier
    else
      let uses = next () in
      let placed_points = points () in
      let open_points = points () in
      let body = body (next ()) in
      from ({ Checker.uses; claimed = { placed_points; open_points }; kinds = true; body } :: earlier)
  in
  try
    match really_input_string channel 15 with
    | "fmm-sat/tree/1\n" -> [ { Checker.uses = 0; claimed = whole (); kinds = false; body = body (left ()) } ]
    | "fmm-sat/tree/2\n" -> from []
    | _ -> refuse "its file is not a search tree of version 1 or 2"
  with End_of_file -> refuse "its tree is cut short"
