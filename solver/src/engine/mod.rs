//! The solver proper: takes well-sorted linear terms, answers checks, and writes the proof.

use std::io::{self, Write};

use crate::limits::{UnknownReason, Watchdog};
use crate::model::Model;
use crate::options::Options;
use crate::statistics::Statistics;
use crate::terms::{TermId, Terms};

/// The answer to a check.
#[derive(Clone, Debug)]
pub(crate) enum Verdict {
    Sat(Model),
    Unsat(Core),
    Unknown(UnknownReason),
}

/// What a refutation rests on, beside the untracked assertions. Both lists ascend.
#[derive(Clone, Debug, Default)]
pub(crate) struct Core {
    /// Positions among the live tracked assertions.
    pub tracked: Vec<usize>,
    /// Positions among the assumptions.
    pub assumptions: Vec<usize>,
}

pub(crate) type ProofSink = Box<dyn Write + Send>;

pub(crate) struct Engine {
    pub options: Options,
    statistics: Statistics,
}

impl Engine {
    pub fn new(options: Options, _proof: Option<ProofSink>) -> Self {
        Self { options, statistics: Statistics::default() }
    }

    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// Notes an assertion; the work is left to the next check or push. Cores name the tracked ones.
    pub fn assert(&mut self, _term: TermId, _tracked: bool) {}

    /// Opens a level, for one `(push n)` with n > 0. Take the [`Terms::mark`] after this call.
    /// If the watchdog stops the encoding of earlier assertions, later checks take it up again.
    pub fn push(&mut self, _terms: &mut Terms, _watchdog: &mut dyn Watchdog) {}

    /// For one `(pop n)` with n > 0: closes `levels` levels, and opens an empty one if `reopen`,
    /// as when only part of a `(push n)` is popped. Truncate the terms after this call, if at all.
    pub fn pop(&mut self, _levels: usize, _reopen: bool) {}

    /// For one `reset` or `reset-assertions`: forgets every level, assertion and term id.
    pub fn reset(&mut self) {}

    /// Answers one check of the script, and writes and flushes its certificate.
    pub fn check(
        &mut self,
        _terms: &mut Terms,
        _assumptions: &[TermId],
        _watchdog: &mut dyn Watchdog,
    ) -> Verdict {
        Verdict::Unknown(UnknownReason::Incomplete)
    }

    /// Answers one check of the script with `unknown`, without solving.
    pub fn skip_check(&mut self) {}

    /// Solves with only these tracked assertions, as no check of the script: nothing is concluded.
    pub fn probe(
        &mut self,
        _terms: &mut Terms,
        _tracked: &[usize],
        _assumptions: &[TermId],
        _watchdog: &mut dyn Watchdog,
    ) -> Verdict {
        Verdict::Unknown(UnknownReason::Incomplete)
    }

    /// The first failure to write the proof, once. After it the engine writes no more.
    pub fn take_proof_error(&mut self) -> Option<io::Error> {
        None
    }

    /// Ends the proof.
    pub fn finish_proof(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes a whole proof for a script whose only check is satisfied by `model`.
/// `terms` must still hold the model's symbols.
pub(crate) fn write_model_proof(
    _terms: &Terms,
    _model: &Model,
    _sink: ProofSink,
) -> io::Result<()> {
    Ok(())
}
