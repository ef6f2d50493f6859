//! The tables of a proof, its numbering, and damage to its bytes.

use probity_check::{Error, Verdict, check};
use probity_proof::{MAGIC, Record, Rule, Sort, Term, VERSION};

use crate::support::*;

#[test]
fn ill_formed_terms_are_rejected() {
    let terms = "(true p), (not a), (not p q), and, (or p a), (=> p), (xor p q r), (= a), (= i x), \
        (distinct a p), (ite a b c), (ite p i x), (+ i x), (- p), (/ i j), (/ x x x), (< x), \
        (< a b), (div x y), (mod i j j), (abs i j), (to_real x), (to_int i), (is_int i), \
        (divisible 0 i), \
        (divisible (+ 1 1) i), (select A x), (select a b), (store A i i), (diff a b), f, (f p), \
        (f a b), (a b), (const U a), (const (Array U Real) 1), 1/0, 1/-2, 1/2/3, (not #99)";
    let terms: Vec<_> = terms.split(", ").collect();
    insta::assert_snapshot!(rejections(&terms, |proof, term| _ = proof.term(term)));
}

#[test]
fn records_must_fit_the_problem() {
    let none = list([]);
    let records = [
        Record::Sort(Sort::Declared { name: "V", arguments: none }),
        Record::Sort(Sort::Declared { name: "Int", arguments: none }),
        Record::Sort(Sort::Declared { name: "Alias", arguments: none }),
        Record::Sort(Sort::Declared { name: "U", arguments: list([0]) }),
        Record::Sort(Sort::Array { index: 0, element: 1 }),
        Record::Symbol { name: "missing", arguments: none, result: 0 },
        Record::Symbol { name: "alias", arguments: none, result: 0 },
        Record::Symbol { name: "true", arguments: none, result: 0 },
        Record::Symbol { name: "x", arguments: none, result: 0 },
        Record::Symbol { name: "P", arguments: list([0]), result: 0 },
        Record::Term(Term::Call(0, none)),
        Record::Term(Term::Int(integers(""))),
        Record::Step { slot: 0, rule: Rule::Assume(0) },
        Record::Delete(list([0])),
        Record::Scope,
    ];
    let reasons = records.map(|record| {
        let mut proof = Proof::new("(define-sort Alias () U) (define-fun alias () Bool p)");
        proof.write(Record::Sort(Sort::Bool));
        proof.write(record);
        proof.check().unwrap_err().to_string()
    });
    insta::assert_snapshot!(reasons.join("\n"));
}

#[test]
fn slots_grow_one_at_a_time() {
    for slot in [1, u32::MAX] {
        let mut proof = Proof::new("(assert p)");
        let term = proof.term("p");
        proof.write(Record::Step { slot, rule: Rule::Assume(term) });
        proof.assert_rejected("skips slot 0");
    }
}

#[test]
fn each_check_gets_one_answer() {
    let answered = |count| {
        let mut proof = Proof::new("(check-sat) (push) (check-sat) (exit) (check-sat)");
        (0..count).for_each(|_| proof.sat());
        proof
    };
    answered(1).assert_rejected("a check that the proof does not answer");
    assert_eq!(answered(2).verdicts(), [Verdict::SatVerified; 2]);
    answered(3).assert_rejected("no check left");
}

/// A problem with `x < 0` and `x > bound`, and the refutation for the bound 1.
fn refutation(bound: &str) -> (String, Vec<u8>) {
    let mut proof = Proof::new(&format!("(assert (< x 0.0)) (assert (> x {bound})) (check-sat)"));
    proof.assume("(< x 0.0)");
    proof.assume("(> x 1.0)");
    let lemma = proof.farkas("(not (< x 0.0)) (not (> x 1.0))", "2 2");
    let empty = proof.resolve("", &[lemma]);
    proof.unsat(empty);
    (proof.problem.clone(), proof.finish())
}

#[test]
fn a_cut_or_extended_proof_is_never_accepted() {
    let (problem, proof) = refutation("1.0");
    assert!(check(problem.as_bytes(), &proof[..]).unwrap().is_verified());
    for length in 0..proof.len() {
        assert!(matches!(check(problem.as_bytes(), &proof[..length]), Err(Error::Proof(_))));
    }
    let extended = [&proof[..], &[0]].concat();
    assert!(matches!(check(problem.as_bytes(), &extended[..]), Err(Error::Proof(_))));
}

#[test]
fn no_changed_byte_refutes_a_satisfiable_twin() {
    let (problem, proof) = refutation("(- 1.0)");
    for position in 0..proof.len() {
        for byte in (0..32).chain([0x7f, 0x80, 0xfb, 0xfc, 0xfd, 0xff]) {
            let mut changed = proof.clone();
            changed[position] = byte;
            let result = check(problem.as_bytes(), &changed[..]);
            assert!(!result.is_ok_and(|report| report.verdicts == [Verdict::UnsatVerified]));
        }
    }
}

#[test]
fn a_claimed_length_allocates_nothing() {
    let huge = [253, 0, 0, 0, 0, 0, 0, 0, 0x10];
    // The name of a symbol, a list of slots, and the values of a model.
    for start in [&[2][..], &[5], &[7, 2, 0]] {
        let length = (start.len() + huge.len()) as u32;
        let proof =
            [&MAGIC[..], &VERSION.to_le_bytes(), &length.to_le_bytes(), start, &huge].concat();
        assert!(matches!(check(&b"(check-sat)"[..], &proof[..]), Err(Error::Proof(_))));
    }
}

#[test]
fn a_message_cuts_a_large_term_short() {
    let mut proof = Proof::new("");
    let mut term = proof.term("p");
    for _ in 0..1000 {
        term = proof.term(&format!("(and #{term} #{term})"));
    }
    proof.step(Rule::Assume(term));
    let rejection = proof.rejection();
    assert!(rejection.len() < 250 && rejection.contains("(and ") && rejection.contains("..."));
}

#[test]
fn the_example_of_the_specification_is_valid() {
    let proof = b"\x89Probity\x01\0\0\0\x29\0\0\0\
        \x01\x02\x02\x01\x78\0\0\x03\x01\0\0\x03\0\x0f\x02\0\0\x04\0\0\x01\x04\x01\x03\x01\x06\0\
        \x04\0\x01\0\x02\0\x02\x05\x01\x02\x07\x01\0\0";
    let problem = b"(declare-const x Real) (assert (< x x)) (check-sat)";
    assert_eq!(check(&problem[..], &proof[..]).unwrap().verdicts, [Verdict::UnsatVerified]);
}
