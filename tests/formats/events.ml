(* Examples 7 and 8 of the SAS 2019 paper. After some B, the events are A and six B, for ever.

   holds: --ltl 'GF A'
   holds: --ltl 'G(A -> X(B && X B))'
   fails: --ltl 'G(A -> X X A)'
   fails: --never often_a.hoa
   fails: --termination
*)
let rec drain level =
  event "B";
  if level >= 0 then drain (level - 1) else 5

let rec serve level =
  let next = drain level in
  event "A";
  serve next

let main () = serve (read_int ())
