//! The rules `assume`, `connective`, `resolve` and `define`, and `unsat` answers.

use probity_check::Verdict::UnsatVerified;
use probity_proof::{Record, Rule};

use crate::support::*;

#[test]
fn connectives_give_their_defining_clauses() {
    let cases: [(&str, &[&str]); 13] = [
        ("true", &["T"]),
        ("false", &["(not T)"]),
        ("(and p)", &["(not T) p", "T (not p)"]),
        ("(and p (not q))", &["(not T) p", "(not T) (not q)", "T (not p) q"]),
        ("(or p q)", &["T (not p)", "T (not q)", "(not T) p q"]),
        ("(=> p q r)", &["T p", "T q", "T (not r)", "(not T) (not p) (not q) r"]),
        ("(= p q)", &["(not T) (not p) q", "(not T) p (not q)", "T p q", "T (not p) (not q)"]),
        ("(xor p q)", &["T (not p) q", "T p (not q)", "(not T) p q", "(not T) (not p) (not q)"]),
        ("(ite p q r)", &["(not T) (not p) q", "(not T) p r", "T (not p) (not q)", "T p (not r)"]),
        ("(= a b c)", &["(not T) (= a b)", "(not T) (= b c)", "T (not (= a b)) (not (= b c))"]),
        ("(< i j 3)", &["(not T) (< i j)", "(not T) (< j 3)", "T (not (< i j)) (not (< j 3))"]),
        ("(distinct p q)", &["(not T) (not (= p q))", "T (= p q)"]),
        (
            "(distinct a b c d)",
            &[
                "(not T) (not (= a b))",
                "(not T) (not (= a c))",
                "(not T) (not (= b c))",
                "(not T) (not (= a d))",
                "(not T) (not (= b d))",
                "(not T) (not (= c d))",
                "T (= a b) (= a c) (= b c) (= a d) (= b d) (= c d)",
            ],
        ),
    ];
    for (term, clauses) in cases {
        for (case, clause) in (0..).zip(clauses) {
            assert_gives(&clause.replace('T', term), |proof| proof.connective(term, case));
        }
        let mut proof = Proof::new("");
        proof.connective(term, clauses.len() as u32);
        proof.assert_rejected("no defining clause");
    }
}

#[test]
fn other_terms_have_no_defining_clause() {
    let terms = ["p", "(not (and p q))", "(= a b)", "(<= x y)", "(ite p a b)", "(+ i j 1)", "1"];
    insta::assert_snapshot!(rejections(&terms, |proof, term| _ = proof.connective(term, 0)));
}

#[test]
fn only_assertions_can_be_assumed() {
    let problem = "(assert (and p q)) (check-sat-assuming (r))";
    for term in ["p", "(and q p)", "(not (not (and p q)))", "r", "a"] {
        let mut proof = Proof::new(problem);
        proof.assume(term);
        proof.assert_rejected("is not a live assertion");
    }
}

#[test]
fn a_later_assertion_cannot_be_assumed() {
    let mut proof = Proof::new("(check-sat) (assert false)");
    proof.assume("false");
    proof.assert_rejected("false is not a live assertion");
}

/// A proof whose slots 0 and 1 hold `¬(or p q) ∨ p ∨ q` and `¬(and q r) ∨ q`.
fn two_clauses(commands: &str) -> Proof {
    let mut proof = Proof::new(commands);
    proof.connective("(or p q)", 2);
    proof.connective("(and q r)", 0);
    proof
}

#[test]
fn resolve_accepts() {
    let cases: [(&str, &[u32]); 6] = [
        ("(not (or p q)) p q r", &[0]),
        ("p (not p)", &[]),
        ("(not (not p)) (not p)", &[99]),
        // The first antecedent is true, and is skipped.
        ("(or p q) (not (and q r)) q", &[0, 1]),
        // Nothing after the conflict is read.
        ("(not (and q r)) q q", &[1, 99]),
        // The first antecedent assigns its only open literal.
        ("(not (and q r)) (or p q)", &[1, 2]),
    ];
    for (clause, antecedents) in cases {
        let mut proof = two_clauses("");
        proof.connective("(or p q)", 1);
        proof.resolve(clause, antecedents);
        assert_eq!(proof.verdicts(), []);
    }
}

