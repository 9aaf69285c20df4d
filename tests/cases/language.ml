(* Local functions see outer variables, evaluation goes from left to right, (* and comments nest *).

   holds: --safety
   holds: --ltl 'Left && X Right && X X G !Left'
   fails: --ltl 'Right'
   holds: --termination
*)
let base = 3 * 2

let rec even (n : int) : bool = n = 0 || odd (n - 1)
and odd n = n <> 0 && even (n - 1)

let main (x : int) =
  let shift y = y + x + base in
  let sum = (event "Left"; shift 1) - (event "Right"; shift 0) in
  assert (sum = 1);
  if x > 0 then begin assert (-7 / 2 = -3); assert (-7 mod 2 = -1) end;
  assert (even 2 && not (odd 2))
