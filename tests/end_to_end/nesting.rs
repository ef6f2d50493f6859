//! Nesting 100,000 deep overflows no stack, in the solver or in the checker, even on a test's
//! small one.

use crate::support::certify;

const DEPTH: usize = 100_000;

fn nest(open: &str, core: &str, close: &str) -> String {
    [open.repeat(DEPTH), core.to_owned(), close.repeat(DEPTH)].concat()
}

/// The formula must be satisfiable, and contradict `denial`.
#[track_caller]
fn holds_until(formula: &str, denial: &str) {
    let script = format!(
        "(declare-sort U 0) (declare-fun f (U) U) (declare-const u U) (declare-const x Int)
         (declare-const p Bool) (declare-const q Bool) (assert {formula}) (check-sat)
         (get-value ({formula})) (get-implicant) (assert {denial}) (check-sat)"
    );
    let lines = certify(script).lines();
    assert_eq!([&lines[0], &lines[3]], ["sat", "unsat"]);
    assert!(lines[1].ends_with(" true))"));
}

#[test]
fn connectives() {
    holds_until(&nest("(not (not ", "p", "))"), "(not p)");
    holds_until(&nest("(and q (or (not q) ", "p", "))"), "(not p)");
}

#[test]
fn lets_and_annotations() {
    holds_until(&nest("(let ((x (+ x 1))) ", "(< x 100000)", ")"), "(>= x 0)");
    holds_until(&nest("(let ((p ", "p", ")) p)"), "(not p)");
    holds_until(&nest("(! ", "p", " :weight 1)"), "(not p)");
}

#[test]
fn sums() {
    holds_until(&format!("(< {} 100000)", nest("(+ 1 ", "x", ")")), "(>= x 0)");
}

#[test]
fn applications() {
    holds_until(&format!("(distinct u {})", nest("(f ", "u", ")")), "(= u (f u))");
}

#[test]
fn macro_bodies() {
    let script = format!(
        "(declare-const x Int) (define-fun f ((y Int)) Int {}) (assert (distinct (f x) x)) (check-sat)",
        nest("(- ", "y", ")")
    );
    assert_eq!(certify(script).lines(), ["unsat"]);
}

#[test]
fn sorts() {
    let script = format!(
        "(declare-sort Box 1) (define-sort Deep (X) {}) (declare-const a (Deep Int))
         (declare-const b {}) (assert (distinct a b)) (check-sat) (get-model)
         (assert (= a b)) (check-sat)",
        nest("(Box ", "X", ")"),
        nest("(Box ", "Int", ")")
    );
    let lines = certify(script).lines();
    assert_eq!([&lines[0], &lines[2]], ["sat", "unsat"]);
}

#[test]
fn levels() {
    let script = nest("(push 1)", "(assert false) (check-sat)", "(pop 1)") + "(check-sat)";
    assert_eq!(certify(script).lines(), ["unsat", "sat"]);
}

#[test]
fn values_of_stores() {
    let chain =
        format!("(let ((i 0)) {})", nest("(let ((i (+ i 1)) (a (store a i i))) ", "a", ")"));
    let script = format!(
        "(declare-const a (Array Int Int)) (check-sat)
         (get-value ((select (store (store {chain} 7 1) 7 2) 7) (select {chain} 99999)))"
    );
    let values = &certify(script).lines()[1];
    assert!(values.contains(" 7 2) 7) 2) (") && values.ends_with(" 99999) 99999))"));
}
