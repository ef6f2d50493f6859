//! Random disjunctive temporal problems, in the model that the MathSAT paper measures on
//! (Audemard, Bertoli, Cimatti, Kornilowicz and Sebastiani, 2002).

use std::collections::BTreeSet;

use super::random::Random;
use super::{apply, integer};

/// The paper's parameters n, m, k and L.
pub struct Shape {
    pub variables: usize,
    pub clauses: usize,
    pub width: usize,
    pub bound: usize,
}

/// Different clauses, each of `width` different atoms `x - y <= c`.
/// Returns `None` if there are too few atoms to draw them from.
pub fn problem(shape: &Shape, seed: u64) -> Option<String> {
    let Shape { variables, clauses, width, bound } = *shape;
    let atoms = variables.checked_mul(variables.checked_sub(1)?)?.checked_mul(2 * bound + 1)?;
    if width == 0 || atoms < clauses.saturating_add(width) {
        return None;
    }
    let mut text = format!(
        "; Random disjunctive temporal problem: k={width}, n={variables}, m={clauses}, L={bound}.\n\
         (set-logic QF_RDL)\n"
    );
    text.extend((0..variables).map(|variable| format!("(declare-const t{variable} Real)\n")));
    let (mut random, mut drawn) = (Random(seed), BTreeSet::new());
    while drawn.len() < clauses {
        let mut clause = BTreeSet::new();
        while clause.len() < width {
            let ((x, y), constant) = (random.pair(variables), random.signed(bound));
            clause.insert(format!("(<= (- t{x} t{y}) {})", integer(constant)));
        }
        if drawn.insert(clause.clone()) {
            text += &format!("(assert {})\n", apply("or", clause));
        }
    }
    Some(text + "(check-sat)\n")
}
