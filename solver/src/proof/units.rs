//! Mirrors the checker's root units, to notice when two of them clash.
//!
//! The solver of a preprocessed formula leaves units with the checker that no later search knows.
//! If one derives the opposite, the checker keeps the older value, and steps that rely on the newer
//! would fail. But the clash gives the empty clause, from which every later resolvent follows.

use super::Slot;
use crate::terms::TermLit;

#[derive(Default)]
pub(super) struct Units {
    /// Indexed by literal.
    is_unit: Vec<bool>,
    order: Vec<TermLit>,
    /// The empty clause, once two units have clashed.
    pub refutation: Option<Slot>,
    /// The length of `order`, and the refutation, at each push.
    levels: Vec<(usize, Option<Slot>)>,
}

impl Units {
    /// Takes note of a clause that was just written. Returns whether it is the first to clash.
    #[inline]
    pub fn clashes(&mut self, mut clause: impl Iterator<Item = TermLit>) -> bool {
        let Some(unit) = clause.next().filter(|&first| clause.all(|other| other == first)) else {
            return false;
        };
        let index = unit.0 as usize;
        if self.is_unit.len() <= index | 1 {
            self.is_unit.resize(index + 1024, false);
        }
        let clashes = self.is_unit[(!unit).0 as usize];
        if !clashes && !std::mem::replace(&mut self.is_unit[index], true) {
            self.order.push(unit);
        }
        clashes && self.refutation.is_none()
    }

    pub fn push(&mut self) {
        self.levels.push((self.order.len(), self.refutation));
    }

    /// Returns the slot of a refutation that dies with the level.
    pub fn pop(&mut self) -> Option<Slot> {
        let (len, outer) = self.levels.pop()?;
        self.order.drain(len..).for_each(|unit| self.is_unit[unit.0 as usize] = false);
        std::mem::replace(&mut self.refutation, outer).filter(|_| outer.is_none())
    }
}
