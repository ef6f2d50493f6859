; Did the optimiser keep the meaning of this code?
;
;   before:  out = in; for (i = 0; i < 2; i++) out = out * in;  if (flag) out = out * k;
;   after:   cube = (in * in) * in;  out = flag ? cube * k : cube;
;
; Nothing is assumed about multiplication, so the proof holds for integers, floats or matrices.
(set-logic QF_UF)
(declare-sort Word 0)
(declare-fun times (Word Word) Word)
(declare-const in Word)
(declare-const k Word)
(declare-const flag Bool)

; The first program, with a name for each value that `out` takes.
(declare-const out0 Word) (declare-const out1 Word)
(declare-const out2 Word) (declare-const out3 Word)
(assert (= out0 in))
(assert (= out1 (times out0 in)))
(assert (= out2 (times out1 in)))
(assert (ite flag (= out3 (times out2 k)) (= out3 out2)))

; unsat: no input makes the two results differ.
(define-fun cube () Word (times (times in in) in))
(push 1)
(assert (distinct out3 (ite flag (times cube k) cube)))
(check-sat)
(pop 1)

; sat: swapping the operands is not safe, since multiplication may not commute.
(assert (distinct out3 (ite flag (times k cube) cube)))
(check-sat)
(get-value (flag))
