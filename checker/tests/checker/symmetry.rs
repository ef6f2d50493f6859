//! The record `symmetry`.

use probity_check::Verdict::{SatVerified, Unknown, UnsatVerified};
use probity_proof::{Record, Rule};

use crate::support::*;

/// Says that `d`, `(f a)`, `(f b)` and `(f c)` are among `a`, `b` and `c`, each in another way.
const DOMAINS: &str = "(assert (or (= d a) (= d b) (= d c)))
    (assert (and (or (= (f a) a) (or (= b (f a)) (= (f a) c)))
                 (and (or (= c (f b)) (= b (f b)) (= a (f b)) (= (f b) a)))))
    (assert (or (or (= (f c) b) (= (f c) a)) (= (f c) c)))";

fn symmetry(proof: &mut Proof, values: &str, fixed: u32, terms: &str) {
    let (values, terms) = (proof.terms(values), proof.terms(terms));
    proof.write(Record::Symmetry { values, fixed, terms });
}

/// For the domains and then `commands`, with `d` narrowed to `a`.
fn narrowed(commands: &str) -> Proof {
    let mut proof = Proof::new(&format!("{DOMAINS} {commands}"));
    symmetry(&mut proof, "a b c", 0, "d");
    proof
}

/// Derives the unit `(= d a)` from the narrowed clause.
fn derive_unit(proof: &mut Proof) -> u32 {
    proof.assume("(or (= d a))");
    let definition = proof.connective("(or (= d a))", 1);
    proof.resolve("(= d a)", &[definition])
}

#[test]
fn invariance_is_up_to_order_grouping_and_repetition() {
    for more in [
        "",
        "(assert (distinct c a b)) (assert (= (f b) (f a) (f c)))",
        "(assert (and (P a) (P b))) (assert (P c)) (assert (P a))",
        "(assert (not (and (P c) (and (P a) (P b) (P a)))))",
        "(assert (=> p (or (P a) (P b) (P c)))) (assert (< (F x) 1.0))",
    ] {
        let mut proof = narrowed(&format!("{more} (check-sat)"));
        derive_unit(&mut proof);
        proof.unknown();
        assert_eq!(proof.verdicts(), [Unknown]);
    }
}

#[test]
fn a_narrowed_clause_serves_in_a_refutation() {
    let mut proof = narrowed("(check-sat-assuming ((not (= d a)) (not (= d b)) (not (= d c))))");
    let unit = derive_unit(&mut proof);
    proof.unsat(unit);
    assert_eq!(proof.verdicts(), [UnsatVerified]);
}

#[test]
fn an_almost_symmetric_problem_is_rejected() {
    for (more, reason) in [
        ("(assert (P a))", "swapping"),
        ("(assert (P c))", "rotating"),
        ("(assert (not (= d a)))", "swapping"),
        ("(assert (distinct a b))", "rotating"),
        ("(assert (distinct a a b c))", "swapping"),
        ("(assert (and (P a) (or (P b) (P c))))", "swapping"),
        ("(assert (=> (P a) (P b) (P c)))", "swapping"),
        ("(assert (and (P a) (P b) (not (P c))))", "rotating"),
        ("(assert (= (g a b) (g a c) (g b c)))", "swapping"),
        ("(assert (= (= a b) (= a b c)))", "rotating"),
        // Every part has an image here, but the whole differs.
        ("(assert (P a)) (assert (or (P a) (P b) (P c)))", "swapping"),
    ] {
        narrowed(&format!("{more} (check-sat)")).assert_rejected(reason);
    }
}

#[test]
fn a_rotation_alone_is_not_enough() {
    narrowed("(assert (and (= (f a) b) (= (f b) c) (= (f c) a))) (check-sat)")
        .assert_rejected("swapping the values from a to b");
}

#[test]
fn assumptions_must_be_symmetric_too() {
    narrowed("(check-sat-assuming ((not (= d a))))").assert_rejected("swapping");
}

#[test]
fn a_term_uses_up_the_values_that_it_holds() {
    let attempt = |terms: &str, clause: &str| {
        let mut proof = Proof::new(&format!("{DOMAINS} (check-sat)"));
        symmetry(&mut proof, "a b c", 0, terms);
        proof.assume(clause);
        proof.unknown();
        proof
    };
    for terms in ["(f a)", "d (f a)"] {
        assert_eq!(attempt(terms, "(or (= (f a) a) (= (f a) b))").verdicts(), [Unknown]);
        attempt(terms, "(or (= (f a) a))").assert_rejected("not a live assertion");
    }
    attempt("(f b)", "(or (= (f b) a))").assert_rejected("not a live assertion");
    attempt("(f b)", "(or (= (f b) a) (= (f b) b))").assert_rejected("not a live assertion");
    attempt("(f a) d", "(or (= d a))").assert_rejected("not a live assertion");
    attempt("(f c)", "true").assert_rejected("no value is left");
    attempt("d d d d", "true").assert_rejected("no value is left");
}

