//! The rule `connective`: the clauses that define a Boolean term by its arguments.

use probity_proof::Operator::{self, *};

use crate::Checked;
use crate::terms::{Literal, SortId, TermId, Terms};

/// Puts in `clause`, which is empty, the defining clause number `case` of `term`.
pub fn derive(terms: &mut Terms, term: TermId, case: u32, clause: &mut Vec<Literal>) -> Checked {
    let (this, case) = (terms.literal(term), u64::from(case));
    let is_boolean = |term| terms.sort(term) == SortId::BOOL;
    let literal = |term| terms.literal(term);
    let exists = match terms.as_builtin(term) {
        Some((True, _)) => one_of([[this]], case, clause),
        Some((False, _)) => one_of([[!this]], case, clause),
        Some((Xor, &[a, b])) => equivalence(!this, literal(a), literal(b), case, clause),
        Some((Equal, &[a, b])) if is_boolean(a) => {
            equivalence(this, literal(a), literal(b), case, clause)
        }
        Some((Ite, &[c, a, b])) if is_boolean(a) => {
            choice(this, literal(c), literal(a), literal(b), case, clause)
        }
        Some((operator, arguments)) => match conjunct_count(operator, arguments.len() as u64) {
            Some(count) => conjunction(terms, term, operator, count, case, clause)?,
            None => false,
        },
        None => false,
    };
    ensure!(exists, "{} has no defining clause number {case}", terms.show(term));
    Ok(())
}

fn one_of<const CASES: usize, const LENGTH: usize>(
    cases: [[Literal; LENGTH]; CASES],
    case: u64,
    clause: &mut Vec<Literal>,
) -> bool {
    cases.get(case as usize).map(|literals| clause.extend(literals)).is_some()
}

/// The clauses of `t ⇔ (a ⇔ b)`.
fn equivalence(t: Literal, a: Literal, b: Literal, case: u64, clause: &mut Vec<Literal>) -> bool {
    one_of([[!t, !a, b], [!t, a, !b], [t, a, b], [t, !a, !b]], case, clause)
}

/// The clauses of `t ⇔ (if c then a else b)`.
fn choice(
    t: Literal,
    c: Literal,
    a: Literal,
    b: Literal,
    case: u64,
    clause: &mut Vec<Literal>,
) -> bool {
    one_of([[!t, !c, a], [!t, c, b], [t, !c, !a], [t, c, !b]], case, clause)
}

/// The number of conjuncts, if an application of `operator`, or its negation, is a conjunction.
fn conjunct_count(operator: Operator, arity: u64) -> Option<u64> {
    match operator {
        And | Or | Implies => Some(arity),
        Equal | LessEqual | Less | GreaterEqual | Greater if arity > 2 => Some(arity - 1),
        Distinct => Some(arity * (arity - 1) / 2),
        _ => None,
    }
}

/// A conjunction implies each of its `count` conjuncts; in the last case, they together imply it.
fn conjunction(
    terms: &mut Terms,
    term: TermId,
    operator: Operator,
    count: u64,
    case: u64,
    clause: &mut Vec<Literal>,
) -> Checked<bool> {
    let whole = terms.literal(term).negated_if(matches!(operator, Or | Implies));
    if case < count {
        clause.extend([!whole, conjunct(terms, term, operator, case)?]);
    } else if case == count {
        clause.push(whole);
        for index in 0..count {
            clause.push(!conjunct(terms, term, operator, index)?);
        }
    }
    Ok(case <= count)
}

/// One conjunct of `term`, or of its negation if it is an `or` or `=>`.
fn conjunct(terms: &mut Terms, term: TermId, operator: Operator, index: u64) -> Checked<Literal> {
    let arguments = terms.arguments(term);
    let argument = |index: u64| arguments[index as usize];
    let (formula, is_negated) = match operator {
        And => (argument(index), false),
        Or => (argument(index), true),
        Implies => (argument(index), index + 1 == arguments.len() as u64),
        Distinct => {
            // The pair i < j has the index j(j-1)/2 + i.
            let j = (8 * index + 1).isqrt().div_ceil(2);
            (terms.builtin(Equal, &[argument(index - j * (j - 1) / 2), argument(j)])?, true)
        }
        chain => (terms.builtin(chain, &[argument(index), argument(index + 1)])?, false),
    };
    Ok(terms.literal(formula).negated_if(is_negated))
}
