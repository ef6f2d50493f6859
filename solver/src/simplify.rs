//! A problem after preprocessing, as SMT-LIB text.

use std::collections::BTreeSet;
use std::fmt::Write;

use crate::index::{Id, IndexVec};
use crate::preprocess::Size;
use crate::printing::{list, sort_text, symbol_text, write_tree};
use crate::terms::{Head, Sort, SortId, SymbolId, TermId, Terms};
use crate::text::Diagnostic;

/// A repeated term with more nodes than this gets a name, so that the text stays linear.
const LARGEST_REPEATED: usize = 12;

/// What [`Script::simplify`](crate::Script::simplify) makes of a problem.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Simplified {
    /// An SMT-LIB script with one check, which is satisfiable exactly if the problem is.
    pub text: String,
    /// The size of the problem as clauses, with equalities solved and units propagated.
    pub before: Size,
    /// Its size after preprocessing.
    pub after: Size,
    /// The commands that had errors, and were skipped.
    pub errors: Vec<Diagnostic>,
}

/// A start for new names that no symbol of a term has.
pub(crate) fn unused_prefix(terms: &Terms) -> String {
    let mut prefix = String::from("_");
    for term in (0..terms.len()).map(TermId::from_index) {
        while matches!(terms.head(term), Head::Call(f) if terms.symbol(f).name.starts_with(&prefix))
        {
            prefix.push('_');
        }
    }
    prefix
}

/// A script that declares what the assertions use, asserts them and checks.
pub(crate) fn script_text(terms: &Terms, assertions: &[TermId], prefix: &str) -> String {
    let uses = count_uses(terms, assertions);
    let used: Vec<TermId> = uses.indices().filter(|&term| uses[term] > 0).collect();
    let mut out = String::from("(set-logic ALL)\n");
    declare_sorts(&mut out, terms, &used);
    declare_symbols(&mut out, terms, &used);
    let (named, prefix) = (choose_named(terms, &used, &uses), format!("{prefix}t"));
    for (position, &term) in named.iter().enumerate() {
        let sort = sort_text(&terms.sorts, terms.sort(term));
        let _ = write!(out, "(define-fun {prefix}{position} () {sort} ");
        write_tree(&mut out, terms, term, &named[..position], &prefix);
        out += ")\n";
    }
    for &assertion in assertions {
        out += "(assert ";
        write_tree(&mut out, terms, assertion, &named, &prefix);
        out += ")\n";
    }
    out + "(check-sat)\n"
}

fn count_uses(terms: &Terms, roots: &[TermId]) -> IndexVec<TermId, usize> {
    let mut uses: IndexVec<TermId, usize> = vec![0; terms.len()].into();
    roots.iter().for_each(|&root| uses[root] += 1);
    for term in uses.indices().rev() {
        if uses[term] > 0 {
            terms.arguments(term).iter().for_each(|&argument| uses[argument] += 1);
        }
    }
    uses
}

fn choose_named(terms: &Terms, used: &[TermId], uses: &IndexVec<TermId, usize>) -> Vec<TermId> {
    let mut sizes: IndexVec<TermId, usize> = vec![1; terms.len()].into();
    let mut named = Vec::new();
    for &term in used {
        let size = 1 + terms.arguments(term).iter().map(|&a| sizes[a]).sum::<usize>();
        if uses[term] > 1 && size > LARGEST_REPEATED {
            named.push(term);
        } else {
            sizes[term] = size;
        }
    }
    named
}

fn declare_sorts(out: &mut String, terms: &Terms, used: &[TermId]) {
    let mut sorts: BTreeSet<SortId> = used.iter().map(|&term| terms.sort(term)).collect();
    let mut declared = BTreeSet::new();
    while let Some(sort) = sorts.pop_last() {
        match &terms.sorts[sort] {
            Sort::Array { index, element } => sorts.extend([index, element]),
            Sort::Declared { name, arguments } => {
                sorts.extend(arguments);
                declared.insert((name, arguments.len()));
            }
            _ => {}
        }
    }
    for (name, arity) in declared {
        let _ = writeln!(out, "(declare-sort {} {arity})", symbol_text(name));
    }
}

fn declare_symbols(out: &mut String, terms: &Terms, used: &[TermId]) {
    let symbol_of = |&term: &TermId| match terms.head(term) {
        Head::Call(symbol) => Some(symbol),
        _ => None,
    };
    for symbol in used.iter().filter_map(symbol_of).collect::<BTreeSet<SymbolId>>() {
        let symbol = terms.symbol(symbol);
        let (name, result) = (symbol_text(&symbol.name), sort_text(&terms.sorts, symbol.result));
        let arguments = list(symbol.arguments.iter().map(|&sort| sort_text(&terms.sorts, sort)));
        let _ = writeln!(out, "(declare-fun {name} {arguments} {result})");
    }
}
