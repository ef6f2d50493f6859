//! Linear forms: the difference of two numeric terms, as a sum of weighted leaves and a constant.
//!
//! A leaf is any term that is not a constant, a sum, a difference, a `to_real`, or a product or
//! quotient by a constant. Treating a term as an unknown number is always sound.

use std::collections::BinaryHeap;

use probity_proof::Operator::{Add, Divide, Multiply, Subtract, ToReal};

use crate::collections::{Id, entry};
use crate::number::Number;
use crate::terms::{TermId, Terms};

/// A positive multiple of the difference of two terms.
pub struct LinearForm {
    /// Different leaves, with coprime integer coefficients that are not zero.
    pub leaves: Vec<(TermId, Number)>,
    pub constant: Number,
}

/// Scratch space for making forms. Between calls, every weight is zero and nothing is pending.
#[derive(Default)]
pub struct Normaliser {
    weights: Vec<Number>,
    pending: BinaryHeap<TermId>,
}

impl Normaliser {
    /// The form of `left - right`.
    ///
    /// Weights flow from terms to their arguments. The newest term goes first, so a shared term has
    /// its whole weight when its turn comes, and is expanded once.
    pub fn difference(&mut self, terms: &Terms, left: TermId, right: TermId) -> LinearForm {
        let (mut leaves, mut constant) = (Vec::new(), Number::ZERO);
        self.add(left, &Number::ONE, &Number::ONE);
        self.add(right, &Number::ONE, &Number::MINUS_ONE);
        while let Some(term) = self.pending.pop() {
            let weight = std::mem::take(&mut self.weights[term.index()]);
            if let Some(value) = terms.constant(term) {
                constant.add_product(&weight, value);
            } else if !weight.is_zero() && self.expand(terms, term, &weight).is_none() {
                leaves.push((term, weight));
            }
        }
        let gcd = leaves.iter().fold(Number::ZERO, |gcd, (_, weight)| gcd.gcd(weight));
        if let Some(scale) = Number::ONE.divide(&gcd).filter(|scale| *scale != Number::ONE) {
            leaves.iter_mut().for_each(|(_, weight)| *weight = &*weight * &scale);
            constant = &constant * &scale;
        }
        LinearForm { leaves, constant }
    }

    fn add(&mut self, term: TermId, weight: &Number, factor: &Number) {
        entry(&mut self.weights, term).add_product(weight, factor);
        self.pending.push(term);
    }

    /// Passes the `weight` of `term` on to its arguments. Returns `None` if it is a leaf.
    fn expand(&mut self, terms: &Terms, term: TermId, weight: &Number) -> Option<()> {
        match terms.as_builtin(term)? {
            (Add | ToReal, parts) => parts.iter().for_each(|&a| self.add(a, weight, &Number::ONE)),
            (Subtract, &[only]) => self.add(only, weight, &Number::MINUS_ONE),
            (Subtract, [first, rest @ ..]) => {
                self.add(*first, weight, &Number::ONE);
                rest.iter().for_each(|&part| self.add(part, weight, &Number::MINUS_ONE));
            }
            (Multiply, factors) => {
                let mut variables = factors.iter().filter(|&&part| terms.constant(part).is_none());
                let variable = variables.next().filter(|_| variables.next().is_none())?;
                let constants = factors.iter().filter_map(|&factor| terms.constant(factor));
                self.add(*variable, weight, &constants.fold(Number::ONE, |a, b| &a * b));
            }
            (Divide, &[a, b]) => self.add(a, weight, &Number::ONE.divide(terms.constant(b)?)?),
            _ => return None,
        }
        Some(())
    }
}
