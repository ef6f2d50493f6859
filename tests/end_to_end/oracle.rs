//! Answers, models, cores and implicants against brute force, which shares no code with either
//! the solver or the checker.

use probity_solver::{Answer, Error, Op, Solver, Sort, Term};

use crate::generators::random::Random;
use crate::support::config;

const VARIABLES: usize = 3;
const RANGE: std::ops::RangeInclusive<i64> = -3..=3;

/// A term, and its value at every point of the grid. A truth value is 0 or 1.
#[derive(Clone)]
struct Tabled {
    term: Term,
    values: Vec<i64>,
    /// The connective and its arguments, unless this is an atom or a number.
    parts: Option<(Op, Vec<Tabled>)>,
}

fn compute(op: Op, arguments: &[i64]) -> i64 {
    match (op, arguments) {
        (Op::Not, [a]) => 1 - a,
        (Op::And, _) => arguments.iter().product(),
        (Op::Or, _) => arguments.contains(&1).into(),
        (Op::Implies, [a, b]) => (a <= b).into(),
        (Op::Xor, [a, b]) => a ^ b,
        (Op::Equal, _) => arguments.windows(2).all(|pair| pair[0] == pair[1]).into(),
        (Op::Distinct, [a, b, c]) => (a != b && b != c && a != c).into(),
        (Op::Less, _) => arguments.is_sorted_by(|a, b| a < b).into(),
        (Op::LessEqual, _) => arguments.is_sorted().into(),
        (Op::Ite, [c, a, b]) => c * a + (1 - c) * b,
        (Op::Add, [a, b]) => a + b,
        (Op::Subtract, [a, b]) => a - b,
        (Op::Multiply, [a, b]) => a * b,
        (Op::Div, [a, b]) => a.div_euclid(*b),
        (Op::Mod, [a, b]) => a.rem_euclid(*b),
        (Op::Abs, [a]) => a.abs(),
        _ => unreachable!(),
    }
}

struct Builder {
    solver: Solver,
    random: Random,
    variables: Vec<Tabled>,
}

impl Builder {
    fn new(seed: u64) -> Result<Self, Error> {
        let mut solver = Solver::with_config(config(&[("minimal-cores", "true")]));
        let side = RANGE.count() as i64;
        let mut variables = Vec::new();
        for place in 0..VARIABLES as u32 {
            let term = solver.declare_const(&format!("x{place}"), Sort::INT)?;
            let [low, high] = [*RANGE.start(), *RANGE.end()].map(|bound| solver.int(bound));
            let in_range = solver.apply(Op::LessEqual, &[low, term, high])?;
            solver.assert(in_range)?;
            let points = 0..side.pow(VARIABLES as u32);
            let values =
                points.map(|point| point / side.pow(place) % side + RANGE.start()).collect();
            variables.push(Tabled { term, values, parts: None });
        }
        Ok(Self { solver, random: Random(seed), variables })
    }

    fn points(&self) -> std::ops::Range<usize> {
        0..self.variables[0].values.len()
    }

    fn apply(&mut self, op: Op, arguments: &[Tabled]) -> Tabled {
        let terms: Vec<_> = arguments.iter().map(|argument| argument.term).collect();
        let at = |point: usize| {
            compute(op, &arguments.iter().map(|a| a.values[point]).collect::<Vec<_>>())
        };
        let values = self.points().map(at).collect();
        Tabled { term: self.solver.apply(op, &terms).unwrap(), values, parts: None }
    }

    fn number(&mut self, depth: usize) -> Tabled {
        let value = self.random.pick(&[-3, -2, -1, 1, 2, 3, 5]);
        let values = vec![value; self.points().len()];
        let constant = Tabled { term: self.solver.int(value), values, parts: None };
        if depth == 0 {
            return if self.random.percent(20) {
                constant
            } else {
                self.random.pick(&self.variables)
            };
        }
        let op = self.random.pick(&[
            Op::Add,
            Op::Subtract,
            Op::Multiply,
            Op::Div,
            Op::Mod,
            Op::Abs,
            Op::Ite,
        ]);
        let mut arguments = vec![self.number(depth - 1)];
        match op {
            Op::Abs => {}
            Op::Add | Op::Subtract => arguments.push(self.number(depth - 1)),
            Op::Ite => arguments = vec![self.atom(0), arguments.remove(0), constant],
            _ => arguments.push(constant),
        }
        self.apply(op, &arguments)
    }

