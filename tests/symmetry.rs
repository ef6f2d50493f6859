//! Symmetry breaking must change no answer, and every answer must be certified.

#[path = "generators/random.rs"]
#[allow(dead_code, reason = "only part of it is needed here")]
mod random;
mod support;

use probity_solver::Answer::{Sat, Unsat};
use random::Random;
use support::{certify, config, run_without_proof, try_certify};

const CLAUSES: &str = "symmetry-clauses";

fn names(prefix: &str, count: usize) -> Vec<String> {
    (0..count).map(|index| format!("{prefix}{index}")).collect()
}

fn declare(constants: &[String], sort: &str) -> String {
    constants.iter().map(|name| format!("(declare-const {name} {sort})\n")).collect()
}

fn among(term: &str, values: &[String]) -> String {
    let equalities: String = values.iter().map(|value| format!(" (= {term} {value})")).collect();
    format!("(or{equalities})")
}

/// The declarations and the formulas that put different pigeons into holes, all of one new sort.
fn pigeonhole(sort: &str, pigeons: usize, holes: usize) -> (String, Vec<String>) {
    let (pigeons, holes) = (names(&format!("{sort}p"), pigeons), names(&format!("{sort}h"), holes));
    let constants = declare(&[&pigeons[..], &holes].concat(), sort);
    let mut formulas: Vec<String> = pigeons.iter().map(|pigeon| among(pigeon, &holes)).collect();
    formulas.push(format!("(distinct {})", pigeons.join(" ")));
    (format!("(declare-sort {sort} 0)\n{constants}"), formulas)
}

fn asserted((declarations, formulas): (String, Vec<String>)) -> String {
    formulas.iter().fold(declarations, |text, formula| text + &format!("(assert {formula})\n"))
}

#[test]
fn pigeonholes_need_no_search() {
    for (pigeons, answer) in [(31, Unsat), (30, Sat)] {
        let outcome = certify(asserted(pigeonhole("U", pigeons, 30)) + "(check-sat)");
        assert_eq!((outcome.answers(), outcome.counter(CLAUSES)), (vec![answer], 29));
        assert!(outcome.counter("conflicts") < 100);
    }
}

#[test]
fn each_sort_is_broken_in_the_same_check() {
    let text = asserted(pigeonhole("U", 20, 20)) + &asserted(pigeonhole("V", 16, 15));
    let outcome = certify(text + "(check-sat)");
    assert_eq!((outcome.answers(), outcome.counter(CLAUSES)), (vec![Unsat], 19 + 14));
}

#[test]
fn a_special_constant_leaves_the_others_interchangeable() {
    let text = asserted(pigeonhole("U", 9, 8)) + "(assert (= Up3 Uh5)) (check-sat)";
    let outcome = certify(text);
    assert_eq!((outcome.answers(), outcome.counter(CLAUSES)), (vec![Unsat], 6));
}

#[test]
fn later_commands_may_contradict_what_was_narrowed() {
    let mut text = asserted(pigeonhole("U", 4, 4)) + "(check-sat)";
    for hole in names("Uh", 4) {
        text += &format!("(check-sat-assuming ((= Up0 {hole})))");
        text += &format!("(push) (assert (= Up1 {hole})) (check-sat) (pop) (check-sat)");
    }
    text += "(assert (= Up0 Uh3)) (check-sat) (assert (= Up1 Uh0)) (check-sat)";
    assert_eq!(certify(text).answers(), [Sat; 15]);
}

#[test]
fn a_core_holds_all_that_the_symmetry_needs() {
    // Once `Up0` is narrowed to one hole, a refutation needs just one of the three denials.
    let (declarations, formulas) = pigeonhole("U", 2, 3);
    let start = format!(
        "(set-option :produce-unsat-cores true) (set-option :produce-unsat-assumptions true)
         {declarations} (declare-const q Bool) (assert {})",
        formulas[0]
    );
    let named = "(assert (! q :named other)) (assert (! (not (= Up0 Uh0)) :named n0))
        (assert (! (not (= Up0 Uh1)) :named n1)) (assert (! (not (= Up0 Uh2)) :named n2))";
    let outcome = certify(format!("{start} {named} (check-sat) (get-unsat-core)"));
    assert_eq!(outcome.lines(), ["unsat", "(n0 n1 n2)"]);
    assert_eq!(outcome.counter(CLAUSES), 1);

    let denials = "(not (= Up0 Uh0)) (not (= Up0 Uh1)) (not (= Up0 Uh2))";
    let outcome =
        certify(format!("{start} (check-sat-assuming (q {denials})) (get-unsat-assumptions)"));
    assert_eq!(outcome.lines(), ["unsat".to_owned(), format!("({denials})")]);
    assert_eq!(outcome.counter(CLAUSES), 1);
}

