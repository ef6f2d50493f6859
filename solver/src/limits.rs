//! What may stop a check before it has an answer.
//!
//! A check's budget opens when the check before it ends, so reading and encoding its assertions
//! count against it. Time spent waiting for a client does not.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::statistics::Statistics;

/// Reading may overrun the time limit by this much. To stop it drops assertions, which costs
/// later checks their answers too.
const READING_GRACE: Duration = Duration::from_millis(30);
const MEMORY_INTERVAL: Duration = Duration::from_millis(2);
const PROGRESS_INTERVAL: Duration = Duration::from_millis(250);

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

/// Writes the word that `(get-info :reason-unknown)` gives.
impl fmt::Display for UnknownReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Timeout => "timeout",
            Self::Memory => "memout",
            Self::Effort => "resourceout",
            Self::Interrupted => "interrupted",
            Self::Incomplete => "incomplete",
        })
    }
}

/// Bounds on each check. Past one of them, the answer is unknown. The default has none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Time on the wall clock.
    pub timeout: Option<Duration>,
    /// Bytes of resident memory, of the whole process.
    pub memory: Option<u64>,
    /// Ticks of work, which are the same on every machine.
    pub effort: Option<u64>,
}

/// Stops a check from another thread or from a signal handler.
#[derive(Clone, Debug, Default)]
pub struct Interrupter(Arc<AtomicBool>);

impl Interrupter {
    /// Makes the running check answer unknown, or the next one if none is running.
    pub fn interrupt(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether an interruption has been asked for and no check has used it up.
    pub fn is_pending(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub(crate) fn clear(&self) {
        self.0.store(false, Ordering::Relaxed);
    }
}

/// Decides when to stop. The engine polls it in every phase, about once in a millisecond of work.
/// Between polls the engine may overshoot; `Statistics::ticks` makes the polls deterministic.
pub(crate) trait Watchdog {
    fn poll(&mut self, statistics: &Statistics) -> Result<(), UnknownReason>;
}

pub(crate) type ProgressHook = Box<dyn FnMut(Duration, &Statistics) + Send>;

/// What the current check has spent, against its limits.
pub(crate) struct Budget {
    pub limits: Limits,
    pub interrupter: Interrupter,
    progress: Option<ProgressHook>,
    opened: Instant,
    first_tick: u64,
    next_memory_reading: Duration,
    next_progress: Duration,
}

impl Budget {
    pub fn new(limits: Limits, progress: Option<ProgressHook>) -> Self {
        Self {
            limits,
            interrupter: Interrupter::default(),
            progress,
            opened: Instant::now(),
            first_tick: 0,
            next_memory_reading: Duration::ZERO,
            next_progress: PROGRESS_INTERVAL,
        }
    }

    /// Starts counting afresh.
    pub fn reopen(&mut self, statistics: &Statistics) {
        self.opened = Instant::now();
        self.first_tick = statistics.ticks;
        self.next_memory_reading = Duration::ZERO;
        self.next_progress = PROGRESS_INTERVAL;
    }

    /// Takes time that was not the solver's off the clock.
    pub fn excuse(&mut self, idle: Duration) {
        self.opened += idle;
    }

    /// The poll for the readers of text, whose work has no ticks.
    pub fn poll_reading(&mut self) -> Result<(), UnknownReason> {
        self.poll_resources(self.opened.elapsed(), READING_GRACE)
    }

    fn poll_resources(&mut self, elapsed: Duration, grace: Duration) -> Result<(), UnknownReason> {
        if self.interrupter.is_pending() {
            return Err(UnknownReason::Interrupted);
        }
        if self.limits.timeout.is_some_and(|timeout| elapsed.saturating_sub(grace) >= timeout) {
            return Err(UnknownReason::Timeout);
        }
        if let Some(limit) = self.limits.memory
            && elapsed >= self.next_memory_reading
        {
            if memory_stats::memory_stats().is_some_and(|now| now.physical_mem as u64 > limit) {
                return Err(UnknownReason::Memory);
            }
            self.next_memory_reading = elapsed + MEMORY_INTERVAL;
        }
        Ok(())
    }
}

impl Watchdog for Budget {
    fn poll(&mut self, statistics: &Statistics) -> Result<(), UnknownReason> {
        let ticks = statistics.ticks.saturating_sub(self.first_tick);
        if self.limits.effort.is_some_and(|effort| ticks >= effort) {
            return Err(UnknownReason::Effort);
        }
        let elapsed = self.opened.elapsed();
        if let Some(progress) = &mut self.progress
            && elapsed >= self.next_progress
        {
            progress(elapsed, statistics);
            self.next_progress = elapsed + PROGRESS_INTERVAL;
        }
        self.poll_resources(elapsed, Duration::ZERO)
    }
}

/// Spaces out a reader's polls, since each costs a look at the clock.
#[derive(Default)]
pub(crate) struct Pace(u32);

impl Pace {
    /// Counts one small step, and returns whether it is time to poll.
    #[inline]
    pub fn is_due(&mut self) -> bool {
        self.0 = self.0.wrapping_add(1);
        self.0.is_multiple_of(4096)
    }
}
