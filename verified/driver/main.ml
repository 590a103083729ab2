(* The proved checker's command. The verdict is that of Checker.check, and the claim is printed from what it was given. *)

open Files

let usage =
  "usage: check [--coq] DIR\n\n\
   Checks the certificate in DIR and prints VERIFIED N M P BOUND, or exits with 1.\n\
   With --coq it prints the certificate as a Coq file instead."

let guesses = Checker.standard_guesses true

let reason = function
  | Refused reason | Sys_error reason -> reason
  | Stack_overflow | Out_of_memory -> "it is too large for this checker"
  | error -> Printexc.to_string error

(* Goes through a rejected certificate again, to name the step. *)
let fault names (certificate : Checker.certificate) =
  if not (Checker.gives_claim certificate) then refuse "the last lemma and the growth do not give the claim";
  let holds = Checker.lemma_holds guesses (Checker.kept_for guesses certificate.base) certificate.base in
  List.combine names (Checker.with_earlier certificate.lemmas)
  |> List.rev
  |> List.iter (fun (name, lemma) ->
         match holds lemma with
         | true -> ()
         | false -> refuse "lemma %s: its rule does not give its bound" name
         | exception error -> refuse "lemma %s: %s" name (reason error));
  refuse "a process of the checker failed"

let run ~as_coq folder =
  let names, certificate = Manifest.read folder in
  let accepts guesses = try Checker.check guesses certificate with Refused _ | Stack_overflow | Out_of_memory -> false in
  if not (accepts guesses) then fault names certificate;
  let (n, m), p = certificate.shape in
  if as_coq then Coq_source.print ~completes:(not (accepts (Checker.standard_guesses false))) certificate
  else Printf.printf "VERIFIED %d %d %d %d\n" n m p certificate.lower_bound

let fail message =
  (try prerr_endline message with Sys_error _ -> ());
  Unix._exit 1

let () =
  Gc.set { (Gc.get ()) with space_overhead = 200 };
  let is_folder argument = argument <> "" && argument.[0] <> '-' in
  try
    (match List.tl (Array.to_list Sys.argv) with
    | [ ("-h" | "--help") ] -> print_endline usage
    | [ "--coq"; folder ] when is_folder folder -> run ~as_coq:true folder
    | [ folder ] when is_folder folder -> run ~as_coq:false folder
    | _ -> fail usage);
    flush stdout
  with error -> fail ("REJECTED: " ^ reason error)
