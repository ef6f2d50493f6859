//! The rule `axiom`: instances of the schemas that define the remaining operators.
//!
//! Every term of an instance is made through the term table, which rejects an ill-sorted one.

use probity_proof::Axiom;
use probity_proof::Operator::{self, *};

use crate::Checked;
use crate::number::Number;
use crate::terms::{Head, Literal, SortId, TermId, Terms, operator_name};

/// Puts in `clause`, which is empty, the instance of `axiom` for the terms `given`.
pub fn derive(
    terms: &mut Terms,
    axiom: Axiom,
    given: &[TermId],
    clause: &mut Vec<Literal>,
) -> Checked {
    let mut instance = Instance { terms, clause };
    match (axiom, given) {
        (Axiom::IteThen, &[t]) => instance.ite_branch(t, true),
        (Axiom::IteElse, &[t]) => instance.ite_branch(t, false),
        (Axiom::Trichotomy, &[t]) => instance.trichotomy(t),
        (Axiom::DivLower, &[t]) => instance.div_lower(t),
        (Axiom::DivUpper, &[t]) => instance.div_upper(t),
        (Axiom::Mod, &[t]) => instance.modulo(t),
        (Axiom::Abs, &[t]) => instance.abs(t),
        (Axiom::ToIntLower, &[t]) => instance.floor_lower(t),
        (Axiom::ToIntUpper, &[t]) => instance.floor_upper(t),
        (Axiom::IsInt, &[t]) => instance.integrality(t),
        (Axiom::Divisible, &[t]) => instance.divisible(t),
        (Axiom::ReadSame, &[t]) => instance.read_same(t),
        (Axiom::ReadOther, &[t, j]) => instance.read_other(t, j),
        (Axiom::ReadConstant, &[t, j]) => instance.read_constant(t, j),
        (Axiom::Extensionality, &[a, b]) => instance.extensionality(a, b),
        _ => Err(format!("this axiom does not take {} terms", given.len())),
    }
}

struct Instance<'a> {
    terms: &'a mut Terms,
    clause: &'a mut Vec<Literal>,
}

