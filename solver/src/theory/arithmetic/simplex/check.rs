//! Repairs the values by pivoting, or finds the row that shows that they cannot be repaired.
//!
//! The pivots are chosen to keep the tableau sparse. That can cycle, so once some variable has left
//! the basis too often, Bland's rule takes over.

use super::{RowId, Simplex, Status};
use crate::meter::Meter;
use crate::search::{Halt, Lemma};
use crate::theory::arithmetic::store::{Bounds, Definitions, Side, Variable};

const EXITS_BEFORE_BLAND: u16 = 30;
/// Judging a slack means evaluating its form, so only the latest few broken ones are compared.
const SUSPECTS_TO_COMPARE: usize = 4;

impl Simplex {
    #[inline]
    pub fn check(
        &mut self,
        definitions: &Definitions,
        bounds: &Bounds,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        if self.tightened.is_empty() {
            return Ok(());
        }
        self.examine_tightened(bounds, meter);
        self.exited.drain(..).for_each(|variable| self.states[variable].exits = 0);
        let mut uses_bland = false;
        loop {
            meter.poll()?;
            if uses_bland || self.suspects.is_empty() {
                self.suspect_slacks_of_moved(definitions, bounds, meter);
            }
            match self.choose_leaving(definitions, bounds, uses_bland, meter) {
                Some((leaving, side)) => {
                    self.repair(leaving, side, definitions, bounds, uses_bland, meter)?;
                    self.exited.push(leaving);
                    let exits = &mut self.states[leaving].exits;
                    *exits = exits.saturating_add(1);
                    uses_bland |= *exits > EXITS_BEFORE_BLAND;
                }
                None if self.moved.is_empty() => break,
                None => {}
            }
        }
        self.commit();
        Ok(())
    }

    /// Moves the non-basic variables within their new bounds, and suspects the others.
    fn examine_tightened(&mut self, bounds: &Bounds, meter: &mut Meter) {
        while let Some(&variable) = self.tightened.get(self.examined) {
            self.examined += 1;
            if self.states[variable].status != Status::NonBasic {
                self.suspect(variable);
                continue;
            }
            let broken = bounds.broken_by(variable, &self.values[variable]);
            if let Some(target) = broken.and_then(|side| bounds.value(variable, side)) {
                meter.tick(self.shift(variable, &(target - &self.values[variable]), bounds));
            }
        }
    }

    fn suspect_slacks_of_moved(
        &mut self,
        definitions: &Definitions,
        bounds: &Bounds,
        meter: &mut Meter,
    ) {
        while let Some(leaf) = self.moved.pop() {
            self.states[leaf].has_moved = false;
            meter.tick(definitions[leaf].users.len() / 2);
            for &slack in &definitions[leaf].users {
                if !bounds.is_free(slack) && self.states[slack].status == Status::Outside {
                    self.suspect(slack);
                }
            }
        }
    }

    /// Clears the suspects that are within their bounds, and picks one with a short row.
    fn choose_leaving(
        &mut self,
        definitions: &Definitions,
        bounds: &Bounds,
        uses_bland: bool,
        meter: &mut Meter,
    ) -> Option<(Variable, Side)> {
        let (mut best, mut least) = (None, (usize::MAX, Variable(0)));
        let mut position = self.suspects.len();
        let mut patience = if uses_bland { usize::MAX } else { SUSPECTS_TO_COMPARE };
        while position > 0 && patience > 0 {
            position -= 1;
            let variable = self.suspects[position];
            let form = &definitions[variable].form;
            meter.tick(2 + form.len());
            let Some(side) = bounds.broken_by(variable, &self.current_value(variable, definitions))
            else {
                self.states[self.suspects.swap_remove(position)].is_suspect = false;
                continue;
            };
            patience -= 1;
            let length = |leaf: Variable| self.row(leaf).map_or(1, |row| row.entries.len());
            let cost = if uses_bland {
                0
            } else {
                length(variable) + form.iter().map(|term| length(term.0)).sum::<usize>()
            };
            if (cost, variable) < least {
                (best, least) = (Some((variable, side)), (cost, variable));
            }
        }
        best
    }

