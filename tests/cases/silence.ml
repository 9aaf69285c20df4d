(* A run that goes on without events has positions with no event, and has not ended.

   holds: --ltl 'Start && X G !Start'
   fails: --ltl 'F Stop'
   fails: --ltl 'F terminated'
   holds: --termination --fair 'F Stop'
   fails: --safety
*)
let rec spin n = if n = 0 then () else spin (n + 1)

let main n =
  event "Start";
  spin n;
  event "Stop";
  assert (n <> -2)
