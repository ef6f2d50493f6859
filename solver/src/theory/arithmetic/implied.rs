//! Bound propagation: a slack's definition, and the bounds of all but one of its variables, bound
//! the last one. Bounds tighten later on, so the explanation is copied out when the atom is implied.

use super::store::{Side, Store, Variable};
use crate::index::{Id, IndexVec};
use crate::meter::Meter;
use crate::number::{DeltaRational, Integer, Rational};
use crate::search::{Cause, Lemma, Lit, Trail, Var};

/// The explanations of the literals that rows have implied, as a stack.
#[derive(Default)]
pub(crate) struct Implications {
    /// Each literal of a lemma, with its multiplier.
    premises: Vec<(Lit, Integer)>,
    ranges: IndexVec<Var, (u32, u32)>,
    /// The variables whose bounds have tightened since the last propagation.
    pub tightened: Vec<Variable>,
    /// How many of each variable's atoms are assigned.
    pub assigned_atoms: IndexVec<Variable, u32>,
    slacks: Vec<Variable>,
}

impl Implications {
    pub fn len(&self) -> usize {
        self.premises.len()
    }

    pub fn truncate(&mut self, len: usize) {
        self.premises.truncate(len);
        self.tightened.clear();
    }

    pub fn explain(&self, literal: Lit, lemma: &mut Lemma) {
        let (start, end) = self.ranges[literal.var()];
        for (premise, multiplier) in &self.premises[start as usize..end as usize] {
            lemma.literals.push(*premise);
            lemma.certificate.multipliers.push(multiplier.clone());
        }
    }

    /// Implies atoms from the definitions, up to this length, that hold a newly bounded variable.
    pub fn propagate(
        &mut self,
        longest: usize,
        store: &Store,
        trail: &mut Trail,
        meter: &mut Meter,
    ) {
        let mut slacks = std::mem::take(&mut self.slacks);
        for variable in self.tightened.drain(..) {
            slacks.push(variable);
            slacks.extend(&store.definitions[variable].users);
        }
        meter.tick(slacks.len());
        slacks.retain(|&slack| (1..=longest).contains(&store.definitions[slack].form.len()));
        slacks.sort_unstable();
        slacks.dedup();
        for slack in slacks.drain(..) {
            meter.tick(2);
            for extreme in [Side::Upper, Side::Lower] {
                self.propagate_form(slack, extreme, store, trail, meter);
            }
        }
        self.slacks = slacks;
    }

    /// Takes the definition as `sum of coefficient * variable = 0`, and pushes every variable to the
    /// bound that makes its product extreme toward `extreme`.
    #[inline]
    fn propagate_form(
        &mut self,
        slack: Variable,
        extreme: Side,
        store: &Store,
        trail: &mut Trail,
        meter: &mut Meter,
    ) {
        let (bounds, minus_one) = (&store.bounds, Integer::MINUS_ONE);
        let terms =
            store.definitions[slack].form.iter().map(|(leaf, coefficient)| (*leaf, coefficient));
        let products = terms.chain([(slack, &minus_one)]).map(|(variable, coefficient)| {
            (variable, coefficient, extreme.flipped_if(coefficient.is_negative()))
        });
        let mut unbounded =
            products.clone().filter(|&(variable, _, side)| bounds.get(variable, side).is_none());
        let only = unbounded.next().map(|(variable, ..)| variable);
        if unbounded.next().is_some() {
            return;
        }
        let mut total: Option<DeltaRational> = None;
        for (variable, coefficient, side) in products.clone() {
            let atoms = &store.definitions[variable].atoms;
            if only.is_some_and(|only| only != variable)
                || self.assigned_atoms[variable] as usize == atoms.len()
            {
                continue;
            }
            meter.tick(4);
            let total = total.get_or_insert_with(|| {
                let bounded = products.clone().filter_map(|(variable, factor, side)| {
                    Some((factor, bounds.value(variable, side)?))
                });
                DeltaRational::weighted_sum(bounded)
            });
            let mut implied = total.scaled(&-&Rational::from(coefficient).inverse());
            if let Some(own) = bounds.value(variable, side) {
                implied = &implied + own;
            }
            let Some(literal) = strongest_implied(store, variable, side.opposite(), &implied)
            else {
                continue;
            };
            if !trail.is_unassigned(literal) {
                continue;
            }
            let start = self.premises.len() as u32;
            self.premises.extend(products.clone().map(|(other, coefficient, side)| {
                (
                    if other == variable { literal } else { !bounds.literal(other, side) },
                    coefficient.abs(),
                )
            }));
            if self.ranges.len() <= literal.var().index() {
                self.ranges.resize(trail.var_count(), (0, 0));
            }
            self.ranges[literal.var()] = (start, self.premises.len() as u32);
            meter.statistics.implied_bounds += 1;
            trail.imply(literal, Cause::Row);
        }
    }
}

/// The tightest atom on `side` whose negation contradicts the bound `implied`.
fn strongest_implied(
    store: &Store,
    variable: Variable,
    side: Side,
    implied: &DeltaRational,
) -> Option<Lit> {
    let (atoms, all) = (&store.definitions[variable].atoms, &store.bounds.all);
    // Only whether δ makes a bound strict matters, not its factor.
    let sign = i64::from(implied.delta.is_positive()) - i64::from(implied.delta.is_negative());
    let implied = DeltaRational { standard: implied.standard.clone(), delta: sign.into() };
    let bound = match side {
        Side::Upper => {
            *atoms.get(atoms.partition_point(|atom| all[atom.negation()].value <= implied))?
        }
        Side::Lower => atoms
            [atoms.partition_point(|&atom| all[atom].value < implied).checked_sub(1)?]
        .negation(),
    };
    Some(all[bound].literal)
}
