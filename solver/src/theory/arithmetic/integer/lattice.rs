//! Solves linear equations over the integers (Griggio, "A Practical Approach to Satisfiability
//! Modulo Linear Integer Arithmetic"), real variables allowed.
//!
//! Each step eliminates one unknown, by a rule over unknowns that are still free. An equation without
//! a coefficient of 1 or -1 first has its coefficients reduced, as in Euclid's algorithm, by trading
//! an unknown for a new integer parameter. So the free unknowns describe exactly the solutions.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::index::{IndexVec, define_index};
use crate::meter::Meter;
use crate::number::{DeltaRational, Rational};
use crate::theory::arithmetic::{Store, Sum, Variable};

define_index!(
    /// A leaf, with its variable's number, or else a parameter.
    Unknown
);

enum Origin {
    /// The rule defines this parameter, and so is true of all values.
    Trade(Unknown),
    /// The rule's zero is `scale` times the variable's equation plus multiples of earlier zeros.
    Equation { variable: Variable, scale: Rational, uses: Vec<(usize, Rational)> },
}

struct Rule {
    unknown: Unknown,
    /// A sum that is zero, in which the unknown has the coefficient -1.
    zero: Sum<Unknown>,
    origin: Origin,
}

pub(super) struct Lattice<'a> {
    store: &'a Store,
    rules: Vec<Rule>,
    rule_of: IndexVec<Unknown, Option<usize>>,
    coefficients: IndexVec<Unknown, Rational>,
}

/// Multiples of the equations' variables whose sum is integer-valued, though their values' is not.
pub(super) type Contradiction = Vec<(Variable, Rational)>;

impl<'a> Lattice<'a> {
    pub fn new(store: &'a Store) -> Self {
        let count = store.definitions.len();
        Self {
            store,
            rules: Vec::new(),
            rule_of: vec![None; count].into(),
            coefficients: vec![Rational::ZERO; count].into(),
        }
    }

    pub fn is_integer(&self, unknown: Unknown) -> bool {
        self.store
            .definitions
            .get(Variable(unknown.0))
            .is_none_or(|definition| definition.is_integer)
    }

    /// A variable over the free unknowns, and the multiples of zeros that were added to get there.
    pub fn reduce(
        &mut self,
        variable: Variable,
        meter: &mut Meter,
    ) -> (Sum<Unknown>, Vec<(usize, Rational)>) {
        let (mut result, mut uses, mut open) = (Sum::default(), Vec::new(), BinaryHeap::new());
        let mut added: Vec<_> = self
            .store
            .expand(variable)
            .map(|(leaf, c)| (Unknown(leaf.0), Rational::from(c)))
            .collect();
        loop {
            meter.tick(2 * added.len());
            for (unknown, coefficient) in added.drain(..) {
                if self.coefficients[unknown].is_zero() {
                    open.push(Reverse((self.rule_of[unknown].unwrap_or(usize::MAX), unknown)));
                }
                self.coefficients[unknown] += &coefficient;
            }
            let Some(Reverse((position, unknown))) = open.pop() else { return (result, uses) };
            let factor = std::mem::take(&mut self.coefficients[unknown]);
            match self.rules.get(position) {
                _ if factor.is_zero() => {}
                Some(rule) => {
                    let others = rule.zero.terms.iter().filter(|term| term.0 != unknown);
                    added
                        .extend(others.map(|(other, coefficient)| (*other, coefficient * &factor)));
                    result.constant += &(&rule.zero.constant * &factor);
                    uses.push((position, factor));
                }
                None => result.terms.push((unknown, factor)),
            }
        }
    }

    /// Adds `variable = value`, which must be consistent with the earlier equations over the reals.
    pub fn add(
        &mut self,
        variable: Variable,
        value: &Rational,
        meter: &mut Meter,
    ) -> Result<(), Contradiction> {
        let (mut zero, uses) = self.reduce(variable, meter);
        zero.constant = &zero.constant - value;
        let mut scale = zero.make_primitive().inverse();
        let real = zero.terms.iter().find(|term| !self.is_integer(term.0)).cloned();
        if real.is_none() && !zero.constant.is_integer() {
            return Err(self.combine(variable, scale, &uses));
        }
        let (unknown, coefficient) = loop {
            let smallest = || zero.terms.iter().rev().min_by_key(|term| term.1.abs()).cloned();
            let Some((unknown, coefficient)) = real.clone().or_else(smallest) else {
                return Ok(());
            };
            if real.is_some() || coefficient.numerator().is_unit() {
                break (unknown, coefficient);
            }
            meter.tick(8 * zero.terms.len());
            self.trade(&mut zero, unknown, &coefficient);
        };
        let factor = -&coefficient.inverse();
        zero.scale(&factor);
        scale = &scale * &factor;
        self.push_rule(Rule { unknown, zero, origin: Origin::Equation { variable, scale, uses } });
        Ok(())
    }

