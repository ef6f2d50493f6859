//! Extensional arrays, by lemmas on demand (Brummayer and Biere, "Lemmas on Demand for the
//! Extensional Theory of Arrays").
//!
//! The classes of one array sort form a graph, with an edge for each `store`. A read's value spreads
//! along the edges that write elsewhere. If that never brings two values together, it defines every
//! array; otherwise the axioms along the path between them are the lemmas. Arrays that get the same
//! value, but are said to differ, get an extensionality lemma.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::candidate::Candidate;
use super::indices::telling_indices;
use crate::encode::{ArrayLemma, Encoding, Progress};
use crate::model::ValueId;
use crate::terms::{Head, Operator, SortId, TermId, Terms};
use crate::theory::equality::{Equality, NodeId};

#[derive(Default)]
struct Class {
    root: NodeId,
    /// Each `store` that joins it to another class, with that class.
    edges: Vec<(NodeId, usize)>,
    /// Its constant arrays.
    constants: Vec<NodeId>,
    entries: Vec<(ValueId, ValueId)>,
}

/// How a read's value reached a class.
#[derive(Clone, Copy)]
struct Reach {
    read: NodeId,
    /// The last edge, and the class before it.
    step: Option<(NodeId, usize)>,
}

#[derive(Default)]
struct Graph {
    classes: Vec<Class>,
    positions: FxHashMap<NodeId, usize>,
    /// The reads by the value of their index, each with its array's class.
    reads: Vec<(NodeId, usize)>,
}

/// Gives values to the array classes, inner sorts first, or else notes lemmas in the candidate.
pub(super) fn interpret(encoding: &mut Encoding, candidate: &mut Candidate) -> Progress {
    let (equality, terms) = (&encoding.theories.equality, &mut *encoding.terms);
    for (sort, mut graph) in graphs(equality, terms) {
        let mut reads: BTreeMap<ValueId, Vec<(NodeId, usize)>> = BTreeMap::new();
        for &(read, class) in &graph.reads {
            reads
                .entry(candidate.value(equality.arguments(read)[1]))
                .or_default()
                .push((read, class));
        }
        for (index, reads) in reads {
            encoding.meter.tick(4 * graph.classes.len());
            encoding.meter.poll()?;
            graph.spread(index, &reads, equality, candidate);
        }
        if candidate.is_sound() {
            graph
                .components()
                .for_each(|component| graph.settle(&component, sort, equality, terms, candidate));
        }
        if candidate.is_sound() {
            separate_unequal(sort, equality, candidate);
        }
        if !candidate.is_sound() {
            break;
        }
    }
    Ok(())
}

fn separate_unequal(sort: SortId, equality: &Equality, candidate: &mut Candidate) {
    for node in equality.nodes().filter(|&node| equality.sort(node) == sort) {
        for other in equality.unequal_to(node).filter(|&other| node < other) {
            if candidate.value(other) == candidate.value(node) {
                candidate.questions.push([node, other]);
            }
        }
    }
}

fn graphs(equality: &Equality, terms: &Terms) -> BTreeMap<SortId, Graph> {
    let mut graphs: BTreeMap<SortId, Graph> = BTreeMap::new();
    for node in equality.nodes() {
        let (head, sort) = (terms.head(equality.term(node)), equality.sort(node));
        if head == Head::Builtin(Operator::Select) {
            let array = equality.arguments(node)[0];
            let graph = graphs.entry(equality.sort(array)).or_default();
            let class = graph.class(equality.root(array));
            graph.reads.push((node, class));
        }
        if terms.sorts.is_array(sort) {
            let graph = graphs.entry(sort).or_default();
            let class = graph.class(equality.root(node));
            if head == Head::ConstantArray {
                graph.classes[class].constants.push(node);
            } else if head == Head::Builtin(Operator::Store) {
                let base = graph.class(equality.root(equality.arguments(node)[0]));
                graph.classes[class].edges.push((node, base));
                graph.classes[base].edges.push((node, class));
            }
        }
    }
    graphs
}

impl Graph {
    fn class(&mut self, root: NodeId) -> usize {
        *self.positions.entry(root).or_insert_with(|| {
            self.classes.push(Class { root, ..Class::default() });
            self.classes.len() - 1
        })
    }

