//! Lifts the common part out of an integer `ite` whose branches differ only by a constant.
//!
//! Modular arithmetic is written as `(ite c x (- x 256))`, which is `x + 256 * (ite c 0 (- 1))`. Only
//! the second form shows the divisibility that the integer solver needs. The `ite` is then solved, and
//! substituted away like an asserted equality.

use super::Encoding;
use super::assertion::Fact;
use crate::number::{Integer, Rational};
use crate::proof::{Axiom, Why};
use crate::terms::{Operator, SortId, TermId, TermLit};
use crate::theory::arithmetic::Sum;

/// A smaller step is more likely a counter's, and lifting it would spoil difference constraints.
const LEAST_STEP: i64 = 8;
/// How many `ite`s a tree may have. It bounds the work and the recursion here.
const MOST_ITES: usize = 256;

/// An `ite` tree, or one of its leaves, as `common + step * quotient`.
struct Lifted {
    quotient: TermId,
    /// That equality, as `zero = 0`. A leaf needs none: it holds by arithmetic.
    fact: Option<Fact>,
    zero: Sum<TermId>,
}

impl Encoding<'_, '_> {
    /// Solves a term that arithmetic meets for the first time, if it is such an `ite`.
    /// Returns the terms of its solution.
    pub(super) fn lift_ite(&mut self, term: TermId) -> Option<Vec<TermId>> {
        if self.terms.operator(term) != Some(Operator::Ite) || self.terms.sort(term) != SortId::INT
        {
            return None;
        }
        let (mut common, mut step) = (None, Integer::ZERO);
        if !self.find_step(term, &mut { MOST_ITES }, &mut common, &mut step)
            || step < LEAST_STEP.into()
        {
            return None;
        }
        let common = common?;
        let Lifted { fact, zero, .. } = self.lift(term, &common, &(&step).into());
        self.meter.statistics.lifted_ites += 1;
        self.state.solutions.add(term, zero, fact?);
        Some(common.terms.iter().map(|part| part.0).collect())
    }

    /// Whether all leaves have the first one's variables. `step` becomes the gcd of their offsets.
    fn find_step(
        &mut self,
        term: TermId,
        ites_left: &mut usize,
        common: &mut Option<Sum<TermId>>,
        step: &mut Integer,
    ) -> bool {
        if let (Some(Operator::Ite), &[_, then, otherwise]) =
            (self.terms.operator(term), self.terms.arguments(term))
        {
            *ites_left = ites_left.saturating_sub(1);
            return *ites_left > 0
                && [then, otherwise]
                    .into_iter()
                    .all(|branch| self.find_step(branch, ites_left, common, step));
        }
        if self.terms.constant(term).is_some() {
            return false;
        }
        let sum = self.state.scratch.linear.difference(self.terms, term, None);
        let common = common.get_or_insert_with(|| sum.clone());
        *step = step.gcd(&(&sum.constant - &common.constant).numerator());
        !sum.terms.is_empty() && sum.terms == common.terms
    }

    fn lift(&mut self, term: TermId, common: &Sum<TermId>, step: &Rational) -> Lifted {
        let (Some(Operator::Ite), &[condition, then, otherwise]) =
            (self.terms.operator(term), self.terms.arguments(term))
        else {
            let offset = &self.state.scratch.linear.difference(self.terms, term, None).constant
                - &common.constant;
            return Lifted {
                quotient: self.terms.number(&offset / step, SortId::INT),
                fact: None,
                zero: Sum::default(),
            };
        };
        let branches = [then, otherwise].map(|branch| (branch, self.lift(branch, common, step)));
        let quotient = self
            .terms
            .builtin(Operator::Ite, &[condition, branches[0].1.quotient, branches[1].1.quotient]);
        let mut zero =
            Sum { terms: vec![(term, Rational::ONE), (quotient, -step)], constant: Rational::ZERO };
        zero.add_scaled(&Rational::MINUS_ONE, common);
        zero.tidy();
        let equality = self.comparison(Operator::Equal, &zero);
        let taken = self.terms.literal(condition);
        let cases = [(taken, Axiom::IteThen, &branches[0]), (!taken, Axiom::IteElse, &branches[1])];
        let whys = cases.map(|(taken, axiom, (branch, lifted))| {
            let links = [(term, *branch), (quotient, lifted.quotient)].map(|(ite, branch)| {
                let link = self.equality(ite, branch);
                Fact { term: link, why: self.proof.axiom(&[!taken, link], axiom, &[ite]) }
            });
            let mut parts = vec![(links[0], Rational::ONE), (links[1], -step)];
            parts.extend(lifted.fact.map(|fact| (fact, Rational::ONE)));
            self.sum_of_equalities(!taken, equality, &parts)
        });
        Lifted {
            quotient,
            fact: Some(Fact { term: equality, why: self.proof.resolve(&[equality], &whys) }),
            zero,
        }
    }

    /// Why `escape or equality` holds, where the equality is a weighted sum of the parts.
    fn sum_of_equalities(
        &mut self,
        escape: TermLit,
        equality: TermLit,
        parts: &[(Fact, Rational)],
    ) -> Why {
        let halves = self.halves(equality.atom());
        let mut premises: Vec<Why> = parts.iter().map(|part| part.0.why).collect();
        for (half, sign) in halves.into_iter().zip([Rational::ONE, Rational::MINUS_ONE]) {
            let cited = parts.iter().map(|(fact, factor)| (!fact.term, factor * &sign));
            let clause: Vec<_> = cited.chain([(half, Rational::ONE)]).collect();
            premises.push(self.farkas_with(&clause, &[], &sign));
        }
        premises.push(self.trichotomy(equality.atom(), halves));
        self.proof.resolve(&[escape, equality], &premises)
    }
}
