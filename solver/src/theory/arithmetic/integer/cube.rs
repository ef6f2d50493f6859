//! The unit cube test (Bromberger and Weidenbach, "Fast Cube Tests for LIA Constraint Solving").
//!
//! Rounding moves each unknown by at most a half. So if the bounds can be met with that much to
//! spare, the rounded solution meets them too. The unknowns here are those of the lattice of the
//! equalities, which leave no room to spare and so would fail the plain test.

use super::lattice::Lattice;
use crate::index::IndexVec;
use crate::limits::UnknownReason;
use crate::meter::Meter;
use crate::number::{DeltaRational, Rational};
use crate::search::Halt;
use crate::theory::arithmetic::simplex::Simplex;
use crate::theory::arithmetic::store::{Bounds, Side};
use crate::theory::arithmetic::{Store, Variable};

type Values = IndexVec<Variable, DeltaRational>;

/// Values that meet every bound and are integers where they must be, if the test finds any.
pub(super) fn search(
    lattice: &mut Lattice,
    simplex: &Simplex,
    store: &Store,
    meter: &mut Meter,
) -> Result<Option<Values>, UnknownReason> {
    if let Some(values) = rounded(lattice, simplex, store) {
        return Ok(Some(values));
    }
    let Some(bounds) = shrunk_bounds(lattice, store, meter) else { return Ok(None) };
    let mut trial = simplex.clone();
    store.definitions.indices().for_each(|variable| trial.note_bound(variable));
    match trial.check(&store.definitions, &bounds, meter) {
        Err(Halt::Limit(reason)) => Err(reason),
        Err(Halt::Conflict) => Ok(None),
        Ok(()) => Ok(rounded(lattice, &trial, store)),
    }
}

fn shrunk_bounds(lattice: &mut Lattice, store: &Store, meter: &mut Meter) -> Option<Bounds> {
    let mut bounds = store.bounds.clone();
    for variable in store
        .definitions
        .indices()
        .filter(|&v| !store.bounds.is_free(v) && !store.bounds.is_fixed(v))
    {
        let mut norm = Rational::ZERO;
        let terms = lattice.reduce(variable, meter).0.terms;
        terms
            .iter()
            .filter(|term| lattice.is_integer(term.0))
            .for_each(|term| norm += &term.1.abs());
        let mut margin = DeltaRational::from(&norm / &2.into());
        if store.definitions[variable].is_integer && norm > Rational::ONE {
            // An integer that misses its bound by less than 1 does not miss it.
            margin =
                DeltaRational { standard: &margin.standard - &Rational::ONE, delta: Rational::ONE };
        } else if store.definitions[variable].is_integer {
            continue;
        }
        for (side, direction) in [(Side::Lower, Rational::ONE), (Side::Upper, Rational::MINUS_ONE)]
        {
            if let Some(bound) = bounds.get(variable, side) {
                bounds.all[bound].value.add_product(&direction, &margin);
            }
        }
        if bounds
            .value(variable, Side::Lower)
            .is_some_and(|lower| bounds.broken_by(variable, lower).is_some())
        {
            return None;
        }
    }
    Some(bounds)
}

fn rounded(lattice: &Lattice, simplex: &Simplex, store: &Store) -> Option<Values> {
    let mut values: Values = lattice.round(simplex.values()).into();
    values.truncate(store.definitions.len());
    for variable in store.definitions.indices() {
        let mut value = DeltaRational::default();
        store
            .expand(variable)
            .for_each(|(leaf, coefficient)| value.add_product(&coefficient.into(), &values[leaf]));
        if store.bounds.broken_by(variable, &value).is_some() {
            return None;
        }
        values[variable] = value;
    }
    Some(values)
}
