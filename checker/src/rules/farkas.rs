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
use crate::terms::{Literal, TermId, Terms, shorten};

/// How a sum compares with zero. The sum of two premises has the greater of their relations.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Relation {
    Equal,
    LessEqual,
    Less,
}

/// `p + constant ⋈ 0`, where `p` is the sum of an atom's leaves, or its negation if `is_flipped`.
struct Premise {
    is_flipped: bool,
    constant: Number,
    relation: Relation,
}

/// The normal forms of a comparison.
struct Atom {
    leaves: Vec<(TermId, Number)>,
    when_true: Premise,
    /// A disequality is no premise.
    when_false: Option<Premise>,
}

#[derive(Default)]
pub struct Farkas {
    /// For each term, its normal forms once a step has needed them.
    atoms: Vec<Option<Box<Atom>>>,
    normaliser: Normaliser,
    /// The coefficient of each leaf in the sum so far. All are zero after a valid step.
    coefficients: Vec<Number>,
    leaves: Trail<TermId>,
}

impl Farkas {
    pub fn check(
        &mut self,
        terms: &Terms,
        clause: &[Literal],
        mut multipliers: Integers<'_>,
    ) -> Checked {
        let all_one = multipliers.is_empty();
        let (mut constant, mut relation) = (Number::ZERO, Relation::Equal);
        for &literal in clause {
            ensure!(
                all_one || !multipliers.is_empty(),
                "there are fewer multipliers than literals"
            );
            let multiplier =
                if all_one { Number::ONE } else { multipliers.take().map_err(damaged)?.into() };
            let premise = self.add_leaves(terms, !literal, &multiplier)?;
            constant += &(&premise.constant * &multiplier);
            relation = relation.max(premise.relation);
        }
        ensure!(multipliers.is_empty(), "there are more multipliers than literals");
        self.require_cancelled(terms)?;
        let (is_false, symbol) = match relation {
            Relation::Equal => (!constant.is_zero(), "="),
            Relation::LessEqual => (constant.is_positive(), "<="),
            Relation::Less => (constant.is_positive() || constant.is_zero(), "<"),
        };
        ensure!(is_false, "the premises sum to {} {symbol} 0, which is true", shorten(constant));
        Ok(())
    }

    /// Adds to the sum the leaves of the premise that `fact` states, and returns that premise.
    #[inline]
    fn add_leaves(
        &mut self,
        terms: &Terms,
        fact: Literal,
        multiplier: &Number,
    ) -> Checked<&Premise> {
        let atom = match entry(&mut self.atoms, fact.atom()) {
            Some(atom) => atom,
            unknown => unknown.insert(normalise(&mut self.normaliser, terms, fact.atom())?),
        };
        let premise =
            if fact.is_negated() { atom.when_false.as_ref() } else { Some(&atom.when_true) };
        let Some(premise) = premise else {
            return Err(format!("the premise {} is a disequality", terms.show_literal(fact)));
        };
        ensure!(
            multiplier.is_positive()
                || (premise.relation == Relation::Equal && !multiplier.is_zero()),
            "the premise {} cannot have the multiplier {}",
            terms.show_literal(fact),
            shorten(multiplier)
        );
        let factor = if premise.is_flipped { &-multiplier } else { multiplier };
        for (leaf, coefficient) in &atom.leaves {
            *entry(&mut self.coefficients, *leaf) += &(coefficient * factor);
            self.leaves.insert(*leaf);
        }
        Ok(premise)
    }

    fn require_cancelled(&mut self, terms: &Terms) -> Checked {
        for &leaf in self.leaves.members() {
            let coefficient = &self.coefficients[leaf.index()];
            ensure!(
                coefficient.is_zero(),
                "{} does not cancel: its coefficient in the sum is {}",
                terms.show(leaf),
                shorten(coefficient)
            );
        }
        self.leaves.truncate(0);
        Ok(())
    }

    /// Forgets the atoms that `terms` no longer has, since their ids will be used again.
    pub fn forget_freed(&mut self, terms: &Terms) {
        self.atoms.truncate(terms.len());
    }
}

fn normalise(normaliser: &mut Normaliser, terms: &Terms, atom: TermId) -> Checked<Box<Atom>> {
    let (low, high, when_true, when_false) = match terms.as_builtin(atom) {
        Some((LessEqual, &[low, high]) | (GreaterEqual, &[high, low])) => {
            (low, high, Relation::LessEqual, Some(Relation::Less))
        }
        Some((Less, &[low, high]) | (Greater, &[high, low])) => {
            (low, high, Relation::Less, Some(Relation::LessEqual))
        }
        Some((Equal, &[a, b])) if terms.sort(a).is_numeric() => (a, b, Relation::Equal, None),
        _ => return Err(format!("{} is not a comparison of two numbers", terms.show(atom))),
    };
    let form = normaliser.difference(terms, low, high);
    let when_true = premise(&form, false, when_true);
    let when_false = when_false.map(|relation| premise(&form, true, relation));
    Ok(Box::new(Atom { leaves: form.leaves, when_true, when_false }))
}

/// `form ⋈ 0`, or `-form ⋈ 0` if `is_flipped`. An inequality on a whole-valued `p` is rounded.
fn premise(form: &LinearForm, is_flipped: bool, relation: Relation) -> Premise {
    let k = if is_flipped { -&form.constant } else { form.constant.clone() };
    let (constant, relation) = match relation {
        Relation::LessEqual if form.is_integral => (-&(-&k).floor(), Relation::LessEqual),
        Relation::Less if form.is_integral => (&k.floor() + &Number::ONE, Relation::LessEqual),
        _ => (k, relation),
    };
    Premise { is_flipped, constant, relation }
}
