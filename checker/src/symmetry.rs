//! The record `symmetry`: clauses that hold without loss of generality, after Déharbe, Fontaine,
//! Merz and Woltzenlogel Paleo, "Exploiting symmetry in SMT problems" (CADE 2011).
//!
//! Let the formulas be unchanged by every permutation of some constants, and say that `t`, which
//! holds none of those, equals one of them. Swapping the values of two constants turns any model
//! into one where `t` equals the first. The rest can then still be permuted.

use probity_proof::Operator::{And, Distinct, Equal, Or};

use crate::Checked;
use crate::collections::{Id, Table, Trail, id};
use crate::terms::{Head, TermId, Terms};

id!(NodeId, "A term in normal form.");

/// The narrowed clauses, one for each of `narrowed`. If `formulas` have a model, then they have one
/// that satisfies these too. All `values` but the first `fixed` must be interchangeable.
pub fn narrow(
    terms: &mut Terms,
    formulas: &[TermId],
    values: &[TermId],
    fixed: usize,
    narrowed: &[TermId],
) -> Checked<Vec<TermId>> {
    ensure!(fixed < values.len().saturating_sub(1), "fewer than two values are permuted");
    let problem = terms.builtin(And, formulas)?;
    let form = NormalForm::new(terms, problem);
    let constants = form.constants(terms, values)?;
    // One swap and one rotation generate every permutation.
    for (cycle, name) in [(fixed..fixed + 2, "swapping"), (fixed..values.len(), "rotating")] {
        let [first, last] = [cycle.start, cycle.end - 1].map(|end| terms.show(values[end]));
        let is_unchanged = form.is_unchanged_by(&constants[cycle]);
        ensure!(is_unchanged, "{name} the values from {first} to {last} changes the problem");
    }
    let reach = form.reach(&constants);
    let (mut used, mut clauses) = (fixed, Vec::new());
    for &term in narrowed {
        let Some(node) = form.node(term).filter(|&node| form.has_domain(node, &constants)) else {
            return Err(format!("no conjunct says that {} is one of the values", terms.show(term)));
        };
        // The values that the term holds are used up, and then one more.
        used = used.max(reach[node.index()]) + 1;
        ensure!(used <= values.len(), "no value is left for {}", terms.show(term));
        let equalities = values[..used].iter().map(|&value| terms.builtin(Equal, &[term, value]));
        let equalities = equalities.collect::<Checked<Vec<_>>>()?;
        clauses.push(terms.builtin(Or, &equalities)?);
    }
    Ok(clauses)
}

/// A conjunction up to the argument order of `and`, `or`, `=` and `distinct`, and up to grouping
/// and repetition within `and` and `or`. Terms that have the same node have the same meaning.
struct NormalForm {
    nodes: Table<NodeId, Head>,
    /// For each term up to the conjunction. A term has none if it is flattened away or not there.
    node_of: Vec<Option<NodeId>>,
    root: NodeId,
}

impl NormalForm {
    fn new(terms: &Terms, conjunction: TermId) -> Self {
        let count = conjunction.index() + 1;
        let (mut is_needed, mut parents) = (vec![false; count], Vec::new());
        let mut met = Trail::default();
        is_needed[conjunction.index()] = true;
        for term in (0..count).rev().map(TermId::new) {
            if is_needed[term.index()] {
                let operands = operands(terms, term, &mut met);
                operands.iter().for_each(|operand| is_needed[operand.index()] = true);
                parents.push((term, operands));
            }
        }
        let (mut nodes, mut node_of) = (Table::default(), vec![None; count]);
        for (term, operands) in parents.into_iter().rev() {
            let node = |operand: &TermId| node_of[operand.index()].expect("operands come first");
            let mut arguments: Vec<NodeId> = operands.iter().map(node).collect();
            arrange(terms.head(term), &mut arguments);
            node_of[term.index()] = Some(nodes.intern(terms.head(term), &arguments));
        }
        let root = node_of[conjunction.index()].expect("the conjunction is needed");
        Self { nodes, node_of, root }
    }

