//! Models: values, and tables for the declared symbols.

mod evaluate;
mod implicant;
mod print;
mod value;

use std::collections::BTreeMap;

pub(crate) use self::implicant::prime_implicant;
pub(crate) use self::value::{Value, ValueId, Values};
use crate::terms::{Operator, SymbolId};

/// Something that a model gives a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Interpreted {
    Symbol(SymbolId),
    DivideByZero,
    DivByZero,
    ModByZero,
}

impl Interpreted {
    /// The table for a zero divisor, which is a function of the dividend alone.
    pub fn by_zero(operator: Operator) -> Option<Self> {
        match operator {
            Operator::Divide => Some(Self::DivideByZero),
            Operator::Div => Some(Self::DivByZero),
            Operator::Mod => Some(Self::ModByZero),
            _ => None,
        }
    }
}

/// A function as finitely many points and a default. A constant has only the default.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub default: ValueId,
    pub points: BTreeMap<Box<[ValueId]>, ValueId>,
}

/// An interpretation. Whatever has no table is [`Values::first`] of its sort, everywhere.
#[derive(Clone, Debug)]
pub(crate) struct Model {
    pub values: Values,
    pub tables: BTreeMap<Interpreted, Table>,
}
