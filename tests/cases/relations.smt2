; New values are stored as if at once, one that the relation leaves open is arbitrary, and `div` and
; `mod` leave a remainder that is never negative.
; holds: --ctl 'x == -7 && y == 2 && AX(x == 2 && y == -7 && AX(x == -4 && y == 1))'
; fails: --ctl 'AX AX x == -3'
; holds: --ctl 'AX AX(EX x == 77 && AX(x > 5 && y % 2 == 0))'
; fails: --ctl 'AX AX AX x == 77'
; holds: --ctl 'AF at(done)'
(set-logic LIA)
(declare-sort Loc 0)
(declare-const |the start| Loc)
(declare-const swap Loc)
(declare-const divide Loc)
(declare-const pick Loc)
(declare-const done Loc)
(define-fun step ((pc Loc) (from Loc) (pc1 Loc) (to Loc) (rel Bool)) Bool (and (= pc from) (= pc1 to) rel))
(define-fun init_main ((pc^0 Loc) (x^0 Int) (y^0 Int)) Bool (and (= pc^0 |the start|) (= y^0 2)))
(define-fun next_main ((pc^0 Loc) (x^0 Int) (y^0 Int) (pc^post Loc) (x^post Int) (y^post Int)) Bool
  (or (step pc^0 |the start| pc^post swap (and (= x^post (+ -5 (- 2))) (= y^0 y^post)))
      (step pc^0 swap pc^post divide (exists ((t Int)) (and (= y^post t) (= x^post y^0) (= t x^0))))
      (step pc^0 divide pc^post pick (let ((n y^0)) (and (= x^post (div n 2)) (= y^post (mod n 2)))))
      (step pc^0 pick pc^post done (exists ((k Int)) (and (not (<= x^post 5)) (= y^post (* 2 k)))))
      (step pc^0 done pc^post swap false)))
