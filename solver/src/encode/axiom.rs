//! The axioms that give a meaning to terms which the theories treat as opaque.

use smallvec::SmallVec;

use super::assertion::Fact;
use super::{ArrayLemma, Encoding, Progress};
use crate::number::Rational;
use crate::proof::{Axiom, Why};
use crate::search::Lit;
use crate::terms::{Operator, SortId, TermId, TermLit};

/// An `ite` nested in a tree of them, with the condition under which the whole tree equals it.
struct Nested {
    ite: TermId,
    /// The condition, and the clause `¬condition ∨ tree = ite`. The top of the tree has none.
    guard: Option<(TermId, Why)>,
}

impl Encoding<'_, '_> {
    pub(super) fn add_axioms(&mut self, term: TermId) -> Progress {
        use Operator::*;
        match (self.terms.operator(term), self.terms.arguments(term)) {
            (Some(Store), _) => self.add_array_lemma(ArrayLemma::ReadSame(term)).map(drop),
            _ if self.is_application(term) => self.node(term).map(drop),
            (Some(Ite), _) => self.define_ite(term),
            (Some(Div), &[dividend, divisor]) => {
                let magnitude = self.terms.constant(divisor).map(Rational::abs).unwrap_or_default();
                let (magnitude, product) = (
                    self.terms.number(magnitude, SortId::INT),
                    self.terms.builtin(Multiply, &[divisor, term]),
                );
                self.require_floor(
                    term,
                    dividend,
                    [product, magnitude],
                    [Axiom::DivLower, Axiom::DivUpper],
                )
            }
            (Some(ToInt), &[argument]) => {
                let (floor, one) = (
                    self.terms.builtin(ToReal, &[term]),
                    self.terms.number(Rational::ONE, SortId::REAL),
                );
                self.require_floor(
                    term,
                    argument,
                    [floor, one],
                    [Axiom::ToIntLower, Axiom::ToIntUpper],
                )
            }
            (Some(Mod), &[dividend, divisor]) => {
                let quotient = self.terms.builtin(Div, &[dividend, divisor]);
                let product = self.terms.builtin(Multiply, &[divisor, quotient]);
                let remainder = self.terms.builtin(Subtract, &[dividend, product]);
                self.require_value(term, remainder, Axiom::Mod)
            }
            (Some(Abs), &[argument]) => {
                let zero = self.terms.number(Rational::ZERO, self.terms.sort(term));
                let parts = [
                    self.terms.builtin(GreaterEqual, &[argument, zero]),
                    argument,
                    self.terms.builtin(Subtract, &[argument]),
                ];
                let magnitude = self.terms.builtin(Ite, &parts);
                self.require_value(term, magnitude, Axiom::Abs)
            }
            _ => Ok(()),
        }
    }

    /// `floor <= value < floor + step`.
    fn require_floor(
        &mut self,
        term: TermId,
        value: TermId,
        [floor, step]: [TermId; 2],
        axioms: [Axiom; 2],
    ) -> Progress {
        let ceiling = self.terms.builtin(Operator::Add, &[floor, step]);
        let bounds = [
            self.terms.builtin(Operator::LessEqual, &[floor, value]),
            self.terms.builtin(Operator::Less, &[value, ceiling]),
        ];
        for (bound, axiom) in bounds.map(TermLit::positive).into_iter().zip(axioms) {
            let why = self.proof.axiom(&[bound], axiom, &[term]);
            self.require(&[bound], &[why])?;
        }
        Ok(())
    }

    fn value_axiom(&mut self, term: TermId, value: TermId, axiom: Axiom) -> Fact {
        let equality = self.equality(term, value);
        Fact { term: equality, why: self.proof.axiom(&[equality], axiom, &[term]) }
    }

    fn require_value(&mut self, term: TermId, value: TermId, axiom: Axiom) -> Progress {
        let fact = self.value_axiom(term, value, axiom);
        self.require_equality(&[], fact.term.atom(), &[fact.why])
    }

    /// The equality that `is_int` or `divisible` stands for, and their equivalence.
    pub(super) fn meaning_of_test(&mut self, test: TermId) -> (TermLit, Fact) {
        let (meaning, axiom) = match *self.terms.arguments(test) {
            [divisor, dividend] => {
                let remainder = self.terms.builtin(Operator::Mod, &[dividend, divisor]);
                let zero = self.terms.number(Rational::ZERO, SortId::INT);
                (self.equality(remainder, zero), Axiom::Divisible)
            }
            ref arguments => {
                let argument = arguments[0];
                let floor = self.terms.builtin(Operator::ToInt, &[argument]);
                let floor = self.terms.builtin(Operator::ToReal, &[floor]);
                (self.equality(floor, argument), Axiom::IsInt)
            }
        };
        (meaning, self.value_axiom(test, meaning.atom(), axiom))
    }

    /// Equates a tree of `ite`s with each of its leaves, under the conditions on the way there. The
    /// inner `ite`s that nothing else uses get no value of their own.
    fn define_ite(&mut self, tree: TermId) -> Progress {
        let mut open = vec![Nested { ite: tree, guard: None }];
        while let Some(Nested { ite, guard }) = open.pop() {
            let [condition, then, otherwise] =
                [0, 1, 2].map(|position| self.terms.arguments(ite)[position]);
            let negation = self.terms.builtin(Operator::Not, &[condition]);
            let branches =
                [(condition, then, Axiom::IteThen), (negation, otherwise, Axiom::IteElse)];
            for (is_inner, (condition, branch, axiom)) in
                branches.map(|branch| (self.is_inner_ite(branch.1), branch))
            {
                let taken = self.terms.literal(condition);
                if self.encode(taken)? == Lit::FALSE {
                    continue;
                }
                let (step, equality) = (self.equality(ite, branch), self.equality(tree, branch));
                let mut clause = SmallVec::<[TermLit; 2]>::from_slice(&[!taken]);
                let mut premises = SmallVec::<[Why; 5]>::from_slice(&[self.proof.axiom(
                    &[!taken, step],
                    axiom,
                    &[ite],
                )]);
                if let Some((guard, link)) = guard {
                    let above = self.equality(tree, ite);
                    clause.push(!self.terms.literal(guard));
                    premises.extend([link, self.proof.congruence(&[!above, !step, equality], &[])]);
                }
                if is_inner {
                    let guard = self.guard_below(
                        guard.map(|guard| guard.0),
                        condition,
                        equality,
                        &mut premises,
                    )?;
                    open.push(Nested { ite: branch, guard: Some(guard) });
                } else {
                    self.require_equality(&clause, equality.atom(), &premises)?;
                }
            }
        }
        Ok(())
    }

    fn is_inner_ite(&self, term: TermId) -> bool {
        self.options.flatten_ite
            && self.terms.operator(term) == Some(Operator::Ite)
            && !self.terms.is_shared(term)
    }

    /// The conjunction of a guard and a condition, and why it implies `equality`.
    fn guard_below(
        &mut self,
        guard: Option<TermId>,
        condition: TermId,
        equality: TermLit,
        premises: &mut SmallVec<[Why; 5]>,
    ) -> Progress<(TermId, Why)> {
        let Some(guard) = guard else { return Ok((condition, premises[0])) };
        let both = self.terms.builtin(Operator::And, &[guard, condition]);
        let literal = TermLit::positive(both);
        self.encode(literal)?;
        for (case, part) in [guard, condition].into_iter().enumerate() {
            premises.insert(
                case,
                self.proof.connective(&[!literal, self.terms.literal(part)], both, case),
            );
        }
        Ok((both, self.proof.resolve(&[!literal, equality], premises)))
    }
}
