//! The `probity-check` program.

#![forbid(unsafe_code)]

use std::process::ExitCode;

fn main() -> ExitCode {
    probity_check::run("probity-check", std::env::args_os().skip(1)).into()
}
