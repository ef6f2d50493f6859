//! Random well-sorted linear terms over a growing vocabulary.
//!
//! Terms are drawn again from a pool of earlier ones, so that atoms share subterms and interact.

use super::random::Random;
use super::script::Logic;
use super::{apply, integer};

#[derive(Clone, PartialEq)]
pub enum Sort {
    Bool,
    Int,
    Real,
    Declared(&'static str),
    Array(Box<Sort>, Box<Sort>),
}

impl Sort {
    pub fn text(&self) -> String {
        match self {
            Self::Bool => "Bool".to_owned(),
            Self::Int => "Int".to_owned(),
            Self::Real => "Real".to_owned(),
            Self::Declared(name) => (*name).to_owned(),
            Self::Array(index, element) => apply("Array", [index.text(), element.text()]),
        }
    }

    pub fn is_numeric(&self) -> bool {
        matches!(self, Self::Int | Self::Real)
    }
}

#[derive(Clone)]
pub struct Symbol {
    pub name: String,
    pub parameters: Vec<Sort>,
    pub result: Sort,
}

/// All that a `pop` takes back.
#[derive(Clone, Default)]
pub struct Vocabulary {
    pub symbols: Vec<Symbol>,
    pub terms: Vec<(Sort, String)>,
    pub atoms: Vec<String>,
}

pub struct Terms {
    pub random: Random,
    pub logic: Logic,
    /// The sorts in use other than Bool. Each of them, and Bool, has two constants or more.
    pub sorts: Vec<Sort>,
    pub vocabulary: Vocabulary,
    /// The usual size of constants and of coefficients.
    pub magnitude: usize,
    pub coefficient: usize,
    /// Constants are small multiples of this, plus a little.
    pub scale: i128,
    /// The chance, in percent, of the rarer operators.
    pub exotic: usize,
}

const COMPARISONS: [&str; 7] = ["<=", "<", ">=", ">", "<=", ">=", "="];

impl Terms {
    fn is_exotic(&mut self) -> bool {
        self.random.percent(self.exotic)
    }

    fn several(&mut self, count: usize, sort: &Sort, depth: usize) -> Vec<String> {
        (0..count).map(|_| self.term(sort, depth)).collect()
    }

    pub fn constants(&self, sort: &Sort) -> Vec<String> {
        let symbols = self.vocabulary.symbols.iter();
        let fitting =
            symbols.filter(|symbol| symbol.result == *sort && symbol.parameters.is_empty());
        fitting.map(|symbol| symbol.name.clone()).collect()
    }

    pub fn constant(&mut self, sort: &Sort) -> String {
        let constants = self.constants(sort);
        self.random.pick(&constants)
    }

    fn fraction(&mut self, numerator: i128, sort: &Sort) -> String {
        match self.random.below(8) {
            0 if *sort == Sort::Real => {
                format!("(/ {} {})", integer(numerator), self.random.within(2..=5))
            }
            1 if *sort == Sort::Real => format!("{}.{}", numerator.abs(), self.random.below(100)),
            _ => integer(numerator),
        }
    }

    pub fn number(&mut self, sort: &Sort) -> String {
        let value = self.scale * self.random.signed(2) + self.random.signed(self.magnitude);
        self.fraction(value, sort)
    }

    pub fn term(&mut self, sort: &Sort, depth: usize) -> String {
        if *sort == Sort::Bool {
            return if depth == 0 {
                self.constant(sort)
            } else {
                self.formula(depth - 1, depth - 1)
            };
        }
        if depth == 0 || self.random.percent(25) {
            let literal = sort.is_numeric() && self.random.percent(12);
            return if literal { self.number(sort) } else { self.constant(sort) };
        }
        let earlier = self.vocabulary.terms.iter().filter(|entry| entry.0 == *sort);
        let earlier: Vec<_> = earlier.map(|entry| &entry.1).collect();
        if !earlier.is_empty() && self.random.percent(35) {
            return self.random.pick(&earlier).clone();
        }
        let term = self.compound(sort, depth - 1);
        if term.len() < 100 {
            self.vocabulary.terms.push((sort.clone(), term.clone()));
        }
        term
    }

    fn compound(&mut self, sort: &Sort, depth: usize) -> String {
        if self.is_exotic() {
            let condition = self.formula(0, depth);
            return apply("ite", [vec![condition], self.several(2, sort, depth)].concat());
        }
        if self.random.percent(if sort.is_numeric() { 50 } else { 60 })
            && let Some(term) = self.application(sort, depth)
        {
            return term;
        }
        match sort {
            Sort::Int | Sort::Real => self.arithmetic(sort, depth),
            Sort::Array(_, element) if self.logic.everything && self.random.percent(20) => {
                format!("((as const {}) {})", sort.text(), self.term(element, depth.min(1)))
            }
            Sort::Array(index, element) => {
                let array = self.term(sort, depth + 1);
                apply("store", [array, self.term(index, depth), self.term(element, depth)])
            }
            _ => self.application(sort, depth).unwrap_or_else(|| self.constant(sort)),
        }
    }

    /// A call or a `select`, if there is a function or an array with this result.
    fn application(&mut self, sort: &Sort, depth: usize) -> Option<String> {
        let functions = self.vocabulary.symbols.iter().filter(|f| !f.parameters.is_empty());
        let mut candidates: Vec<_> = functions.filter(|f| f.result == *sort).cloned().collect();
        for array in &self.sorts {
            if let Sort::Array(index, element) = array
                && **element == *sort
            {
                let parameters = vec![array.clone(), (**index).clone()];
                candidates.push(Symbol { name: "select".into(), parameters, result: sort.clone() });
            }
        }
        let function = (!candidates.is_empty()).then(|| self.random.pick(&candidates))?;
        let arguments = function.parameters.iter().map(|parameter| self.term(parameter, depth));
        Some(apply(&function.name, arguments))
    }