    fn atom(&mut self, depth: usize) -> Tabled {
        let shapes =
            [(Op::Less, 2), (Op::LessEqual, 2), (Op::Equal, 2), (Op::Less, 3), (Op::Distinct, 3)];
        let (op, count) = self.random.pick(&shapes);
        let sides: Vec<_> =
            (0..count).map(|side| self.number(depth.saturating_sub(side))).collect();
        self.apply(op, &sides)
    }

    fn formula(&mut self, atoms: &[Tabled], depth: usize) -> Tabled {
        if depth == 0 {
            return self.random.pick(atoms);
        }
        let shapes = [
            (Op::Or, 3),
            (Op::Or, 2),
            (Op::And, 2),
            (Op::Not, 1),
            (Op::Implies, 2),
            (Op::Xor, 2),
            (Op::Ite, 3),
            (Op::Equal, 3),
        ];
        let (op, count) = self.random.pick(&shapes);
        let parts: Vec<_> = (0..count).map(|_| self.formula(atoms, depth - 1)).collect();
        Tabled { parts: Some((op, parts.clone())), ..self.apply(op, &parts) }
    }
}

/// The value that the known atoms force on a formula, connective by connective.
fn forced(formula: &Tabled, known: &[(Term, bool)]) -> Option<i64> {
    let Some((op, parts)) = &formula.parts else {
        return known.iter().find(|entry| entry.0 == formula.term).map(|entry| entry.1.into());
    };
    let parts: Vec<_> = parts.iter().map(|part| forced(part, known)).collect();
    let complete = |bits: i64| -> Vec<_> {
        (0..parts.len()).map(|at| parts[at].unwrap_or(bits >> at & 1)).collect()
    };
    let first = compute(*op, &complete(0));
    (1..1 << parts.len()).all(|bits| compute(*op, &complete(bits)) == first).then_some(first)
}

fn examine_model(builder: &mut Builder, facts: &[Tabled]) -> Result<(), Error> {
    let mut points: Vec<_> = builder.points().collect();
    for variable in &builder.variables {
        let value = builder.solver.value(variable.term)?.as_i64();
        points.retain(|&point| Some(variable.values[point]) == value);
    }
    assert!(facts.iter().all(|fact| fact.values[points[0]] == 1));

    // The ranges of the variables are the first atoms, and are assertions by themselves.
    let implicant = builder.solver.implicant()?.split_off(VARIABLES);
    let implies = |known: &[_]| facts.iter().all(|fact| forced(fact, known) == Some(1));
    assert!(implies(&implicant));
    for (at, &(atom, truth)) in implicant.iter().enumerate() {
        assert_eq!(builder.solver.value(atom)?.as_bool(), Some(truth));
        assert!(!implies(&[&implicant[..at], &implicant[at + 1..]].concat()));
    }
    Ok(())
}

#[test]
fn small_integer_problems_agree_with_brute_force() -> Result<(), Error> {
    let mut refuted = 0;
    for seed in 0..300 {
        let mut builder = Builder::new(seed)?;
        let atoms: Vec<_> = (0..8).map(|at| builder.atom(at % 3)).collect();
        let mut facts: Vec<Tabled> = Vec::new();
        for count in 0..6 {
            let fact = builder.formula(&atoms, 1 + count % 2);
            if facts.iter().all(|earlier| earlier.term != fact.term) {
                builder.solver.assert_tracked(fact.term)?;
                facts.push(fact);
            }
        }
        let points = builder.points();
        let satisfiable = |chosen: &[Term]| {
            let chosen: Vec<_> = facts.iter().filter(|fact| chosen.contains(&fact.term)).collect();
            points.clone().any(|point| chosen.iter().all(|fact| fact.values[point] == 1))
        };
        if satisfiable(&facts.iter().map(|fact| fact.term).collect::<Vec<_>>()) {
            assert_eq!(builder.solver.check()?, Answer::Sat, "seed {seed}");
            examine_model(&mut builder, &facts)?;
            continue;
        }
        assert_eq!(builder.solver.check()?, Answer::Unsat, "seed {seed}");
        let core = builder.solver.unsat_core()?;
        assert!(!satisfiable(&core), "seed {seed}");
        for at in 0..core.len() {
            assert!(satisfiable(&[&core[..at], &core[at + 1..]].concat()), "seed {seed}");
        }
        refuted += 1;
    }
    assert!((30..270).contains(&refuted));
    Ok(())
}
