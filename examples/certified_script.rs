//! Runs an SMT-LIB script from a string, and checks its proof in memory.

use std::error::Error;

use probity_solver::{Config, Response, Script, SharedBuffer};

const PROBLEM: &str = include_str!("swap.smt2");

fn main() -> Result<(), Box<dyn Error>> {
    let proof = SharedBuffer::default();
    let mut script = Script::new(PROBLEM.as_bytes(), Config::default().proof(proof.clone()));
    while let Some(response) = script.next_response()? {
        match response {
            Response::Answer(answer) => println!("solver: {answer}"),
            Response::Text(text) => println!("solver: {text}"),
            Response::Error(error) => return Err(error),
            _ => {}
        }
    }

    let report = probity_check::check(PROBLEM.as_bytes(), proof.take().as_slice())?;
    report.verdicts.iter().for_each(|verdict| println!("checker: {verdict}"));
    if report.is_verified() { Ok(()) } else { Err("not every answer is certified".into()) }
}
