//! The rule `farkas`: the negated literals, weighted and summed, compare constants falsely.
//!
//! Each premise is brought to `p + k ⋈ 0`. Adding such premises, inequalities with positive
//! weights, gives another that they imply. If no leaf is left in it, it can be evaluated.

use probity_proof::Integers;
use probity_proof::Operator::{Equal, Greater, GreaterEqual, Less, LessEqual};

use super::linear::{LinearForm, Normaliser};
use crate::Checked;
use crate::collections::{Id, Trail, entry};
use crate::number::Number;
use crate::tables::damaged;
use crate::terms::{Literal, SortId, TermId, Terms, shorten};

/// How a sum compares with zero. The sum of two premises has the greater of their relations.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Relation {
    Equal,
    LessEqual,
    Less,
}

/// The normal form of a literal: `form ⋈ 0`.
struct Premise {
    form: LinearForm,
    relation: Relation,
}

#[derive(Default)]
pub struct Farkas {
    /// For each literal, its normal form once a step has needed it.
    premises: Vec<Option<Box<Premise>>>,
    normaliser: Normaliser,
    /// The coefficient of each leaf in the sum so far. All are zero after a valid step.
    coefficients: Vec<Number>,
    leaves: Trail<TermId>,
}

impl Farkas {
    pub fn check(&mut self, terms: &Terms, clause: &[Literal], mut list: Integers<'_>) -> Checked {
        let all_one = list.is_empty();
        let (mut constant, mut relation) = (Number::ZERO, Relation::Equal);
        for &literal in clause {
            ensure!(all_one || !list.is_empty(), "there are fewer multipliers than literals");
            let factor = if all_one { Number::ONE } else { list.take().map_err(damaged)?.into() };
            let premise = self.add_leaves(terms, !literal, &factor)?;
            constant.add_product(&premise.form.constant, &factor);
            relation = relation.max(premise.relation);
        }
        ensure!(list.is_empty(), "there are more multipliers than literals");
        for &leaf in self.leaves.members() {
            let rest = &self.coefficients[leaf.index()];
            ensure!(
                rest.is_zero(),
                "the sum still has {} times {}",
                shorten(rest),
                terms.show(leaf)
            );
        }
        self.leaves.truncate(0);
        let (is_false, symbol) = match relation {
            Relation::Equal => (!constant.is_zero(), "="),
            Relation::LessEqual => (constant.is_positive(), "<="),
            Relation::Less => (constant.is_positive() || constant.is_zero(), "<"),
        };
        ensure!(is_false, "the premises sum to {} {symbol} 0, which is true", shorten(constant));
        Ok(())
    }

    /// Adds to the sum the leaves of the premise that `fact` states, and returns that premise.
    fn add_leaves(&mut self, terms: &Terms, fact: Literal, factor: &Number) -> Checked<&Premise> {
        let premise = match entry(&mut self.premises, fact) {
            Some(premise) => premise,
            unknown => unknown.insert(normalise(&mut self.normaliser, terms, fact)?),
        };
        let fits = factor.is_positive() || premise.relation == Relation::Equal && !factor.is_zero();
        ensure!(fits, "{} cannot be multiplied by {}", terms.show_literal(fact), shorten(factor));
        for (leaf, coefficient) in &premise.form.leaves {
            entry(&mut self.coefficients, *leaf).add_product(coefficient, factor);
            self.leaves.insert(*leaf);
        }
        Ok(premise)
    }

    /// Forgets the literals of the terms that were freed, since their ids will be used again.
    pub fn forget_freed(&mut self, terms: &Terms) {
        self.premises.truncate(2 * terms.len());
    }
}

fn normalise(normaliser: &mut Normaliser, terms: &Terms, fact: Literal) -> Checked<Box<Premise>> {
    let (low, relation, high) = match (terms.as_builtin(fact.atom()), fact.is_negated()) {
        (Some((LessEqual, &[a, b]) | (GreaterEqual, &[b, a])), false) => {
            (a, Relation::LessEqual, b)
        }
        (Some((LessEqual, &[a, b]) | (GreaterEqual, &[b, a])), true) => (b, Relation::Less, a),
        (Some((Less, &[a, b]) | (Greater, &[b, a])), false) => (a, Relation::Less, b),
        (Some((Less, &[a, b]) | (Greater, &[b, a])), true) => (b, Relation::LessEqual, a),
        (Some((Equal, &[a, b])), false) if terms.sort(a).is_numeric() => (a, Relation::Equal, b),
        _ => return Err(format!("{} is not a bound or an equation", terms.show_literal(fact))),
    };
    let form = normaliser.difference(terms, low, high);
    Ok(Box::new(round(terms, form, relation)))
}

/// If the leaves can only sum to a whole number, an inequality tightens to a whole constant.
fn round(terms: &Terms, mut form: LinearForm, relation: Relation) -> Premise {
    let is_whole = form.leaves.iter().all(|&(leaf, _)| terms.sort(leaf) == SortId::INT);
    form.constant = match relation {
        Relation::LessEqual if is_whole => -&(-&form.constant).floor(),
        Relation::Less if is_whole => &form.constant.floor() + &Number::ONE,
        _ => return Premise { form, relation },
    };
    Premise { form, relation: Relation::LessEqual }
}
