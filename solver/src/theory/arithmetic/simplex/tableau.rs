//! A sparse tableau with integer rows.
//!
//! A row says `scale * basic = sum of coefficient * variable`, over non-basic variables, with a
//! positive scale and no factor common to all its numbers. One common denominator for a row means
//! that pivoting needs no gcd for each entry. Rows and columns point at each other's entries, so
//! that either can be walked, and an entry removed, without searching.

use crate::index::{IndexVec, define_index};
use crate::number::{Integer, Rational};
use crate::theory::arithmetic::store::{Form, Variable};

define_index!(RowId);

const ABSENT: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub variable: Variable,
    /// Its place in the variable's column.
    place: u32,
    pub coefficient: Integer,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    pub basic: Variable,
    pub scale: Integer,
    pub entries: Vec<Entry>,
}

impl Row {
    /// How much the basic variable changes for each unit of an entry's variable.
    #[inline]
    pub fn rate(&self, entry: &Entry) -> Rational {
        Rational::new(&entry.coefficient, &self.scale)
    }

    fn reduce(&mut self) {
        let mut factor = self.scale.clone();
        for entry in &self.entries {
            if factor.is_one() {
                return;
            }
            factor = factor.gcd(&entry.coefficient);
        }
        if !factor.is_one() {
            self.scale = self.scale.divide_exactly(&factor);
            for entry in &mut self.entries {
                entry.coefficient = entry.coefficient.divide_exactly(&factor);
            }
        }
    }
}

/// An entry of a row, as its column lists it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    pub row: RowId,
    pub place: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Tableau {
    pub rows: IndexVec<RowId, Row>,
    pub columns: IndexVec<Variable, Vec<Cell>>,
    free_rows: Vec<RowId>,
    /// During a pivot, a copy of the pivot row.
    source: Row,
    /// During a pivot, each variable's place in the pivot row.
    places: IndexVec<Variable, u32>,
    /// During a pivot, the entries of the pivot row that the row being updated has too.
    is_matched: Vec<bool>,
    cancelled: Vec<u32>,
}

impl Tableau {
    pub fn add_variable(&mut self) {
        self.columns.push(Vec::new());
        self.places.push(ABSENT);
    }

    /// Adds the row `basic = form`, with the rows that `row_of` names in place of their variables.
    pub fn add_row(
        &mut self,
        basic: Variable,
        form: &Form,
        row_of: impl Fn(Variable) -> Option<RowId>,
    ) -> RowId {
        let id = self.free_rows.pop().unwrap_or_else(|| self.rows.push(Row::default()));
        let mut row = std::mem::take(&mut self.rows[id]);
        let scales =
            form.iter().filter_map(|term| row_of(term.0)).map(|source| &self.rows[source].scale);
        (row.basic, row.scale) =
            (basic, scales.fold(Integer::ONE, |common, scale| common.lcm(scale)));
        let mut add = |variable: Variable, coefficient: Integer| match self.places[variable] {
            ABSENT => {
                self.places[variable] = row.entries.len() as u32;
                row.entries.push(Entry { variable, place: ABSENT, coefficient });
            }
            place => {
                let sum = &mut row.entries[place as usize].coefficient;
                *sum = &*sum + &coefficient;
            }
        };
        for (leaf, coefficient) in form {
            let Some(source) = row_of(*leaf).map(|source| &self.rows[source]) else {
                add(*leaf, coefficient * &row.scale);
                continue;
            };
            let factor = coefficient * &row.scale.divide_exactly(&source.scale);
            source
                .entries
                .iter()
                .for_each(|entry| add(entry.variable, &factor * &entry.coefficient));
        }
        row.entries.retain(|entry| {
            self.places[entry.variable] = ABSENT;
            !entry.coefficient.is_zero()
        });
        for (place, entry) in row.entries.iter_mut().enumerate() {
            entry.place = self.columns[entry.variable].len() as u32;
            self.columns[entry.variable].push(Cell { row: id, place: place as u32 });
        }
        row.reduce();
        self.rows[id] = row;
        id
    }

    pub fn remove_row(&mut self, id: RowId) {
        let mut entries = std::mem::take(&mut self.rows[id].entries);
        entries.drain(..).for_each(|entry| self.remove_cell(&entry));
        self.rows[id].entries = entries;
        self.free_rows.push(id);
    }

