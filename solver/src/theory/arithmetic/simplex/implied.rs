//! Bound propagation: a row and the bounds of all but one of its variables bound the last one.
//!
//! Pivots change the row, so the explanation is copied out when the atom is implied.

use super::tableau::RowId;
use super::{Row, Simplex, Status};
use crate::index::{Id, IndexVec};
use crate::meter::Meter;
use crate::number::{DeltaRational, Integer, Rational};
use crate::search::{Cause, Lemma, Lit, Trail, Var};
use crate::theory::arithmetic::store::{Side, Store, Variable};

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
    rows: Vec<RowId>,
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

    /// Takes the row as `sum of coefficient * variable = 0`, and pushes every variable to the bound
    /// that makes its product extreme toward `extreme`.
    fn propagate_row(
        &mut self,
        row: &Row,
        extreme: Side,
        store: &Store,
        trail: &mut Trail,
        meter: &mut Meter,
    ) {
        let (bounds, negated_scale) = (&store.bounds, -&row.scale);
        let entries = row.entries.iter().map(|entry| (entry.variable, &entry.coefficient));
        let products =
            entries.chain([(row.basic, &negated_scale)]).map(|(variable, coefficient)| {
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
                let mut total = DeltaRational::default();
                for (variable, coefficient, side) in products.clone() {
                    if let Some(value) = bounds.value(variable, side) {
                        total.add_product(&coefficient.into(), value);
                    }
                }
                total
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

impl Simplex {
    /// Implies atoms from the rows, up to this length, that hold a newly bounded variable.
    pub fn imply_bounds(
        &self,
        longest_row: usize,
        implications: &mut Implications,
        store: &Store,
        trail: &mut Trail,
        meter: &mut Meter,
    ) {
        let mut rows = std::mem::take(&mut implications.rows);
        for variable in implications.tightened.drain(..) {
            match self.states[variable].status {
                Status::Basic(row) => rows.push(row),
                _ => rows.extend(self.tableau.columns[variable].iter().map(|cell| cell.row)),
            }
        }
        meter.tick(rows.len());
        rows.retain(|&row| self.tableau.rows[row].entries.len() <= longest_row);
        rows.sort_unstable();
        rows.dedup();
        for row in rows.drain(..) {
            meter.tick(2);
            for extreme in [Side::Upper, Side::Lower] {
                implications.propagate_row(&self.tableau.rows[row], extreme, store, trail, meter);
            }
        }
        implications.rows = rows;
    }
}
