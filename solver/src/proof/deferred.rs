//! Steps that are noted now and written only if a derivation uses them.
//!
//! A step's premises are earlier steps, so they form a graph without cycles. A noted resolution
//! holds its premises as a bag; writing it first orders them by unit propagation and drops the
//! needless ones. That keeps the code that notes steps free of case analysis.

use std::ops::Range;

use probity_proof::{Axiom, Rule};

use super::stream::Stream;
use super::{Slot, Why};
use crate::index::{Id, IndexVec, define_index};
use crate::number::Integer;
use crate::terms::{TermId, TermLit, Terms};

define_index!(StepId);

/// A step's rule, which says what its data words are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// The assertion.
    Assume,
    /// The term and the case.
    Connective,
    /// The axiom's arguments.
    Axiom(Axiom),
    /// The start and the end of its multipliers.
    Farkas,
    /// The merges.
    Congruence,
    /// The premises, as a bag.
    Resolve,
    /// The premises, in the order of propagation.
    OrderedResolve,
}

const UNWRITTEN: Slot = Slot(u32::MAX);

/// From `start` on, `words` holds the step's literals and then its data.
#[derive(Clone, Copy, Debug)]
struct Step {
    kind: Kind,
    slot: Slot,
    start: u32,
    data: u32,
    end: u32,
}

#[derive(Clone, Copy, Debug)]
struct Level {
    steps: usize,
    words: usize,
    multipliers: usize,
    written: usize,
}

#[derive(Default)]
pub(super) struct Deferred {
    steps: IndexVec<StepId, Step>,
    words: Vec<u32>,
    multipliers: Vec<Integer>,
    /// The steps written since the first push, which the checker forgets at a pop.
    written: Vec<StepId>,
    levels: Vec<Level>,
    ordering: Ordering,
    open: Vec<StepId>,
    antecedents: Vec<Slot>,
}

impl Deferred {
    #[inline]
    pub fn note(
        &mut self,
        kind: Kind,
        clause: &[TermLit],
        data: impl IntoIterator<Item = u32>,
    ) -> Why {
        let start = self.words.len() as u32;
        self.words.extend(clause.iter().map(|literal| literal.0));
        self.words.extend(data);
        let (data, end) = (start + clause.len() as u32, self.words.len() as u32);
        Why(self.steps.push(Step { kind, slot: UNWRITTEN, start, data, end }).0)
    }

    pub fn note_farkas(&mut self, clause: &[TermLit], multipliers: &[Integer]) -> Why {
        let start = self.multipliers.len() as u32;
        self.multipliers.extend_from_slice(multipliers);
        self.note(Kind::Farkas, clause, [start, self.multipliers.len() as u32])
    }

    #[inline]
    pub fn force(&mut self, stream: &mut Stream, terms: &Terms, why: Why) -> Slot {
        let step = StepId(why.0);
        if self.steps[step].slot == UNWRITTEN {
            self.write_with_premises(stream, terms, step);
        }
        self.steps[step].slot
    }

    fn write_with_premises(&mut self, stream: &mut Stream, terms: &Terms, root: StepId) {
        self.open.push(root);
        while let Some(&id) = self.open.last() {
            if self.steps[id].kind == Kind::Resolve {
                self.order_premises(terms, id);
            }
            let (step, depth) = (self.steps[id], self.open.len());
            if step.slot == UNWRITTEN && step.kind == Kind::OrderedResolve {
                let premises = self.words[step.data_range()].iter().map(|&word| StepId(word));
                self.open.extend(premises.filter(|&premise| self.steps[premise].slot == UNWRITTEN));
            }
            if self.open.len() > depth {
                continue;
            }
            self.open.pop();
            if step.slot == UNWRITTEN {
                self.steps[id].slot = self.write(stream, terms, step);
                if !self.levels.is_empty() {
                    self.written.push(id);
                }
            }
        }
    }

    fn write(&mut self, stream: &mut Stream, terms: &Terms, step: Step) -> Slot {
        let clause = step.clause(&self.words);
        let data = &self.words[step.data_range()];
        match step.kind {
            Kind::Assume => {
                let term = stream.term(terms, TermId(data[0]));
                stream.write_step(Rule::Assume(term))
            }
            Kind::Connective => {
                let term = stream.term(terms, TermId(data[0]));
                stream.write_step(Rule::Connective { term, case: data[1] })
            }
            Kind::Axiom(axiom) => {
                stream.write_axiom(terms, axiom, data.iter().map(|&word| TermId(word)))
            }
            Kind::Farkas => {
                let multipliers = &self.multipliers[data[0] as usize..data[1] as usize];
                stream.write_farkas(terms, None, clause, multipliers)
            }
            Kind::Congruence => {
                stream.write_congruence(terms, None, clause, data.iter().map(|&word| TermId(word)))
            }
            Kind::Resolve | Kind::OrderedResolve => {
                self.antecedents.clear();
                self.antecedents.extend(data.iter().map(|&word| self.steps[StepId(word)].slot));
                stream.write_resolve(terms, clause, &self.antecedents)
            }
        }
    }