    #[inline]
    fn append(&mut self, id: RowId, row: &mut Row, variable: Variable, coefficient: Integer) {
        let column = &mut self.columns[variable];
        column.push(Cell { row: id, place: row.entries.len() as u32 });
        row.entries.push(Entry { variable, place: column.len() as u32 - 1, coefficient });
    }

    /// Takes an entry out of its column. No other cell of that column may be in a row that is lent.
    #[inline]
    fn remove_cell(&mut self, entry: &Entry) {
        let column = &mut self.columns[entry.variable];
        column.swap_remove(entry.place as usize);
        if let Some(moved) = column.get(entry.place as usize) {
            self.rows[moved.row].entries[moved.place as usize].place = entry.place;
        }
    }

    #[inline]
    fn remove_from_row(&mut self, row: &mut Row, place: u32) -> Entry {
        let entry = row.entries.swap_remove(place as usize);
        if let Some(moved) = row.entries.get(place as usize) {
            self.columns[moved.variable][moved.place as usize].place = place;
        }
        entry
    }

    /// Makes the variable at `place` basic in its row, and eliminates it from all others.
    /// Returns the work done.
    pub fn pivot(&mut self, id: RowId, place: usize) -> usize {
        let mut row = std::mem::take(&mut self.rows[id]);
        let entering = self.remove_from_row(&mut row, place as u32);
        let mut column = std::mem::take(&mut self.columns[entering.variable]);
        let (leaving, scale) = (row.basic, -&row.scale);
        self.append(id, &mut row, leaving, scale);
        (row.basic, row.scale) = (entering.variable, entering.coefficient.abs());
        if entering.coefficient.is_positive() {
            row.entries.iter_mut().for_each(|entry| entry.coefficient = -&entry.coefficient);
        }
        for (place, entry) in row.entries.iter().enumerate() {
            self.places[entry.variable] = place as u32;
        }
        self.is_matched.resize(row.entries.len(), false);
        // Removing cells moves others, the pivot row's among them, so it must be in place.
        let mut source = std::mem::take(&mut self.source);
        source.entries.clone_from(&row.entries);
        source.scale.clone_from(&row.scale);
        self.rows[id] = row;
        let work = column
            .drain(..)
            .filter(|cell| cell.row != id)
            .map(|cell| self.eliminate(cell, &source))
            .sum();
        for entry in &source.entries {
            self.places[entry.variable] = ABSENT;
        }
        (self.columns[entering.variable], self.source) = (column, source);
        work
    }

    /// Replaces the variable of `cell` by its definition, which is `source`.
    #[inline]
    fn eliminate(&mut self, cell: Cell, source: &Row) -> usize {
        let mut row = std::mem::take(&mut self.rows[cell.row]);
        let mut factor = self.remove_from_row(&mut row, cell.place).coefficient;
        if !source.scale.is_one() {
            let common = factor.gcd(&source.scale);
            factor = factor.divide_exactly(&common);
            let stretch = source.scale.divide_exactly(&common);
            if !stretch.is_one() {
                row.scale = &row.scale * &stretch;
                row.entries
                    .iter_mut()
                    .for_each(|entry| entry.coefficient = &entry.coefficient * &stretch);
            }
        }
        for (place, entry) in row.entries.iter_mut().enumerate() {
            let source_place = self.places[entry.variable] as usize;
            if let Some(addend) = source.entries.get(source_place) {
                self.is_matched[source_place] = true;
                entry.coefficient = &entry.coefficient + &(&factor * &addend.coefficient);
                if entry.coefficient.is_zero() {
                    self.cancelled.push(place as u32);
                }
            }
        }
        while let Some(place) = self.cancelled.pop() {
            let entry = self.remove_from_row(&mut row, place);
            self.remove_cell(&entry);
        }
        for (place, addend) in source.entries.iter().enumerate() {
            if !std::mem::take(&mut self.is_matched[place]) {
                self.append(cell.row, &mut row, addend.variable, &factor * &addend.coefficient);
            }
        }
        row.reduce();
        let work = (row.entries.len() + source.entries.len()) * (1 + row.scale.bits() / 32);
        self.rows[cell.row] = row;
        work
    }
}
