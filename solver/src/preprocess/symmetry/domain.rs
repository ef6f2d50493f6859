//! Finds the conjuncts `t = c1 ∨ ... ∨ t = cn` over constants of a declared sort.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use crate::limits::UnknownReason;
use crate::meter::Meter;
use crate::terms::{Operator, Sort, TermId, Terms};

/// A larger disjunction is not examined; shared parts could make it exponential as a tree.
const MOST_DISJUNCTS: usize = 4096;

/// Terms that each equal one of the same constants. Both lists ascend.
pub(super) struct Domain {
    pub values: Vec<TermId>,
    pub terms: Vec<TermId>,
}

/// The domains that the conjuncts of `formulas` give, the most promising first.
pub(super) fn collect(
    terms: &Terms,
    formulas: &[TermId],
    meter: &mut Meter,
) -> Result<Vec<Domain>, UnknownReason> {
    let mut members: BTreeMap<Vec<TermId>, Vec<TermId>> = BTreeMap::new();
    let mut seen = FxHashSet::default();
    let (mut open, mut sides) = (formulas.to_vec(), Vec::new());
    while let Some(conjunct) = open.pop() {
        meter.tick(1);
        meter.poll()?;
        match terms.operator(conjunct) {
            Some(Operator::And) if !terms.is_shared(conjunct) || seen.insert(conjunct) => {
                open.extend(terms.arguments(conjunct));
            }
            Some(Operator::Or) if read_equalities(terms, conjunct, &mut sides, meter) => {
                let mut readings = sides[0].into_iter();
                if let Some((values, term)) =
                    readings.find_map(|term| Some((values_of(terms, term, &sides)?, term)))
                {
                    members.entry(values).or_default().push(term);
                }
            }
            _ => {}
        }
    }
    let domain = |(values, terms)| Domain { values, terms: as_set(terms) };
    let mut domains: Vec<Domain> = members.into_iter().map(domain).collect();
    domains.sort_by_key(|domain| Reverse((domain.values.len(), domain.terms.len())));
    Ok(domains)
}

/// Whether every disjunct is an equality over a declared sort. If so, `sides` holds their sides.
fn read_equalities(
    terms: &Terms,
    clause: TermId,
    sides: &mut Vec<[TermId; 2]>,
    meter: &mut Meter,
) -> bool {
    let is_declared = |term| matches!(terms.sorts[terms.sort(term)], Sort::Declared { .. });
    sides.clear();
    let mut open: SmallVec<[TermId; 16]> = smallvec![clause];
    for _ in 0..2 * MOST_DISJUNCTS {
        let Some(disjunct) = open.pop() else { return true };
        meter.tick(1);
        match (terms.operator(disjunct), terms.arguments(disjunct)) {
            (Some(Operator::Or), parts) if open.len() + parts.len() <= MOST_DISJUNCTS => {
                open.extend_from_slice(parts);
            }
            (Some(Operator::Equal), &[a, b]) if is_declared(a) => sides.push([a, b]),
            _ => return false,
        }
    }
    false
}

/// The constants that `term` is compared with, if every equality is such a comparison.
fn values_of(terms: &Terms, term: TermId, sides: &[[TermId; 2]]) -> Option<Vec<TermId>> {
    let value = |&[a, b]: &[TermId; 2]| {
        let other = if a == term { b } else { a };
        ((a == term) != (b == term) && terms.arguments(other).is_empty()).then_some(other)
    };
    let values = as_set(sides.iter().map(value).collect::<Option<_>>()?);
    (values.len() > 1).then_some(values)
}

fn as_set(mut list: Vec<TermId>) -> Vec<TermId> {
    list.sort_unstable();
    list.dedup();
    list
}