    /// Replaces `unknown` by a parameter less the nearest multiples of the equation's other unknowns.
    fn trade(&mut self, equation: &mut Sum<Unknown>, unknown: Unknown, pivot: &Rational) {
        let parameter = self.rule_of.push(None);
        self.coefficients.push(Rational::ZERO);
        let quotient = |coefficient: &Rational| -&Rational::from(&(coefficient / pivot).nearest());
        let mut zero = Sum::default();
        zero.terms.extend(
            equation.terms.iter().map(|(other, coefficient)| (*other, quotient(coefficient))),
        );
        zero.terms.push((parameter, Rational::ONE));
        zero.tidy();
        equation.add_scaled(pivot, &zero);
        equation.tidy();
        self.push_rule(Rule { unknown, zero, origin: Origin::Trade(parameter) });
    }

    fn push_rule(&mut self, rule: Rule) {
        self.rule_of[rule.unknown] = Some(self.rules.len());
        self.rules.push(rule);
    }

    /// Unfolds a derived equation into multiples of the given ones.
    fn combine(
        &self,
        variable: Variable,
        scale: Rational,
        uses: &[(usize, Rational)],
    ) -> Contradiction {
        let mut weights = vec![Rational::ZERO; self.rules.len()];
        uses.iter().for_each(|(position, factor)| weights[*position] += &(factor * &scale));
        let mut multiples = vec![(variable, scale)];
        for (position, rule) in self.rules.iter().enumerate().rev() {
            if let Origin::Equation { variable, scale, uses } = &rule.origin
                && !weights[position].is_zero()
            {
                let weight = &weights[position] * scale;
                uses.iter().for_each(|(earlier, factor)| weights[*earlier] += &(factor * &weight));
                multiples.push((*variable, weight));
            }
        }
        multiples
    }

    /// Each parameter as a sum over leaves.
    pub fn parameters(&self) -> Vec<Sum<Variable>> {
        let (leaf_count, mut sums) = (self.store.definitions.len(), Vec::new());
        for rule in &self.rules {
            let Origin::Trade(parameter) = rule.origin else { continue };
            let mut sum = Sum::default();
            for (unknown, coefficient) in rule.zero.terms.iter().filter(|term| term.0 != parameter)
            {
                match (unknown.0 as usize).checked_sub(leaf_count) {
                    Some(earlier) => sum.add_scaled(&-coefficient, &sums[earlier]),
                    None => sum.terms.push((Variable(unknown.0), -coefficient)),
                }
            }
            sum.tidy();
            sums.push(sum);
        }
        sums
    }

    /// Takes a real solution of the equations, and rounds its free integer unknowns.
    /// Only the leaves of the result mean anything.
    pub fn round(&self, values: &[DeltaRational]) -> Vec<DeltaRational> {
        let mut values: IndexVec<Unknown, DeltaRational> = values.to_vec().into();
        values.resize(self.rule_of.len(), DeltaRational::default());
        let evaluate =
            |zero: &Sum<Unknown>, skipped: Unknown, values: &IndexVec<Unknown, DeltaRational>| {
                let mut total = DeltaRational::from(zero.constant.clone());
                let terms = zero.terms.iter().filter(|term| term.0 != skipped);
                terms.for_each(|(unknown, coefficient)| {
                    total.add_product(coefficient, &values[*unknown])
                });
                total
            };
        for rule in &self.rules {
            if let Origin::Trade(parameter) = rule.origin {
                values[parameter] =
                    evaluate(&rule.zero, parameter, &values).scaled(&Rational::MINUS_ONE);
            }
        }
        for unknown in values.indices().filter(|&unknown| self.is_integer(unknown)) {
            values[unknown] = Rational::from(&values[unknown].standard.nearest()).into();
        }
        for rule in self.rules.iter().rev() {
            values[rule.unknown] = evaluate(&rule.zero, rule.unknown, &values);
        }
        std::mem::take(&mut values)
    }
}
