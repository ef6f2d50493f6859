//! Reads sorts, with an explicit stack.

use std::collections::BTreeMap;

use super::lexer::Token;
use super::names::{NameId, SortMeaning};
use super::{Interpreter, theories};
use crate::terms::{Sort, SortId, Sorts};
use crate::text::{Fault, Parsed};

/// What stands for a parameter in the body of a `define-sort`. No script can spell its name.
fn placeholder(sorts: &mut Sorts, position: usize) -> SortId {
    sorts.intern(Sort::Declared { name: format!("|{position}").into(), arguments: Box::default() })
}

/// Replaces the placeholders in `body`, visiting each shared part once.
fn substitute(sorts: &mut Sorts, body: SortId, arguments: &[SortId]) -> SortId {
    let (mut images, mut open) = (BTreeMap::new(), vec![body]);
    while let Some(sort) = open.pop() {
        if images.insert(sort, sort).is_none() {
            match &sorts[sort] {
                Sort::Array { index, element } => open.extend([index, element]),
                Sort::Declared { arguments, .. } => open.extend(arguments),
                _ => {}
            }
        }
    }
    for sort in images.keys().copied().collect::<Vec<_>>() {
        let image = match sorts[sort].clone() {
            Sort::Array { index, element } => {
                sorts.intern(Sort::Array { index: images[&index], element: images[&element] })
            }
            Sort::Declared { name, arguments: parts } => {
                match name.strip_prefix('|').and_then(|position| position.parse::<usize>().ok()) {
                    Some(position) => arguments[position],
                    None => {
                        let arguments = parts.iter().map(|part| images[part]).collect();
                        sorts.intern(Sort::Declared { name, arguments })
                    }
                }
            }
            _ => sort,
        };
        images.insert(sort, image);
    }
    images[&body]
}

impl Interpreter<'_> {
    pub(super) fn sort(&mut self) -> Parsed<SortId> {
        let first = self.lexer.next();
        self.sort_from(first, &[])
    }

    /// Reads the sort that starts with `token`, inside a `define-sort` with these parameters.
    pub(super) fn sort_from(&mut self, mut token: Token, parameters: &[NameId]) -> Parsed<SortId> {
        let mut frames: Vec<(NameId, SortMeaning, usize, usize)> = Vec::new();
        let mut operands = Vec::new();
        loop {
            let offset = self.lexer.start;
            let frame = frames.pop_if(|frame| token == Token::Close && operands.len() > frame.2);
            if let Some((name, meaning, base, offset)) = frame {
                let sort = self.apply_sort(name, meaning, &operands[base..], offset)?;
                operands.truncate(base);
                operands.push(sort);
            } else if token == Token::Open {
                let head = self.lexer.next();
                let (name, meaning) = self.sort_name(head, parameters)?;
                frames.push((name, meaning, operands.len(), offset));
            } else {
                let (name, meaning) = self.sort_name(token, parameters)?;
                let sort = self.apply_sort(name, meaning, &[], offset)?;
                if frames.is_empty() {
                    return Ok(sort);
                }
                operands.push(sort);
            }
            if frames.is_empty() {
                return Ok(operands[0]);
            }
            token = self.lexer.next();
        }
    }

    fn sort_name(&mut self, token: Token, parameters: &[NameId]) -> Parsed<(NameId, SortMeaning)> {
        if self.lexer.bytes() == b"_" {
            return Err(self.unknown_indexed_rest());
        }
        let name = self.name_from(token, "a sort")?;
        if let Some(position) = parameters.iter().position(|&parameter| parameter == name) {
            let body = placeholder(&mut self.context.terms.sorts, position);
            return Ok((name, SortMeaning::Defined { arity: 0, body }));
        }
        match self.names.sort_meaning(name) {
            Some(meaning) => Ok((name, meaning)),
            None => Err(self.unknown_sort(name)),
        }
    }

    fn unknown_sort(&self, name: NameId) -> Box<Fault> {
        let shown = self.names.quoted(name);
        if let Some(theory) = theories::of_sort(&shown) {
            return Fault::unsupported(self.lexer.start, &format!("`{shown}`"), theory);
        }
        let known = self.candidates(self.names.sort_names()).map(|name| self.names.quoted(name));
        self.lexer.fault(format!("unknown sort `{shown}`")).suggesting(&shown, known)
    }

    fn apply_sort(
        &mut self,
        name: NameId,
        meaning: SortMeaning,
        arguments: &[SortId],
        offset: usize,
    ) -> Parsed<SortId> {
        let arity = match meaning {
            SortMeaning::Defined { arity, .. } | SortMeaning::Declared { arity } => arity,
            SortMeaning::Array => 2,
        };
        if arguments.len() != arity {
            let (name, given) = (self.names.quoted(name), arguments.len());
            let plural = if arity == 1 { "" } else { "s" };
            let message = format!("sort `{name}` takes {arity} argument{plural}, not {given}");
            return Err(Fault::at(offset, message));
        }
        let sorts = &mut self.context.terms.sorts;
        Ok(match meaning {
            SortMeaning::Defined { arity: 0, body } => body,
            SortMeaning::Defined { body, .. } => {
                let sort = substitute(sorts, body, arguments);
                self.poll()?;
                sort
            }
            SortMeaning::Declared { .. } => {
                let name = self.names.text(name).into();
                sorts.intern(Sort::Declared { name, arguments: arguments.into() })
            }
            SortMeaning::Array => {
                sorts.intern(Sort::Array { index: arguments[0], element: arguments[1] })
            }
        })
    }
}
