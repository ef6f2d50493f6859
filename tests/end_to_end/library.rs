//! The `Solver` of the library.

use std::sync::mpsc;
use std::{io, thread};

use probity_solver::{
    Answer, Config, Error, Limits, Op, SharedBuffer, Solver, Sort, UnknownReason,
};

fn assert_pigeonhole(solver: &mut Solver, holes: usize) -> Result<(), Error> {
    let mut earlier: Vec<Vec<_>> = Vec::new();
    for pigeon in 0..=holes {
        let places =
            (0..holes).map(|hole| solver.declare_const(&format!("p{pigeon}_{hole}"), Sort::BOOL));
        let places = places.collect::<Result<Vec<_>, _>>()?;
        let somewhere = solver.apply(Op::Or, &places)?;
        solver.assert(somewhere)?;
        for (&other, &place) in earlier.iter().flat_map(|others| others.iter().zip(&places)) {
            let both = solver.apply(Op::And, &[other, place])?;
            let apart = solver.apply(Op::Not, &[both])?;
            solver.assert(apart)?;
        }
        earlier.push(places);
    }
    Ok(())
}

#[test]
fn the_transcript_is_the_problem_that_the_proof_is_about() -> Result<(), Error> {
    let (problem, proof) = (SharedBuffer::default(), SharedBuffer::default());
    let mut solver =
        Solver::with_transcript(Config::default().proof(proof.clone()), problem.clone());
    let key = solver.declare_sort("a key")?;
    let table = solver.array_sort(key, Sort::REAL)?;
    let hash = solver.declare_function("let", &[Sort::INT], key)?;
    let n = solver.declare_const("?t0", Sort::INT)?;
    let (third, minus_six) = (solver.number("-1/3", Sort::REAL)?, solver.int(-6));
    let thirds = solver.constant_array(table, third)?;
    let slot = solver.call(hash, &[n])?;
    let stored = solver.apply(Op::Store, &[thirds, slot, n])?;
    let mut sum = solver.apply(Op::Select, &[stored, slot])?;
    for _ in 0..70 {
        sum = solver.apply(Op::Add, &[sum, sum])?;
    }
    let facts = [
        solver.apply(Op::Less, &[sum, third])?,
        solver.apply(Op::Greater, &[n, minus_six])?,
        solver.apply(Op::Divisible(4), &[n])?,
    ];
    solver.push()?;
    facts.into_iter().try_for_each(|fact| solver.assert_tracked(fact))?;
    assert_eq!(solver.check()?, Answer::Sat);
    assert_eq!(solver.value(n)?.as_i64(), Some(-4));
    assert_eq!(solver.value(third)?.as_fraction(), Some((-1, 3)));
    assert_eq!(solver.value(sum)?.to_string(), format!("(- {}.0)", 4u128 << 70));
    assert!(solver.model_text()?.contains("(define-fun ?t0 () Int (- 4))"));

    let positive = solver.apply(Op::Greater, &[n, third])?;
    assert_eq!(solver.check_assuming(&[positive])?, Answer::Unsat);
    assert!(solver.unsat_core()?.contains(&facts[0]));
    solver.pop()?;
    assert_eq!(solver.check()?, Answer::Sat);
    solver.finish()?;

    let report = probity_check::check(problem.take().as_slice(), proof.take().as_slice()).unwrap();
    assert!(report.is_verified() && report.verdicts.len() == 3);
    Ok(())
}

#[test]
fn misuse_is_an_error_with_no_effect() -> Result<(), Error> {
    let mut solver = Solver::new();
    let x = solver.declare_const("x", Sort::INT)?;
    let square = solver.apply(Op::Multiply, &[x, x])?;
    let non_linear = solver.apply(Op::Less, &[square, x])?;
    assert!(matches!(solver.assert(non_linear), Err(Error::NonLinear)));
    assert!(matches!(solver.assert(x), Err(Error::IllSorted(_))));
    for op in [Op::Not, Op::Ite, Op::Select, Op::Less, Op::Divisible(0)] {
        assert!(matches!(solver.apply(op, &[x]), Err(Error::IllSorted(_))));
        assert!(matches!(solver.apply(op, &[]), Err(Error::IllSorted(_))));
    }
    assert!(matches!(solver.constant_array(Sort::INT, x), Err(Error::IllSorted(_))));
    for name in ["x", "and", "a|b"] {
        assert!(matches!(solver.declare_const(name, Sort::BOOL), Err(Error::Name(_))));
    }
    for (text, sort) in
        [("1/0", Sort::REAL), ("1.5", Sort::INT), ("", Sort::INT), ("1", Sort::BOOL)]
    {
        assert!(matches!(solver.number(text, sort), Err(Error::Number(_))));
    }
    assert!(matches!(solver.pop(), Err(Error::PopTooFar { .. })));
    assert!(matches!(solver.value(x), Err(Error::NoModel)));
    assert_eq!(solver.check()?, Answer::Sat);
    assert!(matches!(solver.unsat_core(), Err(Error::NoCore)));
    solver.assert(solver.bool(true))?;
    assert!(matches!(solver.value(x), Err(Error::NoModel)));
    Ok(())
}

#[test]
fn stale_and_foreign_handles_are_refused() -> Result<(), Error> {
    let (mut solver, mut other) = (Solver::new(), Solver::new());
    let p = solver.declare_const("p", Sort::BOOL)?;
    other.declare_const("p", Sort::BOOL)?;
    assert!(matches!(other.assert(p), Err(Error::StaleHandle)));

    let outer = solver.apply(Op::Not, &[p])?;
    let make = |solver: &mut Solver| {
        solver.push()?;
        let sort = solver.declare_sort("S")?;
        let function = solver.declare_function("f", &[], Sort::BOOL)?;
        assert_eq!(solver.apply(Op::Not, &[p])?, outer);
        Ok::<_, Error>((sort, function, solver.call(function, &[])?))
    };
    let (sort, function, term) = make(&mut solver)?;
    solver.pop()?;
    make(&mut solver)?;
    assert!(matches!(solver.declare_const("s", sort), Err(Error::StaleHandle)));
    assert!(matches!(solver.call(function, &[]), Err(Error::StaleHandle)));
    assert!(matches!(solver.assert(term), Err(Error::StaleHandle)));
    solver.assert(outer)
}

#[test]
fn a_check_can_be_limited_or_interrupted_and_the_solver_goes_on() -> Result<(), Error> {
    let (busy, is_busy) = mpsc::channel();
    let mut solver = Solver::with_config(Config::default().progress(move |_, _| _ = busy.send(())));
    solver.push()?;
    assert_pigeonhole(&mut solver, 20)?;

    let interrupter = solver.interrupter();
    thread::spawn(move || is_busy.recv().map(|()| interrupter.interrupt()));
    assert_eq!(solver.check()?, Answer::Unknown(UnknownReason::Interrupted));

    let mut limits = Limits::default();
    limits.effort = Some(50_000);
    solver.set_limits(limits);
    assert_eq!(solver.check()?, Answer::Unknown(UnknownReason::Effort));
    solver.pop()?;
    assert_eq!(solver.check()?, Answer::Sat);
    Ok(())
}

#[test]
fn a_failing_sink_is_reported() {
    let mut solver = Solver::with_config(Config::default().proof(io::Cursor::new([0; 4])));
    assert!(matches!(solver.check(), Err(Error::Proof(_))));
}

#[test]
fn a_solver_can_move_to_another_thread() {
    let mut solver = Solver::new();
    assert_eq!(thread::spawn(move || solver.check()).join().unwrap().unwrap(), Answer::Sat);
}
