//! The engine for large sparse graphs (Cotton, "On Some Problems in Satisfiability Solving",
//! chapter 4).
//!
//! It keeps a potential function that satisfies every assigned edge, and repairs it as each edge
//! arrives; a repair that comes back to the edge's start has found a negative cycle. The potentials
//! also make every *reduced* weight non-negative, so Dijkstra's algorithm finds shortest paths.
//!
//! An edge `u -> v` implies an atom `x -> y` only if it is on every shortest path from `x` to `v` and
//! from `u` to `y`. Two searches find those *relevant* vertices, and stop once no other can follow.
//! An implied atom is explained only on demand, by a search over the edges of its time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Edge, Graph, Vertex, Weight};
use crate::index::{Id, IndexVec};
use crate::meter::Meter;
use crate::number::Integer;
use crate::options::PathPropagation;
use crate::search::{Cause, Halt, Lit, Trail};
use crate::theory::arithmetic::store::BoundId;

const FORWARD: usize = 0;
const BACKWARD: usize = 1;

/// Thrifty propagation may spend one tick in this many, and more for each atom that it implies.
const TICKS_PER_FREE_TICK: u64 = 50;
const TICKS_PER_IMPLICATION: u64 = 20;

/// An edge in the list of one of its ends.
#[derive(Clone)]
struct Arc<W> {
    other: Vertex,
    /// For an assigned edge, its position in `assigned`. For an atom, its id.
    tag: u32,
    weight: W,
}

#[derive(Clone, Default)]
struct Label<W> {
    distance: W,
    /// The search that last reached the vertex.
    stamp: u64,
    /// The position in `assigned` of the edge that it came by.
    via: u32,
    is_relevant: bool,
    is_final: bool,
}

/// The state of one run of Dijkstra's algorithm. At equal distances, relevant vertices come last.
struct Frontier<W> {
    labels: IndexVec<Vertex, Label<W>>,
    heap: BinaryHeap<Reverse<(W, bool, Vertex)>>,
    stamp: u64,
    open_relevant: usize,
    finished: Vec<Vertex>,
}

impl<W: Weight> Frontier<W> {
    fn new(size: usize) -> Self {
        Self {
            labels: vec![Label::default(); size].into(),
            heap: BinaryHeap::new(),
            stamp: 0,
            open_relevant: 0,
            finished: Vec::new(),
        }
    }

    fn begin(&mut self) {
        self.stamp += 1;
        self.heap.clear();
        self.finished.clear();
        self.open_relevant = 0;
    }

    #[inline]
    fn offer(&mut self, vertex: Vertex, distance: W, is_relevant: bool, via: u32) {
        let label = &mut self.labels[vertex];
        if label.stamp == self.stamp {
            if label.is_final || (&distance, is_relevant) >= (&label.distance, label.is_relevant) {
                return;
            }
            self.open_relevant -= usize::from(label.is_relevant);
        }
        self.open_relevant += usize::from(is_relevant);
        *label = Label {
            distance: distance.clone(),
            stamp: self.stamp,
            via,
            is_relevant,
            is_final: false,
        };
        self.heap.push(Reverse((distance, is_relevant, vertex)));
    }

    #[inline]
    fn next(&mut self) -> Option<(W, bool, Vertex)> {
        loop {
            let Reverse(entry) = self.heap.pop()?;
            if !std::mem::replace(&mut self.labels[entry.2].is_final, true) {
                self.open_relevant -= usize::from(entry.1);
                return Some(entry);
            }
        }
    }

    #[inline]
    fn relevant_distance(&self, vertex: Vertex) -> Option<&W> {
        let label = &self.labels[vertex];
        (label.stamp == self.stamp && label.is_relevant).then_some(&label.distance)
    }
}

pub(super) struct Sparse<W> {
    potentials: IndexVec<Vertex, W>,
    /// The assigned edges out of and into each vertex, oldest first.
    arcs: [IndexVec<Vertex, Vec<Arc<W>>>; 2],
    /// All edges out of and into each vertex.
    atoms: [IndexVec<Vertex, Vec<Arc<W>>>; 2],
    edges: IndexVec<BoundId, Edge<W>>,
    /// For an implied edge, the position in `assigned` of the edge that implied it.
    implied_at: IndexVec<BoundId, u32>,
    assigned: Vec<BoundId>,
    /// How many of the assigned edges have had their consequences drawn.
    propagated: usize,
    levels: Vec<usize>,
    frontiers: [Frontier<W>; 2],
    conflict: BoundId,
    propagation: PathPropagation,
    /// The ticks spent on propagation, less those that its implications have earned back.
    debt: u64,
}

