//! Finds the shortest schedule for three jobs on one machine, and has the checker confirm, in
//! memory, both that it works and that no shorter one does.

use std::error::Error;

use probity_solver::{Answer, Config, Op, SharedBuffer, Solver, Sort};

/// Each job's name, the hour from which it may start, and its length.
const JOBS: [(&str, i64, i64); 3] = [("cut", 0, 3), ("drill", 4, 2), ("paint", 1, 4)];

fn main() -> Result<(), Box<dyn Error>> {
    let (problem, proof) = (SharedBuffer::default(), SharedBuffer::default());
    let config = Config::default().proof(proof.clone());
    let mut solver = Solver::with_transcript(config, problem.clone());

    let finish = solver.declare_const("finish", Sort::INT)?;
    let mut spans = Vec::new();
    for (name, release, length) in JOBS {
        let start = solver.declare_const(name, Sort::INT)?;
        let [release, length] = [release, length].map(|hours| solver.int(hours));
        let end = solver.apply(Op::Add, &[start, length])?;
        let in_time = solver.apply(Op::LessEqual, &[release, start, end, finish])?;
        solver.assert(in_time)?;
        for &(other_start, other_end) in &spans {
            let before = solver.apply(Op::LessEqual, &[end, other_start])?;
            let after = solver.apply(Op::LessEqual, &[other_end, start])?;
            let apart = solver.apply(Op::Or, &[before, after])?;
            solver.assert(apart)?;
        }
        spans.push((start, end));
    }

    while solver.check()? == Answer::Sat {
        let hours = solver.value(finish)?.as_i64().ok_or("the schedule is too long")?;
        print!("done in {hours} hours:");
        for ((name, ..), (start, _)) in JOBS.iter().zip(&spans) {
            print!(" {name} at {}", solver.value(*start)?);
        }
        println!();
        let hours = solver.int(hours);
        let sooner = solver.apply(Op::Less, &[finish, hours])?;
        solver.assert(sooner)?;
    }
    solver.finish()?;

    let report = probity_check::check(problem.take().as_slice(), proof.take().as_slice())?;
    if !report.is_verified() {
        return Err(format!("not every answer is certified: {report:?}").into());
    }
    println!("nothing is shorter; the checker confirms all {} answers", report.verdicts.len());
    Ok(())
}