    fn order_premises(&mut self, terms: &Terms, id: StepId) {
        let step = self.steps[id];
        let bag = self.words[step.data_range()].iter().map(|&word| StepId(word));
        let clause_of = |premise: StepId| self.steps[premise].clause(&self.words);
        let ordered = self.ordering.order(terms, step.clause(&self.words), bag, clause_of);
        for (word, premise) in self.words[step.data_range()].iter_mut().zip(ordered) {
            *word = premise.0;
        }
        let end = step.data + ordered.len() as u32;
        self.steps[id] = Step { kind: Kind::OrderedResolve, end, ..step };
    }

    pub fn push(&mut self) {
        self.levels.push(Level {
            steps: self.steps.len(),
            words: self.words.len(),
            multipliers: self.multipliers.len(),
            written: self.written.len(),
        });
    }

    pub fn pop(&mut self, stream: &mut Stream) {
        let Some(level) = self.levels.pop() else { return };
        for id in self.written.drain(level.written..) {
            stream.release(std::mem::replace(&mut self.steps[id].slot, UNWRITTEN));
        }
        self.steps.truncate(level.steps);
        self.words.truncate(level.words);
        self.multipliers.truncate(level.multipliers);
    }
}

impl Step {
    fn data_range(self) -> Range<usize> {
        self.data as usize..self.end as usize
    }

    fn clause(self, words: &[u32]) -> impl Iterator<Item = TermLit> + Clone {
        words[self.start as usize..self.data as usize].iter().map(|&word| TermLit(word))
    }
}

/// Unit propagation over a bag of premises.
#[derive(Default)]
struct Ordering {
    /// Indexed by literal. Between calls, only the literals of `true` and `false` are set.
    is_true: Vec<bool>,
    is_needed: Vec<bool>,
    assigned: Vec<TermLit>,
    waiting: Vec<StepId>,
    /// Each premise that propagated, with its literal; the conflict has none.
    chain: Vec<(StepId, Option<TermLit>)>,
    ordered: Vec<StepId>,
}

impl Ordering {
    /// The premises that refute the negation of `clause`, in the order of propagation.
    fn order<C: Iterator<Item = TermLit> + Clone>(
        &mut self,
        terms: &Terms,
        clause: C,
        bag: impl Iterator<Item = StepId>,
        clause_of: impl Fn(StepId) -> C,
    ) -> &[StepId] {
        if self.is_true.len() < 2 * terms.len() {
            self.is_true.resize(2 * terms.len(), false);
            self.is_needed.resize(terms.len(), false);
            self.is_true[TermLit::TRUE.0 as usize] = true;
            self.is_true[(!TermLit::FALSE).0 as usize] = true;
        }
        self.waiting.clear();
        self.waiting.extend(bag);
        if clause.clone().all(|literal| self.assign(!literal)) {
            self.propagate(&clause_of);
        }
        self.ordered.clear();
        while let Some((premise, implied)) = self.chain.pop() {
            if implied.is_none_or(|literal| self.is_needed[literal.atom().index()]) {
                self.ordered.push(premise);
                clause_of(premise)
                    .for_each(|literal| self.is_needed[literal.atom().index()] = true);
            }
        }
        self.ordered.reverse();
        for literal in self.assigned.drain(..) {
            self.is_true[literal.0 as usize] = false;
            self.is_needed[literal.atom().index()] = false;
        }
        &self.ordered
    }

    /// Returns false if the literal is false already.
    fn assign(&mut self, literal: TermLit) -> bool {
        if self.is_true[(!literal).0 as usize] {
            return false;
        }
        if !std::mem::replace(&mut self.is_true[literal.0 as usize], true) {
            self.assigned.push(literal);
        }
        true
    }

    /// Sweeps back and forth, since a bag is mostly in order or in reverse order.
    fn propagate<C: Iterator<Item = TermLit> + Clone>(&mut self, clause_of: impl Fn(StepId) -> C) {
        loop {
            let mut kept = 0;
            for position in 0..self.waiting.len() {
                let premise = self.waiting[position];
                let is_true = |literal: TermLit| self.is_true[literal.0 as usize];
                if clause_of(premise).any(is_true) {
                    continue;
                }
                let mut open = clause_of(premise).filter(|&literal| !is_true(!literal));
                let Some(first) = open.next() else { return self.chain.push((premise, None)) };
                if open.all(|literal| literal == first) {
                    self.assign(first);
                    self.chain.push((premise, Some(first)));
                } else {
                    self.waiting[kept] = premise;
                    kept += 1;
                }
            }
            // Without progress the note was wrong; the checker will reject the step and name it.
            if kept == self.waiting.len() {
                return;
            }
            self.waiting.truncate(kept);
            self.waiting.reverse();
        }
    }
}
