//! Confines a long search to a box around the origin.
//!
//! Branching can run off for ever in one unbounded case of a problem, while another case has a small
//! solution. Inside a box every case is finite. The walls are only decisions, so the search learns
//! its way out of a box without a solution. Ever larger boxes alternate with free spells.

use crate::number::{Integer, Rational};
use crate::theory::arithmetic::{Store, Sum, Variable};

/// The refinements before the first box. Each box or free spell lasts half as long as all before it.
const FIRST_SPELL: u64 = 300;
const FIRST_RADIUS: i64 = 64;
const GROWTH: i64 = 16;

pub(super) struct Confinement {
    rounds: u64,
    next_change: u64,
    is_confined: bool,
    radius: Integer,
}

impl Default for Confinement {
    fn default() -> Self {
        Self {
            rounds: 0,
            next_change: FIRST_SPELL,
            is_confined: false,
            radius: FIRST_RADIUS.into(),
        }
    }
}

impl Confinement {
    /// Counts a refinement. If it is time for a change, returns the new walls, each as `sum <= 0`.
    pub fn take_due(&mut self, store: &Store) -> Option<Vec<Sum<Variable>>> {
        self.rounds += 1;
        if self.rounds < self.next_change {
            return None;
        }
        self.next_change += self.next_change / 2;
        self.is_confined = !self.is_confined;
        if !self.is_confined {
            self.radius = &self.radius * &GROWTH.into();
            return Some(Vec::new());
        }
        let is_integer_leaf = |&variable: &Variable| {
            store.definitions[variable].is_leaf() && store.definitions[variable].is_integer
        };
        let walls = |leaf: Variable| {
            [Rational::ONE, Rational::MINUS_ONE]
                .map(|sign| Sum { terms: vec![(leaf, sign)], constant: (&-&self.radius).into() })
        };
        Some(store.definitions.indices().filter(is_integer_leaf).flat_map(walls).collect())
    }
}
