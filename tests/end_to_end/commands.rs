//! SMT-LIB commands and options, beyond what the cases cover.

use crate::support::{certify, config, run, run_without_proof};

#[track_caller]
fn responds(script: &str, expected: &[&str]) {
    assert_eq!(run(script, config(&[])).lines(), expected);
}

#[test]
fn assertions_are_given_back_as_written() {
    responds(
        "(set-option :produce-assertions true) (declare-const |a  b| Int)
         (assert (let ((y  1)) ; why
            (> |a  b| y)))
         (push 1) (assert false) (get-assertions) (pop 1) (get-assertions)",
        &["((let ((y 1)) (> |a  b| y)) false)", "((let ((y 1)) (> |a  b| y)))"],
    );
}

#[test]
fn options_can_be_set_read_and_reset() {
    responds(
        "(set-option :random-seed 7) (set-option :produce-unsat-cores true)
         (set-option :smt.arith.solver 2) (set-option :probity.colour red)
         (set-option :probity.minimal-cores 3) (set-option :produce-proofs true)
         (get-option :random-seed) (get-option :produce-unsat-cores) (reset)
         (get-option :random-seed) (get-option :produce-unsat-cores) (get-option :colour)",
        &[
            "unsupported",
            "unsupported",
            "error",
            "unsupported",
            "7",
            "true",
            "0",
            "false",
            "unsupported",
        ],
    );
}

#[test]
fn cores_cannot_be_enabled_after_an_assertion_that_they_would_miss() {
    responds("(assert (! false :named a)) (set-option :produce-unsat-cores true)", &["error"]);
}

#[test]
fn information_follows_the_state() {
    responds(
        "(push 3) (pop 1) (get-info :assertion-stack-levels) (get-info :reason-unknown)
         (declare-const s String) (check-sat) (get-info :reason-unknown) (get-info :colour)",
        &[
            "(:assertion-stack-levels 2)",
            "error",
            "error",
            "unknown",
            "(:reason-unknown incomplete)",
            "unsupported",
        ],
    );
}