    /// Brings a basic variable back to the bound that it is beyond, where it leaves the basis.
    fn repair(
        &mut self,
        leaving: Variable,
        side: Side,
        definitions: &Definitions,
        bounds: &Bounds,
        uses_bland: bool,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let row = match self.states[leaving].status {
            Status::Basic(row) => row,
            _ => self.bring_inside(leaving, definitions, meter),
        };
        let Some(place) = self.choose_entering(row, side, bounds, uses_bland) else {
            self.record_conflict(row, side);
            self.leave_outside(leaving, row);
            return Err(Halt::Conflict);
        };
        let pivot_row = &self.tableau.rows[row];
        let (entering, rate) =
            (pivot_row.entries[place].variable, pivot_row.rate(&pivot_row.entries[place]));
        let target = bounds.value(leaving, side).expect("it breaks this bound");
        let change = (target - &self.values[leaving]).scaled(&rate.inverse());
        meter.tick(self.shift(entering, &change, bounds));
        meter.statistics.pivots += 1;
        meter.tick(self.tableau.pivot(row, place));
        self.states[leaving].status = Status::NonBasic;
        self.leave_outside(entering, row);
        self.suspect(entering);
        Ok(())
    }

    fn bring_inside(
        &mut self,
        slack: Variable,
        definitions: &Definitions,
        meter: &mut Meter,
    ) -> RowId {
        let (form, states) = (&definitions[slack].form, &self.states);
        self.values[slack] = self.evaluate(form);
        let row = self.tableau.add_row(slack, form, |leaf| match states[leaf].status {
            Status::Basic(row) => Some(row),
            _ => None,
        });
        meter.tick(2 * self.tableau.rows[row].entries.len());
        row
    }

    /// Gives a basic variable its status: a leaf keeps its row, and a slack does not.
    fn leave_outside(&mut self, basic: Variable, row: RowId) {
        if self.states[basic].is_leaf {
            self.states[basic].status = Status::Basic(row);
        } else {
            self.states[basic].status = Status::Outside;
            self.tableau.remove_row(row);
        }
    }

    /// The place in the row of a variable that can move the basic one back from beyond `side`.
    fn choose_entering(
        &mut self,
        row: RowId,
        side: Side,
        bounds: &Bounds,
        uses_bland: bool,
    ) -> Option<usize> {
        let (mut best, mut least, mut ties) = (None, usize::MAX, 0);
        for (place, entry) in self.tableau.rows[row].entries.iter().enumerate() {
            let variable = entry.variable;
            // A leaf that enters adds a row, and a bounded variable may soon have to leave again.
            let penalty = 2 * usize::from(self.states[variable].is_leaf)
                + 3 * usize::from(!bounds.is_free(variable));
            let cost = if uses_bland {
                variable.0 as usize
            } else {
                2 * self.tableau.columns[variable].len() + penalty
            };
            let toward = side.flipped_if(entry.coefficient.is_positive());
            if cost > least || bounds.value(variable, toward) == Some(&self.values[variable]) {
                continue;
            }
            ties = if cost < least { 1 } else { ties + 1 };
            if ties == 1 || self.random.below(ties) == 0 {
                (best, least) = (Some(place), cost);
            }
        }
        best
    }

    /// A row in which nothing can move is its own Farkas combination.
    fn record_conflict(&mut self, row: RowId, side: Side) {
        let row = &self.tableau.rows[row];
        self.conflict.clear();
        self.conflict.push((row.basic, side, row.scale.clone()));
        self.conflict.extend(row.entries.iter().map(|entry| {
            (
                entry.variable,
                side.flipped_if(entry.coefficient.is_positive()),
                entry.coefficient.abs(),
            )
        }));
    }

    pub fn explain_conflict(&mut self, bounds: &Bounds, lemma: &mut Lemma) {
        for (variable, side, multiplier) in self.conflict.drain(..) {
            lemma.literals.push(!bounds.literal(variable, side));
            lemma.certificate.multipliers.push(multiplier);
        }
    }
}
