//! Makes the simplex's solution integral, or shows the search a way forward.
//!
//! The methods run cheapest first: patching a value in place, the GCD test, the integer solutions of
//! the equalities, the cube test, and then a cut or a split. Splitting on single variables can go on
//! for ever in an unbounded direction, so some splits are on the sum that proves the current vertex
//! to hold no integer point (Dillig, Dillig and Aiken, "Cuts from Proofs"). When a problem
//! has needed many splits, most of the later ones are across its thin directions, and the search is
//! confined to boxes now and then. Even so, an unbounded problem is not certain to end.

mod confine;
mod cube;
mod cut;
mod lattice;
mod thin;

use std::ops::ControlFlow;

use self::confine::Confinement;
pub(crate) use self::cut::Cut;
use self::cut::{add_expanded, split_on, tight_side};
use self::lattice::Lattice;
use super::simplex::Simplex;
use super::store::Side;
use super::{Store, Sum, Variable};
use crate::limits::UnknownReason;
use crate::meter::Meter;
use crate::number::{DeltaRational, Integer, Rational};
use crate::options::Options;
use crate::random::Random;

/// Every so many refinements try a cut, and others a split from a proof.
const GOMORY_PERIOD: u64 = 4;
const PROOF_PERIOD: u64 = 8;
const ROWS_TO_TRY: usize = 10;
/// Long coefficients slow every later pivot, so cuts and splits that have them are dropped.
const LONGEST_CUT_BITS: usize = 16;
const SPARE_SPLIT_BITS: usize = 8;
const ROUNDS_BEFORE_REDUCTION: u64 = 24;
/// Splits on parameters, and across part of a large problem, mostly hurt; but they end some runaways.
const ROUNDS_BEFORE_LAST_RESORTS: u64 = 256;
const NARROW_RANGE: i64 = 1024;

pub(crate) enum Refinement {
    /// The search should decide `sum <= 0`, for an integer-valued sum, and try this value first.
    Split(Sum<Variable>, bool),
    Cut(Box<Cut>),
    /// The search should start again, and first decide each `sum <= 0` to be true. These replace any
    /// earlier ones.
    Confine(Vec<Sum<Variable>>),
}

/// Spaces out a costly method while it keeps failing.
#[derive(Default)]
struct Backoff {
    wait: u32,
    delay: u32,
}

impl Backoff {
    fn is_due(&mut self) -> bool {
        self.wait = self.wait.saturating_sub(1);
        self.wait == 0
    }

    fn report(&mut self, has_helped: bool) {
        self.delay = if has_helped { 0 } else { self.delay + 1 + self.delay / 4 };
        self.wait = self.delay;
    }
}

#[derive(Default)]
pub(super) struct Integrality {
    rounds: u64,
    /// The length of the longest coefficient before any cut, which those of splits may not far exceed.
    input_bits: usize,
    equalities: Backoff,
    cube: Backoff,
    /// The thin directions, and the round in which to find them again.
    directions: Vec<Sum<Variable>>,
    next_reduction: u64,
    confinement: Confinement,
    random: Random,
}

fn fractional_leaves(simplex: &Simplex, store: &Store) -> Vec<Variable> {
    let is_fractional = |&variable: &Variable| {
        let definition = &store.definitions[variable];
        definition.is_integer && definition.is_leaf() && !simplex.value(variable).is_integer()
    };
    store.definitions.indices().filter(is_fractional).collect()
}

fn longest_coefficient(sum: &Sum<Variable>) -> usize {
    let mut primitive = sum.clone();
    primitive.make_primitive();
    primitive.terms.iter().map(|term| term.1.numerator().bits()).max().unwrap_or(0)
}

impl Integrality {
    pub fn start_check(&mut self) {
        self.confinement = Confinement::default();
    }