    fn arithmetic(&mut self, sort: &Sort, depth: usize) -> String {
        if self.logic.differences {
            return apply("+", [self.constant(sort), self.number(sort)]);
        }
        if self.is_exotic() {
            return self.rare_arithmetic(sort, depth);
        }
        let count = self.random.pick(&[1, 2, 2, 2, 3, 3, 4]);
        let operator = self.random.pick(&["+", "+", "-"]);
        apply(operator, (0..count).map(|_| self.monomial(sort, depth)))
    }

    fn monomial(&mut self, sort: &Sort, depth: usize) -> String {
        let mixes =
            *sort == Sort::Real && self.sorts.contains(&Sort::Int) && self.random.percent(30);
        let term = self.term(if mixes { &Sort::Int } else { sort }, depth);
        let term = if mixes && self.random.percent(50) { apply("to_real", [term]) } else { term };
        let factor = self.random.signed(self.coefficient);
        let factor = self.fraction(factor, sort);
        match self.random.below(10) {
            0..4 => term,
            4 => apply("*", [term, factor]),
            _ => apply("*", [factor, term]),
        }
    }

    fn rare_arithmetic(&mut self, sort: &Sort, depth: usize) -> String {
        let divisor = integer(self.random.pick(&[2, 2, 3, 4, 5, 1, -1, -2, -3, 0]));
        match (sort, self.random.below(6)) {
            (_, 0) => apply("abs", [self.term(sort, depth)]),
            (Sort::Real, _) => apply("/", [self.term(sort, depth), divisor]),
            (_, 1 | 2) if self.sorts.contains(&Sort::Real) => {
                apply("to_int", [self.term(&Sort::Real, depth)])
            }
            _ => apply(self.random.pick(&["div", "mod"]), [self.term(sort, depth), divisor]),
        }
    }

    fn difference(&mut self, sort: &Sort) -> String {
        let constants = self.constants(sort);
        let (x, y) = self.random.pair(constants.len());
        let (x, y, bound) = (&constants[x], &constants[y], self.number(sort));
        let comparison = self.random.pick(&COMPARISONS);
        match self.random.below(12) {
            0 => format!("({comparison} {x} {y})"),
            1 => format!("({comparison} {x} {bound})"),
            2 => format!("({comparison} {x} (+ {y} {bound}))"),
            _ => format!("({comparison} (- {x} {y}) {bound})"),
        }
    }

    pub fn atom(&mut self, depth: usize) -> String {
        if self.random.percent(12) {
            let atom = self.application(&Sort::Bool, depth.saturating_sub(1));
            return atom.unwrap_or_else(|| self.constant(&Sort::Bool));
        }
        let sort = self.random.pick(&self.sorts);
        let count = if self.is_exotic() { self.random.within(3..=4) } else { 2 };
        let equality =
            if count > 2 || self.is_exotic() { self.random.pick(&["=", "distinct"]) } else { "=" };
        if !sort.is_numeric() || self.random.percent(if self.logic.functions { 25 } else { 8 }) {
            return apply(equality, self.several(count, &sort, depth));
        }
        if self.random.percent(if self.logic.differences { 100 } else { 15 }) {
            return self.difference(&sort);
        }
        match self.is_exotic() && self.random.percent(30) {
            true if sort == Sort::Int => {
                format!("((_ divisible {}) {})", self.random.within(1..=6), self.term(&sort, depth))
            }
            true if self.sorts.contains(&Sort::Int) => apply("is_int", [self.term(&sort, depth)]),
            _ => {
                let mut sides = self.several(count - 1, &sort, depth);
                sides.push(if self.random.percent(50) {
                    self.number(&sort)
                } else {
                    self.term(&sort, depth)
                });
                apply(self.random.pick(&COMPARISONS), sides)
            }
        }
    }

    /// An atom of the pool, or now and then a new one, with either sign.
    pub fn literal(&mut self, term_depth: usize) -> String {
        let fresh = self.vocabulary.atoms.is_empty() || self.random.percent(self.exotic);
        let atom =
            if fresh { self.atom(term_depth) } else { self.random.pick(&self.vocabulary.atoms) };
        if self.random.percent(50) { apply("not", [atom]) } else { atom }
    }

    pub fn formula(&mut self, depth: usize, term_depth: usize) -> String {
        if depth == 0 || self.random.percent(15) {
            return match self.random.below(60) {
                0 => self.random.pick(&["true", "false"]).to_owned(),
                _ if term_depth == 0 => self.atom(0),
                _ => self.literal(term_depth),
            };
        }
        let width = self.random.pick(&[2, 2, 2, 3, 3, 4]);
        let (connective, count) = match self.random.below(16) {
            0..5 => ("or", width),
            5..8 => ("and", width),
            8 => (self.random.pick(&["not", "not", "and", "or"]), 1),
            9 | 10 => ("=>", width),
            11 => ("xor", width),
            12 => ("=", width),
            13 => ("distinct", width),
            14 => ("ite", 3),
            _ => ("let", 3),
        };
        let parts: Vec<_> = (0..count).map(|_| self.formula(depth - 1, term_depth)).collect();
        match (connective, &parts[..]) {
            ("let", [a, b, c]) => format!("(let ((?p {a}) (?q {b})) (or (and ?p ?q) (= ?p {c})))"),
            _ => apply(connective, parts),
        }
    }
}
