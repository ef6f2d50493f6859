//! Symmetry breaking on uninterpreted constants, after Déharbe, Fontaine, Merz and Woltzenlogel
//! Paleo, "Exploiting symmetry in SMT problems" (CADE 2011).
//!
//! Suppose that no permutation of the constants `c1 ... cn` changes the problem, and that it says
//! `t = c1 ∨ ... ∨ t = cn` of a term that holds none of them. Then any model can be renamed into
//! one with `t = c1`. That uses up `c1`. The others can still be permuted, so the next term may be
//! narrowed to `c1` or `c2`, and so on.
//!
//! [`domain`] finds such clauses, [`normal`] guesses which of their constants are interchangeable
//! and tests that, and [`order`] chooses the terms. What is found holds for one check only.

mod domain;
mod normal;
mod order;

use rustc_hash::FxHashSet;

use self::domain::Domain;
use self::normal::NormalForm;
use crate::index::Id;
use crate::limits::UnknownReason;
use crate::meter::Meter;
use crate::terms::{Operator, TermId, Terms};

/// Each domain and each test of invariance costs a pass over the problem, so few are tried.
const MOST_DOMAINS: usize = 8;
const MOST_GUESSES: usize = 2;
/// Fruitless attempts may take this many ticks, and one in `WASTED_SHARE` of all ticks on top.
const WASTE_ALLOWANCE: u64 = 1_000_000;
const WASTED_SHARE: u64 = 20;

/// One set of interchangeable constants, and the terms that it narrows.
#[derive(Debug)]
pub(crate) struct Symmetry {
    /// Each term equals one of these constants. They are used up in this order.
    pub values: Vec<TermId>,
    /// How many of the first values are not permuted.
    pub fixed: usize,
    /// Each term, with how many of the first values remain for it.
    pub narrowed: Vec<(TermId, usize)>,
}

impl Symmetry {
    /// The narrowed clauses, spelled as the checker spells them.
    pub fn clauses(&self, terms: &mut Terms) -> Vec<TermId> {
        let clause = |&(term, count): &(TermId, usize)| {
            let equality = |&value: &TermId| terms.builtin(Operator::Equal, &[term, value]);
            let equalities: Vec<TermId> = self.values[..count].iter().map(equality).collect();
            terms.builtin(Operator::Or, &equalities)
        };
        self.narrowed.iter().map(clause).collect()
    }

    /// The constants that the narrowed clauses hold.
    fn used_constants(&self, terms: &Terms) -> impl Iterator<Item = TermId> {
        self.narrowed.iter().flat_map(move |&(term, count)| {
            let held = order::constants_in(terms, term).unwrap_or_default();
            held.into_iter().chain(self.values[..count].iter().copied())
        })
    }
}

/// For each term, whether it holds a constant that one of the symmetries permutes.
pub(crate) fn moved_terms(terms: &Terms, symmetries: &[Symmetry]) -> Vec<bool> {
    let mut is_moved = vec![false; terms.len()];
    for symmetry in symmetries {
        symmetry.values[symmetry.fixed..].iter().for_each(|value| is_moved[value.index()] = true);
    }
    for index in 0..terms.len() {
        let arguments = terms.arguments(TermId::from_index(index));
        is_moved[index] |= arguments.iter().any(|argument| is_moved[argument.index()]);
    }
    is_moved
}

/// Follows the live assertions, so that a check costs nothing if none of them gives a domain.
#[derive(Default)]
pub(crate) struct Detector {
    assertions: Vec<TermId>,
    /// How many assertions there were at each open level's push.
    levels: Vec<usize>,
    /// How many of the first assertions are known to give no domain.
    barren: usize,
    wasted_ticks: u64,
}

impl Detector {
    pub fn assert(&mut self, assertion: TermId) {
        self.assertions.push(assertion);
    }

    pub fn push(&mut self) {
        self.levels.push(self.assertions.len());
    }

    pub fn pop(&mut self) {
        let Some(count) = self.levels.pop() else { return };
        self.assertions.truncate(count);
        self.barren = self.barren.min(count);
    }

    /// Symmetries of the assertions and assumptions. Each also leaves the clauses of those before
    /// it unchanged.
    pub fn detect(
        &mut self,
        terms: &Terms,
        assumptions: &[TermId],
        meter: &mut Meter,
    ) -> Result<Vec<Symmetry>, UnknownReason> {
        let start = meter.statistics.ticks;
        if !terms.sorts.has_declared() || self.wasted_ticks > WASTE_ALLOWANCE + start / WASTED_SHARE
        {
            return Ok(Vec::new());
        }
        let unexamined = [&self.assertions[self.barren..], assumptions].concat();
        let domains = domain::collect(terms, &unexamined, meter)?;
        if domains.is_empty() {
            self.barren = self.assertions.len();
            return Ok(Vec::new());
        }
        let formulas = [&self.assertions, assumptions].concat();
        let symmetries = match NormalForm::new(terms, &formulas, meter)? {
            Some(form) => find_symmetries(terms, &form, &domains, meter)?,
            None => Vec::new(),
        };
        if symmetries.is_empty() {
            self.wasted_ticks += meter.statistics.ticks - start;
        }
        Ok(symmetries)
    }
}

fn find_symmetries(
    terms: &Terms,
    form: &NormalForm,
    domains: &[Domain],
    meter: &mut Meter,
) -> Result<Vec<Symmetry>, UnknownReason> {
    let mut symmetries = Vec::new();
    let mut used = FxHashSet::default();
    for domain in domains.iter().take(MOST_DOMAINS) {
        let unused: Vec<TermId> =
            domain.values.iter().copied().filter(|value| !used.contains(value)).collect();
        if let Some(free) = interchangeable(form, &unused, meter)? {
            let symmetry = order::narrow(terms, form, domain, free, meter)?;
            used.extend(symmetry.used_constants(terms));
            symmetries.extend((!symmetry.narrowed.is_empty()).then_some(symmetry));
        }
    }
    Ok(symmetries)
}

/// Two or more of the constants, no permutation of which changes the problem.
fn interchangeable(
    form: &NormalForm,
    constants: &[TermId],
    meter: &mut Meter,
) -> Result<Option<Vec<TermId>>, UnknownReason> {
    if constants.len() < 2 {
        return Ok(None);
    }
    for guess in form.lookalikes(constants, meter)?.into_iter().take(MOST_GUESSES) {
        if form.is_invariant(&guess, meter)? {
            return Ok(Some(guess));
        }
    }
    Ok(None)
}
