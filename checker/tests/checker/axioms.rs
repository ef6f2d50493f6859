//! The rule `axiom`.

use probity_proof::Axiom::{self, *};
use probity_proof::Rule;

use crate::support::*;

fn instantiate(proof: &mut Proof, axiom: Axiom, terms: &str) -> u32 {
    let terms = proof.terms(terms);
    proof.step(Rule::Axiom(axiom, terms))
}

#[test]
fn axioms_give_their_instances() {
    for (axiom, terms, clause) in [
        (IteThen, "(ite p a b)", "(not p) (= (ite p a b) a)"),
        (IteElse, "(ite (not p) a b)", "(not p) (= (ite (not p) a b) b)"),
        (Trichotomy, "(= x y)", "(= x y) (not (<= x y)) (not (>= x y))"),
        (DivLower, "(div i (- 3))", "(<= (* (- 3) (div i (- 3))) i)"),
        (DivUpper, "(div i (- 3))", "(< i (+ (* (- 3) (div i (- 3))) 3))"),
        (Mod, "(mod i 3)", "(= (mod i 3) (- i (* 3 (div i 3))))"),
        (Abs, "(abs i)", "(= (abs i) (ite (>= i 0) i (- i)))"),
        (Abs, "(abs x)", "(= (abs x) (ite (>= x 0.0) x (- x)))"),
        (ToIntLower, "(to_int x)", "(<= (to_real (to_int x)) x)"),
        (ToIntUpper, "(to_int x)", "(< x (+ (to_real (to_int x)) 1.0))"),
        (IsInt, "(is_int x)", "(= (is_int x) (= (to_real (to_int x)) x))"),
        (Divisible, "(divisible 3 i)", "(= ((_ divisible 3) i) (= (mod i 3) 0))"),
        (ReadSame, "(store A i x)", "(= (select (store A i x) i) x)"),
        (ReadOther, "(store A i x) j", "(= i j) (= (select (store A i x) j) (select A j))"),
        (
            ReadConstant,
            "(const (Array U Int) i) a",
            "(= (select ((as const (Array U Int)) i) a) i)",
        ),
    ] {
        assert_gives(clause, |proof| instantiate(proof, axiom, terms));
    }
}

#[test]
fn extensionality_speaks_of_its_own_index() {
    let with_index = |index: &str| {
        let mut proof = Proof::new("");
        let slot = instantiate(&mut proof, Extensionality, "A B");
        proof.resolve(&format!("(= A B) (not (= (select A {index}) (select B {index})))"), &[slot]);
        proof
    };
    assert_eq!(with_index("(diff A B)").verdicts(), []);
    with_index("(diff B A)").assert_rejected("do not prove");
    with_index("i").assert_rejected("do not prove");
}

#[test]
fn axioms_reject_other_terms() {
    let cases = [
        (IteThen, "(g a b)"),
        (IteElse, "(and p q r)"),
        (IteThen, ""),
        (IteThen, "(ite p a b) a"),
        (Trichotomy, "(= a b)"),
        (Trichotomy, "(= x y x)"),
        (Trichotomy, "(< x y)"),
        (DivLower, "(div i 0)"),
        (DivLower, "(mod i 2)"),
        (DivUpper, "(div i j)"),
        (DivUpper, "(div i (div 1 0))"),
        (Mod, "(mod i (- 2 2))"),
        (Mod, "(div i 2)"),
        (Abs, "(- i)"),
        (ToIntLower, "(to_real i)"),
        (ToIntUpper, "(abs i)"),
        (IsInt, "(to_int x)"),
        (Divisible, "(< 3 i)"),
        (ReadSame, "A"),
        (ReadOther, "(store A i x) x"),
        (ReadOther, "(store A i x)"),
        (ReadConstant, "A i"),
        (ReadConstant, "(const (Array U Int) i) i"),
        (Extensionality, "a b"),
        (Extensionality, "A (const (Array Int Int) i)"),
    ];
    insta::assert_snapshot!(
        rejections(&cases, |proof, case| _ = instantiate(proof, case.0, case.1))
    );
}
