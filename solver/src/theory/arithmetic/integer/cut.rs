//! Cuts, each as a split and two Farkas combinations.
//!
//! Take an integer-valued sum `p` that is a combination of variables at their bounds, and whose
//! value `β` is not an integer. With each variable's distance from its bound as `y >= 0`, that reads
//! `p = β + Σ r y`. If `p <= ⌊β⌋` then `Σ (-r / f) y >= 1`, where `f = β - ⌊β⌋`. Otherwise
//! `Σ (r / (1 - f)) y >= 1`. The larger coefficient for each `y` gives a cut that holds either way:
//! Gomory's mixed-integer cut. If every variable is fixed, nothing is left and the cut is a conflict.

use crate::number::Rational;
use crate::search::Lit;
use crate::theory::arithmetic::simplex::{Row, Simplex};
use crate::theory::arithmetic::store::Side;
use crate::theory::arithmetic::{Store, Sum, Variable};

/// The Farkas combination for one side of the split. The negated conclusion has the multiplier 1.
#[derive(Debug, Default)]
pub(crate) struct Branch {
    pub split: Rational,
    /// True literals, with their multipliers.
    pub bounds: Vec<(Lit, Rational)>,
}

/// Each sum is over leaves, and stands for `sum <= 0`.
#[derive(Debug)]
pub(crate) struct Cut {
    pub split: Sum<Variable>,
    pub conclusion: Sum<Variable>,
    /// For the split being true, and for it being false.
    pub branches: [Branch; 2],
}

/// The side of a bound that a variable sits on.
pub(super) fn tight_side(variable: Variable, simplex: &Simplex, store: &Store) -> Option<Side> {
    let value = simplex.value(variable);
    let is_tight = |&side: &Side| store.bounds.value(variable, side) == Some(value);
    [Side::Lower, Side::Upper].into_iter().find(is_tight).filter(|_| value.delta.is_zero())
}

pub(super) fn add_expanded(
    sum: &mut Sum<Variable>,
    factor: &Rational,
    variable: Variable,
    store: &Store,
) {
    sum.terms.extend(
        store.expand(variable).map(|(leaf, coefficient)| (leaf, factor * &coefficient.into())),
    );
}

/// `p <= ⌊β⌋`, and `f`, for the combination `p`.
pub(super) fn split_on(
    combination: &[(Variable, Rational)],
    simplex: &Simplex,
    store: &Store,
) -> (Sum<Variable>, Rational) {
    let (mut split, mut value) = (Sum::default(), Rational::ZERO);
    for (variable, factor) in combination {
        add_expanded(&mut split, factor, *variable, store);
        value += &(factor * &simplex.value(*variable).standard);
    }
    split.tidy();
    split.constant = -&Rational::from(&value.floor());
    let fraction = &value + &split.constant;
    (split, fraction)
}

impl Cut {
    /// The cut from an integer-valued combination, if its variables all sit on bounds.
    pub(super) fn from_combination(
        combination: &[(Variable, Rational)],
        simplex: &Simplex,
        store: &Store,
    ) -> Option<Self> {
        let (split, fraction) = split_on(combination, simplex, store);
        let weights = [fraction.inverse(), (&Rational::ONE - &fraction).inverse()];
        let mut branches = weights.clone().map(|split| Branch { split, bounds: Vec::new() });
        let mut conclusion = Sum { terms: Vec::new(), constant: Rational::ONE };
        for (variable, factor) in combination {
            let side = tight_side(*variable, simplex, store)?;
            let signed =
                |number: &Rational| if side == Side::Lower { number.clone() } else { -number };
            let needed = [-&(&signed(factor) * &weights[0]), &signed(factor) * &weights[1]];
            let is_fixed = store.bounds.is_fixed(*variable);
            let coefficient =
                if is_fixed { Rational::ZERO } else { needed[0].clone().max(needed[1].clone()) };
            for (branch, needed) in branches.iter_mut().zip(&needed) {
                let surplus = &coefficient - needed;
                if !surplus.is_zero() {
                    let literal =
                        store.bounds.literal(*variable, side.flipped_if(surplus.is_negative()));
                    branch.bounds.push((literal, surplus.abs()));
                }
            }
            add_expanded(&mut conclusion, &-&signed(&coefficient), *variable, store);
            conclusion.constant += &(&signed(&coefficient) * &simplex.value(*variable).standard);
        }
        conclusion.tidy();
        Some(Self { split, conclusion, branches })
    }

    /// The cut from the row of an integer variable whose value is not an integer.
    pub(super) fn gomory(row: &Row, simplex: &Simplex, store: &Store) -> Option<Self> {
        let value = simplex.value(row.basic);
        let room = &Rational::ONE - &value.standard.fraction();
        let mut combination = Vec::new();
        for entry in &row.entries {
            let (variable, mut rate) = (entry.variable, row.rate(entry));
            if store.definitions[variable].is_integer && simplex.value(variable).is_integer() {
                // Whole multiples move into `p`; of the two remainders, take the one with the deeper cut.
                rate = rate.fraction();
                let is_upper = tight_side(variable, simplex, store) == Some(Side::Upper);
                if !rate.is_zero()
                    && if is_upper { &Rational::ONE - &rate <= room } else { rate > room }
                {
                    rate = &rate - &Rational::ONE;
                }
            }
            if !rate.is_zero() {
                tight_side(variable, simplex, store)?;
                combination.push((variable, rate));
            }
        }
        Self::from_combination(&combination, simplex, store)
    }

    /// The conflict from a row whose fixed variables cannot be made up by multiples of the others.
    pub(super) fn gcd_test(row: &Row, simplex: &Simplex, store: &Store) -> Option<Self> {
        let (mut divisor, mut total) = (row.scale.clone(), Rational::ZERO);
        for entry in &row.entries {
            if store.bounds.is_fixed(entry.variable) {
                total += &(&simplex.value(entry.variable).standard * &(&entry.coefficient).into());
            } else {
                divisor = divisor.gcd(&entry.coefficient);
                if divisor.is_one() || !store.definitions[entry.variable].is_integer {
                    return None;
                }
            }
        }
        if (&total / &(&divisor).into()).is_integer() {
            return None;
        }
        let fixed = row.entries.iter().filter(|entry| store.bounds.is_fixed(entry.variable));
        let combination: Vec<_> = fixed
            .map(|entry| (entry.variable, Rational::new(&entry.coefficient, &divisor)))
            .collect();
        Self::from_combination(&combination, simplex, store)
    }
}
