//! The general simplex (Dutertre and de Moura, "A Fast Linear-Arithmetic Solver for DPLL(T)").
//!
//! The values always satisfy the tableau. Every variable that breaks a bound is a *suspect*. A
//! backtrack only loosens bounds, so it restores no tableau; it does return to the last feasible
//! values, which is cheaper than pivoting back.
//!
//! A basic variable without atoms can never break a bound, so its row leaves the tableau and *rests*.
//! A resting row stays true, and mentions only variables that were not resting when it left.

mod check;
mod implied;
mod tableau;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub(crate) use self::implied::Implications;
pub(crate) use self::tableau::Row;
use self::tableau::{RowId, Tableau};
use super::store::{Bounds, Side, Store, Variable};
use crate::index::{Id, IndexVec};
use crate::number::{DeltaRational, Rational};
use crate::random::Random;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    NonBasic,
    Basic(RowId),
    /// With the row's position in `Simplex::resting`.
    Resting(u32),
}

#[derive(Clone, Copy, Debug)]
struct State {
    status: Status,
    is_suspect: bool,
    is_saved: bool,
    /// How often it has left the basis in this check.
    exits: u32,
}

#[derive(Clone, Default)]
pub(crate) struct Simplex {
    tableau: Tableau,
    /// Out of date for resting variables, until [`Self::refresh_resting`].
    values: IndexVec<Variable, DeltaRational>,
    states: IndexVec<Variable, State>,
    resting: Vec<Option<Row>>,
    /// Suspects that may be non-basic, and those known to be basic.
    new_suspects: Vec<Variable>,
    suspects: Vec<Variable>,
    /// The last feasible values of the variables that have changed since.
    saved: Vec<(Variable, DeltaRational)>,
    exited: Vec<Variable>,
    /// The basic variable whose row shows the conflict, and the side that it breaks.
    conflict: Option<(Variable, Side)>,
    /// How many of the store's bounds [`Self::sync`] has seen.
    synced_bounds: usize,
    rates: IndexVec<Variable, Rational>,
    random: Random,
}

impl Simplex {
    #[inline]
    pub fn value(&self, variable: Variable) -> &DeltaRational {
        &self.values[variable]
    }

    pub fn values(&self) -> &IndexVec<Variable, DeltaRational> {
        &self.values
    }

    /// The row of a basic variable.
    #[inline]
    pub fn row(&self, variable: Variable) -> Option<&Row> {
        match self.states[variable].status {
            Status::Basic(row) => Some(&self.tableau.rows[row]),
            _ => None,
        }
    }

    pub fn is_non_basic(&self, variable: Variable) -> bool {
        self.states[variable].status == Status::NonBasic
    }

    /// The rows that a non-basic variable is in, each with its rate there.
    pub fn column(&self, variable: Variable) -> impl Iterator<Item = (Variable, Rational)> {
        self.tableau.columns[variable].iter().map(|cell| {
            let row = &self.tableau.rows[cell.row];
            (row.basic, row.rate(&row.entries[cell.place as usize]))
        })
    }

    /// A fresh tableau for a store that has shrunk. Leaves keep their values.
    pub fn rebuilt(mut self, store: &Store) -> Self {
        self.refresh_resting();
        let mut fresh = Self::default();
        for (variable, value) in store.definitions.indices().zip(self.values.drain(..)) {
            fresh.add_variable(variable, value, store);
        }
        fresh
    }

    /// Takes in the store's new variables and atoms.
    pub fn sync(&mut self, store: &Store) {
        for variable in (self.values.len()..store.definitions.len()).map(Variable::from_index) {
            self.add_variable(variable, DeltaRational::default(), store);
        }
        for bound in store.bounds.all.as_slice()[self.synced_bounds..].iter().step_by(2) {
            self.wake(bound.variable);
        }
        self.synced_bounds = store.bounds.all.len();
    }

    fn add_variable(&mut self, variable: Variable, value: DeltaRational, store: &Store) {
        self.tableau.add_variable();
        self.values.push(value);
        self.rates.push(Rational::ZERO);
        self.states.push(State {
            status: Status::NonBasic,
            is_suspect: false,
            is_saved: false,
            exits: 0,
        });
        let form = &store.definitions[variable].form;
        if !form.is_empty() {
            self.add_row(
                variable,
                form.iter().map(|(leaf, coefficient)| (*leaf, coefficient.into())).collect(),
            );
        }
        if !store.bounds.is_free(variable) {
            self.suspect(variable);
        }
    }

