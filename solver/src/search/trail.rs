//! The partial assignment, in the order in which it was made.

use super::clause::ClauseRef;
use super::lemma::LemmaId;
use super::{Lit, Var};
use crate::index::IndexVec;
use crate::proof::Why;

/// Which engine implied a literal, and so can explain it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    Equality,
    Path,
    Row,
}

/// Why a literal is true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    Decision,
    /// A unit clause. At the root it replaces every other reason once the checker has the unit.
    Unit(Why),
    Clause(ClauseRef),
    /// Implied by a theory, and not yet explained.
    Theory(Cause),
    /// Implied by a theory, which gave this explanation.
    Lemma(LemmaId),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Assignment {
    pub level: u32,
    pub position: u32,
    pub reason: Reason,
}

#[derive(Default)]
pub(crate) struct Trail {
    /// 1 for true, -1 for false, 0 for unassigned.
    values: IndexVec<Lit, i8>,
    pub(super) assignments: IndexVec<Var, Assignment>,
    pub(super) literals: Vec<Lit>,
    /// Where each decision level starts in `literals`.
    pub(super) level_starts: Vec<usize>,
}

impl Trail {
    pub(super) fn add_var(&mut self) -> Var {
        self.values.extend([0, 0]);
        self.assignments.push(Assignment { level: 0, position: 0, reason: Reason::Decision })
    }

    pub(super) fn truncate_vars(&mut self, count: usize) {
        self.values.truncate(2 * count);
        self.assignments.truncate(count);
    }

    /// How many variables are assigned.
    #[inline]
    pub fn len(&self) -> usize {
        self.literals.len()
    }

    pub fn var_count(&self) -> usize {
        self.assignments.len()
    }

    #[inline]
    pub(super) fn value(&self, literal: Lit) -> i8 {
        self.values[literal]
    }

    #[inline]
    pub fn is_true(&self, literal: Lit) -> bool {
        self.values[literal] > 0
    }

    #[inline]
    pub fn is_false(&self, literal: Lit) -> bool {
        self.values[literal] < 0
    }

    #[inline]
    pub fn is_unassigned(&self, literal: Lit) -> bool {
        self.values[literal] == 0
    }

    #[inline]
    pub fn level(&self) -> u32 {
        self.level_starts.len() as u32
    }

    /// The level of an assigned literal.
    #[inline]
    pub fn level_of(&self, literal: Lit) -> u32 {
        self.assignments[literal.var()].level
    }

    /// How many literals were assigned before this assigned one.
    #[inline]
    pub fn position(&self, literal: Lit) -> u32 {
        self.assignments[literal.var()].position
    }

    /// Whether a theory implied this assigned literal for this cause, and has not explained it yet.
    #[inline]
    pub fn was_implied(&self, literal: Lit, cause: Cause) -> bool {
        self.assignments[literal.var()].reason == Reason::Theory(cause)
    }

    /// Makes an unassigned literal true, as a consequence in a theory.
    #[inline]
    pub fn imply(&mut self, literal: Lit, cause: Cause) {
        self.assign(literal, Reason::Theory(cause));
    }

    #[inline]
    pub(super) fn assign(&mut self, literal: Lit, reason: Reason) {
        debug_assert!(self.is_unassigned(literal));
        self.values[literal] = 1;
        self.values[!literal] = -1;
        let (level, position) = (self.level(), self.literals.len() as u32);
        self.assignments[literal.var()] = Assignment { level, position, reason };
        self.literals.push(literal);
    }

    #[inline]
    pub(super) fn unassign(&mut self, literal: Lit) {
        self.values[literal] = 0;
        self.values[!literal] = 0;
    }
}
