(* A buffer is filled and drained in bursts. `hasty` takes one item too many.
   holds: --hfl '[careful] !(mu X. \Z. <out>Z || <in>(X (X Z))) true'
   fails: --hfl '[true] !(mu X. \Z. <out>Z || <in>(X (X Z))) true'
*)
let rec burst n = if n > 0 then (event "in"; burst (n - 1); event "out")
let rec careful () = burst (if Random.bool () then 2 else 3); careful ()
let hasty () = burst 2; event "out"
let main () = if Random.bool () then (event "careful"; careful ()) else (event "hasty"; hasty ())
