//! An SMT solver that proves its answers.

#![warn(missing_docs)]

mod config;
mod context;
mod dimacs;
mod engine;
mod error;
mod index;
mod limits;
mod model;
mod number;
mod options;
mod printing;
mod script;
mod smtlib;
mod statistics;
mod terms;
mod text;
mod typing;

pub use config::{Config, SharedBuffer};
pub use context::Answer;
pub use error::Error;
pub use limits::{Interrupter, Limits, UnknownReason};
pub use options::{OptionError, OptionInfo, Options};
pub use script::{Channel, Format, Response, Script};
pub use statistics::Statistics;
pub use text::{CommandKind, Diagnostic};