    pub fn refine(
        &mut self,
        simplex: &mut Simplex,
        store: &Store,
        options: &Options,
        meter: &mut Meter,
    ) -> Result<Option<Refinement>, UnknownReason> {
        if !store.definitions.iter().any(|definition| definition.is_integer) {
            return Ok(None);
        }
        meter.tick(store.definitions.len());
        let mut fractional = fractional_leaves(simplex, store);
        if fractional.iter().filter(|&&variable| patch(variable, simplex, store, meter)).count() > 0
        {
            fractional = fractional_leaves(simplex, store);
        }
        if fractional.is_empty() {
            return Ok(None);
        }
        if self.rounds == 0 {
            let terms = store.definitions.iter().flat_map(|definition| &definition.form);
            self.input_bits = terms.map(|term| term.1.bits()).max().unwrap_or(0);
        }
        self.rounds += 1;
        if let Some(walls) = self.confinement.take_due(store) {
            return Ok(Some(Refinement::Confine(walls)));
        }
        simplex.refresh(&store.definitions);
        let mut rows = fractional.iter().filter_map(|&variable| simplex.row(variable));
        if let Some(conflict) = rows.find_map(|row| Cut::gcd_test(row, simplex, store)) {
            return Ok(Some(Refinement::Cut(Box::new(conflict))));
        }
        if let ControlFlow::Break(refinement) = self.use_lattice(simplex, store, options, meter)? {
            return Ok(refinement);
        }
        let wants_cut = options.cuts && self.rounds.is_multiple_of(GOMORY_PERIOD);
        if wants_cut && let Some(cut) = self.gomory_cut(&fractional, simplex, store) {
            return Ok(Some(Refinement::Cut(Box::new(cut))));
        }
        if wants_cut && let split @ Some(_) = self.split_on_row(&fractional, simplex, store) {
            return Ok(split);
        }
        if options.thin_splits && self.rounds >= self.next_reduction.max(ROUNDS_BEFORE_REDUCTION) {
            let centre = fractional[self.random.below(fractional.len())];
            self.directions = thin::directions(
                centre,
                self.rounds >= ROUNDS_BEFORE_LAST_RESORTS,
                simplex,
                store,
                meter,
            )?;
            self.next_reduction = self.rounds + self.rounds / 4;
        }
        Ok(Some(
            self.split_across(simplex).unwrap_or_else(|| self.branch(&fractional, simplex, store)),
        ))
    }

    /// Runs those of the methods that need the integer solutions of the equalities which are due.
    /// Breaks with a refinement, or with none if the values are now integers.
    fn use_lattice(
        &mut self,
        simplex: &mut Simplex,
        store: &Store,
        options: &Options,
        meter: &mut Meter,
    ) -> Result<ControlFlow<Option<Refinement>>, UnknownReason> {
        let wants_proof = options.cuts && self.rounds % PROOF_PERIOD == 2;
        let wants_cube = options.cube_test && self.cube.is_due();
        if !(self.equalities.is_due() || wants_proof || wants_cube) {
            return Ok(ControlFlow::Continue(()));
        }
        let mut lattice = Lattice::new(store);
        let conflict = solve_equalities(&mut lattice, simplex, store, meter)?;
        self.equalities.report(conflict.is_some());
        if let Some(conflict) = conflict {
            return Ok(ControlFlow::Break(Some(Refinement::Cut(Box::new(conflict)))));
        }
        if wants_cube {
            let values = cube::search(&mut lattice, simplex, store, meter)?;
            self.cube.report(values.is_some());
            if let Some(values) = values {
                simplex.adopt(values);
                return Ok(ControlFlow::Break(None));
            }
        }
        // Equalities can make each split on a leaf spoil another leaf. Their parameters are independent.
        let mut parameters = if wants_proof && self.rounds >= ROUNDS_BEFORE_LAST_RESORTS {
            lattice.parameters()
        } else {
            Vec::new()
        };
        parameters.retain(|sum| longest_coefficient(sum) <= SPARE_SPLIT_BITS + self.input_bits);
        let parameter_split = parameters.iter().rev().find_map(|sum| split_at_value(sum, simplex));
        if wants_proof
            && let split @ Some(_) = self.split_from_proof(&mut lattice, simplex, store, meter)?
        {
            return Ok(ControlFlow::Break(split));
        }
        Ok(parameter_split
            .map_or(ControlFlow::Continue(()), |split| ControlFlow::Break(Some(split))))
    }

