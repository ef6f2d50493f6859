//! The solver for Rust programs: terms are built by calls, in place of text.

mod build;
mod handles;
mod results;

use std::io::Write;

use rustc_hash::FxHashSet;

pub use self::build::Op;
use self::handles::Handles;
pub use self::handles::{Function, Sort, Term};
pub use self::results::Value;
use crate::config::Config;
use crate::context::{Answer, Context};
use crate::error::Error;
use crate::limits::{Interrupter, Limits, UnknownReason};
use crate::printing::{list, term_text};
use crate::statistics::Statistics;
use crate::terms::{SortId, SymbolId, TermId, Terms};
use crate::typing;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Name {
    Sort(String),
    Symbol(String),
}

/// An incremental solver. Misuse is an [`Error`], never a panic.
///
/// ```
/// use probity_solver::{Answer, Op, Solver, Sort};
///
/// let mut solver = Solver::new();
/// let x = solver.declare_const("x", Sort::INT)?;
/// let [three, four, five] = [3, 4, 5].map(|n| solver.int(n));
/// let between = solver.apply(Op::Less, &[three, x, five])?;
/// solver.assert(between)?;
/// assert_eq!(solver.check()?, Answer::Sat);
/// assert_eq!(solver.value(x)?.as_i64(), Some(4));
///
/// let other = solver.apply(Op::Distinct, &[x, four])?;
/// assert_eq!(solver.check_assuming(&[other])?, Answer::Unsat);
/// assert_eq!(solver.unsat_assumptions()?, [other]);
/// # Ok::<(), probity_solver::Error>(())
/// ```
pub struct Solver {
    context: Context,
    handles: Handles,
    transcript: Option<Box<dyn Write + Send>>,
    /// The live declarations, oldest first, and how many of each there were at each push.
    names: Vec<Name>,
    symbols: Vec<SymbolId>,
    marks: Vec<(usize, usize)>,
    taken: FxHashSet<Name>,
    tracked: Vec<Term>,
    assumptions: Vec<Term>,
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl Solver {
    /// A solver with the default options, no limits and no proof.
    pub fn new() -> Self {
        Self::with_config(Config::default())
    }

    /// A solver with these options, limits and outputs.
    pub fn with_config(config: Config) -> Self {
        Self {
            context: Context::new(config),
            handles: Handles::new(),
            transcript: None,
            names: Vec::new(),
            symbols: Vec::new(),
            marks: Vec::new(),
            taken: FxHashSet::default(),
            tracked: Vec::new(),
            assumptions: Vec::new(),
        }
    }

    /// A solver that also writes its declarations, assertions and checks as an SMT-LIB script.
    /// That script is the problem that a checker holds the proof against.
    ///
    /// ```
    /// use probity_solver::{Answer, Config, SharedBuffer, Solver};
    ///
    /// let (problem, proof) = (SharedBuffer::default(), SharedBuffer::default());
    /// let config = Config::default().proof(proof.clone());
    /// let mut solver = Solver::with_transcript(config, problem.clone());
    /// solver.assert(solver.bool(false))?;
    /// assert_eq!(solver.check()?, Answer::Unsat);
    /// solver.finish()?;
    /// assert_eq!(problem.take(), b"(assert false)\n(check-sat)\n");
    /// assert!(!proof.take().is_empty());
    /// # Ok::<(), probity_solver::Error>(())
    /// ```
    pub fn with_transcript(config: Config, sink: impl Write + Send + 'static) -> Self {
        Self { transcript: Some(Box::new(sink)), ..Self::with_config(config) }
    }

    fn record(&mut self, command: impl FnOnce(&Terms) -> String) -> Result<(), Error> {
        let Some(sink) = &mut self.transcript else { return Ok(()) };
        sink.write_all((command(&self.context.terms) + "\n").as_bytes()).map_err(Error::Transcript)
    }

    /// Readies the engine's turn. A live checker needs the text before the proof that refers to it.
    fn hand_over(&mut self) -> Result<(), Error> {
        self.context.budget.reopen(self.context.engine.statistics());
        self.transcript.as_mut().map_or(Ok(()), Write::flush).map_err(Error::Transcript)
    }

    fn formula(&self, term: Term) -> Result<TermId, Error> {
        let (term, terms) = (self.handles.term_id(term)?, &self.context.terms);
        if terms.sort(term) != SortId::BOOL {
            return Err(Error::IllSorted(typing::wrong_sort(
                terms,
                "the term",
                term,
                SortId::BOOL,
            )));
        }
        if terms.is_non_linear(term) { Err(Error::NonLinear) } else { Ok(term) }
    }

    fn add(&mut self, term: Term, tracked: bool) -> Result<(), Error> {
        let id = self.formula(term)?;
        self.record(|terms| format!("(assert {})", term_text(terms, id)))?;
        self.tracked.extend(tracked.then_some(term));
        self.context.assert(id, tracked);
        Ok(())
    }

    /// Asserts a Boolean term, until the current level is popped.
    pub fn assert(&mut self, term: Term) -> Result<(), Error> {
        self.add(term, false)
    }

    /// Asserts a Boolean term that [`unsat_core`](Self::unsat_core) may name.
    pub fn assert_tracked(&mut self, term: Term) -> Result<(), Error> {
        self.add(term, true)
    }

    /// Opens a level.
    pub fn push(&mut self) -> Result<(), Error> {
        self.record(|_| "(push 1)".to_owned())?;
        self.hand_over()?;
        self.context.push(1);
        self.handles.push(&self.context.terms);
        self.marks.push((self.names.len(), self.symbols.len()));
        self.context.proof_status()
    }

    /// Closes the innermost level, with the assertions, declarations, sorts and terms made in it.
    pub fn pop(&mut self) -> Result<(), Error> {
        let (names, symbols) = self.marks.pop().ok_or(Error::PopTooFar { asked: 1, open: 0 })?;
        let recorded = self.record(|_| "(pop 1)".to_owned()).and_then(|()| self.hand_over());
        self.context.pop(1)?;
        self.handles.pop();
        for name in self.names.drain(names..) {
            self.taken.remove(&name);
        }
        self.symbols.truncate(symbols);
        self.tracked.truncate(self.context.tracked_count());
        recorded
    }

    /// Decides whether the assertions have a model.
    pub fn check(&mut self) -> Result<Answer, Error> {
        self.check_assuming(&[])
    }

    /// Decides whether the assertions have a model in which these Boolean terms are true as well.
    pub fn check_assuming(&mut self, assumptions: &[Term]) -> Result<Answer, Error> {
        let ids = assumptions.iter().map(|&term| self.formula(term));
        let ids = ids.collect::<Result<Vec<_>, _>>()?;
        self.record(|terms| match ids[..] {
            [] => "(check-sat)".to_owned(),
            _ => format!("(check-sat-assuming {})", list(ids.iter().map(|&t| term_text(terms, t)))),
        })?;
        self.hand_over()?;
        assumptions.clone_into(&mut self.assumptions);
        let answer = self.context.check(ids);
        if answer == Answer::Unknown(UnknownReason::Interrupted) {
            self.context.budget.interrupter.clear();
        }
        self.context.proof_status().map(|()| answer)
    }

    /// Bounds each later check.
    pub fn set_limits(&mut self, limits: Limits) {
        self.context.budget.limits = limits;
    }

    /// A handle that stops a check from another thread.
    pub fn interrupter(&self) -> Interrupter {
        self.context.budget.interrupter.clone()
    }

    /// The work done so far.
    pub fn statistics(&self) -> &Statistics {
        self.context.engine.statistics()
    }

    /// Ends the proof. Without this, a checker finds it cut short.
    pub fn finish(mut self) -> Result<(), Error> {
        self.hand_over()?;
        self.context.finish_proof()
    }
}
