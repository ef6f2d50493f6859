//! The engine for few variables and many atoms: a matrix of all shortest distances.
//!
//! A new edge updates only the pairs whose shortest path it is on, and each update looks at the atoms
//! of its pair, so propagation is complete at almost no extra cost. Every update is logged with the
//! edge that caused it. The log undoes it, and lets a later explanation see the matrix as it was.

use smallvec::SmallVec;

use super::{Edge, Graph, Vertex, Weight};
use crate::index::{Id, IndexVec};
use crate::meter::Meter;
use crate::number::Integer;
use crate::search::{Cause, Halt, Lit, Trail};
use crate::theory::arithmetic::store::BoundId;

const NONE: u32 = u32::MAX;

#[derive(Clone)]
struct Change<W> {
    cell: u32,
    old_distance: W,
    /// The cell's change before this one.
    previous: u32,
    /// The position in `assigned` of the edge that caused it.
    time: u32,
}

#[derive(Clone, Copy)]
struct Cell {
    last_change: u32,
    /// The position in `atoms` of the edges between the cell's two vertices.
    atoms: u32,
}

#[derive(Clone, Copy)]
struct Level {
    assigned: usize,
    applied: usize,
    changes: usize,
}

pub(super) struct Dense<W> {
    size: usize,
    infinity: W,
    distances: Vec<W>,
    cells: Vec<Cell>,
    /// The edges of one cell, the heaviest first.
    atoms: Vec<SmallVec<[(W, BoundId); 2]>>,
    edges: IndexVec<BoundId, Edge<W>>,
    /// For an implied edge, the time of the change that implied it.
    implied_at: IndexVec<BoundId, u32>,
    assigned: Vec<BoundId>,
    /// How many of the assigned edges the matrix holds.
    applied: usize,
    changes: Vec<Change<W>>,
    levels: Vec<Level>,
    /// The vertices that the new edge brings closer, with their distances from its start.
    targets: Vec<(usize, W)>,
    open: Vec<(Vertex, Vertex, u32)>,
    conflict: BoundId,
    propagates: bool,
}

impl<W: Weight> Dense<W> {
    pub fn new(size: usize, infinity: &Integer, propagates: bool) -> Self {
        let infinity = W::from_integer(infinity);
        let mut distances = vec![infinity.clone(); size * size];
        distances.iter_mut().step_by(size + 1).for_each(|distance| *distance = W::default());
        Self {
            size,
            infinity,
            distances,
            cells: vec![Cell { last_change: NONE, atoms: NONE }; size * size],
            atoms: Vec::new(),
            edges: IndexVec::default(),
            implied_at: IndexVec::default(),
            assigned: Vec::new(),
            applied: 0,
            changes: Vec::new(),
            levels: Vec::new(),
            targets: Vec::new(),
            open: Vec::new(),
            conflict: BoundId(0),
            propagates,
        }
    }

    #[inline]
    fn cell(&self, from: Vertex, to: Vertex) -> usize {
        from.index() * self.size + to.index()
    }

    /// Whether the matrix leaves this edge open: an error if it closes a negative cycle.
    #[inline]
    fn is_news(&mut self, id: BoundId) -> Result<bool, Halt> {
        let edge = &self.edges[id];
        if self.distances[self.cell(edge.to, edge.from)].plus(&edge.weight).is_negative() {
            self.conflict = id;
            return Err(Halt::Conflict);
        }
        Ok(edge.weight < self.distances[self.cell(edge.from, edge.to)])
    }

    fn apply(&mut self, time: usize, trail: &mut Trail, meter: &mut Meter) {
        let Edge { from, to, weight, .. } = self.edges[self.assigned[time]].clone();
        let (size, mut targets) = (self.size, std::mem::take(&mut self.targets));
        targets.clear();
        let row = |vertex: Vertex| &self.distances[vertex.index() * size..][..size];
        for (target, (onward, direct)) in row(to).iter().zip(row(from)).enumerate() {
            if weight.plus(onward) < *direct && *onward != self.infinity {
                targets.push((target, weight.plus(onward)));
            }
        }
        let (logged, mut sources) = (self.changes.len(), 0);
        for start in (0..size * size).step_by(size) {
            let lead = &self.distances[start + from.index()];
            if lead.plus(&weight) >= self.distances[start + to.index()] || *lead == self.infinity {
                continue;
            }
            let lead = lead.clone();
            sources += 1;
            for (target, rest) in &targets {
                let distance = lead.plus(rest);
                if distance < self.distances[start + target] {
                    self.shorten(start + target, distance, time as u32, trail);
                }
            }
        }
        meter.tick(size / 4 + sources * targets.len() / 4 + self.changes.len() - logged);
        self.targets = targets;
    }

