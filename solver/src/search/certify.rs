//! Writes the search's derivations to the proof.
//!
//! A resolution step does not list root-level units, so each must have been written before the
//! first step that relies on it. A root literal whose reason is [`WRITTEN`] has been.

use super::analyze::Mark;
use super::propagate::Conflict;
use super::trail::Reason;
use super::{Cause, Lit, Search, Theory, Var};
use crate::proof::{Proof, Slot, Why};
use crate::terms::Terms;

pub(super) const WRITTEN: Reason = Reason::Unit(Why::TRIVIAL);

/// What writing a step needs, beside the search itself.
pub(crate) struct Logging<'a> {
    pub terms: &'a Terms,
    pub proof: &'a mut Proof,
}

impl Search {
    /// Writes `analysis.learnt`, which follows from `conflict`, or else from the reasons alone.
    pub(super) fn certify_learnt(
        &mut self,
        conflict: Option<Conflict>,
        theory: &mut impl Theory,
        log: &mut Logging,
    ) -> Why {
        if !log.proof.is_on() {
            return Why::TRIVIAL;
        }
        self.cite_minimization(theory);
        let mut antecedents = std::mem::take(&mut self.antecedents);
        antecedents.clear();
        let (removed, resolved) = (self.analysis.removed.len(), self.analysis.resolved.len());
        for position in 0..removed + resolved {
            let var = match position.checked_sub(removed) {
                None => self.analysis.removed[position],
                Some(offset) => self.analysis.resolved[resolved - 1 - offset],
            };
            let reason = self.reason(var, theory).expect("a resolved literal has a reason");
            antecedents.extend(self.cite(reason, theory, log));
        }
        antecedents.extend(conflict.and_then(|conflict| self.cite(conflict, theory, log)));
        let clause = self.analysis.learnt.iter().map(|&literal| self.atoms.term_literal(literal));
        let slot = log.proof.write_resolve(log.terms, clause, &antecedents);
        self.antecedents = antecedents;
        slot.into()
    }

    /// Extends `analysis.removed` by the literals that their removal rests on, earliest first.
    fn cite_minimization(&mut self, theory: &mut impl Theory) {
        let mut next = 0;
        while let Some(&var) = self.analysis.removed.get(next) {
            next += 1;
            let Some(reason) = self.reason(var, theory) else { continue };
            for literal in reason.literals(&self.arena, &self.lemmas) {
                if self.analysis.marks[literal.var()] == Mark::Redundant {
                    self.analysis.marks[literal.var()] = Mark::Cited;
                    self.analysis.removed.push(literal.var());
                }
            }
        }
        self.analysis.removed.sort_unstable_by_key(|&var| self.trail.assignments[var].position);
    }

    /// The slot of an antecedent, once it and the units of its root literals are written.
    #[inline]
    fn cite(
        &mut self,
        antecedent: Conflict,
        theory: &mut impl Theory,
        log: &mut Logging,
    ) -> Option<Slot> {
        if self.written_units < self.root_len() {
            for position in 0..antecedent.literals(&self.arena, &self.lemmas).len() {
                let var = antecedent.literals(&self.arena, &self.lemmas)[position].var();
                if self.is_unwritten_unit(var) {
                    self.write_unit(var, theory, log);
                }
            }
        }
        self.slot(antecedent, log)
    }

    #[inline]
    fn is_unwritten_unit(&self, var: Var) -> bool {
        let assignment = &self.trail.assignments[var];
        assignment.level == 0
            && assignment.reason != WRITTEN
            && !self.trail.is_unassigned(var.positive())
    }

    #[inline]
    fn slot(&mut self, antecedent: Conflict, log: &mut Logging) -> Option<Slot> {
        match antecedent {
            Conflict::Clause(clause) => log.proof.force(log.terms, self.arena.why(clause)),
            Conflict::Lemma(id) => {
                let lemma = &mut self.lemmas.all[id];
                if !std::mem::replace(&mut lemma.is_written, true) {
                    let clause =
                        lemma.literals.iter().map(|&literal| self.atoms.term_literal(literal));
                    lemma.slot = Some(log.proof.write_lemma(
                        log.terms,
                        lemma.slot,
                        clause,
                        &lemma.certificate,
                    ));
                }
                lemma.slot
            }
        }
    }

