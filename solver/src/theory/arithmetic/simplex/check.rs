//! Repairs the values by pivoting, or finds the row that shows that they cannot be repaired.
//!
//! The pivots are chosen to keep the tableau sparse. That can cycle, so once some variable has left
//! the basis too often, Bland's rule takes over.

use super::{Row, Simplex, Status};
use crate::index::IndexVec;
use crate::meter::Meter;
use crate::number::Integer;
use crate::search::{Halt, Lemma};
use crate::theory::arithmetic::store::{Bounds, Definition, Side, Variable};
use crate::tune::tune;

impl Simplex {
    #[inline]
    pub fn check(
        &mut self,
        definitions: &IndexVec<Variable, Definition>,
        bounds: &Bounds,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        if self.new_suspects.is_empty() && self.suspects.is_empty() {
            self.commit();
            return Ok(());
        }
        self.repair_non_basics(bounds, meter);
        self.exited.drain(..).for_each(|variable| self.states[variable].exits = 0);
        let mut uses_bland = false;
        while let Some((leaving, side, row)) = self.choose_leaving(bounds, uses_bland, meter) {
            meter.poll()?;
            let Some(place) = self.choose_entering(leaving, side, definitions, bounds, uses_bland)
            else {
                self.conflict = Some((leaving, side));
                return Err(Halt::Conflict);
            };
            let pivot_row = &self.tableau.rows[row];
            let (entering, rate) =
                (pivot_row.entries[place].variable, pivot_row.rate(&pivot_row.entries[place]));
            let target = bounds.value(leaving, side).expect("it breaks this bound");
            let change = (target - &self.values[leaving]).scaled(&rate.inverse());
            meter.tick(self.shift(entering, &change, bounds));
            self.states[leaving].exits += 1;
            self.exited.push(leaving);
            uses_bland |= self.states[leaving].exits > tune!("BLAND", 30) as u32;
            if self.states[leaving].exits <= tune!("NOPIVOT", 0) as u32
                && !definitions[entering].atoms.is_empty()
                && bounds.broken_by(entering, &self.values[entering]).is_none()
            {
                continue;
            }
            meter.statistics.pivots += 1;
            meter.tick(self.tableau.pivot(row, place));
            self.states[leaving].status = Status::NonBasic;
            if definitions[entering].atoms.is_empty() && tune!("REST", 1) > 0.0 {
                self.states[entering].status = Status::Resting(self.resting.len() as u32);
                self.resting.push(Some(self.tableau.remove_row(row)));
            } else {
                self.states[entering].status = Status::Basic(row);
                if !std::mem::replace(&mut self.states[entering].is_suspect, true) {
                    self.suspects.push(entering);
                }
            }
        }
        self.commit();
        Ok(())
    }

    fn repair_non_basics(&mut self, bounds: &Bounds, meter: &mut Meter) {
        while let Some(variable) = self.new_suspects.pop() {
            if !self.is_non_basic(variable) {
                self.suspects.push(variable);
                continue;
            }
            self.states[variable].is_suspect = false;
            let broken = bounds.broken_by(variable, &self.values[variable]);
            if let Some(target) = broken.and_then(|side| bounds.value(variable, side)) {
                meter.tick(self.shift(variable, &(target - &self.values[variable]), bounds));
            }
        }
    }

    /// Clears the suspects that are within their bounds, and picks one of the rest.
    fn choose_leaving(
        &mut self,
        bounds: &Bounds,
        uses_bland: bool,
        meter: &mut Meter,
    ) -> Option<(Variable, Side, super::RowId)> {
        meter.tick(self.suspects.len());
        let (mut best, mut least) = (None, (usize::MAX, Variable(0)));
        let rule = tune!("LEAVE", 1) as u32;
        self.suspects.retain(|&variable| {
            let state = &mut self.states[variable];
            let (Status::Basic(row), Some(side)) =
                (state.status, bounds.broken_by(variable, &self.values[variable]))
            else {
                state.is_suspect = false;
                return false;
            };
            let cost = (
                if uses_bland || rule == 0 { 0 } else { self.tableau.rows[row].entries.len() },
                variable,
            );
            if cost < least {
                (best, least) = (Some((variable, side, row)), cost);
            }
            true
        });
        best
    }

    /// The place in the row of a variable that can move `leaving` back from beyond `side`.
    fn choose_entering(
        &mut self,
        leaving: Variable,
        side: Side,
        definitions: &IndexVec<Variable, Definition>,
        bounds: &Bounds,
        uses_bland: bool,
    ) -> Option<usize> {
        let Status::Basic(row) = self.states[leaving].status else { return None };
        let (mut best, mut least, mut ties) = (None, usize::MAX, 0);
        for (place, entry) in self.tableau.rows[row].entries.iter().enumerate() {
            let variable = entry.variable;
            let mut cost =
                if uses_bland { variable.0 as usize } else { self.tableau.columns[variable].len() };
            if !uses_bland {
                if !definitions[variable].atoms.is_empty() {
                    cost += tune!("ATOMPEN", 0) as usize;
                }
                if !bounds.is_free(variable) {
                    cost += tune!("BOUNDPEN", 0) as usize;
                }
            }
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

    /// The row of the conflict is its own Farkas combination.
    pub fn explain_conflict(&self, bounds: &Bounds, lemma: &mut Lemma) {
        let (basic, side) = self.conflict.expect("a conflict was reported");
        let Row { scale, entries, .. } = self.row(basic).expect("a conflict has a row");
        let mut cite = |variable: Variable, side: Side, multiplier: Integer| {
            lemma.literals.push(!bounds.literal(variable, side));
            lemma.certificate.multipliers.push(multiplier);
        };
        cite(basic, side, scale.clone());
        for entry in entries {
            cite(
                entry.variable,
                side.flipped_if(entry.coefficient.is_positive()),
                entry.coefficient.abs(),
            );
        }
    }
}
