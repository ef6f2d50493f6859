//! Names, sorts and terms as SMT-LIB text that reads back as the same thing, at any depth.

use std::borrow::Cow;
use std::fmt::Write;

use rustc_hash::FxHashMap;

use crate::number::Rational;
use crate::terms::{Head, Operator, Sort, SortId, Sorts, TermId, Terms};

/// The operators that scripts name with a plain symbol.
pub(crate) const OPERATORS: [(&str, Operator); 26] = [
    ("true", Operator::True),
    ("false", Operator::False),
    ("not", Operator::Not),
    ("and", Operator::And),
    ("or", Operator::Or),
    ("=>", Operator::Implies),
    ("xor", Operator::Xor),
    ("=", Operator::Equal),
    ("distinct", Operator::Distinct),
    ("ite", Operator::Ite),
    ("+", Operator::Add),
    ("-", Operator::Subtract),
    ("*", Operator::Multiply),
    ("/", Operator::Divide),
    ("<=", Operator::LessEqual),
    ("<", Operator::Less),
    (">=", Operator::GreaterEqual),
    (">", Operator::Greater),
    ("div", Operator::Div),
    ("mod", Operator::Mod),
    ("abs", Operator::Abs),
    ("to_real", Operator::ToReal),
    ("to_int", Operator::ToInt),
    ("is_int", Operator::IsInt),
    ("select", Operator::Select),
    ("store", Operator::Store),
];

const RESERVED_WORDS: [&str; 13] = [
    "let",
    "!",
    "as",
    "_",
    "forall",
    "exists",
    "match",
    "par",
    "BINARY",
    "DECIMAL",
    "HEXADECIMAL",
    "NUMERAL",
    "STRING",
];

/// Messages show this many bytes of a sort, which `define-sort` can make exponentially long.
const EXCERPT_BYTES: usize = 120;

pub(crate) fn operator_name(operator: Operator) -> &'static str {
    let unlisted = if operator == Operator::Divisible { "divisible" } else { "@diff" };
    OPERATORS.iter().find(|entry| entry.1 == operator).map_or(unlisted, |entry| entry.0)
}

/// Whether the byte may occur in a symbol that has no bars around it.
pub(crate) const fn is_symbol_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric()
        || matches!(byte, b'~' | b'!' | b'@' | b'$' | b'%' | b'^' | b'&' | b'*' | b'_')
        || matches!(byte, b'-' | b'+' | b'=' | b'<' | b'>' | b'.' | b'?' | b'/')
}

/// A name, with bars if it needs them.
pub(crate) fn symbol_text(name: &str) -> Cow<'_, str> {
    let simple = name.bytes().next().is_some_and(|first| !first.is_ascii_digit())
        && name.bytes().all(is_symbol_byte)
        && !RESERVED_WORDS.contains(&name);
    if simple { name.into() } else { format!("|{name}|").into() }
}

