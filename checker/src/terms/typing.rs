//! Which applications are well-sorted. Sorts must match exactly: only the reader coerces.

use probity_proof::Operator::{self, *};

use super::{Head, SortId, TermId, Terms, shorten};
use crate::Checked;
use crate::number::Number;

const BOOL: SortId = SortId::BOOL;
const INT: SortId = SortId::INT;
const REAL: SortId = SortId::REAL;

impl Terms {
    /// The sort of `head` applied to `arguments`.
    pub(super) fn result_sort(&self, head: Head, arguments: &[TermId]) -> Checked<SortId> {
        let sort = match head {
            Head::Builtin(operator) => self.builtin_sort(operator, arguments),
            Head::Call(symbol) => {
                let symbol = self.symbol(symbol);
                self.have_sorts(arguments, &symbol.parameters).then_some(symbol.result)
            }
            Head::ConstantArray(sort) => {
                let element = self.sorts.as_array(sort).map(|(_, element)| element);
                element
                    .is_some_and(|element| self.have_sorts(arguments, &[element]))
                    .then_some(sort)
            }
            Head::Number(_, sort) | Head::Parameter(_, sort) => {
                arguments.is_empty().then_some(sort)
            }
        };
        sort.ok_or_else(|| self.mismatch(head, arguments))
    }

    pub fn have_sorts(&self, terms: &[TermId], sorts: &[SortId]) -> bool {
        terms.iter().map(|&term| self.sort(term)).eq(sorts.iter().copied())
    }

    fn builtin_sort(&self, operator: Operator, arguments: &[TermId]) -> Option<SortId> {
        let Some(first) = arguments.first().map(|&first| self.sort(first)) else {
            return matches!(operator, True | False).then_some(BOOL);
        };
        let are = |sorts: &[SortId]| self.have_sorts(arguments, sorts);
        let alike = arguments.iter().all(|&argument| self.sort(argument) == first);
        let several = arguments.len() >= 2;
        let array = || self.sorts.as_array(first);
        let (fits, result) = match operator {
            Not => (are(&[BOOL]), BOOL),
            And | Or => (alike && first == BOOL, BOOL),
            Implies => (several && alike && first == BOOL, BOOL),
            Xor => (are(&[BOOL, BOOL]), BOOL),
            Equal | Distinct => (several && alike, BOOL),
            Ite => {
                let branch = self.sort(*arguments.get(1)?);
                (are(&[BOOL, branch, branch]), branch)
            }
            Add | Subtract | Multiply => (alike && first.is_numeric(), first),
            Divide => (are(&[REAL, REAL]), REAL),
            LessEqual | Less | GreaterEqual | Greater => {
                (several && alike && first.is_numeric(), BOOL)
            }
            Div | Mod => (are(&[INT, INT]), INT),
            Abs => (!several && first.is_numeric(), first),
            ToReal => (are(&[INT]), REAL),
            ToInt => (are(&[REAL]), INT),
            IsInt => (are(&[REAL]), BOOL),
            Divisible => (are(&[INT, INT]) && self.is_positive_number(arguments[0]), BOOL),
            Select => (are(&[first, array()?.0]), array()?.1),
            Store => (are(&[first, array()?.0, array()?.1]), first),
            Diff => (are(&[first, first]), array()?.0),
            _ => return None,
        };
        fits.then_some(result)
    }

    fn is_positive_number(&self, term: TermId) -> bool {
        matches!(self.head(term), Head::Number(..))
            && self.constant(term).is_some_and(Number::is_positive)
    }

    /// Says that `head` cannot be applied to `arguments`.
    #[cold]
    pub fn mismatch(&self, head: Head, arguments: &[TermId]) -> String {
        let wanted = match head {
            Head::Builtin(operator) => expectation(operator).to_owned(),
            Head::Call(symbol) => self.show_sorts(&self.symbol(symbol).parameters),
            _ => "one element of an array sort".to_owned(),
        };
        let given: Vec<_> = arguments.iter().map(|&argument| self.sort(argument)).collect();
        let (head, given) = (shorten(self.show_head(head)), self.show_sorts(&given));
        format!("`{head}` takes {wanted}, but is given {given}")
    }
}

fn expectation(operator: Operator) -> &'static str {
    match operator {
        Not => "(Bool)",
        And | Or => "one or more Bool arguments",
        Implies => "two or more Bool arguments",
        Xor => "(Bool Bool)",
        Equal | Distinct => "two or more arguments of one sort",
        Ite => "a Bool and two arguments of one sort",
        Add | Subtract | Multiply => "one or more numbers of one sort",
        Divide => "(Real Real)",
        LessEqual | Less | GreaterEqual | Greater => "two or more numbers of one sort",
        Div | Mod => "(Int Int)",
        Abs => "(Int) or (Real)",
        ToReal => "(Int)",
        ToInt | IsInt => "(Real)",
        Divisible => "a positive numeral and an Int",
        Select => "an array and an index",
        Store => "an array, an index and an element",
        Diff => "two arrays of one sort",
        _ => "no arguments",
    }
}
