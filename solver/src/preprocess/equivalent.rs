//! Equivalent literals. Binary clauses are implications, and the literals of a strongly connected
//! component of those are equivalent (Aspvall, Plass and Tarjan, "A Linear-Time Algorithm for Testing
//! the Truth of Certain Quantified Boolean Formulas"). One of them takes the place of the others.
//!
//! A walk from that one proves that it implies each, and a walk from its negation proves the converse.

use super::formula::Literals;
use super::{Formula, Preprocessor};
use crate::encode::Progress;
use crate::index::{Id, IndexVec};
use crate::proof::Why;
use crate::search::Lit;

/// For each literal, those that it implies, and why.
struct Implications {
    starts: Vec<usize>,
    edges: Vec<(Lit, Lit, Why)>,
}

impl Implications {
    fn of(formula: &Formula) -> Self {
        let mut edges = Vec::new();
        for id in formula.live_clauses() {
            if let [a, b] = *formula.literals(id) {
                edges.extend([(!a, b), (!b, a)].map(|(x, y)| (x, y, formula.clauses[id].why)));
            }
        }
        edges.sort_by_key(|edge| edge.0);
        let mut starts = vec![0; formula.counts.len() + 1];
        edges.iter().for_each(|edge| starts[edge.0.index() + 1] += 1);
        (1..starts.len()).for_each(|next| starts[next] += starts[next - 1]);
        Self { starts, edges }
    }

    fn from(&self, literal: Lit) -> &[(Lit, Lit, Why)] {
        &self.edges[self.starts[literal.index()]..self.starts[literal.index() + 1]]
    }

    /// All literals, in the order in which a depth-first search leaves them.
    fn postorder(&self) -> Vec<Lit> {
        let mut is_seen: IndexVec<Lit, bool> = vec![false; self.starts.len() - 1].into();
        let (mut order, mut open) = (Vec::new(), Vec::new());
        for root in is_seen.indices() {
            if !std::mem::replace(&mut is_seen[root], true) {
                open.push((root, self.from(root).iter()));
            }
            while let Some((literal, edges)) = open.last_mut() {
                if let Some(&(_, next, _)) = edges.find(|edge| !is_seen[edge.1]) {
                    is_seen[next] = true;
                    open.push((next, self.from(next).iter()));
                } else {
                    order.push(*literal);
                    open.pop();
                }
            }
        }
        order
    }

    /// The components of two literals or more, by Kosaraju's algorithm. The edges into a literal are
    /// those out of its negation, so no reversed graph is needed.
    fn components(&self) -> Vec<Vec<Lit>> {
        let mut is_placed: IndexVec<Lit, bool> = vec![false; self.starts.len() - 1].into();
        let (mut components, mut members) = (Vec::new(), Vec::new());
        for root in self.postorder().into_iter().rev() {
            members.clear();
            members.extend((!std::mem::replace(&mut is_placed[root], true)).then_some(root));
            let mut next = 0;
            while let Some(&member) = members.get(next) {
                let sources = self.from(!member).iter().map(|edge| !edge.1);
                members.extend(sources.filter(|&l| !std::mem::replace(&mut is_placed[l], true)));
                next += 1;
            }
            if members.len() > 1 {
                members.sort_unstable();
                components.push(members.clone());
            }
        }
        components
    }
}

impl Preprocessor<'_, '_, '_> {
    pub(super) fn substitute_equivalents(&mut self) -> Progress {
        if !self.may_go_on()? {
            return Ok(());
        }
        let graph = Implications::of(&self.formula);
        self.tick(self.formula.clauses.len() + 2 * graph.starts.len() + 4 * graph.edges.len());
        // Of a component and its mirror image, one is enough.
        for members in graph.components().iter().filter(|members| !members[0].is_negated()) {
            if !self.may_go_on()? {
                break;
            }
            self.merge(&graph, members)?;
        }
        Ok(())
    }

    fn merge(&mut self, graph: &Implications, members: &[Lit]) -> Progress {
        let is_eliminable = |this: &Self, l: Lit| this.formula.booleans[l.var()].is_eliminable();
        let root = members.iter().copied().find(|&l| !is_eliminable(self, l)).unwrap_or(members[0]);
        let forward = self.walk(graph, root, members, false);
        let backward = self.walk(graph, root, members, true);
        if let Ok(place) = members.binary_search(&!root) {
            self.add([!root], &[forward[place]]);
            self.add([root], &[backward[place]]);
            return self.propagate();
        }
        for (place, &member) in members.iter().enumerate() {
            if member != root && self.may_go_on()? && is_eliminable(self, member) {
                self.original.meter.statistics.equivalent_literals += 1;
                self.replace(member, root, backward[place]);
                self.replace(!member, !root, forward[place]);
                self.formula.note_equivalence(member, root);
            }
        }
        Ok(())
    }

    /// For each member, why `root` implies it; or, if `is_mirrored`, why it implies `root`.
    fn walk(
        &mut self,
        graph: &Implications,
        root: Lit,
        members: &[Lit],
        is_mirrored: bool,
    ) -> Vec<Why> {
        let start = root.negated_if(is_mirrored);
        let mut whys: Vec<Option<Why>> = vec![None; members.len()];
        let mut open = vec![(start, Why::TRIVIAL)];
        while let Some((literal, so_far)) = open.pop() {
            self.tick(2 + graph.from(literal).len());
            for &(_, next, step) in graph.from(literal).iter().filter(|edge| edge.1 != start) {
                if let Ok(place) = members.binary_search(&next.negated_if(is_mirrored))
                    && whys[place].is_none()
                {
                    let why = self.derive(&[!start, next], &[so_far, step]);
                    whys[place] = Some(why);
                    open.push((next, why));
                }
            }
        }
        whys.into_iter().map(|why| why.unwrap_or(Why::TRIVIAL)).collect()
    }

    /// Puts `new` for `old` in every clause, given why `old` implies it.
    fn replace(&mut self, old: Lit, new: Lit, why: Why) {
        for id in self.formula.clauses_with(old) {
            self.formula.remove(id);
            let literals = self.formula.literals(id).iter();
            let literals: Literals = literals.map(|&l| if l == old { new } else { l }).collect();
            self.add(literals, &[why, self.formula.clauses[id].why]);
        }
    }
}