impl Instance<'_> {
    /// `¬c ∨ (= t a)` or `c ∨ (= t b)`
    fn ite_branch(&mut self, t: TermId, condition_holds: bool) -> Checked {
        let [c, a, b] = self.parts(t, Ite)?;
        self.clause.push(self.terms.literal(c).negated_if(condition_holds));
        self.add(Equal, t, if condition_holds { a } else { b })
    }

    /// `t ∨ ¬(<= a b) ∨ ¬(>= a b)`
    fn trichotomy(&mut self, t: TermId) -> Checked {
        let [a, b] = self.parts(t, Equal)?;
        self.add(Equal, a, b)?;
        self.add_negated(LessEqual, a, b)?;
        self.add_negated(GreaterEqual, a, b)
    }

    /// `(<= (* b t) a)`
    fn div_lower(&mut self, t: TermId) -> Checked {
        let (a, b, _) = self.division(t, Div)?;
        let product = self.terms.builtin(Multiply, &[b, t])?;
        self.add(LessEqual, product, a)
    }

    /// `(< a (+ (* b t) |b|))`
    fn div_upper(&mut self, t: TermId) -> Checked {
        let (a, b, magnitude) = self.division(t, Div)?;
        let product = self.terms.builtin(Multiply, &[b, t])?;
        let magnitude = self.terms.number(magnitude, SortId::INT);
        let bound = self.terms.builtin(Add, &[product, magnitude])?;
        self.add(Less, a, bound)
    }

    /// `(= t (- a (* b (div a b))))`
    fn modulo(&mut self, t: TermId) -> Checked {
        let (a, b, _) = self.division(t, Mod)?;
        let quotient = self.terms.builtin(Div, &[a, b])?;
        let product = self.terms.builtin(Multiply, &[b, quotient])?;
        let remainder = self.terms.builtin(Subtract, &[a, product])?;
        self.add(Equal, t, remainder)
    }

    /// `(= t (ite (>= a 0) a (- a)))`
    fn abs(&mut self, t: TermId) -> Checked {
        let [a] = self.parts(t, Abs)?;
        let zero = self.terms.number(Number::ZERO, self.terms.sort(a));
        let condition = self.terms.builtin(GreaterEqual, &[a, zero])?;
        let negation = self.terms.builtin(Subtract, &[a])?;
        let magnitude = self.terms.builtin(Ite, &[condition, a, negation])?;
        self.add(Equal, t, magnitude)
    }

    /// `(<= (to_real t) a)`
    fn floor_lower(&mut self, t: TermId) -> Checked {
        let [a] = self.parts(t, ToInt)?;
        let floor = self.terms.builtin(ToReal, &[t])?;
        self.add(LessEqual, floor, a)
    }

    /// `(< a (+ (to_real t) 1.0))`
    fn floor_upper(&mut self, t: TermId) -> Checked {
        let [a] = self.parts(t, ToInt)?;
        let floor = self.terms.builtin(ToReal, &[t])?;
        let one = self.terms.number(Number::ONE, SortId::REAL);
        let bound = self.terms.builtin(Add, &[floor, one])?;
        self.add(Less, a, bound)
    }

    /// `(= t (= (to_real (to_int a)) a))`
    fn integrality(&mut self, t: TermId) -> Checked {
        let [a] = self.parts(t, IsInt)?;
        let floor = self.terms.builtin(ToInt, &[a])?;
        let floor = self.terms.builtin(ToReal, &[floor])?;
        let is_whole = self.terms.builtin(Equal, &[floor, a])?;
        self.add(Equal, t, is_whole)
    }

    /// `(= t (= (mod a n) 0))`
    fn divisible(&mut self, t: TermId) -> Checked {
        let [n, a] = self.parts(t, Divisible)?;
        let remainder = self.terms.builtin(Mod, &[a, n])?;
        let zero = self.terms.number(Number::ZERO, SortId::INT);
        let divides = self.terms.builtin(Equal, &[remainder, zero])?;
        self.add(Equal, t, divides)
    }

    /// `(= (select t i) v)`
    fn read_same(&mut self, t: TermId) -> Checked {
        let [_, i, v] = self.parts(t, Store)?;
        let read = self.terms.builtin(Select, &[t, i])?;
        self.add(Equal, read, v)
    }

    /// `(= i j) ∨ (= (select t j) (select a j))`
    fn read_other(&mut self, t: TermId, j: TermId) -> Checked {
        let [a, i, _] = self.parts(t, Store)?;
        let (new, old) =
            (self.terms.builtin(Select, &[t, j])?, self.terms.builtin(Select, &[a, j])?);
        self.add(Equal, i, j)?;
        self.add(Equal, new, old)
    }

    /// `(= (select t j) v)`
    fn read_constant(&mut self, t: TermId, j: TermId) -> Checked {
        let (Head::ConstantArray(_), &[v]) = (self.terms.head(t), self.terms.arguments(t)) else {
            return Err(format!("{} is not a constant array", self.terms.show(t)));
        };
        let read = self.terms.builtin(Select, &[t, j])?;
        self.add(Equal, read, v)
    }

    /// `(= a b) ∨ ¬(= (select a k) (select b k))`, where `k` is `(Diff a b)`
    fn extensionality(&mut self, a: TermId, b: TermId) -> Checked {
        let k = self.terms.builtin(Diff, &[a, b])?;
        let (left, right) =
            (self.terms.builtin(Select, &[a, k])?, self.terms.builtin(Select, &[b, k])?);
        self.add(Equal, a, b)?;
        self.add_negated(Equal, left, right)
    }

    /// The arguments of `t`, which must apply `operator` to `N` of them.
    fn parts<const N: usize>(&self, t: TermId, operator: Operator) -> Checked<[TermId; N]> {
        let application = self.terms.as_builtin(t).filter(|(found, _)| *found == operator);
        application.and_then(|(_, arguments)| arguments.try_into().ok()).ok_or_else(|| {
            format!("{} is not `{}` with arity {N}", self.terms.show(t), operator_name(operator))
        })
    }

    /// The dividend and divisor of `t`, and the magnitude of the divisor: a constant, not zero.
    fn division(&self, t: TermId, operator: Operator) -> Checked<(TermId, TermId, Number)> {
        let [a, b] = self.parts(t, operator)?;
        match self.terms.constant(b) {
            Some(divisor) if !divisor.is_zero() => Ok((a, b, divisor.abs())),
            _ => Err(format!("the divisor {} is not a non-zero constant", self.terms.show(b))),
        }
    }

    fn add(&mut self, relation: Operator, left: TermId, right: TermId) -> Checked {
        let atom = self.terms.builtin(relation, &[left, right])?;
        self.clause.push(self.terms.literal(atom));
        Ok(())
    }

    fn add_negated(&mut self, relation: Operator, left: TermId, right: TermId) -> Checked {
        let atom = self.terms.builtin(relation, &[left, right])?;
        self.clause.push(!self.terms.literal(atom));
        Ok(())
    }
}
