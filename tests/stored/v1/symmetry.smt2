; Four pigeons in three interchangeable holes.
(declare-sort U 0)
(declare-const h0 U) (declare-const h1 U) (declare-const h2 U)
(declare-const p0 U) (declare-const p1 U) (declare-const p2 U) (declare-const p3 U)
(define-fun housed ((p U)) Bool (or (= p h0) (= p h1) (= p h2)))
(assert (and (housed p0) (housed p1) (housed p2) (housed p3)))
(assert (and (distinct h0 h1 h2) (distinct p0 p1 p2 p3)))
(check-sat)
