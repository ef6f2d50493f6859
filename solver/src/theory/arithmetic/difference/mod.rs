//! Difference constraints, `x - y <= c`, as edges `y -> x` of weight `c`.
//!
//! They are consistent exactly when no cycle is negative. A cycle, or a path that implies an atom, is
//! a Farkas combination whose multipliers are all 1.
//!
//! Weights are integers. Over the reals all constants are scaled, by their common denominator and by
//! more than the number of vertices, and δ is 1: then no simple path has enough strict edges to add
//! up to a real difference. The engines use machine words if no sum can overflow them, and exact
//! integers otherwise.

mod dense;
mod sparse;
mod weight;

use self::dense::Dense;
use self::sparse::Sparse;
use self::weight::Weight;
use super::store::{BoundId, Side, Store, Variable};
use crate::index::{Id, IndexVec, define_index};
use crate::meter::Meter;
use crate::number::{Integer, Rational};
use crate::options::PathPropagation;
use crate::search::{Halt, Lit, Trail};

define_index!(Vertex);

/// The vertex that a bound on one variable is measured from.
const ORIGIN: Vertex = Vertex(0);

#[derive(Clone, Debug, Default)]
struct Edge<W> {
    from: Vertex,
    to: Vertex,
    weight: W,
    literal: Lit,
}

/// What the two engines have in common. Edges have the ids of their bounds.
trait Graph: Send {
    fn define(&mut self, id: BoundId, edge: Edge<Integer>);
    /// The cheap step, as an edge's literal becomes true.
    fn assign(&mut self, id: BoundId, meter: &mut Meter) -> Result<(), Halt>;
    /// The costly step. It may stop early once it has implied something.
    fn propagate(&mut self, trail: &mut Trail, meter: &mut Meter) -> Result<(), Halt>;
    fn explain_conflict(&mut self, clause: &mut Vec<Lit>);
    /// Adds the negated literals of a path that is no longer than an implied edge.
    fn explain(&mut self, id: BoundId, clause: &mut Vec<Lit>);
    fn open_level(&mut self);
    fn close_levels(&mut self, count: usize);
    /// Values for the vertices that satisfy every assigned edge.
    fn potentials(&self) -> Vec<Integer>;
    /// Whether the current potentials satisfy an edge, if the engine keeps any.
    fn is_satisfied(&self, id: BoundId) -> Option<bool>;
}

/// How much of the store is made of differences.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Shape {
    pub leaves: usize,
    pub pairs: usize,
    pub atoms: usize,
    pub difference_atoms: usize,
    pub mixes_sorts: bool,
}

impl Shape {
    pub fn of(store: &Store) -> Self {
        let mut shape = Self::default();
        for (variable, definition) in store.definitions.indices().zip(store.definitions.iter()) {
            shape.leaves += usize::from(definition.is_leaf());
            shape.pairs += usize::from(!definition.is_leaf());
            shape.atoms += definition.atoms.len();
            shape.difference_atoms += ends(store, variable).map_or(0, |_| definition.atoms.len());
            shape.mixes_sorts |= definition.is_integer != store.definitions[Variable(0)].is_integer;
        }
        shape
    }

    /// The matrix pays where many pairs are constrained and there is little else to the problem.
    /// With much Boolean structure, keeping it costs more than its implications save.
    pub fn suits_matrix(&self, search_vars: usize) -> bool {
        self.leaves <= 1000 && self.pairs >= 3 * self.leaves && 10 * self.atoms >= 6 * search_vars
    }
}

/// For `x - y`, the leaves `x` and `y`; for a leaf, itself.
fn ends(store: &Store, variable: Variable) -> Option<(Variable, Option<Variable>)> {
    match &*store.definitions[variable].form {
        [] => Some((variable, None)),
        [(x, Integer::Small(1)), (y, Integer::Small(-1))] => Some((*x, Some(*y))),
        _ => None,
    }
}

pub(super) struct Differences {
    graph: Box<dyn Graph>,
    /// The vertex of each leaf that the graph was built for.
    vertices: IndexVec<Variable, Option<Vertex>>,
    /// Whether each bound so far is an edge.
    is_edge: IndexVec<BoundId, bool>,
    /// Whether every leaf and atom of the store has a place in the graph.
    is_whole: bool,
    vertex_count: usize,
    scale: Rational,
    heaviest: Integer,
}

