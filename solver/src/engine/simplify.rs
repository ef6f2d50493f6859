//! Preprocesses a problem in order to show it, not to solve it.

use super::state::State;
use super::{Engine, Environment};
use crate::encode::Progress;
use crate::limits::Watchdog;
use crate::meter::Meter;
use crate::preprocess;
use crate::proof::Proof;
use crate::simplify::{Simplified, script_text, unused_prefix};
use crate::terms::{TermId, Terms};

impl Engine {
    /// Works on a state of its own, and writes no proof.
    pub fn simplify(
        &mut self,
        terms: &mut Terms,
        assertions: &[TermId],
        watchdog: &mut dyn Watchdog,
    ) -> Progress<Simplified> {
        let (mut state, prefix) = (State::new(&self.options), unused_prefix(terms));
        let (meter, proof) = (Meter::new(&mut self.statistics, watchdog), &mut Proof::new(None));
        let mut environment = Environment { terms, proof, options: &self.options, meter };
        let mut encoding = state.encoding(&mut environment);
        encoding.assert(assertions);
        encoding.finish()?;
        let formula = preprocess::run(&mut encoding, &[])?;
        let clauses = formula.restate(&mut encoding, &prefix);
        let (text, [before, after]) = (script_text(terms, &clauses, &prefix), formula.sizes());
        Ok(Simplified { text, before, after, errors: Vec::new() })
    }
}
