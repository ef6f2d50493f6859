; A swap of two array cells that needs no temporary:
;
;   a[i] += a[j];  a[j] = a[i] - a[j];  a[i] -= a[j];
;
; Does it always do what a plain swap does?
(set-logic QF_ALIA)
(declare-const a (Array Int Int))
(declare-const i Int)
(declare-const j Int)

(define-fun a1 () (Array Int Int) (store a i (+ (select a i) (select a j))))
(define-fun a2 () (Array Int Int) (store a1 j (- (select a1 i) (select a1 j))))
(define-fun a3 () (Array Int Int) (store a2 i (- (select a2 i) (select a2 j))))
(assert (distinct a3 (store (store a i (select a j)) j (select a i))))

; sat: there is a bug. Swapping a cell with itself sets it to zero.
(check-sat)
(get-value ((= i j) (select a3 i)))

; unsat: and that is the only bug.
(assert (distinct i j))
(check-sat)
