//! Assertion levels: what a `pop` or a reset kills, and what it leaves.

use probity_check::Verdict::{SatVerified, Unknown, UnsatVerified};
use probity_proof::{Record, Rule, Sort};

use crate::support::*;

/// Ways to open a level, and to close it again.
const LEVELS: [(&str, &str); 5] = [
    ("(push)", "(pop)"),
    ("(push 3)", "(pop 1)"),
    ("(push 18446744073709551615)", "(pop 18446744073709551615)"),
    ("(push 1) (push 0)", "(reset-assertions)"),
    ("(push 1)", "(reset)"),
];

/// Proofs that have derived the empty clause in slot 2 from `p` and `¬p`, in a level now closed.
fn after_a_closed_level() -> impl Iterator<Item = Proof> {
    LEVELS.into_iter().map(|(open, close)| {
        let p = "(declare-fun p () Bool)";
        let mut proof = Proof::bare(&format!(
            "{open} {p} (assert p) (assert (not p)) (check-sat) {close} {p} (check-sat)"
        ));
        proof.write(Record::Scope);
        proof.assume("p");
        let negation = proof.assume("(not p)");
        let empty = proof.resolve("", &[negation]);
        proof.unsat(empty);
        proof.write(Record::Scope);
        proof.lengths = [0; 3];
        proof
    })
}

#[test]
fn closing_a_level_kills_all_that_it_made() {
    type Use = fn(&mut Proof);
    let uses: [(Use, &str); 6] = [
        (|proof| proof.unsat(2), "no clause in slot 2"),
        (|proof| _ = proof.resolve("", &[2]), "no clause in slot 2"),
        (|proof| _ = proof.resolve("p", &[]), "do not prove"),
        (|proof| _ = proof.assume("p"), "not a live assertion"),
        (|proof| _ = proof.term("(not #0)"), "no term 0"),
        (|proof| proof.write(Record::Sort(Sort::Array { index: 0, element: 0 })), "no sort 0"),
    ];
    for (misuse, reason) in uses {
        for mut proof in after_a_closed_level() {
            misuse(&mut proof);
            proof.assert_rejected(reason);
        }
    }
    for mut proof in after_a_closed_level() {
        proof.sat();
        assert_eq!(proof.verdicts(), [UnsatVerified, SatVerified]);
    }
}

#[test]
fn an_answer_passes_the_scope_commands_before_it() {
    for (open, close) in LEVELS.into_iter().chain([("", "(reset-assertions)"), ("", "(reset)")]) {
        let mut proof = Proof::bare(&format!("{open} (assert false) {close} (check-sat)"));
        if !open.is_empty() {
            proof.write(Record::Scope);
        }
        proof.assume("false");
        let definition = proof.connective("false", 0);
        let empty = proof.resolve("", &[definition]);
        proof.unsat(empty);
        proof.assert_rejected("no clause in slot 2");
    }
}

#[test]
fn outer_clauses_survive_unless_they_are_replaced() {
    let concluded_from = |slot| {
        let mut proof =
            Proof::new("(assert p) (push) (assert p) (pop) (check-sat-assuming ((not p)))");
        proof.assume("p");
        proof.assume("p");
        proof.write(Record::Scope);
        let term = proof.term("p");
        proof.write(Record::Step { slot: 1, rule: Rule::Assume(term) });
        proof.unsat(slot);
        proof
    };
    assert_eq!(concluded_from(0).verdicts(), [UnsatVerified]);
    concluded_from(1).assert_rejected("no clause in slot 1");
}

#[test]
fn a_slot_dies_with_each_level_that_writes_it() {
    // The depth is 2, 3, 2, 1, 2 and 1, and slot 0 is written at all but the last.
    let problem =
        "(assert p) (push 2) (push) (pop) (pop) (push) (pop) (check-sat-assuming ((not p)))";
    let mut proof = Proof::new(problem);
    let term = proof.term("p");
    for _ in 0..5 {
        proof.write(Record::Scope);
        proof.write(Record::Step { slot: 0, rule: Rule::Assume(term) });
    }
    proof.unsat(0);
    proof.assert_rejected("no clause in slot 0");
}

#[test]
fn a_freed_atom_leaves_no_normal_form() {
    let mut proof = Proof::new("(push) (pop)");
    proof.write(Record::Scope);
    proof.farkas("(< 0 1)", "");
    proof.write(Record::Scope);
    proof.lengths = [0; 3];
    proof.farkas("(< 1 0)", "");
    proof.assert_rejected("which is true");
}

#[test]
fn a_name_declared_again_is_a_new_symbol() {
    // The global definition keeps the first `n` and `S` in the table.
    let problem = "(push) (declare-sort S 0) (declare-fun n () Int) (declare-const s S)
        (set-option :global-declarations true) (define-fun old () Int n) (define-fun t () S s) (pop)
        (declare-fun n () Int) (assert (= old 0))
        (declare-sort S 0) (declare-const u S) (assert (= t u))";
    let mut proof = Proof::bare(problem);
    proof.write(Record::Scope);
    proof.write(Record::Scope);
    proof.assume("(= n 0)");
    proof.assert_rejected("not a live assertion");
    assert_eq!(Proof::bare(problem).check().unwrap().problem_errors.len(), 1);
}

#[test]
fn global_declarations_survive_all_but_a_reset() {
    let start = "(set-option :global-declarations true) (push) (declare-sort S 0)
        (declare-fun s () S) (define-fun same ((z S)) Bool (= z s)) (assert false)";
    for close in ["(pop)", "(reset-assertions)"] {
        let mut proof = Proof::bare(&format!("{start} {close} (assert (same s)) (check-sat)"));
        proof.write(Record::Scope);
        proof.write(Record::Scope);
        proof.assume("(= s s)");
        proof.sat();
        assert_eq!(proof.verdicts(), [SatVerified]);
    }
    let report = Proof::bare(&format!("{start} (reset) (assert (same s))")).check().unwrap();
    assert_eq!(report.problem_errors[0].message, "unknown symbol `same`");
}

#[test]
fn a_popped_declaration_cannot_be_recorded() {
    let mut proof = Proof::bare("(push) (declare-fun n () Int) (pop) (check-sat)");
    proof.write(Record::Scope);
    proof.write(Record::Scope);
    proof.term("n");
    proof.assert_rejected("no live declaration of `n`");
}

#[test]
fn sizes_must_be_those_of_the_tables() {
    for (sizes, reason) in [([0, 0, 0], "does not answer"), ([0, 0, 1], "the sizes [0, 0, 0]")] {
        let mut proof = Proof::unread("(push) (pop) (check-sat)");
        proof.write(Record::Scope);
        proof.write(Record::Term(probity_proof::Term::Builtin(
            probity_proof::Operator::True,
            Default::default(),
        )));
        proof.write(Record::Scope);
        proof.write(Record::Sizes(sizes));
        proof.assert_rejected(reason);
    }
}

#[test]
fn many_rounds_reuse_the_same_numbers() {
    const ROUNDS: usize = 20_000;
    let round = |n| format!("(push) (declare-const v{n} Bool) (assert v{n}) (check-sat) (pop)\n");
    let mut proof = Proof::unread(&(0..ROUNDS).map(round).collect::<String>());
    for n in 0..ROUNDS {
        proof.write(Record::Scope);
        proof.lengths = [0; 3];
        let term = proof.constant(&format!("v{n}"), Sort::Bool);
        proof.write(Record::Step { slot: 0, rule: Rule::Assume(term) });
        proof.unknown();
        proof.write(Record::Scope);
    }
    assert_eq!(proof.verdicts(), [Unknown; ROUNDS]);
}