    /// Writes the unit of a root literal, after those that it rests on.
    fn write_unit(&mut self, root: Var, theory: &mut impl Theory, log: &mut Logging) {
        let mut open = vec![root];
        while let Some(&var) = open.last() {
            if let Some(reason) = self.reason(var, theory) {
                let depth = open.len();
                let others =
                    reason.literals(&self.arena, &self.lemmas).iter().map(|literal| literal.var());
                open.extend(others.filter(|&other| other != var && self.is_unwritten_unit(other)));
                if open.len() > depth {
                    continue;
                }
                let literal = var.positive().negated_if(self.trail.is_false(var.positive()));
                let antecedent = self.slot(reason, log);
                let unit = std::iter::once(self.atoms.term_literal(literal));
                let slot = log.proof.write_resolve(log.terms, unit, antecedent.as_slice());
                log.proof.release(slot.into());
            }
            self.settle_unit(var, log);
            open.pop();
        }
    }

    /// Drops the reason of a root literal whose unit is written, or is only waiting to be forced.
    fn settle_unit(&mut self, var: Var, log: &mut Logging) {
        let assignment = &mut self.trail.assignments[var];
        let is_outer =
            self.scopes.last().is_some_and(|scope| (assignment.position as usize) < scope.units);
        let reason = std::mem::replace(&mut assignment.reason, WRITTEN);
        if let Reason::Unit(why) = reason {
            log.proof.force(log.terms, why);
        }
        match reason {
            Reason::Unit(why) if !why.is_noted() => log.proof.release(why),
            _ if is_outer && log.proof.is_on() => self.borrowed_units.push((var, reason)),
            Reason::Lemma(id) => self.lemmas.release(id),
            _ => {}
        }
    }

    /// Gives back their reasons to the outer units that the checker forgets with the innermost level.
    pub(super) fn unwrite_units(&mut self, first: usize) {
        self.repeats_units |= first < self.borrowed_units.len();
        for (var, reason) in self.borrowed_units.drain(first..) {
            self.trail.assignments[var].reason = reason;
            if let Reason::Lemma(id) = reason {
                self.lemmas.all[id].is_written = false;
            }
        }
    }

    /// Explains the root literals that the difference engine implied, so that it may be dropped.
    pub fn explain_root_paths(&mut self, theory: &mut impl Theory) {
        for position in self.explained_units..self.root_len() {
            let literal = self.trail.literals[position];
            if self.trail.was_implied(literal, Cause::Path) {
                self.reason(literal.var(), theory);
            }
        }
        self.explained_units = self.root_len();
    }

    /// Call it before a push. If inner levels have had to write outer units, all are written now,
    /// so that a long dialogue does not write them again and again.
    pub fn share_root_units(&mut self, theory: &mut impl Theory, log: &mut Logging) {
        if std::mem::take(&mut self.repeats_units) {
            self.write_root_units(theory, log);
        }
    }

    /// Writes every root unit, so that their reasons may be deleted or forgotten.
    pub(super) fn write_root_units(&mut self, theory: &mut impl Theory, log: &mut Logging) {
        while self.written_units < self.root_len() {
            let var = self.trail.literals[self.written_units].var();
            if log.proof.is_on() && self.is_unwritten_unit(var) {
                self.write_unit(var, theory, log);
            }
            self.settle_unit(var, log);
            self.written_units += 1;
        }
    }

    /// Writes the empty clause, from a clause whose literals are all false at the root.
    pub(super) fn certify_refutation(
        &mut self,
        literals: &[Lit],
        slot: Option<Slot>,
        theory: &mut impl Theory,
        log: &mut Logging,
    ) -> Why {
        if !log.proof.is_on() {
            return Why::TRIVIAL;
        }
        self.write_units_of(literals, theory, log);
        log.proof.write_resolve(log.terms, std::iter::empty(), slot.as_slice()).into()
    }

    pub(super) fn write_units_of(
        &mut self,
        literals: &[Lit],
        theory: &mut impl Theory,
        log: &mut Logging,
    ) {
        for literal in literals {
            if log.proof.is_on() && self.is_unwritten_unit(literal.var()) {
                self.write_unit(literal.var(), theory, log);
            }
        }
    }
}
