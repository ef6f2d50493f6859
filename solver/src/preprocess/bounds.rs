//! The arithmetic atoms of a formula: read as inequalities, made from them, and compared.
//!
//! The atoms on one form are ordered by strength. A unit among them makes all weaker ones units, so
//! only the strongest says anything.

use super::fourier_motzkin::Inequality;
use super::{Formula, Preprocessor};
use crate::number::{DeltaRational, Integer, Rational};
use crate::search::Lit;
use crate::terms::{Operator, TermId};
use crate::theory::arithmetic::{Bound, Sum, Variable};

impl Formula {
    /// Lists the store's newest forms with their leaves.
    pub(super) fn index_new_forms(&mut self) {
        while self.numbers.len() < self.store.definitions.len() {
            let form = self.numbers.push(Default::default());
            self.store.expand(form).for_each(|(leaf, _)| self.numbers[leaf].forms.push(form));
        }
    }

    /// The bound that a literal states, unless it has become a mere Boolean.
    pub(super) fn bound(&self, literal: Lit) -> Option<&Bound> {
        let id = self.store.bound_of(literal).filter(|_| self.booleans[literal.var()].is_bound)?;
        Some(&self.store.bounds.all[id])
    }

    /// The upper bounds on a form, the strongest first.
    pub(super) fn atoms_of(&self, form: Variable) -> impl Iterator<Item = Lit> {
        self.store.definitions[form].atoms.iter().map(|&atom| self.store.bounds.all[atom].literal)
    }

    /// The next weaker bound on the same form.
    fn weaker(&self, literal: Lit) -> Option<Lit> {
        let (upper, all) = (self.bound(literal.var().positive())?, &self.store.bounds.all);
        let atoms = &self.store.definitions[upper.variable].atoms;
        let first = atoms.partition_point(|&atom| all[atom].value < upper.value);
        let place = (first..atoms.len()).find(|&at| all[atoms[at]].literal == upper.literal)?;
        let next = if literal.is_negated() { place.checked_sub(1)? } else { place + 1 };
        Some(all[*atoms.get(next)?].literal.negated_if(literal.is_negated()))
    }

    fn stronger(&self, literal: Lit) -> Option<Lit> {
        self.weaker(!literal).map(|weaker| !weaker)
    }

    /// Whether a bound is a clause's literal, or a unit that no other implies.
    pub(super) fn is_active(&self, literal: Lit) -> bool {
        self.counts[literal] > 0
            || self.unit(literal).is_some()
                && self.stronger(literal).is_none_or(|stronger| self.unit(stronger).is_none())
    }

    /// Whether two literals are bounds on one form, of which one always holds.
    pub(super) fn is_valid_pair(&self, a: Lit, b: Lit) -> bool {
        let (upper, lower) = if a.is_negated() { (b, a) } else { (a, b) };
        let (Some(first), Some(second)) = (self.bound(upper), self.bound(!lower)) else {
            return false;
        };
        a.is_negated() != b.is_negated()
            && first.variable == second.variable
            && second.value <= first.value
    }

    /// What the literal of an atom says, even if it has become a mere Boolean.
    pub(super) fn inequality(&self, literal: Lit) -> Inequality<TermId> {
        let bound = &self.store.bounds.all[self.store.bound_of(literal).expect("it is an atom")];
        let form = self.store.expand(bound.variable);
        let terms = form.map(|(leaf, c)| (self.store.definitions[leaf].term, c.into())).collect();
        let mut sum = Sum { terms, constant: -&bound.value.standard };
        if literal.is_negated() {
            sum.scale(&Rational::MINUS_ONE);
        }
        Inequality { sum, is_strict: !bound.value.delta.is_zero() }
    }

    pub(super) fn leaf(&self, term: TermId) -> Variable {
        self.store.leaf(term).expect("an atom's terms are leaves")
    }
}

impl Preprocessor<'_, '_, '_> {
    /// Adds the clause that a bound implies a weaker one on its form.
    pub(super) fn add_implication(&mut self, stronger: Lit, weaker: Lit) {
        let clause = [!stronger, weaker];
        let why = self.original.proof.farkas(&clause.map(|l| self.formula.meaning(l)), &[]);
        match self.formula.unit(stronger) {
            Some(unit) => self.add([weaker], &[unit, why]),
            None => self.add(clause, &[why]),
        }
    }

    pub(super) fn imply_weaker_bound(&mut self, unit: Lit) {
        if let Some(weaker) = self.formula.weaker(unit).filter(|&l| self.formula.unit(l).is_none())
        {
            self.add_implication(unit, weaker);
        }
    }

    /// The literal of a primitive inequality. Over the integers it is rounded.
    pub(super) fn literal_for(&mut self, inequality: Inequality<TermId>) -> Lit {
        let Inequality { mut sum, is_strict } = inequality;
        let Some(is_negated) = sum.terms.first().map(|term| term.1.is_negative()) else {
            let is_false = sum.constant.is_positive() || is_strict && sum.constant.is_zero();
            return Lit::TRUE.negated_if(is_false);
        };
        if is_negated {
            sum.scale(&Rational::MINUS_ONE);
        }
        let form: Vec<(Variable, Integer)> =
            sum.terms.iter().map(|(term, c)| (self.formula.leaf(*term), c.numerator())).collect();
        let variable = self.formula.store.variable_for(&form);
        self.formula.index_new_forms();
        let delta = (-i64::from(is_strict != is_negated)).into();
        let mut limit = DeltaRational { standard: -&sum.constant, delta };
        if self.formula.store.definitions[variable].is_integer {
            limit = Rational::from(&limit.floor()).into();
        }
        let known = self.formula.store.atom(variable, &limit);
        known.unwrap_or_else(|| self.add_atom(variable, sum, limit)).negated_if(is_negated)
    }

    fn add_atom(&mut self, variable: Variable, mut sum: Sum<TermId>, limit: DeltaRational) -> Lit {
        let operator = if limit.delta.is_zero() { Operator::LessEqual } else { Operator::Less };
        sum.constant = -&limit.standard;
        self.tick(32 + self.formula.store.definitions[variable].atoms.len() / 8);
        let atom = self.formula.add_var(self.original.comparison(operator, &sum), true).positive();
        self.formula.store.add_atom(atom.var(), variable, limit);
        for literal in [atom, !atom] {
            let stronger = self.formula.stronger(literal);
            if let Some(unit) = stronger.filter(|&l| self.formula.unit(l).is_some()) {
                self.add_implication(unit, literal);
            }
        }
        atom
    }
}
