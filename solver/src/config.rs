//! What a solver or a script starts with.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::engine::ProofSink;
use crate::limits::{Limits, ProgressHook};
use crate::options::Options;
use crate::statistics::Statistics;

/// Options, limits and outputs. The default has no limits and writes no proof.
#[derive(Default)]
#[must_use]
pub struct Config {
    pub(crate) options: Options,
    pub(crate) limits: Limits,
    pub(crate) proof: Option<ProofSink>,
    pub(crate) progress: Option<ProgressHook>,
}

impl Config {
    /// Uses these options.
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Bounds each check.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Streams a certificate for every check to `sink`, which is flushed after each answer.
    pub fn proof(self, sink: impl Write + Send + 'static) -> Self {
        Self { proof: Some(Box::new(sink)), ..self }
    }

    /// Calls `hook` a few times a second during a long check, with the time that it has taken.
    pub fn progress(self, hook: impl FnMut(Duration, &Statistics) + Send + 'static) -> Self {
        Self { progress: Some(Box::new(hook)), ..self }
    }
}

/// An output in memory. Clones share their bytes, so give one to the solver and keep another.
#[derive(Clone, Debug, Default)]
pub struct SharedBuffer(Arc<Mutex<Vec<u8>>>);

impl SharedBuffer {
    /// Removes and returns all that has been written.
    pub fn take(&self) -> Vec<u8> {
        std::mem::take(&mut self.bytes())
    }

    fn bytes(&self) -> MutexGuard<'_, Vec<u8>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Write for SharedBuffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
