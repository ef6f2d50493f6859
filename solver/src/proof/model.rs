//! Writes a model as the conclusion of a check.

use probity_proof::{self as format, Conclusion, IntegersBuffer, ListBuffer, Operator, Record};

use super::stream::Stream;
use crate::model::{Interpreted, Model, Table, Value};
use crate::terms::Terms;

/// The packed bytes that a value's record borrows.
#[derive(Default)]
struct Packed {
    number: IntegersBuffer,
    entries: ListBuffer,
}

pub(super) fn write(stream: &mut Stream, terms: &Terms, model: &Model) {
    let packed: Vec<Packed> = model.values.all().iter().map(pack_value).collect();
    let rows: Vec<ListBuffer> = model.tables.iter().map(|entry| pack_rows(&entry.1)).collect();
    let mut written = format::Model::default();
    for (&sort, &size) in &model.values.domains {
        written.domains.push((stream.sort(terms, sort), size));
    }
    for (value, packed) in model.values.all().iter().zip(&packed) {
        written.values.push(match *value {
            Value::Bool(truth) => format::Value::Bool(truth),
            Value::Number(_) => format::Value::Number(packed.number.integers()),
            Value::Element { sort, index } => {
                format::Value::Element { sort: stream.sort(terms, sort), index }
            }
            Value::Array { sort, default, .. } => format::Value::Array {
                sort: stream.sort(terms, sort),
                default: default.0,
                entries: packed.entries.list(),
            },
        });
    }
    for ((interpreted, table), rows) in model.tables.iter().zip(&rows) {
        let of = match *interpreted {
            Interpreted::Symbol(symbol) => {
                format::Interpreted::Symbol(stream.symbol(terms, symbol))
            }
            Interpreted::DivideByZero => format::Interpreted::ByZero(Operator::Divide),
            Interpreted::DivByZero => format::Interpreted::ByZero(Operator::Div),
            Interpreted::ModByZero => format::Interpreted::ByZero(Operator::Mod),
        };
        written.functions.push(format::Function {
            of,
            default: table.default.0,
            rows: rows.list(),
        });
    }
    stream.write(&Record::Conclude(Conclusion::Sat(written)));
}

fn pack_value(value: &Value) -> Packed {
    let mut packed = Packed::default();
    match value {
        Value::Number(number) => {
            number.numerator().pack(&mut packed.number);
            number.denominator().pack(&mut packed.number);
        }
        Value::Array { entries, .. } => {
            packed.entries.pack(entries.iter().flat_map(|(index, element)| [index.0, element.0]));
        }
        Value::Bool(_) | Value::Element { .. } => {}
    }
    packed
}

fn pack_rows(table: &Table) -> ListBuffer {
    let mut rows = ListBuffer::default();
    rows.pack(table.rows.iter().map(|value| value.0));
    rows
}
