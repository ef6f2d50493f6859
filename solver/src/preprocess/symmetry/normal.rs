//! The problem up to the argument order of `and`, `or`, `=` and `distinct`, and up to grouping and
//! repetition within `and` and `or`. The checker tests invariance on the same form.
//!
//! Nodes are hash-consed and follow their arguments. The last is the conjunction of all formulas.

use std::cmp::Reverse;
use std::hash::{BuildHasher, Hash};
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::index::{Id, IndexVec, define_index};
use crate::limits::UnknownReason;
use crate::meter::Meter;
use crate::terms::{Head, Operator, SortId, TermId, Terms};

/// Flattening shared junctions can take quadratic time. It is given up after this many visits for
/// each argument in the problem, which also keeps the checker's work linear.
const MOST_VISITS_PER_ARGUMENT: usize = 32;

define_index!(NodeId);

const NO_NODE: NodeId = NodeId(u32::MAX);

/// The sort tells constant arrays apart.
type Label = (Head, SortId);

const CONJUNCTION: Label = (Head::Builtin(Operator::And), SortId::BOOL);

struct Node {
    label: Label,
    arguments: Range<u32>,
    hash: u64,
    /// How many nodes have it as an argument.
    uses: u32,
}

#[derive(Default)]
pub(super) struct NormalForm {
    nodes: IndexVec<NodeId, Node>,
    arguments: Vec<NodeId>,
    unique: HashTable<NodeId>,
    node_of: IndexVec<TermId, NodeId>,
}

fn is_junction(head: Head) -> bool {
    matches!(head, Head::Builtin(Operator::And | Operator::Or))
}

fn is_commutative(head: Head) -> bool {
    is_junction(head) || matches!(head, Head::Builtin(Operator::Equal | Operator::Distinct))
}

fn hash_of(key: impl Hash) -> u64 {
    FxBuildHasher.hash_one(key)
}

/// A hash that is fit to be summed with others: it is far from linear in its inputs.
fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a ^ 0x9E37_79B9_7F4A_7C15) * u128::from(b ^ 0xBF58_476D_1CE4_E5B9);
    (product >> 64) as u64 ^ product as u64
}

/// The terms that get a node, parents first, each with its operands once junctions are flattened.
#[derive(Default)]
struct Flattening {
    parents: Vec<(TermId, Range<usize>)>,
    operands: Vec<TermId>,
    is_needed: Vec<bool>,
    /// For each term, the last junction whose flattening met it, counted from 1.
    met_by: Vec<u32>,
    junctions: u32,
    open: Vec<TermId>,
    visits: usize,
}

impl Flattening {
    fn add_operands(&mut self, terms: &Terms, head: Head, arguments: &[TermId]) -> Range<usize> {
        let start = self.operands.len();
        if is_junction(head) {
            self.flatten(terms, head, arguments);
        } else {
            self.operands.extend(arguments);
        }
        self.operands[start..].iter().for_each(|operand| self.is_needed[operand.index()] = true);
        start..self.operands.len()
    }

    fn flatten(&mut self, terms: &Terms, head: Head, arguments: &[TermId]) {
        self.junctions += 1;
        self.open.extend(arguments);
        while let Some(term) = self.open.pop() {
            self.visits += 1;
            if std::mem::replace(&mut self.met_by[term.index()], self.junctions) == self.junctions {
                continue;
            }
            if terms.head(term) == head {
                self.open.extend(terms.arguments(term));
            } else {
                self.operands.push(term);
            }
        }
    }
}

impl NormalForm {
    /// The form of the conjunction of `formulas`, unless that is far larger than they are.
    pub fn new(
        terms: &Terms,
        formulas: &[TermId],
        meter: &mut Meter,
    ) -> Result<Option<Self>, UnknownReason> {
        let ids = || (0..terms.len()).map(TermId::from_index);
        let size = formulas.len() + ids().map(|term| terms.arguments(term).len()).sum::<usize>();
        meter.tick(terms.len());
        let (is_needed, met_by) = (vec![false; terms.len()], vec![0; terms.len()]);
        let mut flat = Flattening { is_needed, met_by, ..Flattening::default() };
        let conjuncts = flat.add_operands(terms, CONJUNCTION.0, formulas);
        for term in ids().rev() {
            if flat.is_needed[term.index()] {
                let before = flat.visits;
                let operands = flat.add_operands(terms, terms.head(term), terms.arguments(term));
                flat.parents.push((term, operands));
                meter.tick(flat.visits - before);
                meter.poll()?;
            }
            if flat.visits > MOST_VISITS_PER_ARGUMENT * size {
                return Ok(None);
            }
        }
        let mut form = Self { node_of: vec![NO_NODE; terms.len()].into(), ..Self::default() };
        form.unique = HashTable::with_capacity(flat.parents.len() + 1);
        let mut scratch = Vec::new();
        for (term, operands) in flat.parents.into_iter().rev() {
            meter.tick(2 + operands.len());
            meter.poll()?;
            let label = (terms.head(term), terms.sort(term));
            form.node_of[term] = form.intern(label, &flat.operands[operands], &mut scratch);
        }
        form.intern(CONJUNCTION, &flat.operands[conjuncts], &mut scratch);
        Ok(Some(form))
    }

