//! Copies the nodes and atoms to the solver of a preprocessed formula.

use super::{Equality, Item, NodeId};
use crate::options::Options;
use crate::search::{Lit, Var};

impl Equality {
    /// The variables that mean something to this theory.
    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.items.iter().filter_map(|item| match *item {
            Item::Node(node) => self.nodes[node].literal.map(Lit::var),
            Item::Atom(var) => Some(var),
            Item::Distinct(sort, bit) => self.distincts[&sort][bit as usize].literal.map(Lit::var),
        })
    }

    /// The same nodes under the same numbers, with other literals and with nothing assigned.
    pub fn renamed(&self, options: &Options, rename: impl Fn(Lit) -> Lit) -> Self {
        let mut copy = Self::new(options);
        for item in &self.items {
            match *item {
                Item::Node(NodeId::TRUE | NodeId::FALSE) => {}
                Item::Node(node) => {
                    let (function, node) = (self.applications[node].function, &self.nodes[node]);
                    let literal = node.literal.map(&rename);
                    copy.add_node(node.term, node.sort, function, &node.arguments, literal);
                }
                Item::Atom(var) => {
                    let sides = self.meanings[var].sides.expect("an atom has sides");
                    copy.add_atom(rename(var.positive()).var(), sides);
                }
                Item::Distinct(sort, bit) => {
                    let distinct = &self.distincts[&sort][bit as usize];
                    copy.add_distinct(distinct.literal.map(&rename), distinct.arguments.clone());
                }
            }
        }
        copy
    }
}