#[test]
fn a_refused_query_does_not_spoil_later_checks() {
    responds(
        "(declare-const x Int) (assert (= x 3)) (check-sat-assuming ((> (* x x) 0)))
         (check-sat) (get-value (#b1)) (get-value ((* x x))) (check-sat)",
        &["error", "sat", "error", "(((* x x) 9))", "sat"],
    );
}

#[test]
fn a_failed_command_leaves_no_names_behind() {
    responds(
        "(declare-const p Bool) (assert (let ((q p)) (and (! q :named n) missing)))
         (define-fun f ((y Int)) Bool y) (declare-const q Int) (declare-const n Int)
         (declare-const y Int) (declare-const f Int) (assert (< q n y f)) (check-sat)",
        &["error", "error", "sat"],
    );
}

#[test]
fn a_hidden_operator_comes_back_after_pop() {
    let script = "(push 1) (declare-fun abs (Int) Int) (assert (< (abs 1) 0)) (check-sat) (pop 1)
        (assert (< (abs 1) 0)) (check-sat)";
    assert_eq!(certify(script).lines(), ["sat", "unsat"]);
}

#[test]
fn global_and_local_declarations_can_mix() {
    let script =
        "(push 2) (declare-const local Int) (push 1) (set-option :global-declarations true)
        (declare-sort S 0) (declare-fun f (Int) S) (define-fun g ((y Int)) S (f (+ y 1)))
        (set-option :global-declarations false) (pop 2) (declare-const local Real) (pop 1)
        (declare-const local Bool) (assert (distinct (g 1) (f 2))) (check-sat)
        (reset-assertions) (declare-const local S) (assert (distinct (g 1) local)) (check-sat)
        (reset) (declare-const f Bool) (assert f) (check-sat)";
    assert_eq!(certify(script).lines(), ["unsat", "sat", "sat"]);
}

#[test]
fn macros_coerce_their_arguments_and_may_ignore_them() {
    let script = "(declare-const n Int) (define-fun half ((r Real)) Real (/ r 2))
        (define-fun second ((a Int) (b Int)) Real b) (define-fun one ((a Int)) Int 1)
        (define-fun square ((a Int)) Int (* a a))
        (assert (= (half n) (second 9 (+ (one n) (square 2))))) (check-sat) (get-value (n))";
    assert_eq!(certify(script).lines(), ["sat", "((n 10))"]);
}

#[test]
fn values_are_written_in_their_sorts() {
    let script = "(declare-sort |A b| 0) (declare-const e |A b|) (declare-const r Real)
        (assert (= (* 3 r) (- 2))) (check-sat) (get-value (r (* 3 r) (to_int r) e))
        (get-value ((store ((as const (Array Int Real)) 0) 1 2.5)))";
    insta::assert_snapshot!(certify(script).lines().join("\n"), @r"
    sat
    ((r (- (/ 2.0 3.0))) ((* 3 r) (- 2.0)) ((to_int r) (- 1)) (e |@A b_0|))
    (((store ((as const (Array Int Real)) 0) 1 2.5) (store ((as const (Array Int Real)) 0.0) 1 (/ 5.0 2.0))))
    ");
}

#[test]
fn a_printed_model_satisfies_the_assertions_when_read_back() {
    let declarations =
        "(declare-fun f (Int Bool) Real) (declare-const a (Array Int (Array Bool Int)))
        (declare-const |x y| Int) (declare-const unused Real)";
    let facts =
        "(and (> (f |x y| true) (f 0 false) 0.5) (< (select (select a |x y|) true) |x y| (- 3)))";
    let model = certify(format!("{declarations} (assert {facts}) (check-sat) (get-model)")).lines();
    let definitions = &model[1][1..model[1].len() - 1];
    let denial =
        format!("{definitions} (assert (or (not {facts}) (distinct unused 0))) (check-sat)");
    assert_eq!(certify(denial).lines(), ["unsat"]);
}

#[test]
fn an_implicant_has_the_atoms_as_asserted_and_none_to_spare() {
    let script = "(declare-const x Real) (declare-const p Bool) (declare-const q Bool)
        (assert (or p (< x 0.25))) (assert (or (not p) (> x 9))) (assert (=> q (< x 0.25)))
        (assert (let ((y (+ x 1))) (< y 3 (* 9 y)))) (check-sat) (get-implicant)";
    let implicant = "((not p) (< x 0.25) (let ((?t0 (+ x 1.0))) (< ?t0 3.0 (* 9.0 ?t0))))";
    assert_eq!(certify(script).lines(), ["sat", implicant]);
}

#[test]
fn minimal_cores_leave_the_proof_valid() {
    let script = "(set-option :produce-unsat-cores true) (set-option :probity.minimal-cores true)
        (declare-const p Bool) (declare-const q Bool) (declare-const r Bool) (push 1)
        (assert (! p :named a)) (assert (! (=> p q) :named b)) (assert (! (and q (=> q r)) :named c))
        (check-sat-assuming ((not r))) (get-unsat-core) (get-unsat-assumptions) (pop 1) (check-sat)";
    assert_eq!(certify(script).lines(), ["unsat", "(c)", "((not r))", "sat"]);
}

#[test]
fn damaged_scripts_give_errors_and_never_panic() {
    let script = include_bytes!("../../examples/swap.smt2");
    let mut random = crate::generators::random::Random(1);
    let mut errors = 0;
    for _ in 0..3000 {
        let mut damaged = script.to_vec();
        for _ in 0..random.within(1..=4) {
            let at = random.below(damaged.len());
            match random.below(3) {
                0 => drop(damaged.drain(at..damaged.len().min(at + random.below(12)))),
                _ => damaged.insert(at, random.pick(b"()(( |\";:#!_0.\\\xff\0")),
            }
        }
        errors +=
            usize::from(run_without_proof(damaged, config(&[])).lines().contains(&"error".into()));
    }
    assert!(errors > 1000);
}
