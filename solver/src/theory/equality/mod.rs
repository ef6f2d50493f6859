//! Equality with uninterpreted functions, by congruence closure.
//!
//! Every node points straight at its class's root, and the members of a class form a ring. A merge
//! walks the lighter class; an undo trail reverses it. Applications are found by their signature
//! (function and argument roots), and disequalities by their pair of roots, in [`StackTable`]s.
//!
//! Nodes and atoms may be added at any level and outlive it. Their effect on the classes does not,
//! so a backtrack puts them back in `unattached`, and they are attached again at the lower level.

mod copy;
mod explain;
mod lemmas;
mod merge;
mod table;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use self::explain::Explainer;
pub(crate) use self::lemmas::Shortcut;
use self::table::StackTable;
use crate::index::{Id, IndexVec, define_index};
use crate::options::Options;
use crate::search::{Lit, Var};
use crate::terms::{SortId, TermId};

define_index!(NodeId);

impl NodeId {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);
    const NONE: Self = Self(u32::MAX);
}

/// How many `distinct`s one sort can have natively: one for each bit of a class's mask.
const DISTINCTS_PER_SORT: usize = 64;

/// An equality atom or a disequality, seen from one of its two nodes.
#[derive(Clone, Copy, Debug)]
struct Link {
    other: NodeId,
    literal: Lit,
}

#[derive(Clone, Debug, Default)]
struct Node {
    term: TermId,
    sort: SortId,
    arguments: SmallVec<[NodeId; 4]>,
    /// For a Boolean node, the literal that has its value.
    literal: Option<Lit>,
    /// The applications that have this node as an argument.
    parents: SmallVec<[NodeId; 4]>,
    atoms: SmallVec<[Link; 2]>,
    /// The asserted disequalities that no other implied. Their literals are true.
    disequalities: Vec<Link>,
    /// True atoms whose sides were equal already; they shorten explanations.
    chords: Vec<Link>,
}

/// The part of a node that its signature needs.
#[derive(Clone, Copy, Debug)]
struct Application {
    /// Applications can be congruent only if this is equal.
    function: u32,
    /// The first argument and the last.
    ends: [NodeId; 2],
    has_more_arguments: bool,
    /// Whether it stands in the signature table for all that are congruent to it.
    has_signature: bool,
}

/// The part of a node that merges read most.
#[derive(Clone, Copy, Debug)]
struct Member {
    root: NodeId,
    next: NodeId,
    /// At a root: about how much work it is to walk the class.
    weight: u32,
    /// At a root: the `distinct`s of its sort that have an argument in the class.
    distincts: u64,
}

/// Why two nodes are joined in the proof forest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Edge {
    Literal(Lit),
    Congruence,
}

/// Two nodes that are known to differ, because `literal` is true.
#[derive(Clone, Copy, Debug, Default)]
struct Separation {
    nodes: [NodeId; 2],
    literal: Lit,
}

/// Why a literal was implied, or why there is a conflict.
#[derive(Clone, Copy, Debug)]
enum Evidence {
    Equal([NodeId; 2]),
    /// Each node equals its counterpart in the separation.
    Separated([NodeId; 2], Separation),
    /// The nodes equal different arguments of the `distinct` with this bit.
    Distinct([NodeId; 2], u32),
    /// The nodes of the separation are equal.
    Violated(Separation),
}

/// What a variable means to this theory.
#[derive(Clone, Debug)]
struct Meaning {
    /// The sides, if it is an equality.
    sides: Option<[NodeId; 2]>,
    /// The Boolean nodes that take their value from it.
    nodes: SmallVec<[NodeId; 1]>,
    evidence: Evidence,
}

/// Something that was added, in the order that a pop undoes.
#[derive(Clone, Copy, Debug)]
enum Item {
    Node(NodeId),
    Atom(Var),
    Distinct(SortId, u32),
}

#[derive(Clone, Copy, Debug)]
enum Undo {
    Attached(Item),
    Edge(NodeId, NodeId),
    Union { absorbed: NodeId },
    LostSignature(NodeId),
    Disequality([NodeId; 2]),
    Chord(NodeId),
    Marked(NodeId, u64),
}

