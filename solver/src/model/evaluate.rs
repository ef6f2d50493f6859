//! The values of terms in a model.

use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Interpreted, Model, Value, ValueId};
use crate::number::Rational;
use crate::terms::{Head, Operator, SortId, TermId, Terms, evaluate_arithmetic};

impl Model {
    /// The value of each root and of all their subterms.
    pub fn evaluate(&mut self, terms: &Terms, roots: &[TermId]) -> FxHashMap<TermId, ValueId> {
        let mut known: FxHashMap<TermId, ValueId> = FxHashMap::default();
        let (mut open, mut arguments) = (roots.to_vec(), Vec::new());
        while let Some(&term) = open.last() {
            let waiting = open.len();
            if !known.contains_key(&term) {
                open.extend(terms.arguments(term).iter().filter(|&a| !known.contains_key(a)));
                if open.len() > waiting {
                    continue;
                }
                arguments.clear();
                arguments.extend(terms.arguments(term).iter().map(|argument| known[argument]));
                known.insert(term, self.apply(terms, term, &arguments));
            }
            open.pop();
        }
        known
    }

    fn apply(&mut self, terms: &Terms, term: TermId, arguments: &[ValueId]) -> ValueId {
        let sort = terms.sort(term);
        match terms.head(term) {
            Head::Number(_) => {
                self.values.number(terms.constant(term).cloned().unwrap_or_default())
            }
            Head::Call(symbol) => self.look_up(terms, Interpreted::Symbol(symbol), arguments, sort),
            Head::ConstantArray => self.values.array(&terms.sorts, sort, arguments[0], Vec::new()),
            Head::Builtin(Operator::Ite) => {
                arguments[1 + usize::from(arguments[0] != ValueId::TRUE)]
            }
            Head::Builtin(Operator::Select) => self.values.select(arguments[0], arguments[1]),
            Head::Builtin(Operator::Store) => {
                self.values.store(&terms.sorts, arguments[0], arguments[1], arguments[2])
            }
            Head::Builtin(operator) if sort == SortId::BOOL => {
                ValueId::of_bool(self.holds(operator, arguments))
            }
            Head::Builtin(operator) => {
                let numbers: Vec<_> = arguments.iter().map(|&value| self.number(value)).collect();
                match (evaluate_arithmetic(operator, &numbers), Interpreted::by_zero(operator)) {
                    (Some(number), _) => self.values.number(number),
                    (None, Some(table)) => self.look_up(terms, table, &arguments[..1], sort),
                    (None, None) => unreachable!("only proofs name other operators"),
                }
            }
        }
    }

    fn look_up(&mut self, terms: &Terms, of: Interpreted, at: &[ValueId], sort: SortId) -> ValueId {
        match self.tables.get(&of) {
            Some(table) => table.at(at),
            None => self.values.first(&terms.sorts, sort),
        }
    }

    fn number(&self, value: ValueId) -> &Rational {
        match &self.values[value] {
            Value::Number(number) => number,
            _ => unreachable!("terms are well-sorted"),
        }
    }

    fn holds(&self, operator: Operator, arguments: &[ValueId]) -> bool {
        let is_true = |value: &ValueId| *value == ValueId::TRUE;
        let chain = |fits: fn(Ordering) -> bool| {
            arguments.windows(2).all(|pair| fits(self.number(pair[0]).cmp(self.number(pair[1]))))
        };
        match operator {
            Operator::True => true,
            Operator::False => false,
            Operator::Not => !is_true(&arguments[0]),
            Operator::And => arguments.iter().all(is_true),
            Operator::Or => arguments.iter().any(is_true),
            Operator::Implies => {
                let (premises, conclusion) = arguments.split_at(arguments.len() - 1);
                !premises.iter().all(is_true) || is_true(&conclusion[0])
            }
            Operator::Xor => arguments[0] != arguments[1],
            Operator::Equal => arguments.iter().all(|value| *value == arguments[0]),
            Operator::Distinct => {
                arguments.iter().collect::<FxHashSet<_>>().len() == arguments.len()
            }
            Operator::LessEqual => chain(Ordering::is_le),
            Operator::Less => chain(Ordering::is_lt),
            Operator::GreaterEqual => chain(Ordering::is_ge),
            Operator::Greater => chain(Ordering::is_gt),
            Operator::IsInt => self.number(arguments[0]).is_integer(),
            Operator::Divisible => {
                (self.number(arguments[1]) / self.number(arguments[0])).is_integer()
            }
            _ => unreachable!("no other operator of a script is Boolean"),
        }
    }
}
