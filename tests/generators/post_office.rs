//! The post office of the MathSAT paper, as bounded model checking of a timed automaton.
//!
//! Each desk serves a customer in a fixed time. A new customer joins the first of the shortest
//! queues, and only desk 0 has room for a second. Can someone be left waiting behind another while
//! every other desk is idle? With N desks that takes 2N + 4 steps.

use super::apply;

const SERVICE_TIME: u32 = 10;

/// The formulas of the transition from step `from` to the next.
struct Step {
    desks: usize,
    from: usize,
}

impl Step {
    fn busy(&self, desk: usize) -> String {
        format!("busy{desk}_{}", self.from)
    }

    fn keeps_desk(&self, desk: usize) -> String {
        let (from, to) = (self.from, self.from + 1);
        format!(
            "(= busy{desk}_{from} busy{desk}_{to}) (= (- since{desk}_{from} since{desk}_{to}) 0)"
        )
    }

    fn time_passes(&self) -> String {
        let (from, to) = (self.from, self.from + 1);
        let mut parts =
            vec![format!("(> (- now_{to} now_{from}) 0) (= second_{from} second_{to})")];
        for desk in 0..self.desks {
            let in_time = format!("(<= (- now_{to} since{desk}_{from}) {SERVICE_TIME})");
            parts.extend([self.keeps_desk(desk), apply("=>", [self.busy(desk), in_time])]);
        }
        apply("and", parts)
    }

    /// Something that takes no time, and changes at most one desk.
    fn event(&self, changed: Option<usize>, mut parts: Vec<String>) -> String {
        parts.push(format!("(= (- now_{} now_{}) 0)", self.from, self.from + 1));
        let others = (0..self.desks).filter(|&desk| Some(desk) != changed);
        parts.extend(others.map(|desk| self.keeps_desk(desk)));
        apply("and", parts)
    }

    fn transition(&self) -> String {
        let (from, to) = (self.from, self.from + 1);
        let all_busy_before = |end| (0..end).map(|desk| self.busy(desk)).collect::<Vec<_>>();
        let starts = |desk| format!("busy{desk}_{to} (= (- since{desk}_{to} now_{from}) 0)");
        let done = |desk| format!("(= (- now_{from} since{desk}_{from}) {SERVICE_TIME})");
        let same_queue = format!("(= second_{from} second_{to})");

        let queues = format!("(not second_{from}) second_{to}");
        let moves_up = format!("second_{from} (not second_{to})");
        let mut ways = vec![
            self.time_passes(),
            self.event(None, [all_busy_before(self.desks), vec![queues]].concat()),
            self.event(Some(0), vec![moves_up, done(0), starts(0)]),
        ];
        for desk in 0..self.desks {
            let mut enters = all_busy_before(desk);
            enters.extend([apply("not", [self.busy(desk)]), starts(desk), same_queue.clone()]);
            let mut leaves = vec![self.busy(desk), done(desk), format!("(not busy{desk}_{to})")];
            leaves.push(same_queue.clone());
            leaves.extend((desk == 0).then(|| format!("(not second_{from})")));
            ways.extend([enters, leaves].map(|parts| self.event(Some(desk), parts)));
        }
        apply("or", ways)
    }
}

/// There must be at least one step.
pub fn problem(desks: usize, steps: usize) -> String {
    let mut lines = vec![
        format!("; Post office with {desks} desks, unrolled {steps} steps."),
        "(set-logic QF_RDL)".to_owned(),
    ];
    for step in 0..=steps {
        lines.push(format!("(declare-const now_{step} Real) (declare-const second_{step} Bool)"));
        lines.extend((0..desks).map(|desk| {
            format!(
                "(declare-const busy{desk}_{step} Bool) (declare-const since{desk}_{step} Real)"
            )
        }));
    }
    let mut facts = vec!["(not second_0)".to_owned()];
    facts.extend((0..desks).map(|desk| format!("(not busy{desk}_0)")));
    facts.extend((0..steps).map(|from| Step { desks, from }.transition()));
    for step in [steps - 1, steps] {
        facts.push(format!("second_{step}"));
        facts.extend((1..desks).map(|desk| format!("(not busy{desk}_{step})")));
    }
    facts.push(format!("(> (- now_{steps} now_{}) 0)", steps - 1));
    lines.extend(facts.iter().map(|fact| apply("assert", [fact])));
    lines.join("\n") + "\n(check-sat)\n"
}
