//! What preprocessing takes from an encoder, and the encoder of the formula that it leaves.
//!
//! That one only encodes lemmas. Those are about nodes and their leaves, which are never eliminated.

use super::{Encoder, Encoding, Mapping, UNMAPPED};
use crate::preprocess::Renaming;
use crate::search::{Lit, Logging, Queue, Var};

impl Encoding<'_, '_> {
    /// The variables that the equality solver knows, and those that a lemma would use for their terms.
    pub fn equality_vars(&self) -> Vec<Var> {
        let with_mapped = |var: Var| {
            let term = self.search.atoms.term_literal(var.positive());
            let mapped = self.state.is_mapped(term.atom()).then(|| self.state.literal(term).var());
            [var].into_iter().chain(mapped)
        };
        self.theories.equality.vars().flat_map(with_mapped).collect()
    }

    /// All clauses of the problem, the postponed ones too.
    pub fn export_clauses(&mut self) -> Queue {
        let mut log = Logging { terms: self.terms, proof: self.proof };
        let mut clauses = self.search.export(self.theories, &mut log);
        for (clause, why) in self.state.postponed.clone() {
            let why = self.derive(None, &clause, &[why]);
            if self.state.scratch.literals != [Lit::TRUE] {
                clauses.push(&self.state.scratch.literals, why);
            }
        }
        clauses
    }
}

impl Encoder {
    /// Terms whose variables are gone are not encoded in the copy.
    pub fn renamed(&self, renaming: &Renaming) -> Self {
        let rename = |&mapping: &Mapping| {
            let literal = (mapping.literal != UNMAPPED.literal).then_some(mapping.literal);
            let literal = literal.and_then(|literal| renaming.literal(literal));
            literal.map_or(UNMAPPED, |literal| Mapping { literal, ..mapping })
        };
        let mut shared = self.shared.clone();
        for (leaf, _) in shared.iter_mut().flat_map(|(_, sum)| &mut sum.terms) {
            *leaf = renaming.leaves[*leaf].expect("a shared leaf is frozen");
        }
        Self {
            mappings: self.mappings.iter().map(rename).collect::<Vec<_>>().into(),
            solutions: self.solutions.clone(),
            shared,
            array_lemmas: self.array_lemmas.clone(),
            has_shared_terms: self.has_shared_terms,
            ..Self::default()
        }
    }
}
