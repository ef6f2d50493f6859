//! Checking a model: exact evaluation of the assertions, each shared term once.

mod interpretation;
mod values;

use std::cmp::Ordering;

use probity_proof::Model;
use probity_proof::Operator::{self, *};

use self::interpretation::Interpretation;
use self::values::{Value, ValueId};
use crate::Checked;
use crate::collections::Id;
use crate::number::Number;
use crate::tables::Tables;
use crate::terms::{Head, TermId, Terms};

/// Checks that `model` is an interpretation, and that all the `formulas` are true in it.
pub fn check<'a>(
    terms: &Terms,
    tables: &Tables,
    model: &Model<'_>,
    formulas: impl Iterator<Item = &'a TermId>,
) -> Checked {
    let mut evaluator = Evaluator {
        model: Interpretation::read(terms, tables, model)?,
        known: vec![None; terms.len()],
        pending: Vec::new(),
        arguments: Vec::new(),
    };
    for &formula in formulas {
        let is_true = evaluator.evaluate(formula)? == ValueId::TRUE;
        ensure!(is_true, "{} is false in the model", terms.show(formula));
    }
    Ok(())
}

struct Evaluator<'a> {
    model: Interpretation<'a>,
    /// For each term, its value once it is worked out.
    known: Vec<Option<ValueId>>,
    /// Scratch space.
    pending: Vec<TermId>,
    arguments: Vec<ValueId>,
}

impl Evaluator<'_> {
    fn evaluate(&mut self, root: TermId) -> Checked<ValueId> {
        let terms = self.model.terms;
        loop {
            if let Some(value) = self.known[root.index()] {
                return Ok(value);
            }
            let term = self.pending.pop().unwrap_or(root);
            if self.known[term.index()].is_none() && self.gather_arguments(term) {
                let value = self.model.apply(term, &mut self.arguments);
                ensure!(value.is_some(), "{} cannot be evaluated", terms.show(term));
                self.known[term.index()] = value;
            }
        }
    }

    /// Collects the values of the arguments of `term`. If some are not known, it tells so, and
    /// schedules them ahead of another turn for `term`.
    fn gather_arguments(&mut self, term: TermId) -> bool {
        let arguments = self.model.terms.arguments(term);
        self.arguments.clear();
        self.arguments.extend(arguments.iter().map_while(|argument| self.known[argument.index()]));
        let missing = &arguments[self.arguments.len()..];
        if !missing.is_empty() {
            self.pending.push(term);
            self.pending.extend(missing);
        }
        missing.is_empty()
    }
}

impl Interpretation<'_> {
    /// The value of `term`, given the values of its arguments.
    fn apply(&mut self, term: TermId, arguments: &mut [ValueId]) -> Option<ValueId> {
        let (head, sort) = (self.terms.head(term), self.terms.sort(term));
        if let Some(number) = self.terms.constant(term) {
            return Some(self.values.intern(Value::Number(number.clone())));
        }
        match (head, &*arguments) {
            (Head::Call(_), _) => Some(self.call(head, arguments, sort)),
            (Head::ConstantArray(_), &[default]) => {
                Some(self.values.array(sort, default, Vec::new()))
            }
            (Head::Builtin(Ite), &[c, a, b]) => Some(if c == ValueId::TRUE { a } else { b }),
            (Head::Builtin(Select), &[array, index]) => self.values.select(array, index),
            (Head::Builtin(Store), &[array, index, element]) => {
                self.values.store(array, index, element)
            }
            (Head::Builtin(Divide | Div | Mod), &[a, b]) if self.values.number(b)?.is_zero() => {
                Some(self.call(head, &[a], sort))
            }
            (Head::Builtin(operator), _) if sort.is_numeric() => {
                let numbers = arguments.iter().filter_map(|&argument| self.values.number(argument));
                let result = Number::calculate(operator, numbers)?;
                Some(self.values.intern(Value::Number(result)))
            }
            (Head::Builtin(operator), _) => self.holds(operator, arguments).map(ValueId::of),
            _ => None,
        }
    }

    /// The value of a connective or a built-in predicate.
    fn holds(&self, operator: Operator, arguments: &mut [ValueId]) -> Option<bool> {
        let number = |position: usize| self.values.number(arguments[position]);
        let chain = |relation: fn(Ordering) -> bool| {
            (1..arguments.len()).all(|right| relation(number(right - 1).cmp(&number(right))))
        };
        Some(match operator {
            True => true,
            False => false,
            Not => arguments[0] == ValueId::FALSE,
            And => !arguments.contains(&ValueId::FALSE),
            Or => arguments.contains(&ValueId::TRUE),
            Implies => {
                let (&conclusion, premises) = arguments.split_last()?;
                conclusion == ValueId::TRUE || premises.contains(&ValueId::FALSE)
            }
            Equal => arguments.windows(2).all(|pair| pair[0] == pair[1]),
            Xor | Distinct => {
                arguments.sort_unstable();
                arguments.windows(2).all(|pair| pair[0] != pair[1])
            }
            LessEqual => chain(Ordering::is_le),
            Less => chain(Ordering::is_lt),
            GreaterEqual => chain(Ordering::is_ge),
            Greater => chain(Ordering::is_gt),
            IsInt => number(0)?.is_integer(),
            Divisible => number(1)?.divide(number(0)?)?.is_integer(),
            _ => return None,
        })
    }
}