#[derive(Clone, Copy, Debug)]
struct Level {
    undo: usize,
    signatures: usize,
    separations: usize,
}

struct Distinct {
    arguments: Vec<NodeId>,
    /// `None` if it was asserted as one disequality for each pair.
    literal: Option<Lit>,
}

pub(crate) struct Equality {
    nodes: IndexVec<NodeId, Node>,
    members: IndexVec<NodeId, Member>,
    applications: IndexVec<NodeId, Application>,
    node_of: IndexVec<TermId, NodeId>,
    meanings: IndexVec<Var, Meaning>,
    atom_of: FxHashMap<[NodeId; 2], Lit>,
    distincts: FxHashMap<SortId, Vec<Distinct>>,
    items: Vec<Item>,
    unattached: Vec<Item>,
    signatures: StackTable,
    /// From a pair of roots to a position in `separations`, which has one entry for each of its own.
    separated: StackTable,
    separations: Vec<Separation>,
    pending: Vec<([NodeId; 2], Edge)>,
    class: Vec<NodeId>,
    implied: Vec<(Lit, Evidence)>,
    undo: Vec<Undo>,
    levels: Vec<Level>,
    conflict: Evidence,
    explainer: Explainer,
}

fn ordered([a, b]: [NodeId; 2]) -> [NodeId; 2] {
    [a.min(b), a.max(b)]
}

impl Equality {
    pub fn new(options: &Options) -> Self {
        let mut equality = Self {
            nodes: IndexVec::default(),
            members: IndexVec::default(),
            applications: IndexVec::default(),
            node_of: IndexVec::default(),
            meanings: IndexVec::default(),
            atom_of: FxHashMap::default(),
            distincts: FxHashMap::default(),
            items: Vec::new(),
            unattached: Vec::new(),
            signatures: StackTable::new(),
            separated: StackTable::new(),
            separations: Vec::new(),
            pending: Vec::new(),
            class: Vec::new(),
            implied: Vec::new(),
            undo: Vec::new(),
            levels: Vec::new(),
            conflict: Evidence::Equal([NodeId::TRUE; 2]),
            explainer: Explainer::new(options),
        };
        for term in [TermId::TRUE, TermId::FALSE] {
            let node = equality.add_node(term, SortId::BOOL, 0, &[], None);
            // These two stay roots, so that a merge with them walks the literals to imply.
            equality.members[node].weight = u32::MAX / 2;
        }
        let nodes = [NodeId::TRUE, NodeId::FALSE];
        equality.record_separation(nodes, Separation { nodes, literal: Lit::TRUE });
        equality
    }

    pub fn node_of(&self, term: TermId) -> Option<NodeId> {
        self.node_of.get(term).copied().filter(|&node| node != NodeId::NONE)
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// All nodes, each after its arguments.
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        self.nodes.indices()
    }

    pub fn term(&self, node: NodeId) -> TermId {
        self.nodes[node].term
    }

    pub fn sort(&self, node: NodeId) -> SortId {
        self.nodes[node].sort
    }

    pub fn arguments(&self, node: NodeId) -> &[NodeId] {
        &self.nodes[node].arguments
    }

    #[inline]
    pub fn root(&self, node: NodeId) -> NodeId {
        self.members[node].root
    }

    /// The nodes that a true literal says differ from this one. Other false atoms follow from these.
    pub fn unequal_to(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.nodes[node].disequalities.iter().map(|link| link.other)
    }

    pub fn atom(&self, sides: [NodeId; 2]) -> Option<Lit> {
        self.atom_of.get(&ordered(sides)).copied()
    }

