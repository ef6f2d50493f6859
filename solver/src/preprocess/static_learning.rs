//! Mixed static learning (Bruttomesso, "An Extension of the Davis-Putnam Procedure and its
//! Application to Preprocessing in SMT", section 4.2).
//!
//! A leaf that is too central to eliminate stays, but the resolvents of its clauses are added:
//! `C ∨ upper` and `D ∨ lower` give `C ∨ D ∨ resolvent`. Unlike lemmas of the theory alone, they
//! only combine bounds that the clauses can ask for.

use super::Preprocessor;
use super::dpfm::{Limit, MOST_ELIMINATED_CENTRALITY};
use super::formula::Literals;
use crate::encode::Progress;
use crate::proof::Why;
use crate::search::Lit;
use crate::theory::arithmetic::Variable;

/// A clause, as one of its bounds and the rest.
struct Premise {
    bound: Lit,
    rest: Literals,
    why: Why,
}

impl Preprocessor<'_, '_, '_> {
    pub(super) fn learn_statically(&mut self) -> Progress {
        if self.original.options.dpfm_centrality <= MOST_ELIMINATED_CENTRALITY {
            return Ok(());
        }
        // All premises are chosen first, so that nothing is learnt from what was learnt.
        let mut chosen = Vec::new();
        for leaf in self.formula.numbers.indices() {
            if !self.may_go_on()? {
                return Ok(());
            }
            chosen.extend(self.choose_premises(leaf).map(|premises| (leaf, premises)));
        }
        for (leaf, [uppers, lowers]) in &chosen {
            for (upper, lower) in uppers.iter().flat_map(|u| lowers.iter().map(move |l| (u, l))) {
                if !self.may_go_on()? {
                    return Ok(());
                }
                self.learn(*leaf, upper, lower);
            }
        }
        self.subsume()
    }

    /// The clauses with an upper bound on a leaf and those with a lower one, if the options allow.
    fn choose_premises(&mut self, leaf: Variable) -> Option<[Vec<Premise>; 2]> {
        let options = self.original.options;
        let found = self.neighbourhood(leaf, options.dpfm_centrality)?;
        let count = |limits: &[Limit]| -> u64 {
            limits.iter().map(|limit| u64::from(self.formula.counts[limit.literal].max(1))).sum()
        };
        let pairs = count(&found.uppers) * count(&found.lowers);
        (found.centrality > MOST_ELIMINATED_CENTRALITY && pairs <= options.dpfm_tradeoff.into())
            .then(|| [&found.uppers, &found.lowers].map(|limits| self.premises(limits)))
    }

    fn premises(&mut self, limits: &[Limit]) -> Vec<Premise> {
        let mut premises = Vec::new();
        for &Limit { literal: bound, .. } in limits {
            let unit = self.formula.unit(bound);
            premises.extend(unit.map(|why| Premise { bound, rest: Literals::new(), why }));
            for id in self.formula.clauses_with(bound) {
                let rest = self.formula.literals(id).iter().copied().filter(|&l| l != bound);
                let why = self.formula.clauses[id].why;
                premises.push(Premise { bound, rest: rest.collect(), why });
            }
        }
        self.tick(4 * premises.len());
        premises
    }

    fn learn(&mut self, leaf: Variable, upper: &Premise, lower: &Premise) {
        self.tick(1 + upper.rest.len() * lower.rest.len());
        // Such a resolvent would be weaker than one of its premises, or always true.
        if upper.rest.contains(&lower.bound)
            || lower.rest.contains(&upper.bound)
            || upper.rest.iter().any(|&literal| lower.rest.contains(&!literal))
        {
            return;
        }
        if let Some((literal, why)) = self.resolve_bounds(upper.bound, lower.bound, leaf) {
            self.original.meter.statistics.static_resolvents += 1;
            let rest = upper.rest.iter().chain(&lower.rest).copied();
            self.add(rest.chain([literal]), &[upper.why, lower.why, why]);
        }
    }
}
