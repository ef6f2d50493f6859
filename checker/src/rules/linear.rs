//! Linear forms: the difference of two numeric terms, as a sum of weighted leaves and a constant.
//!
//! A leaf is any term that is not a constant, a sum, a difference, a `to_real`, or a product or
//! quotient by a constant. Treating a term as an unknown number is always sound.

use std::collections::BinaryHeap;

use probity_proof::Operator::{Add, Divide, Multiply, Subtract, ToReal};

use crate::collections::{Id, entry};
use crate::number::Number;
use crate::terms::{SortId, TermId, Terms};

/// A positive multiple of the difference of two terms.
pub struct LinearForm {
    /// Different leaves, with coprime integer coefficients that are not zero.
    pub leaves: Vec<(TermId, Number)>,
    pub constant: Number,
    /// Whether every leaf is an `Int`, so that their weighted sum is a whole number.
    pub is_integral: bool,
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
        self.add(left, &Number::ONE);
        self.add(right, &-&Number::ONE);
        while let Some(term) = self.pending.pop() {
            let weight = std::mem::take(&mut self.weights[term.index()]);
            if let Some(value) = terms.constant(term) {
                constant += &(&weight * value);
            } else if !weight.is_zero() && !self.expand(terms, term, &weight) {
                leaves.push((term, weight));
            }
        }
        let gcd = leaves.iter().fold(Number::ZERO, |gcd, (_, weight)| gcd.gcd(weight));
        if let Some(scale) = Number::ONE.divide(&gcd) {
            leaves.iter_mut().for_each(|(_, weight)| *weight = &*weight * &scale);
            constant = &constant * &scale;
        }
        let is_integral = leaves.iter().all(|&(leaf, _)| terms.sort(leaf) == SortId::INT);
        LinearForm { leaves, constant, is_integral }
    }

    fn add(&mut self, term: TermId, weight: &Number) {
        *entry(&mut self.weights, term) += weight;
        self.pending.push(term);
    }

    /// Passes the `weight` of `term` on to its arguments, unless it is a leaf.
    fn expand(&mut self, terms: &Terms, term: TermId, weight: &Number) -> bool {
        match terms.as_builtin(term) {
            Some((Add | ToReal, parts)) => parts.iter().for_each(|&part| self.add(part, weight)),
            Some((Subtract, &[only])) => self.add(only, &-weight),
            Some((Subtract, [first, rest @ ..])) => {
                self.add(*first, weight);
                rest.iter().for_each(|&part| self.add(part, &-weight));
            }
            Some((Multiply, factors)) => {
                let mut variables = factors.iter().filter(|&&part| terms.constant(part).is_none());
                let (Some(&variable), None) = (variables.next(), variables.next()) else {
                    return false;
                };
                let constants = factors.iter().filter_map(|&factor| terms.constant(factor));
                self.add(
                    variable,
                    &constants.fold(weight.clone(), |product, next| &product * next),
                );
            }
            Some((Divide, &[dividend, divisor])) => {
                match terms.constant(divisor).and_then(|divisor| weight.divide(divisor)) {
                    Some(quotient) => self.add(dividend, &quotient),
                    None => return false,
                }
            }
            _ => return false,
        }
        true
    }
}
