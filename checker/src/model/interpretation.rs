//! Reading a model from the proof, and checking that it is an interpretation at all.
//!
//! Afterwards every domain is non-empty, and every function has exactly one value, of its result
//! sort, at each point.

use probity_proof::{self as proof, Interpreted, List, Operator};
use rustc_hash::FxHashMap;

use super::values::{Value, ValueId, Values};
use crate::Checked;
use crate::tables::{Tables, fraction, look_up, look_up_all};
use crate::terms::{Head, SortHead, SortId, Terms};

struct Function {
    default: ValueId,
    rows: FxHashMap<Vec<ValueId>, ValueId>,
}

pub struct Interpretation<'a> {
    pub terms: &'a Terms,
    pub values: Values<'a>,
    tables: &'a Tables,
    /// The values that the model has listed so far.
    listed: Vec<ValueId>,
    /// A built-in head stands for its division by zero.
    functions: FxHashMap<Head, Function>,
}

impl<'a> Interpretation<'a> {
    pub fn read(terms: &'a Terms, tables: &'a Tables, model: &proof::Model<'_>) -> Checked<Self> {
        let mut domains = FxHashMap::default();
        for &(sort, size) in &model.domains {
            let sort = require_declared(terms, tables.sort(sort)?)?;
            let is_first = domains.insert(sort, size).is_none();
            ensure!(is_first && size > 0, "{} needs one non-empty domain", terms.show_sort(sort));
        }
        let (values, functions) = (Values::new(&terms.sorts, &domains), FxHashMap::default());
        let mut this = Self { terms, values, tables, listed: Vec::new(), functions };
        for &value in &model.values {
            let value = this.read_value(value)?;
            this.listed.push(value);
        }
        model.functions.iter().try_for_each(|function| this.read_function(function))?;
        Ok(this)
    }

    /// The value of a function at a point, given the sort of its `result`.
    pub fn call(&self, function: Head, arguments: &[ValueId], result: SortId) -> ValueId {
        match self.functions.get(&function) {
            Some(function) => *function.rows.get(arguments).unwrap_or(&function.default),
            None => self.values.first(result),
        }
    }

    fn read_value(&mut self, value: proof::Value<'_>) -> Checked<ValueId> {
        match value {
            proof::Value::Bool(truth) => Ok(ValueId::of(truth)),
            proof::Value::Number(parts) => Ok(self.values.intern(Value::Number(fraction(parts)?))),
            proof::Value::Element { sort, index } => {
                let sort = require_declared(self.terms, self.tables.sort(sort)?)?;
                let exists = u64::from(index) < self.values.size(sort);
                ensure!(exists, "{} has no element {index}", self.terms.show_sort(sort));
                Ok(self.values.intern(Value::Element { sort, index }))
            }
            proof::Value::Array { sort, default, entries } => {
                let sort = self.tables.sort(sort)?;
                let signature = self.terms.sorts.as_array(sort);
                let (index, element) = signature.ok_or("an array has a sort of another kind")?;
                let Function { default, rows } = self.table(&[index], element, default, entries)?;
                let entries: Vec<_> = rows.iter().map(|(at, &value)| (at[0], value)).collect();
                Ok(self.values.array(sort, default, &entries))
            }
            _ => Err(crate::UNKNOWN_KIND.to_owned()),
        }
    }

    fn read_function(&mut self, function: &proof::Function<'_>) -> Checked {
        use Operator::{Div, Divide, Mod};
        let head = match function.of {
            Interpreted::Symbol(number) => Head::Call(self.tables.symbol(number)?),
            Interpreted::ByZero(operator @ (Divide | Div | Mod)) => Head::Builtin(operator),
            _ => return Err("the model has a table for a built-in operator".to_owned()),
        };
        let (parameters, result): (&[SortId], _) = match head {
            Head::Call(id) => (&self.terms.symbol(id).parameters, self.terms.symbol(id).result),
            Head::Builtin(Divide) => (&[SortId::REAL], SortId::REAL),
            _ => (&[SortId::INT], SortId::INT),
        };
        let name = || self.terms.show_head(head);
        let table = self.table(parameters, result, function.default, function.rows);
        let table = table.map_err(|why| format!("in the table of `{}`, {why}", name()))?;
        ensure!(self.functions.insert(head, table).is_none(), "`{}` has two tables", name());
        Ok(())
    }

    /// Reads the table of a function or an array with these `parameters` and this `result` sort.
    fn table(
        &self,
        parameters: &[SortId],
        result: SortId,
        default: u32,
        cells: List<'_>,
    ) -> Checked<Function> {
        let default = self.require_sort(look_up(&self.listed, default, "value")?, result)?;
        let mut rows = FxHashMap::default();
        for row in look_up_all(&self.listed, cells, "value")?.chunks(parameters.len() + 1) {
            ensure!(!parameters.is_empty(), "a constant has rows");
            ensure!(row.len() > parameters.len(), "the last row is incomplete");
            let point = row.iter().zip(parameters).map(|(&at, &sort)| self.require_sort(at, sort));
            let value = self.require_sort(row[parameters.len()], result)?;
            let is_first = rows.insert(point.collect::<Checked<_>>()?, value).is_none();
            ensure!(is_first, "one point is listed twice");
        }
        Ok(Function { default, rows })
    }

    fn require_sort(&self, value: ValueId, sort: SortId) -> Checked<ValueId> {
        let fits = self.values.has_sort(value, sort);
        ensure!(fits, "a value is not of sort {}", self.terms.show_sort(sort));
        Ok(value)
    }
}

fn require_declared(terms: &Terms, sort: SortId) -> Checked<SortId> {
    let is_declared = matches!(terms.sorts.head(sort), SortHead::Declared { .. });
    ensure!(is_declared, "{} is not a declared sort", terms.show_sort(sort));
    Ok(sort)
}