    #[inline]
    fn shorten(&mut self, position: usize, distance: W, time: u32, trail: &mut Trail) {
        let cell = &mut self.cells[position];
        let previous = std::mem::replace(&mut cell.last_change, self.changes.len() as u32);
        let old_distance = std::mem::replace(&mut self.distances[position], distance.clone());
        if let Some(atoms) = self.atoms.get(cell.atoms as usize) {
            for (weight, id) in atoms.iter().take_while(|(weight, _)| *weight >= distance) {
                if *weight < old_distance && trail.is_unassigned(self.edges[*id].literal) {
                    self.implied_at[*id] = time;
                    trail.imply(self.edges[*id].literal, Cause::Path);
                }
            }
        }
        self.changes.push(Change { cell: position as u32, old_distance, previous, time });
    }

    /// Adds the negated literals of the shortest path as it was just after `time`.
    fn explain_path(&mut self, from: Vertex, to: Vertex, time: u32, clause: &mut Vec<Lit>) {
        self.open.push((from, to, time));
        while let Some((from, to, time)) = self.open.pop() {
            if from == to {
                continue;
            }
            let mut change = &self.changes[self.cells[self.cell(from, to)].last_change as usize];
            while change.time > time {
                change = &self.changes[change.previous as usize];
            }
            let edge = &self.edges[self.assigned[change.time as usize]];
            clause.push(!edge.literal);
            self.open.extend([(from, edge.from, change.time), (edge.to, to, change.time)]);
        }
    }
}

impl<W: Weight> Graph for Dense<W> {
    fn define(&mut self, id: BoundId, edge: Edge<Integer>) {
        let edge: Edge<W> = edge.narrowed();
        if self.propagates {
            let position = self.cell(edge.from, edge.to);
            if self.cells[position].atoms == NONE {
                self.cells[position].atoms = self.atoms.len() as u32;
                self.atoms.push(SmallVec::new());
            }
            let atoms = &mut self.atoms[self.cells[position].atoms as usize];
            atoms.insert(
                atoms.partition_point(|(weight, _)| *weight > edge.weight),
                (edge.weight.clone(), id),
            );
        }
        self.implied_at.resize(id.index() + 1, 0);
        self.edges.resize(id.index(), Edge::default());
        self.edges.push(edge);
    }

    fn assign(&mut self, id: BoundId, _: &mut Meter) -> Result<(), Halt> {
        if self.is_news(id)? {
            self.assigned.push(id);
        }
        Ok(())
    }

    fn propagate(&mut self, trail: &mut Trail, meter: &mut Meter) -> Result<(), Halt> {
        let known = trail.len();
        while self.applied < self.assigned.len() && trail.len() == known {
            meter.poll()?;
            if self.is_news(self.assigned[self.applied])? {
                self.apply(self.applied, trail, meter);
            }
            self.applied += 1;
        }
        Ok(())
    }

    fn explain_conflict(&mut self, clause: &mut Vec<Lit>) {
        let Edge { from, to, literal, .. } = self.edges[self.conflict];
        clause.push(!literal);
        self.explain_path(to, from, u32::MAX, clause);
    }

    fn explain(&mut self, id: BoundId, clause: &mut Vec<Lit>) {
        self.explain_path(self.edges[id].from, self.edges[id].to, self.implied_at[id], clause);
    }

    fn open_level(&mut self) {
        self.levels.push(Level {
            assigned: self.assigned.len(),
            applied: self.applied,
            changes: self.changes.len(),
        });
    }

    fn close_levels(&mut self, count: usize) {
        let level = self.levels[self.levels.len() - count];
        self.levels.truncate(self.levels.len() - count);
        for change in self.changes.drain(level.changes..).rev() {
            self.distances[change.cell as usize] = change.old_distance;
            self.cells[change.cell as usize].last_change = change.previous;
        }
        self.assigned.truncate(level.assigned);
        self.applied = level.applied;
    }

    fn potentials(&self) -> Vec<Integer> {
        let least = |column: usize| self.distances[column..].iter().step_by(self.size).min();
        (0..self.size).filter_map(least).map(W::to_integer).collect()
    }

    fn is_satisfied(&self, _: BoundId) -> Option<bool> {
        None
    }
}
