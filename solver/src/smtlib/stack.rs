//! The commands that check, push, pop and reset.

use super::Interpreter;
use super::names::{Names, NamesMark};
use crate::context::Answer;
use crate::script::Response;
use crate::text::Parsed;

impl Interpreter<'_> {
    pub(super) fn check_sat(&mut self) -> Parsed<()> {
        self.lexer.close()?;
        self.lexer.input.excuse_waiting(&mut self.context.budget);
        let answer = self.context.check(Vec::new());
        self.answer(answer);
        Ok(())
    }

    pub(super) fn check_sat_assuming(&mut self) -> Parsed<()> {
        let assumptions = match self.stopped() {
            Some(fault) => Err(fault),
            None => self.list_of(|this, token| {
                let offset = this.lexer.start;
                Ok((this.formula_from(token, "this assumption")?, this.lexer.compact_text(offset)))
            }),
        };
        if let Some(reason) = assumptions.as_ref().err().and_then(|fault| fault.limit_reached()) {
            self.lexer.skip_command()?;
            self.skipped_text = true;
            let answer = self.context.give_up(reason);
            self.answer(answer);
            return Ok(());
        }
        let (terms, texts) = assumptions?.into_iter().unzip();
        self.lexer.close()?;
        self.lexer.input.excuse_waiting(&mut self.context.budget);
        self.assumption_texts = texts;
        let answer = self.context.check(terms);
        self.answer(answer);
        Ok(())
    }

    fn answer(&mut self, answer: Answer) {
        self.responses.push_back(Response::Answer(answer));
    }

    pub(super) fn push(&mut self) -> Parsed<()> {
        let count = self.last_count(1)?;
        if self.context.depth().checked_add(count).is_none() {
            return Err(self.refusal("too many levels"));
        }
        if count > 0 {
            self.lexer.input.excuse_waiting(&mut self.context.budget);
            self.context.push(count);
            self.marks.push(self.names.mark());
            self.scoped = true;
        }
        Ok(())
    }

    pub(super) fn pop(&mut self) -> Parsed<()> {
        let count = self.last_count(1)?;
        if count > 0 {
            let popped = self.context.pop(count).map_err(|error| self.refusal(error))?;
            self.return_to(self.marks[popped.position], popped.freed);
            self.marks.truncate(popped.position);
            if popped.reopened {
                self.marks.push(self.names.mark());
            }
        }
        Ok(())
    }

    pub(super) fn reset_assertions(&mut self) -> Parsed<()> {
        self.lexer.close()?;
        self.clear(true);
        Ok(())
    }

    pub(super) fn reset(&mut self) -> Parsed<()> {
        self.lexer.close()?;
        self.clear(false);
        // A client that has asked for `success` waits for it, though the option is now off.
        if self.settings.print_success {
            self.say("success");
        }
        self.reset_settings();
        Ok(())
    }

    fn clear(&mut self, keep_global: bool) {
        if self.context.reset(keep_global) {
            self.names = Names::new();
        }
        self.return_to(self.first_mark, false);
        self.marks.clear();
        self.scoped = true;
    }

    fn return_to(&mut self, mark: NamesMark, free: bool) {
        self.names.restore(mark, free);
        self.tracked_names.truncate(self.context.tracked_count());
        self.assertion_texts.truncate(self.context.assertion_count());
    }
}
