//! Forgets learnt clauses, in three tiers by glue (Audemard and Simon, "Predicting Learnt Clauses
//! Quality in Modern SAT Solvers"). Those of glue 2 stay. Those up to `USEFUL_GLUE` survive two
//! reductions after each use, and the rest one. Of the others, the worse three quarters go.
//!
//! Only the innermost assertion level is touched, since its units may not outlive it.

use std::cmp::Reverse;

use super::certify::Logging;
use super::clause::ClauseRef;
use super::trail::Reason;
use super::{Search, Theory};
use crate::meter::Meter;

/// The conflicts before the first reduction.
pub(super) const FIRST_REDUCTION: u64 = 2000;
/// The conflicts after each later one, times the root of their number so far.
const INTERVAL: f64 = 500.0;

impl Search {
    pub(super) fn reduce(
        &mut self,
        theory: &mut impl Theory,
        log: &mut Logging,
        meter: &mut Meter,
    ) {
        meter.statistics.reductions += 1;
        let interval = INTERVAL * (meter.statistics.reductions as f64).sqrt();
        self.next_reduction = meter.statistics.conflicts + interval as u64;
        let has_new_units = self.swept_units < self.root_len();
        self.write_root_units(theory, log);
        self.swept_units = self.root_len();

        let clauses: Vec<ClauseRef> = self.arena.clauses_from(self.first_own_clause()).collect();
        meter.tick(clauses.len());
        let mut candidates = Vec::new();
        for &clause in &clauses {
            if has_new_units && self.is_satisfied_at_root(clause) {
                self.arena.mark_garbage(clause);
            } else if self.arena.is_learnt(clause) && !self.arena.is_garbage(clause) {
                let grace = self.arena.grace(clause);
                self.arena.set_grace(clause, grace.saturating_sub(1));
                if grace == 0 && self.arena.glue(clause) > 2 && !self.is_reason(clause) {
                    candidates.push(clause);
                }
            }
        }
        candidates.sort_by_key(|&clause| {
            Reverse((self.arena.glue(clause), self.arena.literals(clause).len()))
        });
        for &clause in &candidates[..candidates.len() * 3 / 4] {
            self.arena.mark_garbage(clause);
        }
        let garbage = clauses.into_iter().filter(|&clause| self.arena.is_garbage(clause));
        log.proof.delete(&garbage.map(|clause| self.arena.why(clause)).collect::<Vec<_>>());
        self.collect_garbage();
    }

    pub(super) fn is_satisfied_at_root(&self, clause: ClauseRef) -> bool {
        let holds = |&literal| self.trail.is_true(literal) && self.trail.level_of(literal) == 0;
        self.arena.literals(clause).iter().any(holds)
    }

    fn is_reason(&self, clause: ClauseRef) -> bool {
        self.arena.literals(clause)[..2].iter().any(|&literal| {
            self.trail.is_true(literal)
                && self.trail.assignments[literal.var()].reason == Reason::Clause(clause)
        })
    }

    /// Rebuilds the watches with the binary clauses first, since those propagate without a visit.
    fn collect_garbage(&mut self) {
        let first = self.first_own_clause();
        self.watches.detach_from(&self.arena, first);
        self.arena.compact(first, |old, new, literals| {
            for literal in &literals[..2] {
                let reason = &mut self.trail.assignments[literal.var()].reason;
                if *reason == Reason::Clause(old) {
                    *reason = Reason::Clause(new);
                }
            }
            if literals.len() == 2 {
                self.watches.attach(new, literals);
            }
        });
        for clause in self.arena.clauses_from(first) {
            let literals = self.arena.literals(clause);
            if literals.len() > 2 {
                self.watches.attach(clause, literals);
            }
        }
        self.watches.pack();
    }
}
