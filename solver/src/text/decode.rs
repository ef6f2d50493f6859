//! Turns a stream that may start with a byte-order mark, or be UTF-16, into UTF-8.
//!
//! It never waits for more bytes than it needs, so that a dialogue can pass through it.

use std::io::{self, Read};

#[derive(Clone, Copy)]
enum Encoding {
    /// UTF-8, or anything else that extends ASCII.
    Bytes,
    Utf16(fn([u8; 2]) -> u16),
}

pub(super) struct Decoder<'a> {
    source: Box<dyn Read + 'a>,
    encoding: Option<Encoding>,
    /// Bytes that have arrived and are not yet decoded.
    raw: Vec<u8>,
}

/// The encoding and the length of its mark, once the first bytes settle them. Problems start with
/// an ASCII character, so a zero byte gives away UTF-16 that has no mark.
fn detect(start: &[u8]) -> Option<(Encoding, usize)> {
    Some(match start {
        [] | [_] | [0xEF, 0xBB] => return None,
        [0xEF, 0xBB, 0xBF, ..] => (Encoding::Bytes, 3),
        [0xFF, 0xFE, ..] => (Encoding::Utf16(u16::from_le_bytes), 2),
        [0xFE, 0xFF, ..] => (Encoding::Utf16(u16::from_be_bytes), 2),
        [1..=0x7F, 0, ..] => (Encoding::Utf16(u16::from_le_bytes), 0),
        [0, 1..=0x7F, ..] => (Encoding::Utf16(u16::from_be_bytes), 0),
        _ => (Encoding::Bytes, 0),
    })
}

/// Appends what one read gives, and returns whether that was anything.
fn read_once(source: &mut dyn Read, buffer: &mut Vec<u8>, most: usize) -> io::Result<bool> {
    let length = buffer.len();
    buffer.resize(length + most, 0);
    let count = loop {
        match source.read(&mut buffer[length..]) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => break result,
        }
    };
    buffer.truncate(length + count.as_ref().map_or(0, |&count| count));
    Ok(count? > 0)
}

impl<'a> Decoder<'a> {
    pub fn new(source: Box<dyn Read + 'a>) -> Self {
        Self { source, encoding: None, raw: Vec::new() }
    }

    /// Appends some text, reading `chunk` bytes at a time. Returns false at the end of the stream.
    pub fn append_to(&mut self, text: &mut Vec<u8>, chunk: usize) -> io::Result<bool> {
        if let Some(Encoding::Bytes) = self.encoding {
            return read_once(&mut self.source, text, chunk);
        }
        let length = text.len();
        while text.len() == length {
            if !read_once(&mut self.source, &mut self.raw, chunk)? {
                // What is left is a one-byte file, or half a character. The lexer judges it.
                self.encoding = Some(Encoding::Bytes);
                text.append(&mut self.raw);
                break;
            }
            self.decode(text);
        }
        Ok(text.len() > length)
    }

    fn decode(&mut self, text: &mut Vec<u8>) {
        if self.encoding.is_none()
            && let Some((encoding, mark)) = detect(&self.raw)
        {
            self.encoding = Some(encoding);
            self.raw.drain(..mark);
        }
        match self.encoding {
            None => {}
            Some(Encoding::Bytes) if text.is_empty() => *text = std::mem::take(&mut self.raw),
            Some(Encoding::Bytes) => text.append(&mut self.raw),
            Some(Encoding::Utf16(unit)) => {
                let mut units: Vec<u16> = self.raw.as_chunks().0.iter().map(|&p| unit(p)).collect();
                units.pop_if(|last| (0xD800..0xDC00).contains(last));
                self.raw.drain(..2 * units.len());
                text.extend(String::from_utf16_lossy(&units).bytes());
            }
        }
    }
}
