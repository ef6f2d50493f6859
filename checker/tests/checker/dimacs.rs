//! Problems in DIMACS CNF.

use probity_check::{Error, Verdict};
use probity_proof::Sort;

use crate::support::*;

#[test]
fn clauses_become_assertions() {
    for problem in [
        "p cnf 3 3\n1 -2 1 0\n-2 0\n0\n",
        "c first\n\np  cnf\t3 3 \nc (between)\n1\n -2 c inside\n1 0 -2 0 0",
        "c SATLIB\r\np cnf 3 3\r\n 1 -2 1 0\r\n-2 0\r\n0\r\n%\r\n0\r\n\r\n",
        "p cnf 18446744073709551615 3\n0 -2 0 1 -2 1",
    ] {
        let mut proof = Proof::unread(problem);
        for name in ["1", "2", "3"] {
            proof.constant(name, Sort::Bool);
        }
        for clause in ["(or #0 (not #1) #0)", "(not #1)", "false"] {
            proof.assume(clause);
        }
        let definition = proof.connective("false", 0);
        let empty = proof.resolve("", &[definition]);
        proof.unsat(empty);
        assert_eq!(proof.verdicts(), [Verdict::UnsatVerified]);
    }
}

#[test]
fn only_the_headers_variables_exist() {
    for name in ["0", "01", "3", "p"] {
        let mut proof = Proof::unread("p cnf 2 0");
        proof.constant(name, Sort::Bool);
        proof.assert_rejected("no live declaration");
    }
}

#[test]
fn a_model_must_satisfy_each_clause() {
    let mut proof = Proof::unread("p cnf 2 2\n-1 2 0\n1 2 0\n");
    proof.sat();
    proof.assert_rejected("(or |1| |2|) is false in the model");
}

#[test]
fn errors_end_the_run() {
    let problems = [
        "p cnf 2 2\n1 2 0\n",
        "p cnf 2 1\n1 0\n2 0\n",
        "p cnf 2 1\n1 -3 0\n",
        "p cnf 2 1\n1 x 0\n",
        "p cnf 2 1\n1 -0\n",
        "p wcnf 2 1\n",
        "p cnf 2",
        "c no header\n1 2 0\n",
    ];
    let errors = problems.map(|problem| match Proof::unread(problem).check() {
        Err(Error::Problem(error)) => format!("{problem:?}\n    {error}"),
        other => panic!("{other:?}"),
    });
    insta::assert_snapshot!(errors.join("\n"));
}
