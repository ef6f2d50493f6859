//! Every answer to a random script must be certified.
//!
//! | variable | meaning | default |
//! |---|---|---|
//! | `PROBITY_COUNT` | scripts for each logic | 40 |
//! | `PROBITY_SEED` | the first seed | 0 |
//! | `PROBITY_LOGIC` | logics to run, with commas between them | all |
//! | `PROBITY_TIMEOUT` | seconds after which a check counts as a hang | 30 |
//!
//! A failing script is saved under `target/tmp/random/`, whole and cut down to the lines that matter.

mod generators;
mod support;

use std::panic::catch_unwind;
use std::path::Path;
use std::time::{Duration, Instant};
use std::{env, fs};

use generators::script::{Logic, script};
use probity_solver::{Answer, Response};
use support::{Outcome, certify_if_easy, config, run_without_proof, setting, try_certify};

const DEFAULT_COUNT: u64 = 40;
const SHRINKING_TIME: Duration = Duration::from_secs(10);
const MOST_FAILURES: usize = 3;

/// The commands that give a response, each with its position among the lines.
fn responding(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = text.lines().enumerate();
    lines.filter(|(_, line)| line.starts_with("(check-sat") || line.starts_with("(get-"))
}

/// The script up to the check before line `end`, without other checks or names outside the core.
fn restricted(text: &str, end: usize, core: &str) -> String {
    let members: Vec<_> = core.trim_matches(['(', ')']).split(' ').collect();
    let needed = |&(at, line): &(usize, &str)| match line.rsplit_once(" :named ") {
        Some((_, name)) => members.contains(&name.trim_end_matches(')')),
        None => at + 1 == end || responding(line).next().is_none(),
    };
    text.lines().take(end).enumerate().filter(needed).map(|(_, line)| format!("{line}\n")).collect()
}

fn examine_queries(text: &str, outcome: &Outcome) -> Result<(), String> {
    for ((at, command), response) in responding(text).zip(&outcome.responses) {
        match response {
            Response::Error(error) if !error.message.starts_with("there is no ") => {
                return Err(format!("error: {error}"));
            }
            Response::Text(value)
                if command.starts_with("(get-value") && !value.ends_with(" true))") =>
            {
                return Err(format!("an assertion is false in the model: line {}", at + 1));
            }
            Response::Text(core) if command == "(get-unsat-core)" => {
                let again = run_without_proof(restricted(text, at, core), config(&[]));
                if again.answers() != [Answer::Unsat] {
                    return Err(format!("a core is not unsatisfiable: line {}", at + 1));
                }
            }
            _ => {}
        }
    }
    Ok(())
}

fn examine(text: &str, logic: Logic) -> Result<Outcome, String> {
    let outcome = try_certify(text, config(&[]))?;
    examine_queries(text, &outcome)?;
    let plain = run_without_proof(text, config(&[]));
    for counter in ["conflicts", "decisions"] {
        if plain.counter(counter) != outcome.counter(counter) {
            return Err(format!("the proof changes the search: {counter} differ"));
        }
    }
    let preprocessed = certify_if_easy(text, config(&[("dpfm", "true")]))
        .map_err(|fault| format!("with dpfm=true, {fault}"))?;
    preprocessed.map_or(Ok(()), |outcome| examine_queries(text, &outcome))?;
    for engine in ["simplex", "sparse", "dense"].into_iter().filter(|_| logic.differences) {
        let other = try_certify(text, config(&[("arithmetic", engine)]))
            .map_err(|fault| format!("with arithmetic={engine}, {fault}"))?;
        if other.answers() != outcome.answers() {
            return Err(format!("with arithmetic={engine}, the answers differ"));
        }
    }
    Ok(outcome)
}

/// A fault's text up to its first colon says what kind it is.
fn judge(text: &str, logic: Logic) -> Result<Outcome, String> {
    catch_unwind(|| examine(text, logic)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str);
        Err(format!("panic: {}", message.or(panic.downcast_ref().copied()).unwrap_or_default()))
    })
}

/// Removes runs of lines while the kind of fault stays the same.
fn shrink(text: &str, logic: Logic, fault: &str) -> String {
    let kind = |fault: &str| fault.split(':').next().map(str::to_owned);
    let mut lines: Vec<_> = text.lines().collect();
    let (mut run, start_time) = (lines.len(), Instant::now());
    while run > 1 {
        run = run.div_ceil(2);
        for start in (0..lines.len()).step_by(run).rev() {
            let fewer = [&lines[..start], &lines[lines.len().min(start + run)..]].concat();
            if start_time.elapsed() < SHRINKING_TIME
                && judge(&fewer.join("\n"), logic).is_err_and(|other| kind(&other) == kind(fault))
            {
                lines = fewer;
            }
        }
    }
    lines.join("\n") + "\n"
}

fn save(text: &str, logic: Logic, seed: u64, fault: &str) -> String {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("random");
    let path = folder.join(format!("{}-{seed}.smt2", logic.name));
    fs::create_dir_all(&folder).unwrap();
    fs::write(&path, text).unwrap();
    // Every attempt to shrink a script that runs out of time would take that time again.
    if !fault.contains("timeout") {
        fs::write(path.with_extension("small.smt2"), shrink(text, logic, fault)).unwrap();
    }
    format!("{} seed {seed}: {fault}\n  saved as {}", logic.name, path.display())
}

fn certify_scripts(name: &str) {
    if env::var("PROBITY_LOGIC").is_ok_and(|only| !only.split(',').any(|logic| logic == name)) {
        return;
    }
    let logic = Logic::named(name).unwrap();
    let (first, count) = (setting("PROBITY_SEED", 0), setting("PROBITY_COUNT", DEFAULT_COUNT));
    let (mut failures, mut answers, mut most_conflicts) = (Vec::new(), Vec::new(), 0);
    for seed in first..first + count {
        let text = script(logic, seed);
        match judge(&text, logic) {
            Ok(outcome) => {
                answers.extend(outcome.answers());
                most_conflicts = most_conflicts.max(outcome.counter("conflicts"));
            }
            Err(fault) => failures.push(save(&text, logic, seed, &fault)),
        }
        if failures.len() == MOST_FAILURES {
            break;
        }
    }
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
    let sat = answers.iter().filter(|&&answer| answer == Answer::Sat).count();
    let unsat = answers.len() - sat;
    println!("{name}: {sat} sat and {unsat} unsat certified; up to {most_conflicts} conflicts");
    if count >= DEFAULT_COUNT {
        assert!(sat.min(unsat) * 8 >= answers.len(), "the scripts are one-sided");
        assert!(most_conflicts >= 50, "the scripts need no search");
    }
}

macro_rules! logics {
    ($($test:ident),+) => {$(
        #[test]
        fn $test() {
            certify_scripts(&stringify!($test).to_uppercase());
        }
    )+};
}

logics!(qf_uf, qf_lra, qf_uflra, qf_rdl, qf_idl, qf_ufidl, qf_lia, qf_lira, qf_uflia);
logics!(qf_ax, qf_alia, qf_auflia, all);
