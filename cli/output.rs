//! The two output channels, and what only people see: source lines and the progress line.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use probity_solver::{Channel, Diagnostic, Statistics};
use unicode_width::UnicodeWidthStr;

use crate::failure::Failure;

const PROGRESS_AFTER: Duration = Duration::from_secs(1);
const ERASE_LINE: &str = "\r\x1b[K";

pub struct Output {
    regular: Box<dyn Write>,
    diagnostic: Box<dyn Write>,
    on_terminal: bool,
    progress_is_shown: Arc<AtomicBool>,
}

impl Output {
    pub fn new() -> Self {
        Self {
            regular: Box::new(io::stdout()),
            diagnostic: Box::new(io::stderr()),
            on_terminal: io::stderr().is_terminal(),
            progress_is_shown: Arc::default(),
        }
    }

    pub fn is_on_terminal(&self) -> bool {
        self.on_terminal
    }

    pub fn redirect(&mut self, channel: Channel, target: &str) -> Result<(), Failure> {
        let sink: Box<dyn Write> = match target {
            "stdout" => Box::new(io::stdout()),
            "stderr" => Box::new(io::stderr()),
            path => {
                let file = File::options().create(true).append(true).open(path);
                Box::new(file.map_err(|error| Failure::file("write", path.escape_debug(), &error))?)
            }
        };
        match channel {
            Channel::Regular => self.regular = sink,
            Channel::Diagnostic => self.diagnostic = sink,
        }
        Ok(())
    }

    /// Writes a response and its newline at once, and flushes them.
    pub fn respond(&mut self, text: String) -> Result<(), Failure> {
        self.erase_progress();
        let written = self.regular.write_all((text + "\n").as_bytes());
        written.and_then(|()| self.regular.flush()).map_err(Failure::Output)
    }

    /// Writes lines to the diagnostic channel. A failure there is no reason to stop solving.
    pub fn note(&mut self, text: String) {
        self.erase_progress();
        let _ = self.diagnostic.write_all((text + "\n").as_bytes());
    }

    pub fn erase_progress(&self) {
        if self.progress_is_shown.swap(false, Relaxed) {
            let _ = io::stderr().write_all(ERASE_LINE.as_bytes());
        }
    }

    /// What keeps the progress line up to date, if there is a terminal that can erase it.
    pub fn progress_hook(&self) -> Option<impl FnMut(Duration, &Statistics) + Send + use<>> {
        let is_shown = Arc::clone(&self.progress_is_shown);
        let capable =
            self.on_terminal && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        capable.then_some(move |elapsed: Duration, statistics: &Statistics| {
            if elapsed >= PROGRESS_AFTER {
                let mut line = format!("{ERASE_LINE}solving: {} s", elapsed.as_secs());
                for (name, count) in statistics.iter() {
                    if name == "conflicts" || name == "decisions" {
                        line += &format!(", {count} {name}");
                    }
                }
                is_shown.store(true, Relaxed);
                let _ = io::stderr().write_all(line.as_bytes());
            }
        })
    }
}

/// The line of an error, with a caret under its place and any suggestion beside that.
pub fn source_excerpt(error: &Diagnostic) -> String {
    let [before, after] =
        [&error.text_before, &error.text_after].map(|text| text.replace(char::is_control, " "));
    let number = error.line.to_string();
    let (margin, indent) = (" ".repeat(number.len()), " ".repeat(before.width()));
    let help = error.suggestion.as_ref().map(|name| format!(" did you mean `{name}`?"));
    format!(" {number} | {before}{after}\n {margin} | {indent}^{}", help.unwrap_or_default())
}
