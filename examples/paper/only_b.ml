(* The second program of Example 9 of the SAS 2019 paper.

   holds: --never often_a.hoa
   fails: --ltl 'F A'
*)
let rec main () =
  if false then event "A" else event "B";
  main ()
