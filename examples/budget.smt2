; Five wishes for a budget cannot all come true. The unsat core names the ones that clash.
(set-option :produce-unsat-cores true)
(set-logic QF_LRA)
(declare-const rent Real)
(declare-const food Real)
(declare-const savings Real)
(declare-const travel Real)

(assert (and (>= rent 0) (>= food 0) (>= savings 0) (>= travel 0)))
(assert (! (<= (+ rent food savings travel) 2000) :named income))
(assert (! (>= rent 1100) :named nice-flat))
(assert (! (<= travel (* 0.5 food)) :named modest-travel))
(assert (! (>= food 400) :named eat-well))
(assert (! (>= savings (* 0.5 rent)) :named save-for-a-house))

(check-sat)
(get-unsat-core)
