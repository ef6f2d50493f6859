//! Merges classes, implies the equalities that become true or false, and undoes it all.

use super::{
    Application, Edge, Equality, Evidence, Item, Level, Link, NodeId, Separation, Undo, ordered,
};
use crate::meter::Meter;
use crate::search::{Cause, Halt, Lit, Trail};
use crate::terms::SortId;

/// A short signature is three numbers of this many bits.
const KEY_BITS: u32 = 21;

#[inline]
fn pair_key(roots: [NodeId; 2]) -> u64 {
    let [low, high] = ordered(roots);
    u64::from(low.0) << 32 | u64::from(high.0)
}

impl Equality {
    #[inline]
    pub fn assign(
        &mut self,
        literal: Lit,
        trail: &mut Trail,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        match self.meanings.get(literal.var()) {
            Some(meaning) if meaning.sides.is_some() || !meaning.nodes.is_empty() => {
                self.attach_new(trail, meter)?;
                let is_separated = trail.was_implied(literal, Cause::Equality)
                    && !matches!(self.meanings[literal.var()].evidence, Evidence::Equal(_));
                self.take_in(literal, is_separated, trail, meter)
            }
            _ => Ok(()),
        }
    }

    /// `is_separated` says that the literal is a disequality which an earlier one implies.
    fn take_in(
        &mut self,
        literal: Lit,
        is_separated: bool,
        trail: &mut Trail,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let var = literal.var();
        for position in 0..self.meanings[var].nodes.len() {
            self.queue_truth_value(self.meanings[var].nodes[position], trail);
        }
        if let Some(sides) = self.meanings[var].sides {
            if !literal.is_negated() {
                self.queue_equality(sides, literal);
            } else if !is_separated {
                self.separate(Separation { nodes: sides, literal }, trail, meter)?;
            }
        }
        self.merge_pending(trail, meter)
    }

    fn queue_truth_value(&mut self, node: NodeId, trail: &Trail) {
        match self.nodes[node].literal {
            Some(literal) if trail.is_true(literal) => {
                self.pending.push(([node, NodeId::TRUE], Edge::Literal(literal)))
            }
            Some(literal) if trail.is_false(literal) => {
                self.pending.push(([node, NodeId::FALSE], Edge::Literal(!literal)))
            }
            _ => {}
        }
    }

    fn queue_equality(&mut self, [a, b]: [NodeId; 2], literal: Lit) {
        if self.root(a) != self.root(b) {
            return self.pending.push(([a, b], Edge::Literal(literal)));
        }
        let (node, other) =
            if self.nodes[a].atoms.len() <= self.nodes[b].atoms.len() { (a, b) } else { (b, a) };
        self.nodes[node].chords.push(Link { other, literal });
        self.undo.push(Undo::Chord(node));
    }

    /// Gives new nodes and atoms their effect on the classes.
    #[inline]
    pub fn attach_new(&mut self, trail: &mut Trail, meter: &mut Meter) -> Result<(), Halt> {
        while let Some(item) = self.unattached.pop() {
            meter.tick(2);
            self.undo.push(Undo::Attached(item));
            self.attach(item, trail, meter)?;
        }
        Ok(())
    }

    fn attach(&mut self, item: Item, trail: &mut Trail, meter: &mut Meter) -> Result<(), Halt> {
        match item {
            Item::Node(node) => {
                if !self.nodes[node].arguments.is_empty() {
                    self.applications[node].has_signature = true;
                    self.update_signature(node);
                }
                self.queue_truth_value(node, trail);
            }
            Item::Atom(var) if trail.is_unassigned(var.positive()) => {
                if let Some([node, other]) = self.meanings[var].sides {
                    self.imply_atom(node, Link { other, literal: var.positive() }, trail);
                }
            }
            Item::Atom(var) => self.take_in(
                var.positive().negated_if(trail.is_false(var.positive())),
                false,
                trail,
                meter,
            )?,
            Item::Distinct(sort, bit) => self.attach_distinct(sort, bit, trail, meter)?,
        }
        self.merge_pending(trail, meter)
    }