    /// Adds a term. It is an application if it has arguments; a Boolean one has a literal.
    pub fn add_node(
        &mut self,
        term: TermId,
        sort: SortId,
        function: u32,
        arguments: &[NodeId],
        literal: Option<Lit>,
    ) -> NodeId {
        let node = self.nodes.push(Node {
            term,
            sort,
            arguments: arguments.into(),
            literal,
            ..Node::default()
        });
        self.members.push(Member { root: node, next: node, weight: 1, distincts: 0 });
        let ends = [arguments.first(), arguments.last()].map(|end| end.copied().unwrap_or(node));
        self.applications.push(Application {
            function,
            ends,
            has_more_arguments: arguments.len() > 2,
            has_signature: false,
        });
        self.explainer.add_node();
        if self.node_of.len() <= term.index() {
            self.node_of.resize(term.index() + 1, NodeId::NONE);
        }
        self.node_of[term] = node;
        for &argument in arguments {
            self.nodes[argument].parents.push(node);
            self.add_weight(argument);
        }
        if let Some(literal) = literal {
            self.meaning_mut(literal.var()).nodes.push(node);
        }
        self.add_item(Item::Node(node));
        node
    }

    /// Makes a variable mean that two different nodes are equal.
    pub fn add_atom(&mut self, var: Var, sides: [NodeId; 2]) {
        let literal = var.positive();
        self.meaning_mut(var).sides = Some(sides);
        self.atom_of.entry(ordered(sides)).or_insert(literal);
        for (node, other) in [(sides[0], sides[1]), (sides[1], sides[0])] {
            self.nodes[node].atoms.push(Link { other, literal });
            self.add_weight(node);
        }
        self.add_item(Item::Atom(var));
    }

    pub fn has_room_for_distinct(&self, sort: SortId) -> bool {
        self.distincts.get(&sort).is_none_or(|distincts| distincts.len() < DISTINCTS_PER_SORT)
    }

    /// Adds a `distinct` over different nodes. Before this theory next runs, its literal must be true
    /// at the root; or, if it has none, the atom of each pair must be false there.
    pub fn add_distinct(&mut self, literal: Option<Lit>, arguments: Vec<NodeId>) {
        let sort = self.sort(arguments[0]);
        let distincts = self.distincts.entry(sort).or_default();
        distincts.push(Distinct { arguments, literal });
        let bit = distincts.len() as u32 - 1;
        self.add_item(Item::Distinct(sort, bit));
    }

    fn add_item(&mut self, item: Item) {
        self.items.push(item);
        self.unattached.push(item);
    }

    /// The weight of an absorbed node must not change, since undoing its merge subtracts it.
    fn add_weight(&mut self, node: NodeId) {
        let member = &mut self.members[node];
        member.weight += u32::from(member.root == node);
    }

    fn meaning_mut(&mut self, var: Var) -> &mut Meaning {
        if self.meanings.len() <= var.index() {
            let none = Meaning { sides: None, nodes: SmallVec::new(), evidence: self.conflict };
            self.meanings.resize(var.index() + 1, none);
        }
        &mut self.meanings[var]
    }

    /// A point that [`Self::truncate`] can return to.
    pub fn mark(&self) -> usize {
        self.items.len()
    }

    /// Removes all that was added since `mark`. The level that was opened then must be closed.
    pub fn truncate(&mut self, mark: usize) {
        for item in self.items.split_off(mark).into_iter().rev() {
            match item {
                Item::Node(_) => self.remove_last_node(),
                Item::Atom(var) => self.remove_atom(var),
                Item::Distinct(sort, _) => drop(self.distincts.get_mut(&sort).and_then(Vec::pop)),
            }
        }
        self.unattached.retain(|item| match *item {
            Item::Node(node) => node.index() < self.nodes.len(),
            Item::Atom(var) => self.meanings[var].sides.is_some(),
            Item::Distinct(sort, bit) => (bit as usize) < self.distincts[&sort].len(),
        });
        self.explainer.truncate(self.nodes.len());
    }

    fn remove_last_node(&mut self) {
        let Some(node) = self.nodes.pop() else { return };
        self.members.pop();
        self.applications.pop();
        self.node_of[node.term] = NodeId::NONE;
        for argument in node.arguments {
            self.nodes[argument].parents.pop();
        }
        if let Some(literal) = node.literal {
            self.meanings[literal.var()].nodes.pop();
        }
    }

    fn remove_atom(&mut self, var: Var) {
        let Some(sides) = self.meanings[var].sides.take() else { return };
        if self.atom(sides) == Some(var.positive()) {
            self.atom_of.remove(&ordered(sides));
        }
        for node in sides {
            self.nodes[node].atoms.pop();
        }
    }
}
