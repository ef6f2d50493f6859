//! Tools for reading and reworking Probity proofs. No verdict depends on them.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod print;
mod words;

use std::io;

pub use print::print;

/// Why a tool stopped.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The proof cannot be read or decoded.
    #[error(transparent)]
    Proof(#[from] probity_proof::Error),
    /// The output cannot be written.
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
}
