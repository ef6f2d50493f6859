//! What may stop a check before it has an answer.

use crate::statistics::Statistics;

/// Why a check gave no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UnknownReason {
    /// The time limit passed.
    Timeout,
    /// The memory limit was reached.
    Memory,
    /// The limit on ticks was reached.
    Effort,
    /// Another thread or a signal asked the solver to stop.
    Interrupted,
    /// The problem is outside what the solver decides.
    Incomplete,
}

/// Decides when to stop. The engine polls it in every phase, about once in a millisecond of work.
/// Between polls the engine may overshoot; `Statistics::ticks` makes the polls deterministic.
pub(crate) trait Watchdog {
    fn poll(&mut self, statistics: &Statistics) -> Result<(), UnknownReason>;
}