    fn attach_distinct(
        &mut self,
        sort: SortId,
        bit: u32,
        trail: &mut Trail,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let arguments = self.distincts[&sort][bit as usize].arguments.clone();
        for &argument in &arguments {
            let root = self.root(argument);
            if self.members[root].distincts >> bit & 1 == 1 {
                let earlier = self.argument_in_class(sort, bit, root);
                return self.fail(Evidence::Violated(self.separation_by(
                    sort,
                    bit,
                    [earlier, argument],
                )));
            }
            self.members[root].distincts |= 1 << bit;
            self.undo.push(Undo::Marked(root, 1 << bit));
        }
        for argument in arguments {
            self.imply_atoms_of_class(argument, trail, meter);
        }
        Ok(())
    }

    fn fail(&mut self, evidence: Evidence) -> Result<(), Halt> {
        self.conflict = evidence;
        Err(Halt::Conflict)
    }

    fn separate(
        &mut self,
        separation: Separation,
        trail: &mut Trail,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let Separation { nodes: [a, b], literal } = separation;
        let roots = [self.root(a), self.root(b)];
        if roots[0] == roots[1] {
            return self.fail(Evidence::Violated(separation));
        }
        if self.record_separation(roots, separation) {
            self.nodes[a].disequalities.push(Link { other: b, literal });
            self.nodes[b].disequalities.push(Link { other: a, literal });
            self.undo.push(Undo::Disequality([a, b]));
            self.imply_between(roots, separation, trail, meter);
        }
        Ok(())
    }

    /// Returns whether it is news that these roots differ.
    #[inline]
    pub(super) fn record_separation(&mut self, roots: [NodeId; 2], separation: Separation) -> bool {
        if self.members[roots[0]].distincts & self.members[roots[1]].distincts != 0 {
            return false;
        }
        let position = self.separations.len() as u32;
        let is_new = self.separated.find_or_add(pair_key(roots), position, |_| true).is_none();
        if is_new {
            self.separations.push(separation);
        }
        is_new
    }

    /// Why the classes of two nodes differ, if that is known.
    #[inline(always)]
    fn difference(&self, nodes: [NodeId; 2], roots: [NodeId; 2]) -> Option<Evidence> {
        let shared = self.members[roots[0]].distincts & self.members[roots[1]].distincts;
        if shared != 0 {
            return Some(Evidence::Distinct(nodes, shared.trailing_zeros()));
        }
        let mut separation = self.separations[self.separated.get(pair_key(roots))? as usize];
        if self.root(separation.nodes[0]) != roots[0] {
            separation.nodes.reverse();
        }
        Some(Evidence::Separated(nodes, separation))
    }

    /// Makes false the open atoms between two classes, which hold the separation's nodes in order.
    fn imply_between(
        &mut self,
        mut roots: [NodeId; 2],
        mut separation: Separation,
        trail: &mut Trail,
        meter: &mut Meter,
    ) {
        if self.members[roots[0]].weight > self.members[roots[1]].weight {
            roots.reverse();
            separation.nodes.reverse();
        }
        let mut member = roots[0];
        loop {
            let atoms = self.nodes[member].atoms.as_slice();
            meter.tick(1 + atoms.len() / 4);
            for link in atoms {
                if self.members[link.other].root == roots[1] && trail.is_unassigned(link.literal) {
                    self.meanings[link.literal.var()].evidence =
                        Evidence::Separated([member, link.other], separation);
                    trail.imply(!link.literal, Cause::Equality);
                }
            }
            member = self.members[member].next;
            if member == roots[0] {
                return;
            }
        }
    }

    /// Gives an unassigned atom its value, if the classes decide it.
    #[inline]
    fn imply_atom(&mut self, node: NodeId, link: Link, trail: &mut Trail) {
        let (nodes, roots) = ([node, link.other], [self.root(node), self.root(link.other)]);
        let is_true = roots[0] == roots[1];
        let evidence =
            if is_true { Some(Evidence::Equal(nodes)) } else { self.difference(nodes, roots) };
        if let Some(evidence) = evidence {
            self.meanings[link.literal.var()].evidence = evidence;
            trail.imply(link.literal.negated_if(!is_true), Cause::Equality);
        }
    }

