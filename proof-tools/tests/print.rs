//! The text form of each kind of record.

use probity_proof::*;

fn list(items: &[u32]) -> List<'static> {
    Box::leak(Box::<ListBuffer>::default()).pack(items.iter().copied())
}

fn integers(items: &[Integer<'_>]) -> Integers<'static> {
    let buffer = Box::leak(Box::<IntegersBuffer>::default());
    items.iter().for_each(|&item| buffer.push(item));
    buffer.integers()
}

fn bytes(records: &[Record<'_>]) -> Vec<u8> {
    let mut writer = Writer::new(Vec::new());
    records.iter().for_each(|record| writer.write(record).unwrap());
    writer.finish().unwrap()
}

fn printed(records: &[Record<'_>]) -> String {
    let mut text = Vec::new();
    probity_tools::print(&bytes(records)[..], &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

#[test]
fn tables() {
    let big = Integer::Big { negative: true, magnitude: &[0, 0, 0, 0, 0, 0, 0, 0, 1] };
    insta::assert_snapshot!(printed(&[
        Record::Sort(Sort::Bool),
        Record::Sort(Sort::Int),
        Record::Sort(Sort::Real),
        Record::Sort(Sort::Array { index: 1, element: 2 }),
        Record::Sort(Sort::Declared { name: "U", arguments: list(&[]) }),
        Record::Sort(Sort::Declared { name: "Pair", arguments: list(&[4, 0]) }),
        Record::Symbol { name: "x", arguments: list(&[]), result: 1 },
        Record::Symbol { name: "f", arguments: list(&[1, 1]), result: 0 },
        Record::Term(Term::Call(0, list(&[]))),
        Record::Term(Term::Int(integers(&[big]))),
        Record::Term(Term::Call(1, list(&[0, 1]))),
        Record::Term(Term::Real(integers(&[Integer::Small(1), Integer::Small(3)]))),
        Record::Term(Term::ConstantArray { sort: 3, element: 3 }),
        Record::Term(Term::Builtin(Operator::True, list(&[]))),
        Record::Term(Term::Builtin(Operator::LessEqual, list(&[0, 1]))),
    ]));
}

#[test]
fn steps() {
    let literals = list(&[4, 7]);
    let multipliers = integers(&[Integer::Small(2), Integer::Small(-3)]);
    let rules = [
        Rule::Assume(2),
        Rule::Connective { term: 2, case: 1 },
        Rule::Farkas { literals, multipliers },
        Rule::Farkas { literals, multipliers: integers(&[]) },
        Rule::Congruence { literals, merges: list(&[0, 1]) },
        Rule::Axiom(Axiom::ReadOther, list(&[5, 6])),
        Rule::Define(2),
        Rule::Resolve { literals: list(&[]), antecedents: list(&[0, 2, 1]) },
    ];
    let mut records: Vec<_> =
        (0..).zip(rules).map(|(slot, rule)| Record::Step { slot, rule }).collect();
    records.extend([Record::Delete(list(&[1, 2])), Record::Conclude(Conclusion::Unsat(7))]);
    insta::assert_snapshot!(printed(&records));
}

#[test]
fn models_and_scopes() {
    let model = Model {
        domains: vec![(0, 3)],
        values: vec![
            Value::Bool(true),
            Value::Number(integers(&[Integer::Small(-1), Integer::Small(2)])),
            Value::Element { sort: 0, index: 2 },
            Value::Array { sort: 1, default: 0, entries: list(&[2, 0]) },
        ],
        functions: vec![
            Function { of: Interpreted::Symbol(0), default: 3, rows: list(&[]) },
            Function { of: Interpreted::ByZero(Operator::Divide), default: 1, rows: list(&[1, 1]) },
        ],
    };
    insta::assert_snapshot!(printed(&[
        Record::Scope,
        Record::Sort(Sort::Bool),
        Record::Conclude(Conclusion::Sat(model)),
        Record::Conclude(Conclusion::Unknown),
    ]));
}

#[test]
fn a_symmetry() {
    let record = Record::Symmetry { values: list(&[0, 2, 1]), fixed: 1, terms: list(&[5, 4]) };
    let text = printed(&[record, Record::Sort(Sort::Bool)]);
    assert_eq!(text, "probity proof 1\n1 symmetry (t0 t2 t1) 1 (t5 t4)\n2 sort s0 Bool\n3 end\n");
}

#[test]
fn odd_names_stay_text() {
    let names = ["", "t0", "a\nb", "\" ; (\\", "\u{1b}[2J", "<script>", "größe", "\u{202e}"];
    let records = names.map(|name| Record::Symbol { name, arguments: list(&[]), result: 0 });
    insta::assert_snapshot!(printed(&records));
}

#[test]
fn what_precedes_damage_is_printed() {
    let mut proof = bytes(&[Record::Scope]);
    *proof.last_mut().unwrap() = 99;
    let mut text = Vec::new();
    let error = probity_tools::print(&proof[..], &mut text).unwrap_err();
    assert!(matches!(error, probity_tools::Error::Proof(Error::Damaged(_))));
    assert_eq!(text, b"probity proof 1\n1 scope\n");
}

#[test]
fn a_full_output_is_an_error() {
    let error = probity_tools::print(&bytes(&[])[..], &mut [0; 4][..]).unwrap_err();
    assert!(matches!(error, probity_tools::Error::Output(_)));
}
