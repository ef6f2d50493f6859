//! Indices at which to read constant arrays that stores join, though their elements differ.
//!
//! Either some index escapes the stores, and the reads there clash, or the index sort is so small
//! that the stores may cover it, and then every index must be read.

use crate::number::Rational;
use crate::terms::{Head, Operator, Sort, SortId, TermId, Terms};
use crate::theory::equality::Equality;

/// Index sorts that nest arrays deeper than this may get too few indices, and the answer `unknown`.
const MOST_NESTING: usize = 32;

/// `written` has the indices of the stores, and `constants` at least two constant arrays.
pub(super) fn telling_indices(
    sort: SortId,
    mut written: Vec<TermId>,
    constants: &[TermId],
    equality: &Equality,
    terms: &mut Terms,
) -> Vec<TermId> {
    written.sort_unstable();
    written.dedup();
    match written[..] {
        [] => vec![terms.builtin(Operator::Diff, &constants[..2])],
        _ if sort.is_numeric() => {
            let mut summands: Vec<TermId> =
                written.iter().map(|&index| terms.builtin(Operator::Abs, &[index])).collect();
            summands.push(terms.number(Rational::ONE, sort));
            vec![terms.builtin(Operator::Add, &summands)]
        }
        [sample, ..] => different_terms(sample, written.len() + 1, MOST_NESTING, equality, terms),
    }
}

/// Terms of the sample's sort whose values differ in the candidate model: `count` of them, or one
/// for each value.
fn different_terms(
    sample: TermId,
    count: usize,
    nesting: usize,
    equality: &Equality,
    terms: &mut Terms,
) -> Vec<TermId> {
    let sort = terms.sort(sample);
    match terms.sorts[sort] {
        Sort::Int | Sort::Real => {
            (0..count as i64).map(|number| terms.number(number.into(), sort)).collect()
        }
        Sort::Array { .. } if nesting > 0 => {
            let index = terms.builtin(Operator::Diff, &[sample, sample]);
            let element = terms.builtin(Operator::Select, &[sample, index]);
            let [indices, elements] = [index, element]
                .map(|part| different_terms(part, count, nesting - 1, equality, terms));
            let count = count.min(elements.len().saturating_pow(indices.len() as u32));
            (0..count)
                .map(|number| array_of_digits(number, sort, &indices, &elements, terms))
                .collect()
        }
        _ => {
            let roots = equality
                .nodes()
                .filter(|&node| equality.sort(node) == sort && equality.root(node) == node);
            let known: Vec<TermId> = roots.take(count).map(|root| equality.term(root)).collect();
            if known.is_empty() { vec![sample] } else { known }
        }
    }
}

/// The array whose elements spell a number, in the base of how many elements there are.
fn array_of_digits(
    mut number: usize,
    sort: SortId,
    indices: &[TermId],
    elements: &[TermId],
    terms: &mut Terms,
) -> TermId {
    let mut array = terms.intern(Head::ConstantArray, sort, &elements[..1]);
    for &index in indices {
        if let digit @ 1.. = number % elements.len() {
            array = terms.builtin(Operator::Store, &[array, index, elements[digit]]);
        }
        number /= elements.len();
    }
    array
}