    #[inline]
    fn imply_atoms(&mut self, node: NodeId, trail: &mut Trail, meter: &mut Meter) {
        let (atoms, root) = (self.nodes[node].atoms.as_slice(), self.root(node));
        meter.tick(1 + atoms.len() / 2);
        for link in atoms.iter().filter(|link| trail.is_unassigned(link.literal)) {
            let (nodes, roots) = ([node, link.other], [root, self.root(link.other)]);
            let evidence = if root == roots[1] {
                Some(Evidence::Equal(nodes))
            } else {
                self.difference(nodes, roots)
            };
            self.implied.extend(
                evidence.map(|evidence| (link.literal.negated_if(root != roots[1]), evidence)),
            );
        }
        for (literal, evidence) in self.implied.drain(..) {
            self.meanings[literal.var()].evidence = evidence;
            trail.imply(literal, Cause::Equality);
        }
    }

    fn imply_atoms_of_class(&mut self, first: NodeId, trail: &mut Trail, meter: &mut Meter) {
        let mut member = first;
        loop {
            self.imply_atoms(member, trail, meter);
            member = self.members[member].next;
            if member == first {
                return;
            }
        }
    }

    /// Enters an application under its current signature, or queues its merge with the one there.
    #[inline]
    fn update_signature(&mut self, application: NodeId) {
        let Application { function, ends, has_more_arguments, .. } = self.applications[application];
        let [first, last] = ends.map(|end| self.root(end).0);
        // Where it fits, the key is the signature itself.
        let found = if !has_more_arguments && (function | first | last) >> KEY_BITS == 0 {
            let key = [function, first, last]
                .into_iter()
                .fold(0, |key, part| key << KEY_BITS | u64::from(part));
            self.signatures.find_or_add(key, application.0, |_| true)
        } else {
            self.find_or_add_long_signature(application)
        };
        match found.map(NodeId) {
            Some(twin) if twin != application => {
                self.applications[application].has_signature = false;
                self.undo.push(Undo::LostSignature(application));
                self.pending.push(([application, twin], Edge::Congruence));
            }
            _ => {}
        }
    }

    fn find_or_add_long_signature(&mut self, application: NodeId) -> Option<u32> {
        let (nodes, members, applications) = (&self.nodes, &self.members, &self.applications);
        let roots =
            |node: NodeId| nodes[node].arguments.iter().map(|&argument| members[argument].root);
        let mix = |hash: u64, root: NodeId| {
            (hash.rotate_left(23) ^ u64::from(root.0)).wrapping_mul(0xf135_7aea_2e62_a9c5)
        };
        let function = applications[application].function;
        let key = roots(application).fold(function.into(), mix) | 1 << (3 * KEY_BITS);
        let is_congruent = |other: NodeId| {
            applications[other].function == function && roots(other).eq(roots(application))
        };
        self.signatures.find_or_add(key, application.0, |other| is_congruent(NodeId(other)))
    }

    /// Merges in the order of arrival, which keeps the paths of explanations short.
    #[inline]
    fn merge_pending(&mut self, trail: &mut Trail, meter: &mut Meter) -> Result<(), Halt> {
        let mut next = 0;
        while let Some(&(nodes, edge)) = self.pending.get(next) {
            next += 1;
            if self.root(nodes[0]) != self.root(nodes[1]) {
                self.merge(nodes, edge, trail, meter)?;
            }
        }
        self.pending.clear();
        Ok(())
    }

    /// On a conflict the edge joins the proof forest, but the classes stay apart.
    fn merge(
        &mut self,
        mut nodes: [NodeId; 2],
        edge: Edge,
        trail: &mut Trail,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        meter.statistics.merges += 1;
        if self.members[self.root(nodes[0])].weight > self.members[self.root(nodes[1])].weight {
            nodes.reverse();
        }
        let [absorbed, root] = nodes.map(|node| self.root(node));
        self.explainer.add_edge(nodes, edge, self.undo.len() as u32);
        self.undo.push(Undo::Edge(nodes[0], nodes[1]));
        if let Some(evidence) = self.difference(nodes, [absorbed, root]) {
            return self.fail(Evidence::Violated(self.separation_in(evidence)));
        }
        let gains_distincts = self.members[absorbed].distincts != 0;
        let mut class = std::mem::take(&mut self.class);
        self.unite(absorbed, root, &mut class);
        for &member in &class {
            self.rehash(member, root, trail, meter);
        }
        if gains_distincts {
            self.imply_atoms_of_class(root, trail, meter);
        } else {
            class.iter().for_each(|&member| self.imply_atoms(member, trail, meter));
        }
        self.class = class;
        Ok(())
    }

