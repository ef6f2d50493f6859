//! Finite maps between values, hash-consed so that two are equal if and only if their ids are.
//!
//! A map is a binary trie on the bits of its keys' ids, lowest first. A branch always holds two or
//! more entries, so each map has one shape. A changed map shares all but one path with the old one,
//! which keeps a long chain of `store`s cheap. Recursion is no deeper than the 32 bits of an id.

use super::values::ValueId;
use crate::collections::{Id, Table, id};

id!(NodeId, "A map that is not empty.");

pub type Map = Option<NodeId>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Entry(ValueId, ValueId),
    Branch([Map; 2]),
}

#[derive(Default)]
pub struct Maps(Table<NodeId, Node, ()>);

fn side(key: ValueId, depth: u32) -> usize {
    key.index() >> depth & 1
}

impl Maps {
    /// The value at `key`. A whole map has the `depth` 0.
    pub fn get(&self, map: Map, depth: u32, key: ValueId) -> Option<ValueId> {
        match *self.0.head(map?) {
            Node::Entry(other, value) => (other == key).then_some(value),
            Node::Branch(halves) => self.get(halves[side(key, depth)], depth + 1, key),
        }
    }

    /// The map that differs from `map` only in having this `value`, or none, at `key`.
    pub fn set(&mut self, map: Map, depth: u32, key: ValueId, value: Option<ValueId>) -> Map {
        let mut halves = [None; 2];
        match map.map(|node| *self.0.head(node)) {
            Some(Node::Branch(both)) => halves = both,
            Some(Node::Entry(other, _)) if other != key => halves[side(other, depth)] = map,
            _ => return value.map(|value| self.0.intern(Node::Entry(key, value), &[])),
        }
        halves[side(key, depth)] = self.set(halves[side(key, depth)], depth + 1, key, value);
        let is_entry = |node| matches!(self.0.head(node), Node::Entry(..));
        match halves {
            [None, Some(only)] | [Some(only), None] if is_entry(only) => Some(only),
            _ => Some(self.0.intern(Node::Branch(halves), &[])),
        }
    }
}
