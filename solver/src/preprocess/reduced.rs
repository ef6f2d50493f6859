//! Hands what is left of a formula to a new search and new theories, under dense numbers.

use super::Formula;
use super::formula::Literals;
use crate::encode::Encoding;
use crate::index::IndexVec;
use crate::proof::Why;
use crate::search::{Lit, Var};
use crate::theory::arithmetic::{Definition, Store, Variable};

/// How large a problem is, as clauses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Size {
    /// The Boolean variables that are not arithmetic atoms.
    pub booleans: usize,
    /// The integer and real variables.
    pub numbers: usize,
    /// The arithmetic atoms.
    pub atoms: usize,
    /// The clauses, with the units that a theory needs.
    pub clauses: usize,
}

/// The reduced solver's names for the variables and leaves that it has.
pub(crate) struct Renaming {
    vars: IndexVec<Var, Option<Var>>,
    pub leaves: IndexVec<Variable, Option<Variable>>,
}

impl Renaming {
    pub fn literal(&self, literal: Lit) -> Option<Lit> {
        self.vars[literal.var()].map(|var| var.positive().negated_if(literal.is_negated()))
    }

    /// The new name of a literal that is frozen, or that a clause still holds.
    pub fn kept(&self, literal: Lit) -> Lit {
        self.literal(literal).expect("the literal is kept")
    }
}

impl Formula {
    fn is_kept(&self, var: Var) -> bool {
        let boolean = &self.booleans[var];
        let is_active = || self.is_active(var.positive()) || self.is_active(!var.positive());
        var != Lit::TRUE.var()
            && (boolean.is_frozen
                || self.occurrence_count(var) > 0
                || boolean.is_bound && is_active())
    }

    fn kept_vars(&self) -> impl Iterator<Item = Var> {
        self.booleans.indices().filter(|&var| self.is_kept(var))
    }

    /// Whether each of the store's variables is a leaf that is kept.
    fn kept_leaves(&self) -> IndexVec<Variable, bool> {
        let frozen: Vec<bool> = self.numbers.iter().map(|number| number.is_frozen).collect();
        let mut is_kept: IndexVec<Variable, bool> = frozen.into();
        for bound in self.kept_vars().filter_map(|var| self.bound(var.positive())) {
            self.store.expand(bound.variable).for_each(|(leaf, _)| is_kept[leaf] = true);
        }
        is_kept
    }

    /// The clauses that are left, units among them.
    pub(super) fn kept_clauses(&self) -> Box<dyn Iterator<Item = (&[Lit], Why)> + '_> {
        if let Some(why) = self.refutation {
            return Box::new(std::iter::once((&[][..], why)));
        }
        let units = self.kept_vars().filter_map(|var| self.booleans[var].unit.as_ref());
        let units = units.map(|(literal, why)| (std::slice::from_ref(literal), *why));
        let clauses = self.live_clauses().map(|id| (self.literals(id), self.clauses[id].why));
        Box::new(units.chain(clauses))
    }

    pub(super) fn measure(&self) -> Size {
        if self.refutation.is_some() {
            return Size { clauses: 1, ..Size::default() };
        }
        let mut size = Size {
            numbers: self.kept_leaves().iter().filter(|&&is_kept| is_kept).count(),
            ..Size::default()
        };
        for var in self.kept_vars() {
            *(if self.booleans[var].is_bound { &mut size.atoms } else { &mut size.booleans }) += 1;
        }
        size.clauses = self.kept_clauses().count();
        size
    }

    /// Before preprocessing, and now.
    pub fn sizes(&self) -> [Size; 2] {
        [self.first_size, self.measure()]
    }

    /// Whether it is refuted, or has lost three quarters of its variables.
    pub fn has_collapsed(&self) -> bool {
        let [before, after] = self.sizes().map(|size| size.booleans + size.atoms);
        self.refutation.is_some() || 4 * after <= before
    }

    /// Gives an empty solver the variables, atoms and clauses that are left.
    pub fn install(&self, reduced: &mut Encoding) -> Renaming {
        let store = &mut reduced.theories.arithmetic.store;
        let add_leaf = |(definition, &is_kept): (&Definition, &bool)| {
            is_kept.then(|| store.add_leaf(definition.term, definition.is_integer))
        };
        let leaves: Vec<_> =
            self.store.definitions.iter().zip(self.kept_leaves().iter()).map(add_leaf).collect();
        let mut renaming =
            Renaming { vars: vec![None; self.booleans.len()].into(), leaves: leaves.into() };
        renaming.vars[Lit::TRUE.var()] = Some(Lit::TRUE.var());
        for var in self.kept_vars() {
            let new = reduced.search.add_var(self.booleans[var].meaning);
            renaming.vars[var] = Some(new);
            self.install_atom(var, &renaming, &mut reduced.theories.arithmetic.store);
            if self.booleans[var].is_frozen {
                reduced.theories.arithmetic.note_occurrence(new.positive());
                reduced.theories.arithmetic.note_occurrence(!new.positive());
            }
        }
        for (literals, why) in self.kept_clauses() {
            let literals: Literals = literals.iter().map(|&l| renaming.kept(l)).collect();
            literals.iter().for_each(|&l| reduced.theories.arithmetic.note_occurrence(l));
            reduced.search.add_clause(&literals, why);
        }
        reduced.meter.tick(self.booleans.len() + self.clauses.len());
        renaming
    }

    fn install_atom(&self, var: Var, renaming: &Renaming, store: &mut Store) {
        let Some(bound) = self.bound(var.positive()) else { return };
        let form: Vec<_> = (self.store.expand(bound.variable))
            .filter_map(|(leaf, coefficient)| Some((renaming.leaves[leaf]?, coefficient.clone())))
            .collect();
        let variable = store.variable_for(&form);
        store.add_atom(renaming.kept(var.positive()).var(), variable, bound.value.clone());
    }
}