    /// Joins two classes, and lists the members of the absorbed one.
    fn unite(&mut self, absorbed: NodeId, root: NodeId, class: &mut Vec<NodeId>) {
        class.clear();
        self.set_root(absorbed, root, |member| class.push(member));
        let (small, large) = (self.members[absorbed], &mut self.members[root]);
        large.weight = large.weight.wrapping_add(small.weight);
        large.distincts |= small.distincts;
        self.members[absorbed].next = std::mem::replace(&mut large.next, small.next);
        self.undo.push(Undo::Union { absorbed });
    }

    #[inline]
    fn set_root(&mut self, first: NodeId, root: NodeId, mut visit: impl FnMut(NodeId)) {
        let mut member = first;
        loop {
            self.members[member].root = root;
            visit(member);
            member = self.members[member].next;
            if member == first {
                return;
            }
        }
    }

    /// Brings all that depends on a node's root up to date.
    fn rehash(&mut self, member: NodeId, root: NodeId, trail: &mut Trail, meter: &mut Meter) {
        let node = &self.nodes[member];
        let (parents, disequalities) = (node.parents.len(), node.disequalities.len());
        meter.tick(2 + 2 * (parents + disequalities));
        if let Some(literal) = node.literal
            && root <= NodeId::FALSE
            && trail.is_unassigned(literal)
        {
            self.meanings[literal.var()].evidence = Evidence::Equal([member, root]);
            trail.imply(literal.negated_if(root == NodeId::FALSE), Cause::Equality);
        }
        for position in 0..parents {
            let parent = self.nodes[member].parents[position];
            if self.applications[parent].has_signature {
                self.update_signature(parent);
            }
        }
        for position in 0..disequalities {
            let Link { other, literal } = self.nodes[member].disequalities[position];
            let (roots, separation) =
                ([root, self.root(other)], Separation { nodes: [member, other], literal });
            if self.record_separation(roots, separation) {
                self.imply_between(roots, separation, trail, meter);
            }
        }
    }

    #[inline]
    pub fn open_level(&mut self) {
        self.levels.push(Level {
            undo: self.undo.len(),
            signatures: self.signatures.len(),
            separations: self.separations.len(),
        });
    }

    pub fn close_levels(&mut self, count: usize) {
        let level = self.levels[self.levels.len() - count];
        self.levels.truncate(self.levels.len() - count);
        self.pending.clear();
        self.signatures.truncate(level.signatures);
        self.separated.truncate(level.separations);
        self.separations.truncate(level.separations);
        for position in (level.undo..self.undo.len()).rev() {
            self.revert(self.undo[position]);
        }
        self.undo.truncate(level.undo);
    }

    #[inline]
    fn revert(&mut self, undo: Undo) {
        match undo {
            Undo::Attached(item) => {
                if let Item::Node(node) = item {
                    self.applications[node].has_signature = false;
                }
                self.unattached.push(item);
            }
            Undo::Edge(a, b) => self.explainer.remove_edge(a, b),
            Undo::Union { absorbed } => {
                let small = self.members[absorbed];
                let large = &mut self.members[small.root];
                large.weight = large.weight.wrapping_sub(small.weight);
                large.distincts &= !small.distincts;
                self.members[absorbed].next = std::mem::replace(&mut large.next, small.next);
                self.set_root(absorbed, absorbed, |_| {});
            }
            Undo::LostSignature(node) => self.applications[node].has_signature = true,
            Undo::Disequality(nodes) => {
                nodes.into_iter().for_each(|node| _ = self.nodes[node].disequalities.pop())
            }
            Undo::Chord(node) => _ = self.nodes[node].chords.pop(),
            Undo::Marked(root, bit) => self.members[root].distincts &= !bit,
        }
    }
}
