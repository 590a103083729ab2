(* Coq's natural numbers as Zarith's integers. Zarith keeps each that fits in an OCaml int, and those take a short way. *)

external is_small : Z.t -> bool = "%obj_is_int"
external small : Z.t -> int = "%identity"

let () = assert (Sys.word_size = 64 && is_small (Z.logxor (Z.shift_left Z.one 99) (Z.shift_left Z.one 99)))
let[@inline] are_small a b = is_small a && is_small b
let[@inline] is_zero a = a == Z.zero
let[@inline] equal a b = if are_small a b then a == b else Z.equal a b
let[@inline] at_most a b = if are_small a b then small a <= small b else Z.leq a b
let[@inline] less a b = not (at_most b a)
let[@inline] xor a b = if are_small a b then Z.of_int (small a lxor small b) else Z.logxor a b
let[@inline] is_odd a = if is_small a then small a land 1 = 1 else Z.is_odd a
let[@inline] half a = if is_small a then Z.of_int (small a lsr 1) else Z.shift_right a 1
let[@inline] double a = Z.add a a
let double_plus_one a = Z.succ (double a)
let without a b = Z.logand a (Z.lognot b)
let shift_left a places = Z.shift_left a (Z.to_int places)
let shift_right a places = Z.shift_right a (Z.to_int places)
let highest_bit a = if is_zero a then Z.zero else Z.of_int (Z.numbits a - 1)

let[@inline] has_bit a place =
  if are_small a place then small place < 62 && (small a lsr small place) land 1 = 1 else Z.testbit a (Z.to_int place)

(* Whether they share an odd number of bits. *)
let[@inline] dot a b =
  if are_small a b then
    let x = small a land small b in
    let x = x lxor (x lsr 32) in
    let x = x lxor (x lsr 16) in
    let x = x lxor (x lsr 8) in
    (0x6996 lsr ((x lxor (x lsr 4)) land 15)) land 1 = 1
  else Z.popcount (Z.logand a b) land 1 = 1

let match_zero zero positive a = if is_zero a then zero () else positive a
let match_positive odd even one a = if equal a Z.one then one () else if is_odd a then odd (half a) else even (half a)
