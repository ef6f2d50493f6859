//! `probity simplify [FILE]`: prints a problem as preprocessing leaves it.

use std::io::{self, Write};
use std::path::Path;

use probity_solver::{Config, Error, Options, Script, Simplified};

use crate::failure::Failure;
use crate::source::Source;

/// Returns the exit status.
pub fn run(file: Option<&Path>, options: Options) -> Result<u8, Failure> {
    let Source { name, reader, .. } = Source::open(file)?;
    let mut stderr = io::stderr();
    let Simplified { text, before, after, errors, .. } =
        match Script::new(reader, Config::default().options(options)).simplify() {
            Ok(simplified) => simplified,
            Err(Error::Input(error)) => return Err(Failure::file("read", &name, &error)),
            Err(error) => {
                let _ = writeln!(stderr, "probity: {name}: {error}");
                return Ok(1);
            }
        };
    io::stdout().write_all(text.as_bytes()).map_err(Failure::Output)?;
    for error in &errors {
        let _ = writeln!(stderr, "probity: {name}:{error}");
    }
    for (what, before, after) in [
        ("boolean-variables", before.booleans, after.booleans),
        ("numeric-variables", before.numbers, after.numbers),
        ("atoms", before.atoms, after.atoms),
        ("clauses", before.clauses, after.clauses),
    ] {
        let _ = writeln!(stderr, "{what}: {before} -> {after}");
    }
    Ok(u8::from(!errors.is_empty()))
}