/// Writes ground instances of random first-order clauses over a finite domain.
struct Generator {
    random: Random,
    values: Vec<String>,
}

impl Generator {
    /// `X` and `Y` are the variables.
    fn term(&mut self, depth: usize) -> String {
        match self.random.below(if depth == 0 { 4 } else { 7 }) {
            leaf @ 0..4 => ["X", "Y", "X", self.random.pick(&["a", "b"])][leaf].to_owned(),
            4 => format!("(f {})", self.term(depth - 1)),
            _ => format!("(g {} {})", self.term(depth - 1), self.term(depth - 1)),
        }
    }

    fn literal(&mut self) -> String {
        let atom = if self.random.percent(25) {
            format!("(P {})", self.term(1))
        } else {
            format!("(= {} {})", self.term(2), self.term(1))
        };
        if self.random.percent(50) { format!("(not {atom})") } else { atom }
    }

    /// All instances of one clause; or a near twin, in which one is missing or negated.
    fn instances(&mut self) -> Vec<String> {
        let literals: Vec<String> =
            (0..self.random.within(1..=3)).map(|_| self.literal()).collect();
        let clause = format!("(or {})", literals.join(" "));
        let pairs = self.values.iter().flat_map(|x| self.values.iter().map(move |y| (x, y)));
        let mut instances: Vec<String> =
            pairs.map(|(x, y)| clause.replace('X', x).replace('Y', y)).collect();
        if self.random.percent(20) {
            let odd = instances.swap_remove(self.random.below(instances.len()));
            instances.extend(self.random.percent(50).then(|| format!("(not {odd})")));
        }
        instances
    }

    fn domains(&self) -> Vec<String> {
        let mut terms = vec!["a".to_owned(), "b".to_owned()];
        for x in &self.values {
            terms.push(format!("(f {x})"));
            terms.extend(self.values.iter().map(|y| format!("(g {x} {y})")));
        }
        terms.iter().map(|term| among(term, &self.values)).collect()
    }

    fn script(&mut self) -> String {
        let declarations = format!(
            "(declare-sort U 0) (declare-const a U) (declare-const b U) (declare-fun f (U) U)
             (declare-fun g (U U) U) (declare-fun P (U) Bool) {}",
            declare(&self.values, "U")
        );
        let mut formulas = self.domains();
        if self.random.percent(80) {
            formulas.push(format!("(distinct {})", self.values.join(" ")));
        }
        let (mut text, mut depth) = (asserted((declarations, formulas)), 0);
        for _ in 0..8 {
            if depth > 0 && self.random.percent(60) {
                (text, depth) = (text + "(pop)\n", depth - 1);
            }
            if self.random.percent(70) {
                (text, depth) = (text + "(push)\n", depth + 1);
            }
            let instances = self.instances();
            text += &match self.random.below(4) {
                0 => format!("(check-sat-assuming ({}))\n", instances.join(" ")),
                1 => format!("(assert (and {}))\n(check-sat)\n", instances.join(" ")),
                _ => asserted((String::new(), instances)) + "(check-sat)\n",
            };
        }
        text
    }
}

#[test]
fn random_finite_models_keep_their_answers() {
    let (mut broken, mut answers) = (0, Vec::new());
    for seed in 0..150 {
        let values = names("c", 2 + seed as usize % 3);
        let text = Generator { random: Random(seed), values }.script();
        let outcome = try_certify(&text, config(&[]))
            .unwrap_or_else(|error| panic!("seed {seed}: {error}\n{text}"));
        let plain = run_without_proof(&text, config(&[("symmetry", "false")]));
        assert_eq!(outcome.lines(), plain.lines(), "seed {seed}");
        assert_eq!(plain.counter(CLAUSES), 0);
        let unproved = run_without_proof(&text, config(&[]));
        for counter in ["conflicts", "decisions", CLAUSES] {
            assert_eq!(outcome.counter(counter), unproved.counter(counter), "seed {seed}");
        }
        broken += usize::from(outcome.counter(CLAUSES) > 0);
        answers.extend(outcome.answers());
    }
    assert!(broken > 120, "only {broken} scripts had a symmetry");
    for answer in [Sat, Unsat] {
        assert!(answers.iter().filter(|&&other| other == answer).count() > 200, "few are {answer}");
    }
}