impl<W: Weight> Sparse<W> {
    pub fn new(size: usize, propagation: PathPropagation) -> Self {
        let lists = || [(); 2].map(|()| vec![Vec::new(); size].into());
        Self {
            potentials: vec![W::default(); size].into(),
            arcs: lists(),
            atoms: lists(),
            edges: IndexVec::default(),
            implied_at: IndexVec::default(),
            assigned: Vec::new(),
            propagated: 0,
            levels: Vec::new(),
            frontiers: [Frontier::new(size), Frontier::new(size)],
            conflict: BoundId(0),
            propagation,
            debt: 0,
        }
    }

    #[inline]
    fn reduced(&self, edge: &Edge<W>) -> W {
        self.potentials[edge.from].plus(&edge.weight).minus(&self.potentials[edge.to])
    }

    /// Lowers potentials from the edge's end on, those that must sink furthest first.
    /// On a conflict they are left as they were.
    fn repair(&mut self, id: BoundId, meter: &mut Meter) -> Result<(), Halt> {
        let (edge, deficit) = (&self.edges[id], self.reduced(&self.edges[id]));
        // With no edge into it, the start can rise instead. That keeps a growing chain linear.
        let raised = self.potentials[edge.from].minus(&deficit);
        if self.arcs[BACKWARD][edge.from].is_empty() && !raised.has_drifted() {
            self.potentials[edge.from] = raised;
            return Ok(());
        }
        let frontier = &mut self.frontiers[FORWARD];
        frontier.begin();
        frontier.offer(edge.to, deficit, false, 0);
        while let Some((change, _, vertex)) = frontier.next() {
            frontier.finished.push(vertex);
            let lowered = self.potentials[vertex].plus(&change);
            meter.tick(3 + self.arcs[FORWARD][vertex].len() / 2);
            for arc in &self.arcs[FORWARD][vertex] {
                let deficit = lowered.plus(&arc.weight).minus(&self.potentials[arc.other]);
                if deficit.is_negative() {
                    frontier.offer(arc.other, deficit, false, arc.tag);
                    if arc.other == edge.from {
                        self.conflict = id;
                        return Err(Halt::Conflict);
                    }
                }
            }
        }
        let mut has_drifted = false;
        for &vertex in &frontier.finished {
            self.potentials[vertex] =
                self.potentials[vertex].plus(&frontier.labels[vertex].distance);
            has_drifted |= self.potentials[vertex].has_drifted();
        }
        if has_drifted {
            self.recentre(id);
        }
        Ok(())
    }

    /// Replaces the potentials by the highest that are at most zero, with one more edge assigned.
    #[cold]
    fn recentre(&mut self, extra: BoundId) {
        self.potentials.fill(W::default());
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for edge in self.assigned.iter().chain([&extra]).map(|&id| &self.edges[id]) {
                if self.reduced(edge).is_negative() {
                    self.potentials[edge.to] = self.potentials[edge.from].plus(&edge.weight);
                    has_changed = true;
                }
            }
        }
    }

    /// Finds the vertices that the edge at `time` brings closer to its start, or to its end.
    /// Returns how many atoms they have.
    fn find_relevant(&mut self, time: u32, direction: usize, meter: &mut Meter) -> usize {
        let edge = &self.edges[self.assigned[time as usize]];
        let frontier = &mut self.frontiers[direction];
        frontier.begin();
        frontier.offer([edge.from, edge.to][direction], W::default(), false, 0);
        let mut atoms = 0;
        while let Some((distance, is_relevant, vertex)) = frontier.next() {
            if is_relevant {
                frontier.finished.push(vertex);
                atoms += self.atoms[direction ^ 1][vertex].len();
            }
            let (arcs, here) = (&self.arcs[direction][vertex], &self.potentials[vertex]);
            meter.tick(3 + arcs.len());
            for arc in arcs.iter().take_while(|arc| arc.tag <= time) {
                let there = &self.potentials[arc.other];
                let slope =
                    if direction == FORWARD { here.minus(there) } else { there.minus(here) };
                frontier.offer(
                    arc.other,
                    distance.plus(&arc.weight).plus(&slope),
                    is_relevant || arc.tag == time,
                    arc.tag,
                );
            }
            if frontier.open_relevant == 0 {
                break;
            }
        }
        atoms
    }

    fn imply_from(&mut self, time: u32, trail: &mut Trail, meter: &mut Meter) {
        let into_targets = self.find_relevant(time, FORWARD, meter);
        if into_targets == 0 {
            return;
        }
        let out_of_sources = self.find_relevant(time, BACKWARD, meter);
        meter.tick(into_targets.min(out_of_sources) / 2);
        let near = if into_targets <= out_of_sources { FORWARD } else { BACKWARD };
        // Both distances include the new edge.
        let twice_counted = self.reduced(&self.edges[self.assigned[time as usize]]);
        for &vertex in &self.frontiers[near].finished {
            let lead = self.frontiers[near].labels[vertex].distance.minus(&twice_counted);
            for arc in &self.atoms[near ^ 1][vertex] {
                let Some(rest) = self.frontiers[near ^ 1].relevant_distance(arc.other) else {
                    continue;
                };
                let atom = &self.edges[BoundId(arc.tag)];
                if trail.is_unassigned(atom.literal) && lead.plus(rest) <= self.reduced(atom) {
                    self.implied_at[BoundId(arc.tag)] = time;
                    trail.imply(atom.literal, Cause::Path);
                }
            }
        }
    }

    /// Follows the last forward search back from `vertex` to `start`.
    fn trace(&self, mut vertex: Vertex, start: Vertex, clause: &mut Vec<Lit>) {
        while vertex != start {
            let edge =
                &self.edges[self.assigned[self.frontiers[FORWARD].labels[vertex].via as usize]];
            clause.push(!edge.literal);
            vertex = edge.from;
        }
    }
}

