; Two tanks, in the Termination Competition's format. Each round takes a unit from the fuller one,
; or pours some of the first into the second.
; holds: --termination
; holds: --ctl 'AG(a >= 0 && b >= 0)'
; fails: --ctl 'AF(a == 0 && b == 0)'
(declare-sort Loc 0)
(declare-const start Loc)
(declare-const round Loc)
(assert (distinct start round))

(define-fun cfg_init ((pc Loc) (src Loc) (rel Bool)) Bool (and (= pc src) rel))
(define-fun cfg_trans2 ((pc Loc) (src Loc) (pc1 Loc) (dst Loc) (rel Bool)) Bool
  (and (= pc src) (= pc1 dst) rel))

(define-fun init_main ((pc Loc) (a Int) (b Int)) Bool (cfg_init pc start (>= a 0)))

(define-fun next_main ((pc Loc) (a Int) (b Int) (pc1 Loc) (a1 Int) (b1 Int)) Bool
  (or
    (cfg_trans2 pc start pc1 round (and (= a1 a) (> b1 0)))
    (cfg_trans2 pc round pc1 round (and (> a b) (= a1 (- a 1)) (= b1 b)))
    (cfg_trans2 pc round pc1 round (and (> b a) (= a1 a) (= b1 (- b 1))))
    (cfg_trans2 pc round pc1 round
      (exists ((some Int)) (and (<= 1 some a) (> b a) (= a1 (- a some)) (= b1 (+ b some)))))))
