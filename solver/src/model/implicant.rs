//! A prime implicant from a model, after Déharbe, Fontaine, Le Berre and Mazure.
//!
//! Under the model, the Boolean structure becomes a monotone circuit: a gate holds while the atoms
//! that are kept force its term to the model's value. Each gate counts the inputs that it can still
//! lose, and one that is required and can lose none makes its inputs required, as in unit
//! propagation. Every other atom is dropped in turn. On clauses, and on formulas that repeat no
//! atom, that never fails and the time is linear; elsewhere a failed drop is undone.

use rustc_hash::FxHashMap;

use super::ValueId;
use crate::terms::{Operator, SortId, TermId, TermLit, Terms};

#[derive(Default)]
struct Gate {
    inputs: Vec<usize>,
    users: Vec<usize>,
    /// How many more inputs may fail before this gate does. Negative once it has failed.
    slack: isize,
    required: bool,
    inputs_required: bool,
}

struct Circuit<'a> {
    terms: &'a Terms,
    values: &'a FxHashMap<TermId, ValueId>,
    gates: Vec<Gate>,
    gate_of: FxHashMap<TermId, usize>,
    atoms: Vec<TermId>,
}

/// `values` must hold every Boolean subterm of the roots, which must all be true. Atoms are in id order.
pub(crate) fn prime_implicant(
    terms: &Terms,
    values: &FxHashMap<TermId, ValueId>,
    roots: &[TermId],
) -> Vec<TermLit> {
    let mut circuit =
        Circuit { terms, values, gates: Vec::new(), gate_of: FxHashMap::default(), atoms: vec![] };
    let mut booleans: Vec<_> =
        values.keys().copied().filter(|&term| terms.sort(term) == SortId::BOOL).collect();
    booleans.sort_unstable();
    for term in booleans {
        let gate = circuit.build(term);
        circuit.gate_of.insert(term, gate);
    }
    circuit.require(roots.iter().map(|root| circuit.gate_of[root]).collect());
    let mut atoms = std::mem::take(&mut circuit.atoms);
    atoms.retain(|atom| !circuit.try_to_drop(circuit.gate_of[atom]));
    atoms.iter().map(|&atom| TermLit::positive(atom).negated_if(!circuit.is_true(atom))).collect()
}

impl Circuit<'_> {
    fn is_true(&self, term: TermId) -> bool {
        self.values[&term] == ValueId::TRUE
    }

    fn add(&mut self, mut inputs: Vec<usize>, any_will_do: bool) -> usize {
        inputs.sort_unstable();
        inputs.dedup();
        let gate = self.gates.len();
        inputs.iter().for_each(|&input| self.gates[input].users.push(gate));
        let slack = if any_will_do { inputs.len().cast_signed() - 1 } else { 0 };
        self.gates.push(Gate { inputs, slack, ..Gate::default() });
        gate
    }

    fn all(&mut self, arguments: &[TermId]) -> usize {
        self.add(arguments.iter().map(|argument| self.gate_of[argument]).collect(), false)
    }

    /// A gate that needs one of the arguments that have the value wanted at their position.
    fn any(&mut self, arguments: &[TermId], wanted: impl Fn(usize) -> bool) -> usize {
        let fitting = (0..arguments.len()).filter(|&at| self.is_true(arguments[at]) == wanted(at));
        self.add(fitting.map(|at| self.gate_of[&arguments[at]]).collect(), true)
    }

    fn build(&mut self, term: TermId) -> usize {
        use Operator::*;
        let arguments = self.terms.arguments(term);
        let on_booleans = arguments.iter().all(|&term| self.terms.sort(term) == SortId::BOOL);
        match (self.terms.operator(term).filter(|_| on_booleans), self.is_true(term)) {
            (Some(Not), _) => self.gate_of[&arguments[0]],
            (Some(And), false) => self.any(arguments, |_| false),
            (Some(Or), true) => self.any(arguments, |_| true),
            (Some(Implies), true) => self.any(arguments, |at| at + 1 == arguments.len()),
            (Some(Equal), false) => {
                let sides = [true, false].map(|side| self.any(arguments, |_| side));
                self.add(sides.into(), false)
            }
            (Some(Distinct), _) if arguments.len() > 2 => self.all(&[]),
            (Some(Ite), _) => {
                let taken = arguments[if self.is_true(arguments[0]) { 1 } else { 2 }];
                let mut ways = vec![self.all(&[arguments[0], taken])];
                if self.is_true(arguments[1]) == self.is_true(arguments[2]) {
                    ways.push(self.all(&arguments[1..]));
                }
                self.add(ways, true)
            }
            (Some(_), _) => self.all(arguments),
            (None, _) => {
                self.atoms.push(term);
                self.all(&[])
            }
        }
    }

    fn require(&mut self, mut open: Vec<usize>) {
        while let Some(index) = open.pop() {
            let gate = &mut self.gates[index];
            gate.required = true;
            if gate.slack == 0 && !std::mem::replace(&mut gate.inputs_required, true) {
                let inputs = self.gates[index].inputs.iter();
                open.extend(inputs.filter(|&&input| self.gates[input].slack >= 0));
            }
        }
    }

    /// Drops an atom, unless a required gate would fail.
    fn try_to_drop(&mut self, atom: usize) -> bool {
        let (mut weakened, mut open) = (Vec::new(), vec![atom]);
        while let Some(index) = open.pop() {
            let gate = &mut self.gates[index];
            if gate.required && gate.slack == 0 {
                weakened.into_iter().for_each(|index: usize| self.gates[index].slack += 1);
                self.require(vec![atom]);
                return false;
            }
            gate.slack -= 1;
            weakened.push(index);
            if gate.slack == -1 {
                open.extend(&gate.users);
            }
        }
        weakened.retain(|&index| self.gates[index].required);
        self.require(weakened);
        true
    }
}
