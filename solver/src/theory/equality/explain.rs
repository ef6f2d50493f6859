//! Explains equalities from a proof forest (Nieuwenhuis and Oliveras, "Proof-Producing Congruence
//! Closure").
//!
//! Each class is a tree with one edge for each merge, so two nodes have one path, and later merges
//! do not change it. The smallest explanation is NP-complete to find (Fellner, Fontaine and
//! Woltzenlogel Paleo), so this one is greedy: it uses each edge once, and skips stretches of a path
//! wherever a true equality joins two of its nodes directly.

use super::lemmas::Usage;
use super::{Edge, Equality, Evidence, NodeId, Separation};
use crate::index::IndexVec;
use crate::options::Options;
use crate::search::{Lemma, Lit, Trail};
use crate::terms::SortId;

/// Transitivity along a path of at most this many nodes is not worth a lemma.
const SHORT_PATH: usize = 4;

#[derive(Clone, Copy, Debug)]
struct Branch {
    parent: NodeId,
    edge: Edge,
    /// Later edges have later times. A congruence rests only on earlier edges.
    time: u32,
}

#[derive(Clone, Copy, Debug, Default)]
struct Visit {
    /// The last path that the node was on, and its place there.
    path: u64,
    place: u32,
    /// The last lemma that used the edge to the node's parent.
    lemma: u64,
}

pub(super) struct Explainer {
    forest: IndexVec<NodeId, Branch>,
    visits: IndexVec<NodeId, Visit>,
    path_stamp: u64,
    lemma_stamp: u64,
    path: Vec<NodeId>,
    /// For each place on the path, the farthest place that a chord leads to from there.
    jumps: Vec<(usize, Lit)>,
    open: Vec<[NodeId; 2]>,
    congruences: Vec<(u32, [NodeId; 2])>,
    pub usage: Usage,
}

impl Explainer {
    pub fn new(options: &Options) -> Self {
        Self {
            forest: IndexVec::default(),
            visits: IndexVec::default(),
            path_stamp: 0,
            lemma_stamp: 0,
            path: Vec::new(),
            jumps: Vec::new(),
            open: Vec::new(),
            congruences: Vec::new(),
            usage: Usage::new(options),
        }
    }

    pub fn add_node(&mut self) {
        self.forest.push(Branch { parent: NodeId::NONE, edge: Edge::Congruence, time: 0 });
        self.visits.push(Visit::default());
    }

    pub fn truncate(&mut self, nodes: usize) {
        self.forest.truncate(nodes);
        self.visits.truncate(nodes);
        self.usage.clear();
    }

    /// Turns the first node's tree so that the node is its top, and hangs it under the second.
    #[inline]
    pub fn add_edge(&mut self, [mut node, parent]: [NodeId; 2], edge: Edge, time: u32) {
        let mut branch = Branch { parent, edge, time };
        while node != NodeId::NONE {
            let old = std::mem::replace(&mut self.forest[node], branch);
            branch = Branch { parent: node, ..old };
            node = old.parent;
        }
    }

    #[inline]
    pub fn remove_edge(&mut self, a: NodeId, b: NodeId) {
        let child = self.child_of(a, b);
        self.forest[child].parent = NodeId::NONE;
    }

    /// Which of two adjacent nodes holds their edge.
    #[inline]
    fn child_of(&self, a: NodeId, b: NodeId) -> NodeId {
        if self.forest[a].parent == b { a } else { b }
    }

    /// Sets `path` to the nodes from `from` to `to`.
    fn find_path(&mut self, [from, to]: [NodeId; 2]) {
        self.path_stamp += 1;
        self.path.clear();
        let mut node = from;
        while node != NodeId::NONE {
            self.visit(node);
            node = self.forest[node].parent;
        }
        let climbed = self.path.len();
        node = to;
        while self.visits[node].path != self.path_stamp {
            self.path.push(node);
            node = self.forest[node].parent;
        }
        self.path[climbed..].reverse();
        self.path.drain(self.visits[node].place as usize + 1..climbed);
    }

    #[inline]
    fn visit(&mut self, node: NodeId) {
        (self.visits[node].path, self.visits[node].place) =
            (self.path_stamp, self.path.len() as u32);
        self.path.push(node);
    }
}

impl Equality {
    /// A node's parent in the proof forest.
    pub fn merged_into(&self, node: NodeId) -> Option<NodeId> {
        Some(self.explainer.forest[node].parent).filter(|&parent| parent != NodeId::NONE)
    }

    pub fn explain_conflict(&mut self, trail: &Trail, lemma: &mut Lemma) {
        self.explain_evidence(self.conflict, u32::MAX, trail.level() > 0, trail, lemma);
    }

    pub fn explain(&mut self, literal: Lit, trail: &Trail, lemma: &mut Lemma) {
        lemma.literals.push(literal);
        let evidence = self.meanings[literal.var()].evidence;
        self.explain_evidence(
            evidence,
            trail.position(literal),
            trail.level_of(literal) > 0,
            trail,
            lemma,
        );
    }

