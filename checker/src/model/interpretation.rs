//! Reading a model from the proof, and checking that it is an interpretation at all.
//!
//! Afterwards every domain is non-empty, and every function has exactly one value, of its result
//! sort, at each point.

use probity_proof::{self as proof, Interpreted, Operator};
use rustc_hash::FxHashMap;

use super::values::{Value, ValueId, Values};
use crate::Checked;
use crate::collections::{Id, Table, id};
use crate::tables::{Tables, fraction, look_up, look_up_all};
use crate::terms::{Head, SortHead, SortId, Terms};

id! {
    /// A function with the values of its arguments.
    PointId
}

/// Functions are keyed by their head. A built-in head stands for its division by zero.
pub struct Interpretation<'a> {
    pub terms: &'a Terms,
    pub values: Values<'a>,
    defaults: FxHashMap<Head, ValueId>,
    points: Table<PointId, Head, ValueId>,
    /// One for each point.
    results: Vec<ValueId>,
}

impl<'a> Interpretation<'a> {
    pub fn read(terms: &'a Terms, tables: &Tables, model: &proof::Model<'_>) -> Checked<Self> {
        let mut domains = FxHashMap::default();
        for &(sort, size) in &model.domains {
            let sort = tables.sort(sort)?;
            require_declared(terms, sort)?;
            ensure!(size > 0, "the domain of {} is empty", terms.show_sort(sort));
            ensure!(
                domains.insert(sort, size).is_none(),
                "{} has two domains",
                terms.show_sort(sort)
            );
        }
        let values = Values::new(&terms.sorts, &domains);
        let (defaults, points, results) = Default::default();
        let mut interpretation = Self { terms, values, defaults, points, results };
        let mut numbered = Vec::new();
        for &value in &model.values {
            numbered.push(interpretation.read_value(tables, &numbered, value)?);
        }
        for function in &model.functions {
            interpretation.read_function(tables, &numbered, function)?;
        }
        Ok(interpretation)
    }

    /// The value of a function at a point, given the sort of its `result`.
    pub fn call(&self, function: Head, arguments: &[ValueId], result: SortId) -> ValueId {
        match self.points.find(&function, arguments) {
            Some(point) => self.results[point.index()],
            None => self.defaults.get(&function).copied().unwrap_or(self.values.first(result)),
        }
    }

    fn read_value(
        &mut self,
        tables: &Tables,
        earlier: &[ValueId],
        value: proof::Value<'_>,
    ) -> Checked<ValueId> {
        let value = match value {
            proof::Value::Bool(truth) => Value::Bool(truth),
            proof::Value::Number(parts) => Value::Number(fraction(parts)?),
            proof::Value::Element { sort, index } => {
                let sort = tables.sort(sort)?;
                require_declared(self.terms, sort)?;
                let exists = u64::from(index) < self.values.size(sort);
                ensure!(exists, "{} has no element {index}", self.terms.show_sort(sort));
                Value::Element { sort, index }
            }
            proof::Value::Array { sort, default, entries } => {
                let default = look_up(earlier, default, "value")?;
                let entries = look_up_all(earlier, entries, "value")?;
                return self.read_array(tables.sort(sort)?, default, &entries);
            }
            _ => return Err(crate::UNKNOWN_KIND.to_owned()),
        };
        Ok(self.values.intern(value))
    }

    fn read_array(
        &mut self,
        sort: SortId,
        default: ValueId,
        entries: &[ValueId],
    ) -> Checked<ValueId> {
        let Some((index, element)) = self.terms.sorts.as_array(sort) else {
            return Err(format!("{} is not a sort of arrays", self.terms.show_sort(sort)));
        };
        self.require_rows(&[default], &[element])?;
        self.require_rows(entries, &[index, element])?;
        let mut entries: Vec<_> = entries.chunks(2).map(|pair| (pair[0], pair[1])).collect();
        entries.sort_unstable();
        let are_different = entries.windows(2).all(|pair| pair[0].0 != pair[1].0);
        ensure!(are_different, "an array has two entries for one index");
        Ok(self.values.array(sort, default, entries))
    }

    fn read_function(
        &mut self,
        tables: &Tables,
        numbered: &[ValueId],
        function: &proof::Function<'_>,
    ) -> Checked {
        let (head, parameters, result) = match function.of {
            Interpreted::Symbol(number) => {
                let id = tables.symbol(number)?;
                let symbol = self.terms.symbol(id);
                (Head::Call(id), &symbol.parameters[..], symbol.result)
            }
            Interpreted::ByZero(operator @ Operator::Divide) => {
                (Head::Builtin(operator), &[SortId::REAL][..], SortId::REAL)
            }
            Interpreted::ByZero(operator @ (Operator::Div | Operator::Mod)) => {
                (Head::Builtin(operator), &[SortId::INT][..], SortId::INT)
            }
            _ => return Err("the model has a table for a built-in operator".to_owned()),
        };
        let default = look_up(numbered, function.default, "value")?;
        let rows = look_up_all(numbered, function.rows, "value")?;
        self.add_function(head, parameters, result, default, &rows)
            .map_err(|why| format!("in the table of `{}`, {why}", self.terms.show_head(head)))
    }

    fn add_function(
        &mut self,
        head: Head,
        parameters: &[SortId],
        result: SortId,
        default: ValueId,
        rows: &[ValueId],
    ) -> Checked {
        self.require_rows(&[default], &[result])?;
        ensure!(self.defaults.insert(head, default).is_none(), "an earlier table is repeated");
        if rows.is_empty() {
            return Ok(());
        }
        ensure!(!parameters.is_empty(), "a constant has rows");
        self.require_rows(rows, &[parameters, &[result]].concat())?;
        for row in rows.chunks(parameters.len() + 1) {
            let point = self.points.intern(head, &row[..parameters.len()]);
            ensure!(point.index() == self.results.len(), "there are two rows for one point");
            self.results.push(row[parameters.len()]);
        }
        Ok(())
    }

    /// Checks that `values` are whole rows, whose columns have these `sorts`.
    fn require_rows(&self, values: &[ValueId], sorts: &[SortId]) -> Checked {
        ensure!(values.len().is_multiple_of(sorts.len()), "the last row is incomplete");
        for (&value, &sort) in values.iter().zip(sorts.iter().cycle()) {
            let fits = self.values.has_sort(value, sort);
            ensure!(fits, "a value is not of sort {}", self.terms.show_sort(sort));
        }
        Ok(())
    }
}

fn require_declared(terms: &Terms, sort: SortId) -> Checked {
    let is_declared = matches!(terms.sorts.head(sort), SortHead::Declared { .. });
    ensure!(is_declared, "{} is not a declared sort", terms.show_sort(sort));
    Ok(())
}
