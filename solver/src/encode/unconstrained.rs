//! Comparisons that hold a constant which occurs nowhere else.
//!
//! That constant can make the comparison true or false at will, so the comparison is a plain Boolean
//! variable. Knowing less about an atom needs no proof; the model chooses the constant afterwards.
//! If the constant does turn up again, the comparison gets its arithmetic meaning back.

use super::{Change, Encoder, Encoding};
use crate::number::Rational;
use crate::preprocess::Valuation;
use crate::terms::{Operator, TermId, TermLit};
use crate::theory::arithmetic::Sum;

#[derive(Clone, Debug)]
pub(super) struct Unconstrained {
    atom: TermId,
    /// The atom is true if this is at most -1, and false if it is at least 1.
    sum: Sum<TermId>,
}

impl Encoding<'_, '_> {
    /// Maps a comparison to a plain variable if it can. `sum` is the difference of its sides.
    pub(super) fn map_unconstrained(&mut self, atom: TermId, sum: &Sum<TermId>) -> bool {
        let is_unconstrained = |&term: &TermId| {
            !self.terms.is_shared(term)
                && self.is_constant_symbol(term)
                && self.theories.arithmetic.store.leaf(term).is_none()
                && !self.state.solutions.mentions(term)
        };
        let Some(constant) = sum.terms.iter().map(|term| term.0).find(is_unconstrained) else {
            return false;
        };
        let mut sum = sum.clone();
        self.state.solutions.substitute(&mut sum);
        if matches!(self.terms.operator(atom), Some(Operator::Greater | Operator::GreaterEqual)) {
            sum.scale(&Rational::MINUS_ONE);
        }
        for &(other, _) in sum.terms.iter().filter(|term| term.0 != constant) {
            self.leaf(other);
        }
        self.meter.statistics.unconstrained_atoms += 1;
        self.map_to_new(TermLit::positive(atom));
        self.state.unconstrained.insert(constant, Unconstrained { atom, sum });
        self.state.record(Change::Unconstrained(constant, None));
        true
    }

    /// Call it for each term that arithmetic meets.
    pub(super) fn constrain(&mut self, term: TermId) {
        let Some(entry) = self.state.unconstrained.remove(&term) else { return };
        let atom = TermLit::positive(entry.atom);
        self.state.record(Change::Unconstrained(term, Some(Box::new(entry))));
        self.leaf(term);
        let plain = self.state.literal(atom);
        let (old_bridges, own) = (
            [atom, !atom].map(|side| self.state.bridge(side)),
            self.search.atoms.term_literal(plain) == atom,
        );
        self.map_constrained_comparison(atom.atom());
        if own {
            self.tie(plain, atom);
        } else {
            // It was asserted since, and maps to a constant. The bridges are then its unit.
            let holds = atom.negated_if(plain.is_negated());
            self.add_clause(&[holds], &[old_bridges[usize::from(!plain.is_negated())]]);
        }
    }
}

impl Encoder {
    /// Values for the unconstrained constants, given those of the leaves.
    pub fn unconstrained_values(
        &self,
        values: &Valuation,
        value_of: impl Fn(TermId) -> Rational,
    ) -> impl Iterator<Item = (TermId, Rational)> {
        self.unconstrained.iter().map(move |(&constant, Unconstrained { atom, sum })| {
            let (mut rest, mut coefficient) = (sum.constant.clone(), Rational::ONE);
            for (term, factor) in &sum.terms {
                if *term == constant {
                    coefficient = factor.clone()
                } else {
                    rest += &(factor * &value_of(*term))
                }
            }
            // A whole number beyond the point where the sum is zero serves both sorts.
            let balance = -&(&rest / &coefficient);
            let goes_up =
                values.is_true(self.literal(TermLit::positive(*atom))) == coefficient.is_negative();
            let step = if goes_up { Rational::ONE } else { Rational::MINUS_ONE };
            (constant, &Rational::from(&balance.nearest()) + &step)
        })
    }
}
