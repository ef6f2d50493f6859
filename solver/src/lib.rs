//! An SMT solver that proves its answers.
