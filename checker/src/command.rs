//! The command line: arguments, output and exit status.
//!
//! The status alone carries the result, so a failure to print does not change it.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Write};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use crate::replay::Replay;
use crate::{Checked, Error, Event, Rejection, Report};

const VERIFIED: u8 = 0;
const REJECTED: u8 = 1;
const BAD_INPUT: u8 = 2;
const UNCERTIFIED: u8 = 3;

const SYNOPSIS: &str = "[--expect sat|unsat] [--json] PROBLEM PROOF";
const HELP: &str = include_str!("help.txt");

struct Options {
    problem: PathBuf,
    proof: PathBuf,
    expected: Option<String>,
    json: bool,
}

/// An exit status, with the reason for it if the findings do not show one.
type Outcome = (u8, Option<String>);

/// Runs the command line on the `arguments` that follow `program`, and returns its exit status.
///
/// `program` is the name to use in messages. The process is expected to end afterwards, so the
/// checker's memory is not freed.
pub fn run(program: &str, arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments: Vec<_> = arguments.into_iter().collect();
    let asks =
        |flags: [&str; 2]| arguments.iter().any(|word| flags.iter().any(|flag| word == flag));
    let text = match parse(&arguments) {
        Ok(options) => return check(program, &options),
        _ if asks(["-h", "--help"]) => format!("Usage: {program} {SYNOPSIS}\n\n{HELP}"),
        _ if asks(["-V", "--version"]) => format!("{program} {}\n", env!("CARGO_PKG_VERSION")),
        Err(message) => {
            _ = writeln!(io::stderr(), "{program}: {message}\nUsage: {program} {SYNOPSIS}");
            return BAD_INPUT;
        }
    };
    io::stdout().write_all(text.as_bytes()).map_or(BAD_INPUT, |()| 0)
}

fn parse(arguments: &[OsString]) -> Checked<Options> {
    let (mut rest, mut paths, mut expected, mut json) = (arguments.iter(), vec![], None, false);
    while let Some(argument) = rest.next() {
        match &*argument.to_string_lossy() {
            "--json" => json = true,
            "--expect" => {
                expected = Some(rest.next().and_then(|word| word.to_str()).unwrap_or("").to_owned())
            }
            "--" => paths.extend(rest.by_ref().map(PathBuf::from)),
            option if option.starts_with('-') && option != "-" => {
                let answer = option.strip_prefix("--expect=");
                expected = Some(answer.ok_or(format!("unknown option `{option}`"))?.to_owned());
            }
            _ => paths.push(PathBuf::from(argument)),
        }
    }
    let is_answer = matches!(expected.as_deref(), None | Some("sat" | "unsat"));
    ensure!(is_answer, "`--expect` takes `sat` or `unsat`");
    let [problem, proof] = paths.try_into().map_err(|_| "expected a problem and a proof")?;
    ensure!(!is_stdin(&problem) || !is_stdin(&proof), "only one file can be standard input");
    Ok(Options { problem, proof, expected, json })
}

fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn name(path: &Path) -> String {
    if is_stdin(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    Ok(if is_stdin(path) { Box::new(io::stdin().lock()) } else { Box::new(File::open(path)?) })
}

fn check(program: &str, options: &Options) -> u8 {
    let mut report = Report::default();
    let result = replay(options, &mut |event| {
        match &event {
            _ if options.json => {}
            Event::Verdict(verdict) => _ = writeln!(io::stdout(), "{verdict}"),
            Event::ProblemError(error) => {
                _ = writeln!(io::stderr(), "{program}: {}:{error}", name(&options.problem));
            }
        }
        report.add(event);
    });
    let outcome = match &result {
        Ok(()) => judge(&report, options.expected.as_deref()),
        Err(error) => explain(error, options),
    };
    if options.json {
        _ = writeln!(io::stdout(), "{}", json(&report, result.as_ref().err(), &outcome));
    } else if let Some(message) = outcome.1 {
        _ = writeln!(io::stderr(), "{program}: {message}");
    }
    outcome.0
}

fn replay(options: &Options, report: &mut dyn FnMut(Event)) -> Result<(), Error> {
    let mut problem = open(&options.problem).map_err(Error::ProblemIo)?;
    let mut proof = open(&options.proof).map_err(probity_proof::Error::Io).map_err(Error::Proof)?;
    ManuallyDrop::new(Replay::new(&mut problem, report)).run(&mut proof)
}

/// The outcome when the whole proof was replayed.
fn judge(report: &Report, expected: Option<&str>) -> Outcome {
    let mut answers = (1..).zip(report.verdicts.iter().map(|verdict| verdict.answer()));
    let no_check = report.verdicts.is_empty().then(|| "the problem has no check".to_owned());
    match answers.find(|&(_, answer)| expected.is_some_and(|expected| answer != expected)) {
        Some((n, answer)) => (REJECTED, Some(format!("check {n} is {answer}, against --expect"))),
        None if report.is_verified() => (VERIFIED, None),
        None if !report.problem_errors.is_empty() => (BAD_INPUT, None),
        None => (if expected.is_some() { REJECTED } else { UNCERTIFIED }, no_check),
    }
}

/// The outcome when checking stopped early.
fn explain(error: &Error, options: &Options) -> Outcome {
    let (problem, proof) = (name(&options.problem), name(&options.proof));
    let (status, message) = match error {
        Error::Problem(_) => (BAD_INPUT, format!("{problem}:{error}")),
        Error::ProblemIo(_) => (BAD_INPUT, format!("{problem}: {error}")),
        Error::Proof(probity_proof::Error::Io(_)) => (BAD_INPUT, format!("{proof}: {error}")),
        Error::Proof(_) | Error::Rejected(_) => (REJECTED, format!("{proof}: {error}")),
    };
    (status, Some(message))
}

/// The whole result as one JSON object, which `help.txt` describes.
fn json(report: &Report, error: Option<&Error>, (status, message): &Outcome) -> String {
    let checks = report.verdicts.iter().map(|verdict| {
        format!(r#"{{"answer":"{}","verified":{}}}"#, verdict.answer(), verdict.is_verified())
    });
    let fatal = if let Some(Error::Problem(error)) = error { Some(error) } else { None };
    let errors = report.problem_errors.iter().chain(fatal).map(|error| {
        let message = json_string(&error.message);
        format!(r#"{{"line":{},"column":{},"message":{message}}}"#, error.line, error.column)
    });
    let rejection = match error {
        Some(Error::Rejected(Rejection { step, rule, reason })) => {
            format!(r#"{{"step":{step},"rule":"{rule}","reason":{}}}"#, json_string(reason))
        }
        _ => "null".to_owned(),
    };
    let (checks, errors) = (Vec::from_iter(checks).join(","), Vec::from_iter(errors).join(","));
    let message = message.as_deref().map_or("null".to_owned(), json_string);
    let findings = format!(r#""checks":[{checks}],"errors":[{errors}],"rejection":{rejection}"#);
    format!(r#"{{"version":1,"status":{status},{findings},"message":{message}}}"#)
}

fn json_string(text: &str) -> String {
    let escape = |character| match character {
        '"' | '\\' => format!("\\{character}"),
        '\0'..' ' => format!("\\u{:04x}", u32::from(character)),
        _ => character.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
