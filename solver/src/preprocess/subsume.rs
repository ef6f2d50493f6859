//! Subsumption and self-subsuming resolution (Eén and Biere, "Effective Preprocessing in SAT Through
//! Variable and Clause Elimination").
//!
//! Each clause, once, looks among the clauses of its rarest variable. One that holds all its literals
//! goes. One that holds all but one, and that one negated, gives way to their resolvent.

use super::formula::{ClauseId, Literals};
use super::{Formula, Preprocessor};
use crate::encode::Progress;
use crate::index::Id;
use crate::options::When;
use crate::search::Var;

const MOST_OCCURRENCES: u32 = 1000;

enum Overlap {
    Subsumed,
    /// It is subsumed but for the sign of this variable.
    Strengthened(Var),
}

impl Formula {
    /// How a clause lies to `subsumer`, whose literals are marked.
    fn overlap(&self, subsumer: ClauseId, other: ClauseId) -> Option<Overlap> {
        let (small, large) = (&self.clauses[subsumer], &self.clauses[other]);
        if subsumer == other || small.signature & !large.signature != 0 || small.len > large.len {
            return None;
        }
        let literals = self.literals(other).iter();
        match small.len as usize - literals.clone().filter(|&&l| self.marks[l]).count() {
            0 => Some(Overlap::Subsumed),
            1 => {
                literals.copied().find(|&l| self.marks[!l]).map(|l| Overlap::Strengthened(l.var()))
            }
            _ => None,
        }
    }
}

impl Preprocessor<'_, '_, '_> {
    /// Gives each new clause its turn.
    pub(super) fn subsume(&mut self) -> Progress {
        let options = self.original.options;
        if options.subsumption == When::Never && options.strengthening == When::Never {
            return self.propagate();
        }
        while self.may_go_on()? && self.formula.subsumers < self.formula.clauses.len() {
            let id = ClauseId::from_index(self.formula.subsumers);
            self.formula.subsumers += 1;
            if !self.formula.clauses[id].is_removed {
                self.subsume_with(id);
            }
        }
        Ok(())
    }

    fn subsume_with(&mut self, id: ClauseId) {
        let literals = Literals::from_slice(self.formula.literals(id));
        let counted = literals.iter().map(|&l| (self.formula.occurrence_count(l.var()), l));
        let Some((count @ ..=MOST_OCCURRENCES, rarest)) = counted.min() else { return };
        self.tick(4 + literals.len() + count as usize);
        self.formula.set_marks(&literals, true);
        for literal in [rarest, !rarest] {
            for other in self.formula.clauses_with(literal) {
                self.apply_overlap(id, other);
            }
        }
        self.formula.set_marks(&literals, false);
    }

    #[inline]
    fn apply_overlap(&mut self, id: ClauseId, other: ClauseId) {
        let options = self.original.options;
        match self.formula.overlap(id, other) {
            Some(Overlap::Subsumed) if options.subsumption != When::Never => {
                self.original.meter.statistics.subsumed_clauses += 1;
                self.formula.remove(other);
            }
            Some(Overlap::Strengthened(pivot)) if options.strengthening != When::Never => {
                self.original.meter.statistics.strengthened_clauses += 1;
                self.formula.remove(other);
                self.add_resolvent([id, other], pivot);
            }
            _ => {}
        }
    }
}
