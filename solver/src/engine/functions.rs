//! The tables of a candidate model's functions.

use super::candidate::Candidate;
use crate::encode::Encoding;
use crate::model::{Interpreted, Table, Tables};
use crate::terms::Head;
use crate::theory::equality::{Equality, NodeId};

/// The tables of the symbols that have nodes. Where two applications give one point two values,
/// asks whether their arguments are equal.
pub(super) fn tabulate(encoding: &Encoding, candidate: &mut Candidate) -> Tables {
    let equality = &encoding.theories.equality;
    let interpreted = |node: NodeId| match encoding.terms.head(equality.term(node)) {
        Head::Call(symbol) => Some(Interpreted::Symbol(symbol)),
        Head::Builtin(operator) if !equality.arguments(node).is_empty() => {
            Interpreted::by_zero(operator)
        }
        _ => None,
    };
    let (mut tables, mut applications) = (Tables::with_capacity(equality.node_count()), Vec::new());
    for (interpreted, node) in equality.nodes().filter_map(|node| Some((interpreted(node)?, node)))
    {
        if equality.arguments(node).is_empty() {
            tables.insert(interpreted, Table::constant(candidate.value(node)));
        } else {
            applications.push((interpreted, node));
        }
    }
    applications.sort_unstable();
    for nodes in applications.chunk_by_mut(|a, b| a.0 == b.0) {
        tables.insert(nodes[0].0, table(nodes, equality, candidate));
    }
    tables
}

fn table(
    nodes: &mut [(Interpreted, NodeId)],
    equality: &Equality,
    candidate: &mut Candidate,
) -> Table {
    let (interpreted, first) = nodes[0];
    let arity =
        if let Interpreted::Symbol(_) = interpreted { equality.arguments(first).len() } else { 1 };
    let mut table = Table { default: candidate.value(first), arity, rows: Vec::new() };
    let point = |node: NodeId| {
        equality.arguments(node)[..arity].iter().map(|&argument| candidate.value(argument))
    };
    nodes.sort_by(|a, b| point(a.1).cmp(point(b.1)));
    let mut questions = Vec::new();
    for same in nodes.chunk_by(|a, b| point(a.1).eq(point(b.1))) {
        let (witness, value) = (same[0].1, candidate.value(same[0].1));
        if value != table.default {
            table.rows.extend(point(witness).chain([value]));
        }
        for &(_, node) in same.iter().filter(|other| candidate.value(other.1) != value) {
            let pairs = equality
                .arguments(node)
                .iter()
                .zip(equality.arguments(witness))
                .map(|(&a, &b)| [a, b]);
            questions.extend(pairs.filter(|&[a, b]| equality.root(a) != equality.root(b)));
        }
    }
    candidate.questions.append(&mut questions);
    table
}