impl<W: Weight> Graph for Sparse<W> {
    fn define(&mut self, id: BoundId, edge: Edge<Integer>) {
        let edge: Edge<W> = edge.narrowed();
        self.atoms[FORWARD][edge.from].push(Arc {
            other: edge.to,
            tag: id.0,
            weight: edge.weight.clone(),
        });
        self.atoms[BACKWARD][edge.to].push(Arc {
            other: edge.from,
            tag: id.0,
            weight: edge.weight.clone(),
        });
        self.implied_at.resize(id.index() + 1, 0);
        self.edges.resize(id.index(), Edge::default());
        self.edges.push(edge);
    }

    fn assign(&mut self, id: BoundId, meter: &mut Meter) -> Result<(), Halt> {
        if self.reduced(&self.edges[id]).is_negative() {
            self.repair(id, meter)?;
        }
        let (edge, tag) = (&self.edges[id], self.assigned.len() as u32);
        self.arcs[FORWARD][edge.from].push(Arc {
            other: edge.to,
            tag,
            weight: edge.weight.clone(),
        });
        self.arcs[BACKWARD][edge.to].push(Arc {
            other: edge.from,
            tag,
            weight: edge.weight.clone(),
        });
        self.assigned.push(id);
        Ok(())
    }

    fn propagate(&mut self, trail: &mut Trail, meter: &mut Meter) -> Result<(), Halt> {
        let known = trail.len();
        while self.propagated < self.assigned.len() && trail.len() == known {
            let ticks = meter.statistics.ticks;
            let is_affordable = match self.propagation {
                PathPropagation::None => false,
                PathPropagation::Thrifty => self.debt * TICKS_PER_FREE_TICK <= ticks,
                PathPropagation::Complete => true,
            };
            if !is_affordable {
                self.propagated = self.assigned.len();
                break;
            }
            meter.poll()?;
            self.imply_from(self.propagated as u32, trail, meter);
            self.propagated += 1;
            let earned = (trail.len() - known) as u64 * TICKS_PER_IMPLICATION;
            self.debt = (self.debt + meter.statistics.ticks - ticks).saturating_sub(earned);
        }
        Ok(())
    }

    fn explain_conflict(&mut self, clause: &mut Vec<Lit>) {
        let edge = &self.edges[self.conflict];
        clause.push(!edge.literal);
        self.trace(edge.from, edge.to, clause);
    }

    fn explain(&mut self, id: BoundId, clause: &mut Vec<Lit>) {
        let (edge, time) = (&self.edges[id], self.implied_at[id]);
        let limit = self.reduced(edge);
        let frontier = &mut self.frontiers[FORWARD];
        frontier.begin();
        frontier.offer(edge.from, W::default(), false, 0);
        'search: while let Some((distance, _, vertex)) = frontier.next() {
            let height = distance.plus(&self.potentials[vertex]);
            for arc in self.arcs[FORWARD][vertex].iter().take_while(|arc| arc.tag <= time) {
                let distance = height.plus(&arc.weight).minus(&self.potentials[arc.other]);
                if distance <= limit {
                    frontier.offer(arc.other, distance, false, arc.tag);
                    if arc.other == edge.to {
                        break 'search;
                    }
                }
            }
        }
        self.trace(edge.to, edge.from, clause);
    }

    fn open_level(&mut self) {
        self.levels.push(self.assigned.len());
    }

    fn close_levels(&mut self, count: usize) {
        let kept = self.levels[self.levels.len() - count];
        self.levels.truncate(self.levels.len() - count);
        for id in self.assigned.drain(kept..) {
            self.arcs[FORWARD][self.edges[id].from].pop();
            self.arcs[BACKWARD][self.edges[id].to].pop();
        }
        self.propagated = self.propagated.min(kept);
    }

    fn potentials(&self) -> Vec<Integer> {
        self.potentials.iter().map(W::to_integer).collect()
    }

    fn is_satisfied(&self, id: BoundId) -> Option<bool> {
        Some(!self.reduced(&self.edges[id]).is_negative())
    }
}
