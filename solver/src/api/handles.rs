//! The handles that users hold, and how a stale or foreign one is recognised.
//!
//! Each level has a stamp that no other level of any solver has, short of a 64-bit collision.
//! A handle carries the stamp of the level that owns its id, and is valid while that level is open.

use std::hash::{BuildHasher, RandomState};

use crate::error::Error;
use crate::index::Id;
use crate::terms::{SortId, SymbolId, TermId, Terms};

/// A sort of one [`Solver`](super::Solver). It lasts until the level that first made it is popped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sort {
    id: SortId,
    stamp: u64,
}

impl Sort {
    /// `Bool`, in every solver.
    pub const BOOL: Self = Self { id: SortId::BOOL, stamp: 0 };
    /// `Int`, in every solver.
    pub const INT: Self = Self { id: SortId::INT, stamp: 0 };
    /// `Real`, in every solver.
    pub const REAL: Self = Self { id: SortId::REAL, stamp: 0 };
}

/// A term of one [`Solver`](super::Solver). It lasts until the level that first made it is popped.
/// Terms that are built alike are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    id: TermId,
    stamp: u64,
}

/// A declared function of one [`Solver`](super::Solver). It lasts until its level is popped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Function {
    id: SymbolId,
    stamp: u64,
}

struct Level {
    serial: u64,
    first_term: usize,
    first_sort: usize,
}

pub(super) struct Handles {
    /// A level's stamp is its serial number, mixed with this.
    identity: u64,
    opened: u64,
    levels: Vec<Level>,
}

impl Handles {
    pub fn new() -> Self {
        let identity = RandomState::new().hash_one(0u8);
        Self {
            identity,
            opened: 0,
            levels: vec![Level { serial: 0, first_term: 0, first_sort: 0 }],
        }
    }

    pub fn push(&mut self, terms: &Terms) {
        self.opened += 1;
        let (first_term, first_sort) = (terms.len(), terms.sorts.len());
        self.levels.push(Level { serial: self.opened, first_term, first_sort });
    }

    pub fn pop(&mut self) {
        self.levels.pop();
    }

    /// The stamp of the innermost level for which `holds` is true.
    fn stamp(&self, holds: impl Fn(&Level) -> bool) -> u64 {
        self.levels[self.levels.partition_point(holds) - 1].serial ^ self.identity
    }

    fn admit<I>(&self, id: I, stamp: u64) -> Result<I, Error> {
        let found =
            self.levels.binary_search_by_key(&(stamp ^ self.identity), |level| level.serial);
        found.map(|_| id).map_err(|_| Error::StaleHandle)
    }

    pub fn term(&self, id: TermId) -> Term {
        Term { id, stamp: self.stamp(|level| level.first_term <= id.index()) }
    }

    pub fn sort(&self, id: SortId) -> Sort {
        let universal = id <= SortId::REAL;
        Sort { id, stamp: if universal { 0 } else { self.stamp(|l| l.first_sort <= id.index()) } }
    }

    /// For a symbol that has just been declared.
    pub fn function(&self, id: SymbolId) -> Function {
        Function { id, stamp: self.stamp(|_| true) }
    }

    pub fn term_id(&self, term: Term) -> Result<TermId, Error> {
        self.admit(term.id, term.stamp)
    }

    pub fn term_ids(&self, terms: &[Term]) -> Result<Vec<TermId>, Error> {
        terms.iter().map(|&term| self.term_id(term)).collect()
    }

    pub fn sort_id(&self, sort: Sort) -> Result<SortId, Error> {
        if sort.id <= SortId::REAL { Ok(sort.id) } else { self.admit(sort.id, sort.stamp) }
    }

    pub fn symbol_id(&self, function: Function) -> Result<SymbolId, Error> {
        self.admit(function.id, function.stamp)
    }
}