/// Text as a string literal.
pub(crate) fn string_literal(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

/// The items in parentheses, with spaces between them.
pub(crate) fn list(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut text = String::from("(");
    for (position, item) in items.into_iter().enumerate() {
        text.extend([if position > 0 { " " } else { "" }, item.as_ref()]);
    }
    text + ")"
}

/// Work that a printer has put off.
pub(crate) enum Piece<T> {
    Text(&'static str),
    Item(T),
}

/// Schedules ` item item ...)`.
fn close_with<T: Copy>(pending: &mut Vec<Piece<T>>, items: &[T]) {
    pending.push(Piece::Text(")"));
    pending.extend(items.iter().rev().flat_map(|&item| [Piece::Item(item), Piece::Text(" ")]));
}

pub(crate) fn sort_text(sorts: &Sorts, sort: SortId) -> String {
    bounded_sort_text(sorts, sort, usize::MAX)
}

/// A sort for a message.
pub(crate) fn sort_excerpt(sorts: &Sorts, sort: SortId) -> String {
    bounded_sort_text(sorts, sort, EXCERPT_BYTES)
}

fn bounded_sort_text(sorts: &Sorts, sort: SortId, limit: usize) -> String {
    let (mut out, mut pending) = (String::new(), vec![Piece::Item(sort)]);
    while let Some(piece) = pending.pop() {
        if out.len() > limit {
            return out + "...";
        }
        match piece {
            Piece::Text(text) => out += text,
            Piece::Item(sort) => match &sorts[sort] {
                Sort::Bool => out += "Bool",
                Sort::Int => out += "Int",
                Sort::Real => out += "Real",
                Sort::Array { index, element } => {
                    out += "(Array";
                    close_with(&mut pending, &[*index, *element]);
                }
                Sort::Declared { name, arguments } => {
                    if !arguments.is_empty() {
                        out += "(";
                        close_with(&mut pending, arguments);
                    }
                    out += &symbol_text(name);
                }
            },
        }
    }
    out
}

pub(crate) fn number_text(number: &Rational, sort: SortId) -> String {
    let (numerator, denominator) = (number.numerator().abs(), number.denominator());
    let magnitude = match sort {
        SortId::INT => numerator.to_string(),
        _ if denominator.is_one() => format!("{numerator}.0"),
        _ => format!("(/ {numerator}.0 {denominator}.0)"),
    };
    if number.is_negative() { format!("(- {magnitude})") } else { magnitude }
}

/// A number term that is not negative, as the one token that reads as it. A script's decimals
/// have denominators that divide a power of ten.
fn literal_text(number: &Rational, sort: SortId) -> String {
    if number.is_integer() {
        return number_text(number, sort);
    }
    let places = number.denominator().bits();
    let scale = Rational::from_decimal(&format!("1{}", "0".repeat(places))).unwrap_or_default();
    let digits = (number * &scale).floor().to_string();
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    format!("{whole}.{}", fraction.trim_end_matches('0'))
}

/// A term, with a `let` for each shared subterm, so that the text is linear in the term's graph.
pub(crate) fn term_text(terms: &Terms, root: TermId) -> String {
    let mut uses: FxHashMap<TermId, u32> = FxHashMap::default();
    let (mut prefix, mut shared, mut open) = (String::from("?t"), Vec::new(), vec![root]);
    while let Some(term) = open.pop() {
        let count = uses.entry(term).and_modify(|count| *count += 1).or_insert(1);
        match (*count, terms.arguments(term)) {
            (1, arguments) => open.extend(arguments),
            (2, [_, ..]) => shared.push(term),
            _ => {}
        }
        while matches!(terms.head(term), Head::Call(f) if terms.symbol(f).name.starts_with(&prefix))
        {
            prefix.push('_');
        }
    }
    shared.sort_unstable();
    let mut out = String::new();
    for (position, &term) in shared.iter().enumerate() {
        let _ = write!(out, "(let (({prefix}{position} ");
        write_tree(&mut out, terms, term, &shared[..position], &prefix);
        out += ")) ";
    }
    write_tree(&mut out, terms, root, &shared, &prefix);
    out + &")".repeat(shared.len())
}

pub(crate) fn write_tree(
    out: &mut String,
    terms: &Terms,
    root: TermId,
    bound: &[TermId],
    prefix: &str,
) {
    let mut pending = vec![Piece::Item(root)];
    while let Some(piece) = pending.pop() {
        match piece {
            Piece::Text(text) => *out += text,
            Piece::Item(term) => match bound.binary_search(&term) {
                Ok(position) => out.extend([prefix, &position.to_string()]),
                Err(_) => {
                    let (head, arguments) = split_head(terms, term);
                    if !arguments.is_empty() {
                        *out += "(";
                        close_with(&mut pending, arguments);
                    }
                    *out += &head;
                }
            },
        }
    }
}

/// The text of a term's identifier or number, and the arguments that follow it.
fn split_head(terms: &Terms, term: TermId) -> (Cow<'_, str>, &[TermId]) {
    let (sort, arguments) = (terms.sort(term), terms.arguments(term));
    let literal = |term| {
        terms.constant(term).map_or_else(String::new, |value| literal_text(value, terms.sort(term)))
    };
    let head = match terms.head(term) {
        Head::Builtin(Operator::Divisible) => {
            return (format!("(_ divisible {})", literal(arguments[0])).into(), &arguments[1..]);
        }
        Head::Builtin(operator) => operator_name(operator).into(),
        Head::Call(symbol) => symbol_text(&terms.symbol(symbol).name),
        Head::Number(_) => literal(term).into(),
        Head::ConstantArray => format!("(as const {})", sort_text(&terms.sorts, sort)).into(),
    };
    (head, arguments)
}
