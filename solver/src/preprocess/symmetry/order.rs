//! Chooses the terms to narrow, and so the order in which the constants are used up.
//!
//! A term that holds no unused constant comes first, as it uses up only one. Among those, terms
//! that hold no interchangeable constant at all lead, since they usually state the goal. Then come
//! the terms of the newest value, so that the narrowed terms form a chain `f(c1)`, `f(c2)`, ... in
//! which each choice bears on the next.

use std::cmp::Reverse;

use smallvec::{SmallVec, smallvec};

use super::Symmetry;
use super::domain::Domain;
use super::normal::NormalForm;
use crate::limits::UnknownReason;
use crate::meter::Meter;
use crate::terms::{TermId, Terms};

/// A term that is larger as a tree is not worth narrowing.
const LARGEST_TERM: usize = 64;
/// A term leads only if it occurs this often outside the clause that gives its domain.
const FEWEST_USES_TO_LEAD: usize = 2;

type Constants = SmallVec<[TermId; 4]>;

struct Candidate {
    term: TermId,
    uses: usize,
    leads: bool,
    /// The interchangeable constants that it holds and that are not used up yet.
    needs: Constants,
    /// How many values were in use once the last of its own was.
    newest: usize,
}

impl Candidate {
    /// The least is the best.
    fn rank(&self) -> impl Ord {
        (self.needs.len(), Reverse((self.leads, self.newest, self.uses)), self.term)
    }
}

/// The different constants in a term, unless it is large.
pub(super) fn constants_in(terms: &Terms, root: TermId) -> Option<Constants> {
    let (mut open, mut found): (Constants, Constants) = (smallvec![root], Constants::new());
    for _ in 0..=LARGEST_TERM {
        let Some(term) = open.pop() else { return Some(found) };
        open.extend(terms.arguments(term).iter().rev().copied());
        if terms.arguments(term).is_empty() && !found.contains(&term) {
            found.push(term);
        }
    }
    None
}

fn candidates(
    terms: &Terms,
    form: &NormalForm,
    domain: &Domain,
    free: &[TermId],
) -> Vec<Candidate> {
    let candidate = |&term: &TermId| {
        let mut needs = constants_in(terms, term)?;
        needs.retain(|constant| free.binary_search(constant).is_ok());
        let uses = form.uses(term);
        let leads = needs.is_empty() && uses >= domain.values.len() + FEWEST_USES_TO_LEAD;
        Some(Candidate { term, uses, leads, needs, newest: 0 })
    };
    domain.terms.iter().filter_map(candidate).collect()
}

/// Narrows terms of the domain while that rules out a value. `free` ascends, and holds those of
/// the domain's values that are interchangeable.
pub(super) fn narrow(
    terms: &Terms,
    form: &NormalForm,
    domain: &Domain,
    mut free: Vec<TermId>,
    meter: &mut Meter,
) -> Result<Symmetry, UnknownReason> {
    let mut candidates = candidates(terms, form, domain, &free);
    let mut values = domain.values.clone();
    values.retain(|value| free.binary_search(value).is_err());
    let (fixed, mut narrowed) = (values.len(), Vec::new());
    while let Some(best) = (0..candidates.len()).min_by_key(|&at| candidates[at].rank()) {
        meter.tick(candidates.len() + free.len());
        meter.poll()?;
        let Candidate { term, mut needs, .. } = candidates.swap_remove(best);
        free.retain(|constant| !needs.contains(constant));
        if free.len() < 2 {
            values.extend(needs);
            break;
        }
        needs.push(free.remove(0));
        for value in needs {
            values.push(value);
            use_up(&mut candidates, value, values.len());
        }
        narrowed.push((term, values.len()));
    }
    values.extend(free);
    Ok(Symmetry { values, fixed, narrowed })
}

fn use_up(candidates: &mut [Candidate], value: TermId, count: usize) {
    for candidate in candidates.iter_mut().filter(|candidate| candidate.needs.contains(&value)) {
        candidate.needs.retain(|constant| *constant != value);
        candidate.newest = count;
    }
}
