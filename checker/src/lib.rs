//! The independent checker of Probity's proofs and models.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod report;

use std::ffi::OsString;
use std::io::{self, Read};

pub use report::{Error, Event, ProblemError, Rejection, Report, Verdict};

/// Checks `proof` against `problem`, which is SMT-LIB 2.6 or DIMACS text.
pub fn check(problem: impl Read, proof: impl Read) -> Result<Report, Error> {
    let mut report = Report::default();
    check_streaming(problem, proof, |event| match event {
        Event::Verdict(verdict) => report.verdicts.push(verdict),
        Event::ProblemError(error) => report.problem_errors.push(error),
    })?;
    Ok(report)
}

/// Like [`check`], but reports each finding as soon as it is known.
pub fn check_streaming(_: impl Read, _: impl Read, _: impl FnMut(Event)) -> Result<(), Error> {
    Err(Error::ProblemIo(io::ErrorKind::Unsupported.into()))
}

/// Runs the command line on the `arguments` that follow `program`, and returns its exit status.
pub fn run(program: &str, _arguments: impl IntoIterator<Item = OsString>) -> u8 {
    eprintln!("{program}: the rules are not implemented yet");
    2
}
