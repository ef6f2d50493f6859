//! Work on the assertions as terms, before they become clauses.

pub(crate) mod symmetry;