    /// Brings a resting variable's row back into the tableau.
    pub fn wake(&mut self, variable: Variable) {
        if let Status::Resting(position) = self.states[variable].status
            && let Some(row) = self.resting[position as usize].take()
        {
            self.add_row(
                variable,
                row.entries.iter().map(|entry| (entry.variable, row.rate(entry))).collect(),
            );
        }
    }

    fn add_row(&mut self, basic: Variable, mut sum: Vec<(Variable, Rational)>) {
        // The saved values say nothing of the new row.
        self.commit();
        if sum.iter().any(|(variable, _)| !self.is_non_basic(*variable)) {
            sum = self.over_non_basics(sum);
        }
        let row = self.tableau.add_row(basic, &sum);
        self.states[basic].status = Status::Basic(row);
        self.values[basic] = self.evaluate(&self.tableau.rows[row]);
    }

    /// Substitutes resting rows, the oldest first, and then basic rows.
    fn over_non_basics(
        &mut self,
        mut terms: Vec<(Variable, Rational)>,
    ) -> Vec<(Variable, Rational)> {
        let mut open = BinaryHeap::new();
        let mut result = Vec::new();
        loop {
            for (variable, rate) in terms.drain(..) {
                if self.rates[variable].is_zero() {
                    let turn = match self.states[variable].status {
                        Status::Resting(position) => position,
                        Status::Basic(_) => u32::MAX - 1,
                        Status::NonBasic => u32::MAX,
                    };
                    open.push(Reverse((turn, variable)));
                }
                self.rates[variable] += &rate;
            }
            let Some(Reverse((_, variable))) = open.pop() else { return result };
            let rate = std::mem::take(&mut self.rates[variable]);
            let row = match self.states[variable].status {
                Status::Resting(position) => self.resting[position as usize].as_ref(),
                _ => self.row(variable),
            };
            match row {
                _ if rate.is_zero() => {}
                Some(row) => terms.extend(
                    row.entries.iter().map(|entry| (entry.variable, &rate * &row.rate(entry))),
                ),
                None => result.push((variable, rate)),
            }
        }
    }

    fn evaluate(&self, row: &Row) -> DeltaRational {
        let mut sum = DeltaRational::default();
        for entry in &row.entries {
            sum.add_product(&(&entry.coefficient).into(), &self.values[entry.variable]);
        }
        sum.scaled(&Rational::from(&row.scale).inverse())
    }

    pub fn refresh_resting(&mut self) {
        for position in (0..self.resting.len()).rev() {
            if let Some(row) = &self.resting[position] {
                self.values[row.basic] = self.evaluate(row);
            }
        }
    }

    /// Replaces all values by others that satisfy every form and every bound.
    pub fn adopt(&mut self, values: IndexVec<Variable, DeltaRational>) {
        self.commit();
        self.values = values;
    }

    /// Notes that a variable may break a bound.
    #[inline]
    pub fn suspect(&mut self, variable: Variable) {
        if !std::mem::replace(&mut self.states[variable].is_suspect, true) {
            self.new_suspects.push(variable);
        }
    }

    #[inline]
    fn save(&mut self, variable: Variable) {
        if !std::mem::replace(&mut self.states[variable].is_saved, true) {
            self.saved.push((variable, self.values[variable].clone()));
        }
    }

    fn commit(&mut self) {
        self.saved.drain(..).for_each(|(variable, _)| self.states[variable].is_saved = false);
    }

    /// Returns to the last feasible values, after the bounds have been loosened.
    pub fn backtrack(&mut self, bounds: &Bounds) {
        self.new_suspects.append(&mut self.suspects);
        if crate::tune::tune!("RESTORE", 1) == 0.0 {
            return self.commit();
        }
        while let Some((variable, value)) = self.saved.pop() {
            self.states[variable].is_saved = false;
            if bounds.broken_by(variable, &value).is_some() {
                self.suspect(variable);
            }
            self.values[variable] = value;
        }
    }

    /// Changes a non-basic variable, and the basic ones with it. Returns the work done.
    pub fn shift(&mut self, variable: Variable, change: &DeltaRational, bounds: &Bounds) -> usize {
        self.save(variable);
        self.values[variable] = &self.values[variable] + change;
        for position in 0..self.tableau.columns[variable].len() {
            let cell = self.tableau.columns[variable][position];
            let row = &self.tableau.rows[cell.row];
            let (basic, rate) = (row.basic, row.rate(&row.entries[cell.place as usize]));
            self.save(basic);
            self.values[basic].add_product(&rate, change);
            if !self.states[basic].is_suspect
                && bounds.broken_by(basic, &self.values[basic]).is_some()
            {
                self.states[basic].is_suspect = true;
                self.suspects.push(basic);
            }
        }
        3 * self.tableau.columns[variable].len()
    }
}