#[test]
fn fixed_values_need_no_symmetry_and_are_never_ruled_out() {
    let attempt = |clause: &str| {
        let mut proof = Proof::new(&format!("{DOMAINS} (assert (P c)) (check-sat)"));
        symmetry(&mut proof, "c a b", 1, "d");
        proof.assume(clause);
        proof.unknown();
        proof
    };
    assert_eq!(attempt("(or (= d c) (= d a))").verdicts(), [Unknown]);
    attempt("(or (= d a))").assert_rejected("not a live assertion");
    attempt("(or (= d c))").assert_rejected("not a live assertion");
}

#[test]
fn malformed_records_are_rejected() {
    let commands = format!(
        "{DOMAINS} (declare-fun e () U) (declare-fun z () U) (assert (< i 1))
         (assert (=> p (or (= e a) (= e b) (= e c)))) (check-sat)"
    );
    for (values, fixed, terms, reason) in [
        ("", 0, "", "fewer than two"),
        ("a b c", 2, "d", "fewer than two"),
        ("a b c", u32::MAX, "d", "fewer than two"),
        ("a a b c", 0, "d", "listed twice"),
        ("a a b c", 1, "d", "listed twice"),
        ("(f a) a b c", 1, "d", "not a constant"),
        ("a b z", 0, "d", "not a constant"),
        ("i 1", 0, "", "not a constant"),
        ("a p", 0, "", "differ in sort"),
        ("a b", 0, "d", "no conjunct"),
        ("a b c", 0, "e", "no conjunct"),
        ("a b c", 0, "z", "no conjunct"),
        ("a b c", 0, "p", "no conjunct"),
    ] {
        let mut proof = Proof::new(&commands);
        symmetry(&mut proof, values, fixed, terms);
        proof.assert_rejected(reason);
    }
}

#[test]
fn a_defined_constant_cannot_hide_a_value() {
    let mut proof = Proof::new(&format!("{DOMAINS} (check-sat)"));
    let value = proof.term("b");
    proof.step(Rule::Define(value));
    proof.lengths[2] += 1;
    symmetry(&mut proof, "a b c", 0, &format!("#{}", value + 1));
    proof.assert_rejected("no conjunct");
}

#[test]
fn a_second_symmetry_must_respect_the_first() {
    let mut proof = narrowed("(check-sat)");
    symmetry(&mut proof, "b a c", 0, "d");
    proof.assert_rejected("swapping");

    let mut proof = narrowed("(check-sat) (check-sat)");
    symmetry(&mut proof, "a b c", 1, "(f a)");
    proof.assume("(or (= (f a) a) (= (f a) b))");
    proof.sat();
    proof.sat();
    assert_eq!(proof.verdicts(), [SatVerified, SatVerified]);
}

#[test]
fn a_symmetry_must_directly_precede_a_check() {
    narrowed("").assert_rejected("no check at this point");
    narrowed("(push) (assert (not (= d a))) (check-sat)").assert_rejected("no check at this point");
    let mut proof = narrowed("(check-sat) (push) (check-sat)");
    proof.write(Record::Scope);
    proof.assert_rejected("no push, pop or reset");
}

#[test]
fn nothing_survives_the_answer() {
    type Use = fn(&mut Proof, u32);
    let uses: [(Use, &str); 5] = [
        (|proof, _| _ = proof.assume("(or (= d a))"), "not a live assertion"),
        (|proof, _| _ = proof.resolve("(= d a)", &[]), "do not prove"),
        (|proof, unit| _ = proof.resolve("(= d a)", &[unit]), "no clause in slot"),
        (|proof, unit| proof.unsat(unit), "no clause in slot"),
        (|proof, _| symmetry(proof, "a b c", 0, "d"), "swapping"),
    ];
    for later in ["(assert (not (= d a))) (check-sat)", "(check-sat-assuming ((not (= d a))))"] {
        for (misuse, reason) in uses {
            let mut proof = narrowed(&format!("(check-sat) {later}"));
            let lengths = proof.lengths;
            let unit = derive_unit(&mut proof);
            symmetry(&mut proof, "a b c", 1, "(f a)");
            proof.unknown();
            proof.lengths = lengths;
            misuse(&mut proof, unit);
            proof.assert_rejected(reason);
        }
    }
}

#[test]
fn deep_and_shared_junctions_are_flattened_once() {
    let depth = 100_000;
    let nest = format!("{}p{}", "(let ((p (and p p q))) ".repeat(depth), ")".repeat(depth));
    let mut proof = Proof::new(DOMAINS);
    proof.problem += &format!("(assert {nest}) (check-sat)");
    symmetry(&mut proof, "a b c", 0, "d");
    proof.unknown();
    assert_eq!(proof.verdicts(), [Unknown]);
}
