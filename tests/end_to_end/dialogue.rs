//! A client at the other end of two pipes gets each response before it sends more.

use std::io::{self, BufRead, BufReader, Write};
use std::process::Stdio;

use easy_smt::{ContextBuilder, Response};

use crate::support::program::{Folder, PROBITY};

#[test]
fn commands_are_answered_at_their_closing_parenthesis() {
    let folder = Folder::new();
    let mut command = folder.command("--check --proof live.proof");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut stdin, mut said) = (child.stdin.take().unwrap(), String::new());
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    for (text, response) in [
        ("(declare-const x Int)(assert (> x 2))(check-sat)", "sat"),
        ("(push 1)(assert (< y 0))", "(error \"<stdin>:1:68: unknown symbol `y`\")"),
        ("(assert (< x 3))(check-sat)", "unsat"),
        ("(pop 1)(check-sat-assuming ((< x 4)))", "sat"),
        ("(get-value (x))", "((x 3))"),
    ] {
        stdin.write_all(text.as_bytes()).unwrap();
        said += text;
        assert_eq!(lines.next().unwrap().unwrap(), response);
    }
    stdin.write_all(b"(exit)").unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(1));
    let verdicts = "sat verified\nunsat verified\nsat verified\n";
    assert_eq!(folder.with("said", said).run("check said live.proof").summary(), (2, verdicts));
}

#[test]
fn easy_smt_holds_a_dialogue() -> io::Result<()> {
    let mut solver =
        ContextBuilder::new().solver(PROBITY).solver_args(["--check", "-in"]).build()?;
    solver.set_option(":produce-unsat-cores", solver.true_())?;
    solver.set_logic("QF_LIA")?;
    let x = solver.declare_const("x", solver.int_sort())?;
    solver.assert(solver.named("low", solver.gt(x, solver.numeral(4))))?;

    solver.push()?;
    solver.assert(solver.named("high", solver.lt(x, solver.numeral(5))))?;
    assert_eq!(solver.check()?, Response::Unsat);
    let core = solver.get_unsat_core()?;
    assert_eq!(solver.display(core).to_string(), "(low high)");
    solver.pop()?;

    solver.assert(solver.lt(x, solver.numeral(6)))?;
    assert_eq!(solver.check()?, Response::Sat);
    let values = solver.get_value(vec![x])?;
    assert_eq!(solver.get_u64(values[0].1), Some(5));
    Ok(())
}