    fn node(&self, term: TermId) -> Option<NodeId> {
        *self.node_of.get(term.index())?
    }

    /// The nodes of `values`, which must be different constants of one sort. As they occur in the
    /// problem, none was made by `define`.
    fn constants(&self, terms: &Terms, values: &[TermId]) -> Checked<Vec<NodeId>> {
        let mut constants = Trail::default();
        for &value in values {
            let is_constant =
                matches!(terms.head(value), Head::Call(_)) && terms.arguments(value).is_empty();
            let Some(node) = self.node(value).filter(|_| is_constant) else {
                return Err(format!("{} is not a constant of the problem", terms.show(value)));
            };
            ensure!(terms.sort(value) == terms.sort(values[0]), "the values differ in sort");
            ensure!(constants.insert(node), "{} is listed twice", terms.show(value));
        }
        Ok(constants.members().to_vec())
    }

    /// Whether the form stays the same when each constant of `cycle` is replaced by the next.
    fn is_unchanged_by(&self, cycle: &[NodeId]) -> bool {
        let mut images: Vec<NodeId> = (0..self.nodes.len()).map(NodeId::new).collect();
        for (position, constant) in cycle.iter().enumerate() {
            images[constant.index()] = cycle[(position + 1) % cycle.len()];
        }
        let mut arguments = Vec::new();
        for node in (0..self.nodes.len()).map(NodeId::new) {
            arguments.clear();
            arguments.extend(self.nodes.arguments(node).iter().map(|old| images[old.index()]));
            if arguments != self.nodes.arguments(node) {
                // Every node is part of the root. So if the root is unchanged, its image exists.
                let Some(image) = self.find(*self.nodes.head(node), &mut arguments) else {
                    return false;
                };
                images[node.index()] = image;
            }
        }
        images[self.root.index()] == self.root
    }

    fn find(&self, head: Head, arguments: &mut Vec<NodeId>) -> Option<NodeId> {
        arrange(head, arguments);
        self.nodes.find(&head, arguments)
    }

    /// For each node, how many of the first `constants` it takes to cover those that it holds.
    fn reach(&self, constants: &[NodeId]) -> Vec<usize> {
        let mut reach = vec![0; self.nodes.len()];
        (1..).zip(constants).for_each(|(count, constant)| reach[constant.index()] = count);
        for index in 0..reach.len() {
            for argument in self.nodes.arguments(NodeId::new(index)) {
                reach[index] = reach[index].max(reach[argument.index()]);
            }
        }
        reach
    }

    /// Whether one of the conjuncts says just that `node` equals one of `constants`.
    fn has_domain(&self, node: NodeId, constants: &[NodeId]) -> bool {
        let equality = |&constant| self.find(Head::Builtin(Equal), &mut vec![node, constant]);
        let equalities: Option<Vec<_>> = constants.iter().map(equality).collect();
        let clause = equalities.and_then(|mut all| self.find(Head::Builtin(Or), &mut all));
        clause.is_some_and(|clause| self.nodes.arguments(self.root).binary_search(&clause).is_ok())
    }
}

/// The arguments of `term`. Within an `and` or `or`, a nested one gives way to its own arguments.
fn operands(terms: &Terms, term: TermId, met: &mut Trail<TermId>) -> Vec<TermId> {
    let (head, mut open) = (terms.head(term), terms.arguments(term).to_vec());
    if !matches!(head, Head::Builtin(And | Or)) {
        return open;
    }
    met.truncate(0);
    while let Some(part) = open.pop() {
        if met.insert(part) && terms.head(part) == head {
            open.extend(terms.arguments(part));
        }
    }
    met.members().iter().copied().filter(|&part| terms.head(part) != head).collect()
}

/// Sorts arguments whose order does not matter, and drops those whose repetition does not.
fn arrange(head: Head, arguments: &mut Vec<NodeId>) {
    if matches!(head, Head::Builtin(And | Or | Equal | Distinct)) {
        arguments.sort_unstable();
    }
    if matches!(head, Head::Builtin(And | Or)) {
        arguments.dedup();
    }
}
