//! Turns a full assignment into a model, or else into the lemmas and atoms that rule it out.
//!
//! The theories are combined by their models (de Moura and Bjørner, "Model-based Theory
//! Combination"). Each has values for the terms that they share. Only where those values make a
//! function ambiguous, or split a class, is the search asked about an equality. That is complete for
//! the integers and for finite sorts too, since it never relies on a theory to deduce an equality.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::arrays;
use super::candidate::Candidate;
use crate::encode::{Encoding, Progress};
use crate::index::IndexVec;
use crate::limits::UnknownReason;
use crate::model::{Interpreted, Model, Table, ValueId};
use crate::number::Rational;
use crate::terms::{Head, TermId, TermLit};
use crate::theory::arithmetic::Variable;
use crate::theory::equality::NodeId;

/// `None` when it has added something for the search to do.
pub(super) fn run(encoding: &mut Encoding) -> Progress<Option<Model>> {
    encoding.meter.statistics.final_checks += 1;
    if encoding.split_disequalities() {
        return Ok(None);
    }
    if let Some(refinement) = encoding.theories.arithmetic.refine(encoding.meter)? {
        encoding.add_refinement(refinement)?;
        return Ok(None);
    }
    encoding.meter.tick(8 * encoding.theories.equality.node_count());
    let numbers = encoding.theories.arithmetic.values();
    let mut candidate = Candidate::new(encoding, &numbers);
    if candidate.is_sound() {
        arrays::interpret(encoding, &mut candidate);
    }
    let mut tables = BTreeMap::new();
    if candidate.is_sound() {
        tables = tabulate(encoding, &mut candidate);
    }
    if !candidate.is_sound() {
        return if candidate.object(encoding)? { Ok(None) } else { Err(UnknownReason::Incomplete) };
    }
    let mut model = Model { values: candidate.values, tables };
    add_constants(encoding, &numbers, &mut model);
    Ok(Some(model))
}

/// The tables of the symbols that have nodes. Where two applications give one point two values,
/// asks whether their arguments are equal.
fn tabulate(encoding: &Encoding, candidate: &mut Candidate) -> BTreeMap<Interpreted, Table> {
    let equality = &encoding.theories.equality;
    let mut tables: BTreeMap<Interpreted, Table> = BTreeMap::new();
    let mut witnesses: FxHashMap<(Interpreted, Box<[ValueId]>), NodeId> = FxHashMap::default();
    for node in equality.nodes() {
        let (arguments, value) = (equality.arguments(node), candidate.value(node));
        let (interpreted, arity) = match encoding.terms.head(equality.term(node)) {
            Head::Call(symbol) => (Interpreted::Symbol(symbol), arguments.len()),
            Head::Builtin(operator) if !arguments.is_empty() => {
                let Some(interpreted) = Interpreted::by_zero(operator) else { continue };
                (interpreted, 1)
            }
            _ => continue,
        };
        let table = tables
            .entry(interpreted)
            .or_insert_with(|| Table { default: value, points: BTreeMap::new() });
        if arity == 0 {
            continue;
        }
        match witnesses
            .entry((interpreted, arguments[..arity].iter().map(|&a| candidate.value(a)).collect()))
        {
            Entry::Vacant(entry) => {
                if value != table.default {
                    table.points.insert(entry.key().1.clone(), value);
                }
                entry.insert(node);
            }
            Entry::Occupied(entry) if candidate.value(*entry.get()) != value => {
                let pairs =
                    arguments.iter().zip(equality.arguments(*entry.get())).map(|(&a, &b)| [a, b]);
                candidate
                    .questions
                    .extend(pairs.filter(|&[a, b]| equality.root(a) != equality.root(b)));
            }
            Entry::Occupied(_) => {}
        }
    }
    tables
}

/// Adds the Boolean and numeric constants, those that were solved away among them.
fn add_constants(encoding: &Encoding, numbers: &IndexVec<Variable, Rational>, model: &mut Model) {
    let (state, store) = (&*encoding.state, &encoding.theories.arithmetic.store);
    let mut set = |term: TermId, default: ValueId| {
        if let (Head::Call(symbol), []) =
            (encoding.terms.head(term), encoding.terms.arguments(term))
        {
            model
                .tables
                .insert(Interpreted::Symbol(symbol), Table { default, points: BTreeMap::new() });
        }
    };
    for &constant in &state.boolean_constants {
        set(
            constant,
            ValueId::of_bool(
                encoding.search.trail.is_true(state.literal(TermLit::positive(constant))),
            ),
        );
    }
    for (definition, number) in
        store.definitions.iter().zip(numbers.iter()).filter(|pair| pair.0.is_leaf())
    {
        set(definition.term, model.values.number(number.clone()));
    }
    let mut solved: FxHashMap<TermId, Rational> = FxHashMap::default();
    for solution in state.solutions.all.iter().rev() {
        let mut rest = solution.zero.constant.clone();
        for (term, coefficient) in &solution.zero.terms {
            let value = solved.get(term).or_else(|| store.leaf(*term).map(|leaf| &numbers[leaf]));
            rest += &value.map(|value| value * coefficient).unwrap_or_default();
        }
        let value = -&(&rest / solution.pivot());
        set(solution.constant, model.values.number(value.clone()));
        solved.insert(solution.constant, value);
    }
}
