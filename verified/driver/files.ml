(* Opening a certificate's files, and refusing them. *)

exception Refused of string

let refuse format = Printf.ksprintf (fun reason -> raise (Refused reason)) format

(* A link could lead outside the folder, and a pipe could block. *)
let with_file path read =
  (match (Unix.lstat path).st_kind with
  | S_REG -> ()
  | _ -> refuse "%s is not a plain file" path
  | exception Unix.Unix_error (error, _, _) -> refuse "cannot read %s: %s" path (Unix.error_message error));
  let channel = open_in_bin path in
  Fun.protect ~finally:(fun () -> close_in channel) (fun () -> read channel)