impl Differences {
    /// A graph for the store's leaves, which must all have one sort. It has no edges yet.
    pub fn new(store: &Store, is_dense: bool, propagation: PathPropagation) -> Self {
        let mut count = 1;
        let mut vertices = IndexVec::default();
        for definition in store.definitions.iter() {
            vertices.push(definition.is_leaf().then_some(Vertex(count as u32)));
            count += usize::from(definition.is_leaf());
        }
        let bounds = store
            .bounds
            .all
            .iter()
            .step_by(2)
            .filter(|bound| ends(store, bound.variable).is_some());
        let constants = bounds.map(|bound| &bound.value.standard);
        let mut scale =
            constants.clone().fold(Integer::ONE, |scale, c| scale.lcm(&c.denominator()));
        if store.definitions.iter().any(|definition| !definition.is_integer) {
            scale = &scale * &(count as i64 + 1).into();
        }
        let largest = constants.map(|constant| constant.abs()).max().unwrap_or_default();
        // The margin leaves room for atoms that come later.
        let heaviest = &(&(&largest.ceiling() + &2.into()) * &scale) * &4.into();
        let infinity = &heaviest * &(4 * count as i64).into();
        let propagates = propagation != PathPropagation::None;
        let graph: Box<dyn Graph> = match (is_dense, infinity.bits()) {
            (true, ..=i32::BITS_FOR_PATHS) => {
                Box::new(Dense::<i32>::new(count, &infinity, propagates))
            }
            (true, ..=i64::BITS_FOR_PATHS) => {
                Box::new(Dense::<i64>::new(count, &infinity, propagates))
            }
            (true, _) => Box::new(Dense::<Integer>::new(count, &infinity, propagates)),
            (false, ..=i64::BITS_FOR_PATHS) => Box::new(Sparse::<i64>::new(count, propagation)),
            (false, _) => Box::new(Sparse::<Integer>::new(count, propagation)),
        };
        Self {
            graph,
            vertices,
            is_edge: IndexVec::default(),
            is_whole: true,
            vertex_count: count,
            scale: (&scale).into(),
            heaviest,
        }
    }

    /// Takes in the store's new atoms. Returns whether everything in it has a place in the graph.
    pub fn sync(&mut self, store: &Store) -> bool {
        self.is_whole &=
            store.definitions.as_slice()[self.vertices.len()..].iter().all(|new| !new.is_leaf());
        for upper in
            (self.is_edge.len()..store.bounds.all.len()).step_by(2).map(BoundId::from_index)
        {
            let edges = self.edge(store, upper).zip(self.edge(store, upper.negation()));
            self.is_edge.extend([edges.is_some(); 2]);
            self.is_whole &= edges.is_some();
            if let Some((edge, negation)) = edges {
                self.graph.define(upper, edge);
                self.graph.define(upper.negation(), negation);
            }
        }
        self.is_whole
    }

    fn edge(&self, store: &Store, id: BoundId) -> Option<Edge<Integer>> {
        let bound = &store.bounds.all[id];
        let (x, y) = ends(store, bound.variable)?;
        let vertex = |leaf: Variable| self.vertices.get(leaf).copied().flatten();
        let (x, y) = (vertex(x)?, y.map_or(Some(ORIGIN), vertex)?);
        let grid = &self.scale * &bound.value.standard;
        let is_on_grid = store.definitions[bound.variable].is_integer || self.is_on_grid(&grid);
        let weight = (&grid + &bound.value.delta).numerator();
        (is_on_grid && weight.abs() <= self.heaviest).then(|| match id.side() {
            Side::Upper => Edge { from: y, to: x, weight, literal: bound.literal },
            Side::Lower => Edge { from: x, to: y, weight: -&weight, literal: bound.literal },
        })
    }

    /// Whether a scaled constant keeps the gap that strict edges cannot bridge.
    fn is_on_grid(&self, scaled: &Rational) -> bool {
        (scaled / &(self.vertex_count as i64 + 1).into()).is_integer()
    }

    #[inline]
    pub fn assign(&mut self, id: BoundId, meter: &mut Meter) -> Result<(), Halt> {
        if self.is_edge[id] { self.graph.assign(id, meter) } else { Ok(()) }
    }

    pub fn propagate(&mut self, trail: &mut Trail, meter: &mut Meter) -> Result<(), Halt> {
        self.graph.propagate(trail, meter)
    }

    pub fn explain_conflict(&mut self, clause: &mut Vec<Lit>) {
        self.graph.explain_conflict(clause);
    }

    pub fn explain(&mut self, id: BoundId, clause: &mut Vec<Lit>) {
        self.graph.explain(id, clause);
    }

    pub fn open_level(&mut self) {
        self.graph.open_level();
    }

    pub fn close_levels(&mut self, count: usize) {
        self.graph.close_levels(count);
    }

    pub fn is_satisfied(&self, id: BoundId) -> Option<bool> {
        self.graph.is_satisfied(id)
    }

    /// The value of each leaf, and zero for each slack.
    pub fn values(&self) -> IndexVec<Variable, Rational> {
        let potentials = self.graph.potentials();
        let value = |vertex: Vertex| {
            &Rational::from(&(&potentials[vertex.index()] - &potentials[0])) / &self.scale
        };
        self.vertices
            .iter()
            .map(|vertex| vertex.map(value).unwrap_or_default())
            .collect::<Vec<_>>()
            .into()
    }
}
