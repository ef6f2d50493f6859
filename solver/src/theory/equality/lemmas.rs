//! Finds the inferences that explanations repeat, and proposes each as a lemma with a new atom
//! (de Moura and Bjørner, "Model-based Theory Combination", on dynamic Ackermannisation).
//!
//! Clauses over the input's atoms alone can need exponentially many conflicts, as on chains of
//! diamonds. The new atoms let the search name the middle of an argument.

use rustc_hash::FxHashMap;

use super::{Equality, NodeId, ordered};
use crate::options::Options;

/// An inference that is worth a clause of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shortcut {
    /// Two applications are equal if their arguments are.
    Congruence([NodeId; 2]),
    /// The outer nodes are equal if each equals the middle one.
    Transitivity([NodeId; 3]),
}

/// The counts are forgotten when there are this many, so that only recent repeats add up.
const MOST_COUNTS: usize = 1 << 14;
const REPEATS: u32 = 16;

pub(super) struct Usage {
    counts: FxHashMap<Shortcut, u32>,
    due: Vec<Shortcut>,
    proposed: usize,
    /// How many more of each kind may be proposed.
    congruences_left: u32,
    transitivities_left: u32,
}

impl Usage {
    pub fn new(options: &Options) -> Self {
        Self {
            counts: FxHashMap::default(),
            due: Vec::new(),
            proposed: 0,
            congruences_left: options.ackermann_lemmas,
            transitivities_left: options.transitivity_lemmas,
        }
    }

    pub fn clear(&mut self) {
        self.counts = FxHashMap::default();
        self.due.clear();
        self.proposed = 0;
    }

    #[inline]
    pub fn count_congruence(&mut self, applications: [NodeId; 2]) {
        if self.congruences_left > 0 && self.count(Shortcut::Congruence(ordered(applications))) {
            self.congruences_left -= 1;
        }
    }

    #[inline]
    pub fn count_transitivity(&mut self, [first, middle, last]: [NodeId; 3]) {
        let [first, last] = ordered([first, last]);
        if self.transitivities_left > 0 && self.count(Shortcut::Transitivity([first, middle, last]))
        {
            self.transitivities_left -= 1;
        }
    }

    fn count(&mut self, shortcut: Shortcut) -> bool {
        if self.counts.len() >= MOST_COUNTS + self.proposed {
            self.counts.retain(|_, count| *count >= REPEATS);
        }
        let count = self.counts.entry(shortcut).or_default();
        *count = count.saturating_add(1);
        if *count == REPEATS {
            self.due.push(shortcut);
            self.proposed += 1;
        }
        *count == REPEATS
    }
}

impl Equality {
    pub fn take_shortcuts(&mut self) -> Vec<Shortcut> {
        std::mem::take(&mut self.explainer.usage.due)
    }
}