    /// Adds the bounds that the solution sits on to the equalities, until they have no integer point.
    fn split_from_proof(
        &mut self,
        lattice: &mut Lattice,
        simplex: &Simplex,
        store: &Store,
        meter: &mut Meter,
    ) -> Result<Option<Refinement>, UnknownReason> {
        let is_tight = |&variable: &Variable| {
            !store.bounds.is_fixed(variable) && tight_side(variable, simplex, store).is_some()
        };
        for variable in store.definitions.indices().filter(is_tight) {
            meter.poll()?;
            if let Err(combination) =
                lattice.add(variable, &simplex.value(variable).standard, meter)
            {
                let (split, fraction) = split_on(&combination, simplex, store);
                if longest_coefficient(&split) > SPARE_SPLIT_BITS + self.input_bits {
                    return Ok(None);
                }
                return Ok(Some(Refinement::Split(split, fraction.nearest().is_zero())));
            }
        }
        Ok(None)
    }

    fn gomory_cut(
        &mut self,
        fractional: &[Variable],
        simplex: &Simplex,
        store: &Store,
    ) -> Option<Cut> {
        let mut rows: Vec<_> =
            fractional.iter().filter_map(|&variable| simplex.row(variable)).collect();
        rows.sort_by_cached_key(|row| row.entries.len() * 4 + self.random.below(8));
        let mut cuts =
            rows.into_iter().take(ROWS_TO_TRY).filter_map(|row| Cut::gomory(row, simplex, store));
        cuts.find(|cut| longest_coefficient(&cut.conclusion) <= LONGEST_CUT_BITS)
    }

    /// Splits on the thinnest direction whose value is not an integer.
    fn split_across(&self, simplex: &Simplex) -> Option<Refinement> {
        self.directions.iter().find_map(|direction| split_at_value(direction, simplex))
    }

    /// Splits on the whole part of a row. Unlike its cut, that needs no variable to sit on a weak
    /// bound, so it also ends problems in which reals lie strictly between integers.
    fn split_on_row(
        &mut self,
        fractional: &[Variable],
        simplex: &Simplex,
        store: &Store,
    ) -> Option<Refinement> {
        let row = simplex.row(fractional[self.random.below(fractional.len())])?;
        let is_integer = |variable: Variable| store.definitions[variable].is_integer;
        if row.entries.iter().all(|entry| is_integer(entry.variable)) {
            return None;
        }
        let mut whole = Sum { terms: vec![(row.basic, Rational::ONE)], constant: Rational::ZERO };
        for entry in row.entries.iter().filter(|entry| is_integer(entry.variable)) {
            add_expanded(
                &mut whole,
                &-&Rational::from(&row.rate(entry).nearest()),
                entry.variable,
                store,
            );
        }
        whole.tidy();
        split_at_value(&whole, simplex).filter(|_| longest_coefficient(&whole) <= LONGEST_CUT_BITS)
    }

    /// Splits on the variable with the narrowest range.
    fn branch(&mut self, fractional: &[Variable], simplex: &Simplex, store: &Store) -> Refinement {
        let range = |variable: Variable| {
            let (lower, upper) = store
                .bounds
                .value(variable, Side::Lower)
                .zip(store.bounds.value(variable, Side::Upper))?;
            (upper - lower).floor().to_i64().filter(|&range| range < NARROW_RANGE)
        };
        let key = |&&variable: &&Variable| {
            (range(variable).unwrap_or(i64::MAX), self.random.below(1 << 20))
        };
        let variable = *fractional.iter().min_by_key(key).expect("some variable is fractional");
        let direction = Sum { terms: vec![(variable, Rational::ONE)], constant: Rational::ZERO };
        split_at_value(&direction, simplex).expect("its value is not an integer")
    }
}