    pub(super) fn argument_in_class(&self, sort: SortId, bit: u32, root: NodeId) -> NodeId {
        let mut arguments = self.distincts[&sort][bit as usize].arguments.iter().copied();
        arguments.find(|&argument| self.root(argument) == root).expect("the class has the bit")
    }

    /// Why two arguments of a `distinct` differ.
    pub(super) fn separation_by(&self, sort: SortId, bit: u32, nodes: [NodeId; 2]) -> Separation {
        let literal =
            self.distincts[&sort][bit as usize].literal.or_else(|| Some(!self.atom(nodes)?));
        Separation { nodes, literal: literal.expect("each pair has an atom") }
    }

    /// The separation behind evidence that two nodes differ, with its nodes in their order.
    pub(super) fn separation_in(&self, evidence: Evidence) -> Separation {
        match evidence {
            Evidence::Separated(_, separation) | Evidence::Violated(separation) => separation,
            Evidence::Distinct(nodes, bit) => {
                let sort = self.sort(nodes[0]);
                let nodes = nodes.map(|node| self.argument_in_class(sort, bit, self.root(node)));
                self.separation_by(sort, bit, nodes)
            }
            Evidence::Equal(nodes) => Separation { nodes, literal: Lit::TRUE },
        }
    }

    /// Uses only literals that stand before position `before` on the trail.
    fn explain_evidence(
        &mut self,
        evidence: Evidence,
        before: u32,
        counts: bool,
        trail: &Trail,
        lemma: &mut Lemma,
    ) {
        let Separation { nodes: [x, y], literal } = self.separation_in(evidence);
        if literal != Lit::TRUE {
            lemma.literals.push(!literal);
        }
        match evidence {
            Evidence::Equal(_) | Evidence::Violated(_) => self.explainer.open.push([x, y]),
            Evidence::Separated([a, b], _) | Evidence::Distinct([a, b], _) => {
                self.explainer.open.extend([[a, x], [b, y]])
            }
        }
        self.explainer.lemma_stamp += 1;
        while let Some(nodes) = self.explainer.open.pop() {
            if nodes[0] != nodes[1] {
                self.explainer.find_path(nodes);
                self.find_jumps(before, trail);
                self.explain_path(counts, lemma);
            }
        }
        self.explainer.congruences.sort_unstable();
        lemma.certificate.is_congruence = true;
        for (_, nodes) in self.explainer.congruences.drain(..) {
            lemma.certificate.merges.extend(nodes.map(|node| self.nodes[node].term));
        }
    }

    fn find_jumps(&mut self, before: u32, trail: &Trail) {
        let Explainer { path, visits, jumps, path_stamp, .. } = &mut self.explainer;
        jumps.clear();
        if path.len() < 3 {
            return;
        }
        *path_stamp += 1;
        for (place, &node) in path.iter().enumerate() {
            (visits[node].path, visits[node].place) = (*path_stamp, place as u32);
        }
        jumps.resize(path.len(), (0, Lit::TRUE));
        for (place, &node) in path.iter().enumerate() {
            for chord in &self.nodes[node].chords {
                let other = visits[chord.other];
                if other.path == *path_stamp && trail.position(chord.literal) < before {
                    let (near, far) =
                        (place.min(other.place as usize), place.max(other.place as usize));
                    jumps[near] = jumps[near].max((far, chord.literal));
                }
            }
        }
    }

    fn explain_path(&mut self, counts: bool, lemma: &mut Lemma) {
        let explainer = &mut self.explainer;
        let counts_steps = counts && explainer.path.len() > SHORT_PATH;
        let (mut place, mut previous) = (0, None);
        while place + 1 < explainer.path.len() {
            let from = explainer.path[place];
            let edge = match explainer.jumps.get(place) {
                Some(&(far, literal)) if far > place + 1 => {
                    place = far;
                    lemma.literals.push(!literal);
                    Edge::Literal(literal)
                }
                _ => {
                    place += 1;
                    let child = explainer.child_of(from, explainer.path[place]);
                    let Branch { parent, edge, time } = explainer.forest[child];
                    let last_use = std::mem::replace(
                        &mut explainer.visits[child].lemma,
                        explainer.lemma_stamp,
                    );
                    match edge {
                        _ if last_use == explainer.lemma_stamp => {}
                        Edge::Literal(literal) => lemma.literals.push(!literal),
                        Edge::Congruence => {
                            let arguments = self.nodes[child]
                                .arguments
                                .iter()
                                .zip(&self.nodes[parent].arguments);
                            explainer.open.extend(arguments.map(|(&a, &b)| [a, b]));
                            explainer.congruences.push((time, [child, parent]));
                            if counts {
                                explainer.usage.count_congruence([child, parent]);
                            }
                        }
                    }
                    edge
                }
            };
            if let (true, Some(start), Edge::Literal(_)) = (counts_steps, previous, edge) {
                explainer.usage.count_transitivity([start, from, explainer.path[place]]);
            }
            previous = (edge != Edge::Congruence).then_some(from);
        }
    }
}