#[test]
fn resolve_rejects() {
    let cases: [(&str, &[u32]); 6] = [
        ("", &[]),
        ("p", &[0]),
        ("(not (or p q)) p", &[0]),
        ("(not (or p q)) p", &[0, 1]),
        ("p", &[2]),
        ("a", &[]),
    ];
    insta::assert_snapshot!(rejections(&cases, |proof, (clause, antecedents)| {
        *proof = two_clauses("");
        proof.resolve(clause, antecedents);
    }));
}

#[test]
fn a_step_leaves_no_assignment_behind() {
    let mut proof = two_clauses("");
    proof.resolve("(not (and q r)) q", &[1]);
    proof.resolve("(not q)", &[1]);
    proof.assert_rejected("do not prove");
}

#[test]
fn a_repeated_literal_counts_once() {
    let mut proof = Proof::new("(assert (or p p)) (assert (not p)) (check-sat)");
    proof.assume("(or p p)");
    let twice = proof.connective("(or p p)", 2);
    proof.resolve("p p", &[twice]);
    let negation = proof.assume("(not p)");
    let empty = proof.resolve("", &[negation]);
    proof.unsat(empty);
    assert_eq!(proof.verdicts(), [UnsatVerified]);
}

#[test]
fn a_root_unit_outlives_its_slot() {
    let mut proof = Proof::new("(assert p) (assert (not (not (not p)))) (check-sat)");
    let first = proof.assume("p");
    proof.write(Record::Delete(list([first])));
    let second = proof.assume("(not (not (not p)))");
    let empty = proof.resolve("", &[second]);
    proof.unsat(empty);
    assert_eq!(proof.verdicts(), [UnsatVerified]);
}

#[test]
fn contradictory_root_units_can_both_be_used() {
    let mut proof = Proof::new("(assert p) (assert (not p))");
    proof.assume("p");
    proof.assume("(not p)");
    proof.resolve("p q", &[]);
    proof.resolve("(not p) q", &[]);
    assert_eq!(proof.verdicts(), []);
}

#[test]
fn a_deleted_clause_is_not_an_empty_one() {
    let deleted = || {
        let mut proof = two_clauses("(check-sat)");
        proof.write(Record::Delete(list([1])));
        proof
    };
    let (mut resolved, mut concluded) = (deleted(), deleted());
    resolved.resolve("", &[1]);
    resolved.assert_rejected("no clause in slot 1");
    concluded.unsat(1);
    concluded.assert_rejected("no clause in slot 1");
}

#[test]
fn a_step_may_replace_its_own_antecedent() {
    let mut proof = two_clauses("(check-sat-assuming ((and q r) (not q)))");
    let literals = proof.clause("(not (and q r)) q p");
    proof.write(Record::Step { slot: 1, rule: Rule::Resolve { literals, antecedents: list([1]) } });
    proof.unsat(1);
    proof.assert_rejected("p is not the negation of an assumption");
}

#[test]
fn assumptions_last_for_one_check() {
    let mut proof = Proof::new("(assert p) (check-sat-assuming ((not p))) (check-sat)");
    let unit = proof.assume("p");
    proof.unsat(unit);
    proof.unsat(unit);
    proof.assert_rejected("not the negation of an assumption");
}

/// Defines a constant as `term`, and returns its name and the slot of its definition.
fn define(proof: &mut Proof, term: &str) -> (String, u32) {
    let term = proof.term(term);
    let slot = proof.step(Rule::Define(term));
    proof.lengths[2] += 1;
    (format!("#{}", proof.lengths[2] - 1), slot)
}

#[test]
fn define_equates_a_new_constant_with_a_term() {
    let mut proof = Proof::new("");
    let (constant, slot) = define(&mut proof, "(+ i 1)");
    proof.resolve(&format!("(= {constant} (+ i 1))"), &[slot]);
    assert_eq!(proof.verdicts(), []);
}

#[test]
fn each_definition_has_its_own_constant() {
    let mut proof = Proof::new("");
    let (first, _) = define(&mut proof, "0");
    let (_, slot) = define(&mut proof, "1");
    proof.resolve(&format!("(= {first} 1)"), &[slot]);
    proof.assert_rejected("do not prove");
}

#[test]
fn a_definition_cannot_hold_its_own_constant() {
    let mut proof = Proof::new("");
    proof.step(Rule::Define(0));
    proof.assert_rejected("there is no term 0");
}
