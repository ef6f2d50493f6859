//! Rationals with an infinitesimal part, which turn strict bounds into weak ones.

use std::ops::{Add, Sub};

use super::{Integer, Rational};

/// `standard + delta * δ`, for a δ that is positive and as small as needed.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct DeltaRational {
    pub standard: Rational,
    pub delta: Rational,
}

impl DeltaRational {
    /// Adds `factor * other`.
    #[inline]
    pub fn add_product(&mut self, factor: &Rational, other: &Self) {
        if !other.standard.is_zero() {
            self.standard += &(factor * &other.standard);
        }
        if !other.delta.is_zero() {
            self.delta += &(factor * &other.delta);
        }
    }

    /// The sum of the products, with no detour through fractions while all are small integers.
    #[inline]
    pub fn weighted_sum<'a>(terms: impl Iterator<Item = (&'a Integer, &'a Self)> + Clone) -> Self {
        let add = |sum: i64, factor: i64, part: &Rational| {
            sum.checked_add(factor.checked_mul(part.to_i64()?)?)
        };
        let small = terms.clone().try_fold((0, 0), |(standard, delta), (factor, value)| {
            let factor = factor.to_i64()?;
            add(standard, factor, &value.standard).zip(add(delta, factor, &value.delta))
        });
        if let Some((standard, delta)) = small {
            return Self { standard: standard.into(), delta: delta.into() };
        }
        let standard =
            Rational::weighted_sum(terms.clone().map(|(factor, value)| (factor, &value.standard)));
        Self {
            standard,
            delta: Rational::weighted_sum(terms.map(|(factor, value)| (factor, &value.delta))),
        }
    }

    #[inline]
    pub fn scaled(&self, factor: &Rational) -> Self {
        Self { standard: &self.standard * factor, delta: &self.delta * factor }
    }

    #[inline]
    pub fn is_integer(&self) -> bool {
        self.delta.is_zero() && self.standard.is_integer()
    }

    pub fn floor(&self) -> Integer {
        let just_below = self.standard.is_integer() && self.delta.is_negative();
        &self.standard.floor() - &i64::from(just_below).into()
    }

    /// The value for a chosen δ.
    pub fn at(&self, delta: &Rational) -> Rational {
        &self.standard + &(&self.delta * delta)
    }
}

impl From<Rational> for DeltaRational {
    fn from(standard: Rational) -> Self {
        Self { standard, delta: Rational::ZERO }
    }
}

impl Add for &DeltaRational {
    type Output = DeltaRational;

    #[inline]
    fn add(self, other: Self) -> DeltaRational {
        DeltaRational {
            standard: &self.standard + &other.standard,
            delta: &self.delta + &other.delta,
        }
    }
}

impl Sub for &DeltaRational {
    type Output = DeltaRational;

    #[inline]
    fn sub(self, other: Self) -> DeltaRational {
        DeltaRational {
            standard: &self.standard - &other.standard,
            delta: &self.delta - &other.delta,
        }
    }
}
