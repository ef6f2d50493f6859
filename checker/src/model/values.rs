//! The values of a model, hash-consed so that two are equal if and only if their ids are.
//!
//! That needs one spelling for each array. Its default is the element that it has most often, the
//! one with the least id on a tie; its entries are the other points, in the order of their ids.
//! Over an infinite index sort the default never changes. Over a finite one it may.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::collections::{Id, Table, id};
use crate::number::Number;
use crate::terms::{SortHead, SortId, Sorts};

id!(ValueId, "A value.");

impl ValueId {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    pub fn of(truth: bool) -> Self {
        Self(truth.into())
    }
}

/// An index of an array, and the element there.
pub type Entry = (ValueId, ValueId);

#[derive(PartialEq, Eq, Hash)]
pub enum Value {
    Bool(bool),
    Number(Number),
    Element {
        sort: SortId,
        index: u32,
    },
    /// Its entries are its arguments in the table.
    Array {
        sort: SortId,
        default: ValueId,
    },
}

/// The size of a sort that is infinite, or too large for any array to list half of it.
const HUGE: u64 = u64::MAX;

pub struct Values<'a> {
    sorts: &'a Sorts,
    table: Table<ValueId, Value, Entry>,
    /// For each sort, how many values it has, and the first of them.
    sizes: Vec<u64>,
    firsts: Vec<ValueId>,
    /// All the values of the small sorts for which they were needed.
    listed: FxHashMap<SortId, Vec<ValueId>>,
}

impl<'a> Values<'a> {
    /// `domains` has the sizes of declared sorts, which are not zero. Any other has one element.
    pub fn new(sorts: &'a Sorts, domains: &FxHashMap<SortId, u32>) -> Self {
        let (table, listed) = Default::default();
        let mut values = Self { sorts, table, sizes: Vec::new(), firsts: Vec::new(), listed };
        values.intern(Value::Bool(false));
        values.intern(Value::Bool(true));
        for sort in (0..sorts.len()).map(SortId::new) {
            let (size, first) = match (sorts.head(sort), sorts.as_array(sort)) {
                (_, Some((index, element))) => {
                    let exponent = u32::try_from(values.size(index)).unwrap_or(u32::MAX);
                    let size = values.size(element).saturating_pow(exponent);
                    (size, Value::Array { sort, default: values.first(element) })
                }
                (SortHead::Bool, _) => (2, Value::Bool(false)),
                (SortHead::Int | SortHead::Real, _) => (HUGE, Value::Number(Number::ZERO)),
                _ => (
                    domains.get(&sort).map_or(1, |&size| size.into()),
                    Value::Element { sort, index: 0 },
                ),
            };
            let first = values.intern(first);
            values.sizes.push(size);
            values.firsts.push(first);
        }
        values
    }

    pub fn size(&self, sort: SortId) -> u64 {
        self.sizes[sort.index()]
    }

    pub fn first(&self, sort: SortId) -> ValueId {
        self.firsts[sort.index()]
    }

    /// The id of a value that has no entries.
    pub fn intern(&mut self, value: Value) -> ValueId {
        self.table.intern(value, &[])
    }

    pub fn has_sort(&self, value: ValueId, wanted: SortId) -> bool {
        match self.table.head(value) {
            Value::Bool(_) => wanted == SortId::BOOL,
            Value::Number(n) => wanted == SortId::REAL || (wanted == SortId::INT && n.is_integer()),
            Value::Element { sort, .. } | Value::Array { sort, .. } => *sort == wanted,
        }
    }

    pub fn number(&self, value: ValueId) -> Option<&Number> {
        match self.table.head(value) {
            Value::Number(number) => Some(number),
            _ => None,
        }
    }

    pub fn select(&self, array: ValueId, index: ValueId) -> Option<ValueId> {
        let Value::Array { default, .. } = *self.table.head(array) else { return None };
        Some(element_at(self.table.arguments(array), index).unwrap_or(default))
    }

    pub fn store(&mut self, array: ValueId, index: ValueId, element: ValueId) -> Option<ValueId> {
        let Value::Array { sort, default } = *self.table.head(array) else { return None };
        let mut entries = self.table.arguments(array).to_vec();
        match entries.binary_search_by_key(&index, |entry| entry.0) {
            Ok(position) => entries[position].1 = element,
            Err(position) => entries.insert(position, (index, element)),
        }
        Some(self.array(sort, default, entries))
    }

    /// The array of `sort` with these entries, which are well-sorted and in the order of their
    /// different indices.
    pub fn array(
        &mut self,
        sort: SortId,
        mut default: ValueId,
        mut entries: Vec<Entry>,
    ) -> ValueId {
        let index_sort = self.sorts.arguments(sort)[0];
        // Otherwise the default fills more than half of the array, so it is the most frequent.
        if self.size(index_sort) <= 2 * entries.len() as u64 {
            let at = |&index: &ValueId| (index, element_at(&entries, index).unwrap_or(default));
            entries = self.list(index_sort).iter().map(at).collect();
            default = most_frequent(&entries).unwrap_or(default);
        }
        entries.retain(|entry| entry.1 != default);
        self.table.intern(Value::Array { sort, default }, &entries)
    }

    /// All the values of a small sort, in order.
    ///
    /// Its parts are no larger, unless it has just one value. They are listed first, so the calls
    /// that come back here through [`Self::array`] find their answers ready.
    fn list(&mut self, sort: SortId) -> &[ValueId] {
        let is_needed =
            |part| !self.listed.contains_key(&part) && self.size(part) <= self.size(sort);
        for part in self.sorts.descendants(sort, is_needed) {
            let mut all = match (self.sorts.head(part), self.sorts.as_array(part)) {
                _ if self.size(part) == 1 => vec![self.first(part)],
                (_, Some((index, element))) => self.list_arrays(part, index, element),
                (SortHead::Bool, _) => vec![ValueId::FALSE, ValueId::TRUE],
                _ => (0..self.size(part) as u32)
                    .map(|index| self.intern(Value::Element { sort: part, index }))
                    .collect(),
            };
            all.sort_unstable();
            self.listed.insert(part, all);
        }
        &self.listed[&sort]
    }

    fn list_arrays(&mut self, sort: SortId, index: SortId, element: SortId) -> Vec<ValueId> {
        let (indices, elements) = (self.listed[&index].clone(), self.listed[&element].clone());
        let mut arrays = Vec::new();
        // The digits of `code`, in the base of the number of elements, choose the elements.
        for mut code in 0..self.size(sort) as usize {
            let mut entries = Vec::new();
            for &index in &indices {
                entries.push((index, elements[code % elements.len()]));
                code /= elements.len();
            }
            arrays.push(self.array(sort, elements[0], entries));
        }
        arrays
    }
}

fn element_at(entries: &[Entry], index: ValueId) -> Option<ValueId> {
    let position = entries.binary_search_by_key(&index, |entry| entry.0).ok()?;
    Some(entries[position].1)
}

fn most_frequent(entries: &[Entry]) -> Option<ValueId> {
    let mut counts = BTreeMap::<ValueId, usize>::new();
    entries.iter().for_each(|entry| *counts.entry(entry.1).or_default() += 1);
    counts.into_iter().min_by_key(|&(element, count)| (Reverse(count), element)).map(|best| best.0)
}
