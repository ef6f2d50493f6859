//! An SMT solver that proves its answers.

#![warn(missing_docs)]

mod engine;
mod index;
mod limits;
mod model;
mod number;
mod options;
mod statistics;
mod terms;

pub use limits::UnknownReason;
pub use options::{OptionError, OptionInfo, Options};
pub use statistics::Statistics;