/// The split on an integer-valued sum of leaves, if its value is not an integer. The side nearer to
/// zero comes first, so that a search in an unbounded region does not run off.
fn split_at_value(direction: &Sum<Variable>, simplex: &Simplex) -> Option<Refinement> {
    let mut value = DeltaRational::default();
    direction
        .terms
        .iter()
        .for_each(|(leaf, factor)| value.add_product(factor, simplex.value(*leaf)));
    let floor = value.floor();
    let split = Sum { terms: direction.terms.clone(), constant: (&-&floor).into() };
    (!value.is_integer()).then(|| Refinement::Split(split, !floor.is_negative()))
}

/// Adds every fixed variable to the lattice. Returns the conflict if they have no integer solution.
fn solve_equalities(
    lattice: &mut Lattice,
    simplex: &Simplex,
    store: &Store,
    meter: &mut Meter,
) -> Result<Option<Cut>, UnknownReason> {
    let mut fixed: Vec<_> =
        store.definitions.indices().filter(|&variable| store.bounds.is_fixed(variable)).collect();
    fixed.sort_by_key(|&variable| store.definitions[variable].form.len());
    for variable in fixed {
        meter.poll()?;
        if let Err(combination) = lattice.add(variable, &simplex.value(variable).standard, meter) {
            return Ok(Cut::from_combination(&combination, simplex, store));
        }
    }
    Ok(None)
}

/// Tries to make a variable an integer by moving one non-basic variable, and breaking nothing.
fn patch(variable: Variable, simplex: &mut Simplex, store: &Store, meter: &mut Meter) -> bool {
    let value = simplex.value(variable);
    if value.is_integer() || !value.delta.is_zero() {
        return false;
    }
    let fraction = value.standard.fraction();
    let mut moves = Vec::new();
    match simplex.row(variable) {
        None => moves.extend([(variable, -&fraction), (variable, &Rational::ONE - &fraction)]),
        Some(row) => {
            for entry in row.entries.iter().filter(|entry| !store.bounds.is_fixed(entry.variable)) {
                let rate = row.rate(entry);
                if !store.definitions[entry.variable].is_integer {
                    moves.extend(
                        [-&fraction, &Rational::ONE - &fraction]
                            .map(|gap| (entry.variable, &gap / &rate)),
                    );
                } else if let Some(step) = whole_step(&rate, &fraction) {
                    moves.extend(
                        [&step - &rate.denominator(), step]
                            .map(|step| (entry.variable, (&step).into())),
                    );
                }
            }
        }
    }
    meter.tick(8 * moves.len());
    let keeps_integers = |leaf: Variable, old: &DeltaRational, new: &DeltaRational| {
        !store.definitions[leaf].is_integer || new.is_integer() || !old.is_integer()
    };
    moves.into_iter().any(|(mover, step)| {
        let step = DeltaRational::from(step);
        store.bounds.broken_by(mover, &(simplex.value(mover) + &step)).is_none()
            && simplex.try_shift(mover, &step, store, keeps_integers)
    })
}

/// The least positive integer whose product with `rate` makes `fraction` whole, if there is one.
fn whole_step(rate: &Rational, fraction: &Rational) -> Option<Integer> {
    let modulus = rate.denominator();
    let target = -&(fraction * &(&modulus).into());
    if !target.is_integer() {
        return None;
    }
    // Euclid's algorithm, keeping `factor * numerator = remainder` modulo the denominator.
    let (mut old, mut new) =
        ((modulus.clone(), Integer::ZERO), (rate.numerator().rem_euclid(&modulus), Integer::ONE));
    while !new.0.is_zero() {
        let quotient = old.0.div_euclid(&new.0);
        let next = (&old.0 - &(&quotient * &new.0), &old.1 - &(&quotient * &new.1));
        old = std::mem::replace(&mut new, next);
    }
    Some((&old.1 * &target.numerator()).rem_euclid(&modulus))
}
