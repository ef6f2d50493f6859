//! Tests that need other programs: `z3`, and `python3` with pySMT.
//!
//! ```text
//! pip install z3-solver pysmt
//! cargo test --test peers -- --ignored
//! ```

mod generators;
mod support;

use std::process::Command;

use generators::script::{LOGICS, Logic, script};
use probity_solver::Answer;
use support::certify;
use support::program::{PROBITY, finish};

#[test]
#[ignore = "needs pySMT"]
fn pysmt_holds_a_dialogue() {
    let client = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/pysmt_client.py");
    let run = finish(Command::new("python3").args([client, PROBITY]), b"");
    assert_eq!(run.summary(), (0, "x = 5, r = -5/2\n"), "{}", run.stderr);
}

/// A script in which z3 must find that the model leaves no way for an assertion to be false.
fn denial_of_model(problem: &[&str], model: &str) -> String {
    let lines = |start: &'static str| problem.iter().copied().filter(move |l| l.starts_with(start));
    let body = model.lines().filter(|line| line.starts_with(' '));
    let (declarations, definitions): (Vec<_>, Vec<_>) =
        body.partition(|line| line.starts_with("  (declare-fun "));
    let elements: Vec<_> =
        declarations.iter().filter_map(|d| d.split_whitespace().nth(1)).collect();
    // An enumeration says that a sort has just these elements, and that they differ.
    let enumeration = |line: &str| {
        let sort = line.split(' ').nth(1).unwrap();
        let own = elements.iter().filter(|name| name.starts_with(&format!("@{sort}_")));
        format!(
            "(declare-datatype {sort} ({}))",
            own.map(|name| format!("({name})")).collect::<String>()
        )
    };
    let mut text: String = lines("(declare-sort").map(enumeration).collect();
    text.extend(definitions.into_iter().chain(lines("(define-fun")));
    let facts: Vec<_> =
        lines("(assert ").map(|line| &line["(assert ".len()..line.len() - 1]).collect();
    format!("{text} (assert (not (and {}))) (check-sat)", facts.join(" "))
}

#[test]
#[ignore = "needs z3"]
fn z3_reads_our_models_back() {
    let mut models = 0;
    for (name, seed) in LOGICS.into_iter().flat_map(|name| (0..20).map(move |seed| (name, seed))) {
        let text = script(Logic::named(name).unwrap(), seed);
        let ends =
            |line: &&str| ["(check-sat", "(push", "(reset"].iter().any(|s| line.starts_with(s));
        let problem: Vec<_> = text.lines().take_while(|line| !ends(line)).collect();
        // z3 lacks `divisible`, and does not take a division by zero from a definition.
        let unclear = |line: &&str| {
            ["divisible", "(div ", "(mod "].iter().any(|word| line.contains(word))
                || (line.contains("(/ ") && line.contains(" 0)"))
        };
        let outcome = certify(problem.join("\n") + "(check-sat) (get-model)");
        if outcome.answers() == [Answer::Sat] && !problem.iter().any(unclear) {
            let denial = denial_of_model(&problem, &outcome.lines()[1]);
            let run = finish(Command::new("z3").arg("-in"), denial.as_bytes());
            assert_eq!(run.stdout, "unsat\n", "{name} seed {seed}");
            models += 1;
        }
    }
    assert!(models > 40);
}