    fn intern(&mut self, label: Label, operands: &[TermId], arguments: &mut Vec<NodeId>) -> NodeId {
        arguments.clear();
        arguments.extend(operands.iter().map(|&operand| self.node_of[operand]));
        if is_commutative(label.0) {
            arguments.sort_unstable();
        }
        if is_junction(label.0) {
            arguments.dedup();
        }
        let hash = hash_of((label, &arguments));
        if let Some(node) = self.find(hash, label, arguments) {
            return node;
        }
        arguments.iter().for_each(|&argument| self.nodes[argument].uses += 1);
        let start = self.arguments.len() as u32;
        self.arguments.extend_from_slice(arguments);
        let arguments = start..self.arguments.len() as u32;
        let node = self.nodes.push(Node { label, arguments, hash, uses: 0 });
        self.unique.insert_unique(hash, node, |&other| self.nodes[other].hash);
        node
    }

    fn find(&self, hash: u64, label: Label, arguments: &[NodeId]) -> Option<NodeId> {
        let same =
            |&node: &NodeId| self.nodes[node].label == label && self.arguments(node) == arguments;
        self.unique.find(hash, same).copied()
    }

    fn arguments(&self, node: NodeId) -> &[NodeId] {
        let Range { start, end } = self.nodes[node].arguments;
        &self.arguments[start as usize..end as usize]
    }

    /// In how many places a term of the problem occurs.
    pub fn uses(&self, term: TermId) -> usize {
        self.nodes[self.node_of[term]].uses as usize
    }

    /// Groups of two or more of the constants that occur in the same kinds of places, the largest
    /// first. Interchangeable constants are always in one group.
    pub fn lookalikes(
        &self,
        constants: &[TermId],
        meter: &mut Meter,
    ) -> Result<Vec<Vec<TermId>>, UnknownReason> {
        meter.tick(2 * self.arguments.len());
        meter.poll()?;
        let places = self.places(&self.shapes(constants));
        let place = |&constant: &TermId| places[self.node_of[constant]];
        let mut constants = constants.to_vec();
        constants.sort_by_key(place);
        let groups = constants.chunk_by(|a, b| place(a) == place(b));
        let mut groups: Vec<_> = groups.filter(|group| group.len() > 1).map(Vec::from).collect();
        groups.sort_by_key(|group| (Reverse(group.len()), group[0]));
        Ok(groups)
    }

    /// The arguments of a node, each with a number for its position where that matters.
    fn roles(&self, node: NodeId) -> impl Iterator<Item = (NodeId, u64)> {
        let step = u64::from(!is_commutative(self.nodes[node].label.0));
        self.arguments(node).iter().zip(0..).map(move |(&argument, at)| (argument, at * step))
    }

    /// A hash of each node that does not tell the constants apart.
    fn shapes(&self, constants: &[TermId]) -> IndexVec<NodeId, u64> {
        let labels: Vec<u64> = self.nodes.iter().map(|node| hash_of(node.label)).collect();
        let mut shapes: IndexVec<NodeId, u64> = labels.into();
        constants.iter().for_each(|&constant| shapes[self.node_of[constant]] = 0);
        for node in self.nodes.indices() {
            let parts = self.roles(node).map(|(argument, role)| mix(shapes[argument], role));
            shapes[node] = mix(shapes[node], parts.fold(0, u64::wrapping_add));
        }
        shapes
    }

    /// For each node, a hash of the shapes along all paths to it.
    fn places(&self, shapes: &IndexVec<NodeId, u64>) -> IndexVec<NodeId, u64> {
        let mut places: IndexVec<NodeId, u64> = vec![0; self.nodes.len()].into();
        for node in self.nodes.indices().rev() {
            let context = mix(places[node], shapes[node]);
            for (argument, role) in self.roles(node) {
                places[argument] = places[argument].wrapping_add(mix(context, role));
            }
        }
        places
    }

    /// Whether no permutation of the constants changes the form. One swap and one rotation
    /// generate them all.
    pub fn is_invariant(
        &self,
        constants: &[TermId],
        meter: &mut Meter,
    ) -> Result<bool, UnknownReason> {
        Ok(self.survives_rotation(&constants[..2], meter)?
            && (constants.len() == 2 || self.survives_rotation(constants, meter)?))
    }

    /// Every node is part of the last, so the image of each must be a node too.
    fn survives_rotation(
        &self,
        cycle: &[TermId],
        meter: &mut Meter,
    ) -> Result<bool, UnknownReason> {
        let mut images: IndexVec<NodeId, NodeId> = self.nodes.indices().collect::<Vec<_>>().into();
        for (&from, &to) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
            images[self.node_of[from]] = self.node_of[to];
        }
        let mut arguments = Vec::new();
        for node in self.nodes.indices() {
            arguments.clear();
            arguments.extend(self.arguments(node).iter().map(|&argument| images[argument]));
            meter.tick(1 + arguments.len());
            meter.poll()?;
            if arguments == self.arguments(node) {
                continue;
            }
            let label = self.nodes[node].label;
            if is_commutative(label.0) {
                arguments.sort_unstable();
            }
            match self.find(hash_of((label, &arguments)), label, &arguments) {
                Some(image) => images[node] = image,
                None => return Ok(false),
            }
        }
        Ok(self.nodes.indices().next_back().is_some_and(|root| images[root] == root))
    }
}
