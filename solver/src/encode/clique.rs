//! Finds the `distinct`s that a problem spells out pair by pair, as finite domains often are.
//! The equality solver tells their members apart by a bit, where a pair would cost it a lookup.

use std::collections::BTreeMap;

use super::Encoding;
use crate::terms::{Operator, TermId};

const LEAST_MEMBERS: usize = 3;

impl Encoding<'_, '_> {
    /// The pairs of constants of declared sorts that the goals say differ.
    pub(super) fn unequal_constants(&self) -> Vec<[TermId; 2]> {
        let negated = self
            .state
            .goals
            .iter()
            .filter(|goal| goal.term.is_negated())
            .map(|goal| goal.term.atom());
        let equalities = negated.filter(|&atom| self.terms.operator(atom) == Some(Operator::Equal));
        let pairs =
            equalities.filter_map(|atom| <[TermId; 2]>::try_from(self.terms.arguments(atom)).ok());
        let is_declared = |term: TermId| {
            self.is_constant_symbol(term) && self.terms.sorts.is_declared(self.terms.sort(term))
        };
        pairs.filter(|&[a, b]| a != b && is_declared(a) && is_declared(b)).collect()
    }

    /// Covers the pairs, which must be encoded, greedily with cliques that share no member.
    pub(super) fn add_cliques(&mut self, pairs: &[[TermId; 2]]) {
        let mut neighbours: BTreeMap<TermId, Vec<TermId>> = BTreeMap::new();
        for &[a, b] in pairs {
            neighbours.entry(a).or_default().push(b);
            neighbours.entry(b).or_default().push(a);
        }
        neighbours.values_mut().for_each(|list| list.sort_unstable());
        while let Some((first, candidates)) = neighbours.pop_first() {
            let mut clique = vec![first];
            for candidate in candidates {
                if neighbours.get(&candidate).is_some_and(|list| {
                    clique.iter().all(|member| list.binary_search(member).is_ok())
                }) {
                    clique.push(candidate);
                }
            }
            let equality = &mut self.theories.equality;
            if clique.len() >= LEAST_MEMBERS
                && equality.has_room_for_distinct(self.terms.sort(first))
            {
                clique.iter().for_each(|member| _ = neighbours.remove(member));
                equality.add_distinct(
                    None,
                    clique.iter().filter_map(|&member| equality.node_of(member)).collect(),
                );
            }
        }
    }
}
