//! Fourier-Motzkin resolution: an upper and a lower bound on a variable give an inequality without it.
//!
//! It is the sum of the two, each scaled by the other's coefficient, and so one Farkas step. The
//! resolvents of all pairs hold exactly when the variable has a real value between its bounds. If
//! one coefficient of each pair is a unit, that goes for integers too (Pugh, "The Omega Test").

use crate::number::{Integer, Rational};
use crate::theory::arithmetic::Sum;

/// `sum <= 0`, or `sum < 0`. The sum is tidy and primitive, as in the checker's normal form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Inequality<V> {
    pub sum: Sum<V>,
    pub is_strict: bool,
}

pub(crate) struct Resolvent<V> {
    pub inequality: Inequality<V>,
    /// The Farkas multipliers of the clause `¬upper ∨ ¬lower ∨ inequality`. If no variable is left
    /// and the inequality is false, the first two are those of `¬upper ∨ ¬lower`.
    pub multipliers: [Integer; 3],
}

impl<V: Copy + Ord> Inequality<V> {
    /// The coefficient of a variable that it holds. It is positive in an upper bound.
    pub fn coefficient(&self, variable: V) -> &Rational {
        &self.sum.terms[self.sum.terms.partition_point(|term| term.0 < variable)].1
    }

    /// The value at which it bounds `variable`, given the values of the others.
    pub fn limit_of(&self, variable: V, value: impl Fn(V) -> Rational) -> Rational {
        let others = self.sum.terms.iter().filter(|term| term.0 != variable);
        let rest = others.fold(self.sum.constant.clone(), |rest, (v, c)| &rest + &(c * &value(*v)));
        -&(&rest / self.coefficient(variable))
    }
}

pub(crate) fn resolve<V: Copy + Ord>(
    upper: &Inequality<V>,
    lower: &Inequality<V>,
    pivot: V,
) -> Resolvent<V> {
    let factors = [-lower.coefficient(pivot), upper.coefficient(pivot).clone()];
    let mut sum = Sum::default();
    sum.add_scaled(&factors[0], &upper.sum);
    sum.add_scaled(&factors[1], &lower.sum);
    sum.tidy();
    let content = sum.make_primitive();
    Resolvent {
        inequality: Inequality { sum, is_strict: upper.is_strict || lower.is_strict },
        multipliers: [&factors[0], &factors[1], &content].map(Rational::numerator),
    }
}