    /// Spreads the reads at one index, all at once and breadth first, so that clashes have short paths.
    fn spread(
        &mut self,
        index: ValueId,
        reads: &[(NodeId, usize)],
        equality: &Equality,
        candidate: &mut Candidate,
    ) {
        let mut walk = Walk {
            reached: vec![None; self.classes.len()],
            queue: Vec::new(),
            equality,
            candidate,
        };
        for &(read, class) in reads {
            walk.arrive(class, Reach { read, step: None });
        }
        let mut next = 0;
        while let Some(&(class, read)) = walk.queue.get(next) {
            next += 1;
            let (value, Class { edges, constants, entries, .. }) =
                (walk.candidate.value(read), &mut self.classes[class]);
            entries.push((index, value));
            for &constant in constants.iter() {
                if walk.candidate.value(equality.arguments(constant)[0]) != value {
                    walk.candidate.lemmas.push(ArrayLemma::ReadConstant(
                        equality.term(constant),
                        walk.index_term(read),
                    ));
                    walk.instantiate_path(walk.reached[class]);
                }
            }
            for &(store, other) in edges.iter() {
                if walk.candidate.value(equality.arguments(store)[1]) != index {
                    walk.arrive(other, Reach { read, step: Some((store, class)) });
                }
            }
        }
    }

    /// The sets of classes that stores join. They agree at all but finitely many indices.
    fn components(&self) -> impl Iterator<Item = Vec<usize>> {
        let mut is_seen = vec![false; self.classes.len()];
        (0..self.classes.len()).filter_map(move |first| {
            let mut component = Vec::new();
            let mut open = vec![first];
            while let Some(class) = open.pop() {
                if !std::mem::replace(&mut is_seen[class], true) {
                    component.push(class);
                    open.extend(self.classes[class].edges.iter().map(|edge| edge.1));
                }
            }
            (!component.is_empty()).then_some(component)
        })
    }

    /// Gives a component its default, which is that of its constant arrays, and its classes their values.
    fn settle(
        &self,
        component: &[usize],
        sort: SortId,
        equality: &Equality,
        terms: &mut Terms,
        candidate: &mut Candidate,
    ) {
        let classes = || component.iter().map(|&class| &self.classes[class]);
        let constants: Vec<NodeId> =
            classes().flat_map(|class| &class.constants).copied().collect();
        let (index_sort, element_sort) = terms.sorts.array_parts(sort);
        let defaults: Vec<ValueId> = constants
            .iter()
            .map(|&constant| candidate.value(equality.arguments(constant)[0]))
            .collect();
        let default = defaults
            .first()
            .copied()
            .unwrap_or_else(|| candidate.values.first(&terms.sorts, element_sort));
        let size = candidate.values.size(&terms.sorts, index_sort) as usize;
        let is_covered =
            classes().all(|class| class.constants.is_empty() || class.entries.len() >= size);
        if !is_covered && defaults.iter().any(|&other| other != default) {
            let written = classes()
                .flat_map(|class| &class.edges)
                .map(|edge| equality.term(equality.arguments(edge.0)[1]));
            let constants: Vec<TermId> =
                constants.iter().map(|&constant| equality.term(constant)).collect();
            for index in telling_indices(index_sort, written.collect(), &constants, equality, terms)
            {
                candidate.lemmas.extend(
                    constants.iter().map(|&constant| ArrayLemma::ReadConstant(constant, index)),
                );
            }
            return;
        }
        for class in classes() {
            let value = candidate.values.array(&terms.sorts, sort, default, class.entries.clone());
            candidate.set(class.root, value);
        }
    }
}

struct Walk<'a> {
    reached: Vec<Option<Reach>>,
    queue: Vec<(usize, NodeId)>,
    equality: &'a Equality,
    candidate: &'a mut Candidate,
}

impl Walk<'_> {
    fn index_term(&self, read: NodeId) -> TermId {
        self.equality.term(self.equality.arguments(read)[1])
    }

    fn arrive(&mut self, class: usize, reach: Reach) {
        let Some(earlier) = self.reached[class] else {
            self.reached[class] = Some(reach);
            return self.queue.push((class, reach.read));
        };
        if self.candidate.value(earlier.read) != self.candidate.value(reach.read) {
            self.instantiate_path(Some(earlier));
            self.instantiate_path(Some(reach));
            let indices = [earlier, reach].map(|reach| self.equality.arguments(reach.read)[1]);
            if self.equality.root(indices[0]) != self.equality.root(indices[1]) {
                self.candidate.questions.push(indices);
            }
        }
    }

    fn instantiate_path(&mut self, mut reach: Option<Reach>) {
        while let Some(Reach { read, step: Some((store, previous)) }) = reach {
            self.candidate
                .lemmas
                .push(ArrayLemma::ReadOther(self.equality.term(store), self.index_term(read)));
            reach = self.reached[previous];
        }
    }
}
