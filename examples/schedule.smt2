; A bakery has one mixer and one oven, and three orders. Each order is mixed, then baked.
; Can it be done in 110 minutes? In 105?
(set-logic QF_IDL)

; The minute at which each step starts.
(declare-const mix-bread Int) (declare-const bake-bread Int)
(declare-const mix-cake Int)  (declare-const bake-cake Int)
(declare-const mix-buns Int)  (declare-const bake-buns Int)

; A step that starts at `first` and takes `length` minutes is over by `second`.
(define-fun over-by ((first Int) (length Int) (second Int)) Bool (>= (- second first) length))
(define-fun apart ((a Int) (a-length Int) (b Int) (b-length Int)) Bool
  (or (over-by a a-length b) (over-by b b-length a)))
(define-fun done-by ((minute Int)) Bool
  (and (over-by bake-bread 45 minute) (over-by bake-cake 35 minute) (over-by bake-buns 15 minute)))

(assert (and (>= mix-bread 0) (>= mix-cake 0) (>= mix-buns 0)))

; Mixing comes before baking.
(assert (over-by mix-bread 20 bake-bread))
(assert (over-by mix-cake 30 bake-cake))
(assert (over-by mix-buns 10 bake-buns))

; The mixer and the oven each take one order at a time.
(assert (apart mix-bread 20 mix-cake 30))
(assert (apart mix-bread 20 mix-buns 10))
(assert (apart mix-cake 30 mix-buns 10))
(assert (apart bake-bread 45 bake-cake 35))
(assert (apart bake-bread 45 bake-buns 15))
(assert (apart bake-cake 35 bake-buns 15))

; sat: the model is a schedule, and the checker evaluates every assertion in it.
(assert (done-by 110))
(check-sat)
(get-value (bake-bread bake-cake))

; unsat: the checker replays the proof that no order of the steps is this fast.
(assert (done-by 105))
(check-sat)
