//! Equalities that hold in every branch of an asserted disjunction.
//!
//! Without them a chain of n diamonds takes 2^n conflicts, since no atom names a diamond's two ends.

use rustc_hash::FxHashMap;

use super::Encoding;
use super::assertion::Fact;
use crate::proof::Why;
use crate::terms::{Operator, SortId, TermId, TermLit};

/// Larger branches are not looked into, which keeps the work linear.
const MOST_CONJUNCTS: usize = 64;

/// The equalities among a branch's conjuncts, and the classes that they make.
#[derive(Default)]
struct Branch {
    /// Each conjunction that was opened, with the position of an argument that was followed.
    steps: Vec<(TermId, usize)>,
    equalities: Vec<TermId>,
    parents: FxHashMap<TermId, TermId>,
}

impl Branch {
    fn root(&self, mut term: TermId) -> TermId {
        while let Some(&parent) = self.parents.get(&term) {
            term = parent;
        }
        term
    }
}

impl Encoding<'_, '_> {
    /// Adds to `facts` the equalities that all branches of `fact` imply.
    pub(super) fn learn_common_equalities(&mut self, fact: Fact, facts: &mut Vec<Fact>) {
        let (disjunction, terms) = (fact.term.atom(), &*self.terms);
        let is_conjunction = |term: &TermId| terms.operator(*term) == Some(Operator::And);
        let is_disjunction =
            !fact.term.is_negated() && terms.operator(disjunction) == Some(Operator::Or);
        if !is_disjunction || !terms.arguments(disjunction).iter().any(is_conjunction) {
            return;
        }
        let Some((branches, groups)) = self.common_classes(disjunction) else { return };
        for pair in groups.iter().flat_map(|group| group.windows(2)) {
            let term = self.equality(pair[0], pair[1]);
            let mut premises: Vec<Why> = (0..branches.len())
                .map(|i| self.branch_implies(disjunction, i, &branches[i], term))
                .collect();
            let mut clause = self.disjuncts(disjunction);
            clause.push(!fact.term);
            premises
                .extend([fact.why, self.proof.connective(&clause, disjunction, branches.len())]);
            self.meter.statistics.common_equalities += 1;
            facts.push(Fact { term, why: self.proof.resolve(&[term], &premises) });
        }
    }

    /// The branches, and the groups of terms that are in one class in each of them.
    fn common_classes(&mut self, disjunction: TermId) -> Option<(Vec<Branch>, Vec<Vec<TermId>>)> {
        let (mut branches, mut groups) = (Vec::new(), Vec::new());
        for &disjunct in self.terms.arguments(disjunction) {
            let branch = self.branch(disjunct);
            self.meter.tick(4 * branch.steps.len());
            if branches.is_empty() {
                let mut sides: Vec<TermId> = branch
                    .equalities
                    .iter()
                    .flat_map(|&e| self.terms.arguments(e))
                    .copied()
                    .collect();
                sides.sort_unstable();
                sides.dedup();
                groups.push(sides);
            }
            groups.iter_mut().for_each(|group| group.sort_by_key(|&term| branch.root(term)));
            let classes = groups
                .iter()
                .flat_map(|group| group.chunk_by(|&a, &b| branch.root(a) == branch.root(b)));
            groups = classes.filter(|class| class.len() > 1).map(<[TermId]>::to_vec).collect();
            if groups.is_empty() {
                return None;
            }
            branches.push(branch);
        }
        Some((branches, groups))
    }

    fn branch(&self, disjunct: TermId) -> Branch {
        let (mut branch, mut open) = (Branch::default(), vec![disjunct]);
        while let Some(term) = open.pop() {
            match (self.terms.operator(term), self.terms.arguments(term)) {
                (Some(Operator::And), conjuncts)
                    if branch.steps.len() + conjuncts.len() <= MOST_CONJUNCTS =>
                {
                    branch.steps.extend((0..conjuncts.len()).map(|position| (term, position)));
                    open.extend(conjuncts);
                }
                (Some(Operator::Equal), &[a, b])
                    if self.terms.sort(a) != SortId::BOOL && branch.root(a) != branch.root(b) =>
                {
                    branch.parents.insert(branch.root(a), branch.root(b));
                    branch.equalities.push(term);
                }
                _ => {}
            }
        }
        branch
    }

    fn branch_implies(
        &mut self,
        disjunction: TermId,
        position: usize,
        branch: &Branch,
        equality: TermLit,
    ) -> Why {
        let mut premises = Vec::new();
        for &(conjunction, case) in &branch.steps {
            let conjunct = self.terms.literal(self.terms.arguments(conjunction)[case]);
            premises.push(self.proof.connective(
                &[!TermLit::positive(conjunction), conjunct],
                conjunction,
                case,
            ));
        }
        let clause: Vec<TermLit> = branch
            .equalities
            .iter()
            .map(|&given| !TermLit::positive(given))
            .chain([equality])
            .collect();
        premises.push(self.proof.congruence(&clause, &[]));
        let disjunct = self.terms.literal(self.terms.arguments(disjunction)[position]);
        self.proof.resolve(&[!disjunct, equality], &premises)
    }
}
