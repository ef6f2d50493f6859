//! SMT-LIB tokens. A token is a kind and a span of the input, so none is copied or allocated.
//!
//! The lexer reads no byte beyond a `)`, so a command is complete as soon as its text is.

use crate::printing::is_symbol_byte;
use crate::text::{Fault, Input, Parsed, decode_text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Open,
    Close,
    Symbol,
    QuotedSymbol,
    Keyword,
    /// Symbol characters that start with a digit: a numeral or a decimal, if it is well-formed.
    Number,
    /// Symbol characters that follow `#`.
    Bits,
    String,
    /// Bytes that no token starts with.
    Stray,
    /// A string or quoted symbol that the input ends in.
    Unclosed,
    End,
}

const SYMBOL_BYTES: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < 256 {
        table[byte] = is_symbol_byte(byte as u8);
        byte += 1;
    }
    table
};

#[inline]
fn is_space(byte: u8) -> bool {
    byte.is_ascii_whitespace()
}

pub(super) struct Lexer<'a> {
    pub input: Input<'a>,
    /// The offset of the last token, which ends at the input's position.
    pub start: usize,
    /// The parentheses that are open.
    pub depth: usize,
    /// The offset of a quote that the input ends in.
    open_quote: Option<usize>,
}

impl<'a> Lexer<'a> {
    pub fn new(input: Input<'a>) -> Self {
        Self { input, start: 0, depth: 0, open_quote: None }
    }

    #[inline(always)]
    pub fn next(&mut self) -> Token {
        let Some(byte) = self.input.skip_while(is_space) else {
            self.start = self.input.position;
            return Token::End;
        };
        self.start = self.input.position;
        self.input.position += 1;
        if byte == b'(' {
            self.depth += 1;
            Token::Open
        } else if byte == b')' {
            self.depth = self.depth.saturating_sub(1);
            Token::Close
        } else if SYMBOL_BYTES[usize::from(byte)] {
            self.word(if byte.is_ascii_digit() { Token::Number } else { Token::Symbol })
        } else {
            self.rare_token(byte)
        }
    }

    #[inline(always)]
    fn word(&mut self, token: Token) -> Token {
        self.input.skip_while(|byte| SYMBOL_BYTES[usize::from(byte)]);
        token
    }

    #[inline(never)]
    fn rare_token(&mut self, first: u8) -> Token {
        match first {
            b';' => {
                self.input.skip_line();
                while self.input.skip_while(is_space) == Some(b';') {
                    self.input.skip_line();
                }
                self.next()
            }
            b':' => self.word(Token::Keyword),
            b'#' => self.word(Token::Bits),
            b'|' if self.pass(b'|') => Token::QuotedSymbol,
            b'|' => Token::Unclosed,
            b'"' => loop {
                if !self.pass(b'"') {
                    break Token::Unclosed;
                }
                if self.input.peek() != Some(b'"') {
                    break Token::String;
                }
                self.input.position += 1;
            },
            _ => {
                self.input.skip_while(|byte| !is_space(byte) && !b"()|\";".contains(&byte));
                Token::Stray
            }
        }
    }

    /// Reads through the next `delimiter`, and returns whether there is one.
    fn pass(&mut self, delimiter: u8) -> bool {
        let found = self.input.skip_while(|byte| byte != delimiter).is_some();
        self.input.position += usize::from(found);
        self.open_quote = (!found).then_some(self.start);
        found
    }

    /// The last token as written.
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        self.input.since(self.start)
    }

    pub fn text(&self) -> String {
        decode_text(self.bytes()).into_owned()
    }

    /// The name that the last token spells, if it is a symbol.
    #[inline]
    pub fn symbol(&self, token: Token) -> Option<&[u8]> {
        match (token, self.bytes()) {
            (Token::Symbol, name) | (Token::QuotedSymbol, [_, name @ .., _]) => Some(name),
            _ => None,
        }
    }

    pub fn expect(&mut self, wanted: Token, what: &str) -> Parsed<()> {
        match self.next() {
            token if token == wanted => Ok(()),
            token => Err(self.unexpected(token, what)),
        }
    }

    pub fn open(&mut self) -> Parsed<()> {
        self.expect(Token::Open, "`(`")
    }

    pub fn close(&mut self) -> Parsed<()> {
        self.expect(Token::Close, "`)`")
    }

    /// The last token as a count.
    pub fn count(&self, token: Token) -> Parsed<u64> {
        if token != Token::Number || !self.bytes().iter().all(u8::is_ascii_digit) {
            return Err(self.unexpected(token, "a numeral"));
        }
        self.text().parse().map_err(|_| self.fault("this numeral is too large"))
    }

    /// Reads on until only `depth` parentheses are open, and returns whether the input lasted.
    pub fn skip_to_depth(&mut self, depth: usize) -> bool {
        while self.depth > depth {
            if self.next() == Token::End {
                return false;
            }
        }
        true
    }

    /// Reads through the end of the command, whatever is in it.
    pub fn skip_command(&mut self) -> Parsed<()> {
        if self.skip_to_depth(0) { Ok(()) } else { Err(self.unexpected(Token::End, "`)`")) }
    }

    /// The text from `start` on, with one space for each run of white space and comments.
    pub fn compact_text(&self, start: usize) -> String {
        let mut again = Lexer::new(Input::of_bytes(self.input.since(start)));
        let (mut text, mut previous) = (String::new(), Token::Open);
        loop {
            match (previous, again.next()) {
                (_, Token::End) => return text,
                (Token::Open, token) | (_, token @ Token::Close) => previous = token,
                (_, token) => {
                    text.push(' ');
                    previous = token;
                }
            }
            text += &decode_text(again.bytes());
        }
    }

    /// A fault at the last token.
    #[cold]
    pub fn fault(&self, message: impl Into<String>) -> Box<Fault> {
        Fault::at(self.start, message)
    }

    /// The fault of a command that the input ends in.
    pub fn unclosed(&self, command_start: usize) -> Box<Fault> {
        match self.open_quote {
            Some(offset) => Fault::at(offset, "this quote is never closed"),
            None => Fault::at(command_start, "this command lacks a closing parenthesis"),
        }
    }

    #[cold]
    pub fn unexpected(&self, token: Token, wanted: &str) -> Box<Fault> {
        let shown: String = self.text().chars().take(40).collect();
        self.fault(match token {
            Token::End => format!("expected {wanted}, but the input ends"),
            Token::Unclosed => return self.unclosed(self.start),
            Token::Stray => format!("`{shown}` cannot stand outside a string or a |quoted symbol|"),
            _ => format!("expected {wanted}, found `{shown}`"),
        })
    }
}
