//! The framing of a proof: a header, then blocks of whole records.
//!
//! A block is its length in four bytes, lowest first, and then that many bytes of records in
//! bincode's standard encoding. Blocks let a reader decode records in place from one large read,
//! and let a live writer hand over what it has at any record.

use std::fmt;
use std::io::{self, Read, Write};

use bincode::config::standard;

use crate::Record;

/// The first bytes of every proof.
pub const MAGIC: [u8; 8] = *b"\x89Probity";

/// The format version, which follows [`MAGIC`] in four bytes, lowest first.
pub const VERSION: u32 = 1;

/// A writer closes a block once it is this long.
const BLOCK_BYTES: usize = 1 << 16;

const LENGTH_BYTES: usize = 4;

/// Why a proof cannot be read.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The source of the bytes failed.
    Io(io::Error),
    /// The stream does not start with [`MAGIC`].
    NotAProof,
    /// The stream has a format version that this reader does not know.
    Version(u32),
    /// The stream stops before its end record.
    CutShort,
    /// The bytes are not those of a record.
    Damaged(String),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => write!(f, "cannot read the proof: {error}"),
            Self::NotAProof => write!(f, "this is not a Probity proof"),
            Self::Version(found) => {
                write!(f, "the proof has format version {found}; this program reads {VERSION}")
            }
            Self::CutShort => write!(f, "the proof is cut short"),
            Self::Damaged(cause) => write!(f, "the proof is damaged: {cause}"),
        }
    }
}

impl std::error::Error for Error {}

/// Writes records to a stream.
#[derive(Debug)]
pub struct Writer<W> {
    sink: W,
    /// Bytes not yet handed to the sink. The open block's length field is at `block_start`.
    pending: Vec<u8>,
    block_start: usize,
}

impl<W: Write> Writer<W> {
    /// Starts a proof. Nothing reaches `sink` before a block is full or flushed.
    pub fn new(sink: W) -> Self {
        let mut pending = [MAGIC.as_slice(), &VERSION.to_le_bytes()].concat();
        let block_start = pending.len();
        pending.extend([0; LENGTH_BYTES]);
        Self { sink, pending, block_start }
    }

    /// Appends a record.
    #[inline]
    pub fn write(&mut self, record: &Record<'_>) -> io::Result<()> {
        bincode::serde::encode_into_std_write(record, &mut self.pending, standard())
            .map_err(io::Error::other)?;
        if self.pending.len() >= BLOCK_BYTES { self.close_block() } else { Ok(()) }
    }

    /// Hands every record so far to the sink, and flushes it.
    pub fn flush(&mut self) -> io::Result<()> {
        self.close_block()?;
        self.sink.flush()
    }

    /// Writes the end record, and returns the sink.
    pub fn finish(mut self) -> io::Result<W> {
        self.write(&Record::End)?;
        self.flush()?;
        Ok(self.sink)
    }

    fn close_block(&mut self) -> io::Result<()> {
        let (field, records) = self.pending[self.block_start..].split_at_mut(LENGTH_BYTES);
        if records.is_empty() {
            return Ok(());
        }
        let length = u32::try_from(records.len()).map_err(io::Error::other)?;
        field.copy_from_slice(&length.to_le_bytes());
        let written = self.sink.write_all(&self.pending);
        self.block_start = 0;
        self.pending.truncate(LENGTH_BYTES);
        written
    }
}

/// Reads records from a stream, holding one block at a time.
#[derive(Debug)]
pub struct Reader<R> {
    source: R,
    block: Vec<u8>,
    position: usize,
}

impl<R: Read> Reader<R> {
    /// Reads and checks the header.
    pub fn new(source: R) -> Result<Self, Error> {
        let mut reader = Self { source, block: Vec::new(), position: 0 };
        let whole = reader.fill(MAGIC.len() as u32);
        if !MAGIC.starts_with(&reader.block) {
            return Err(Error::NotAProof);
        }
        whole?;
        match reader.read_word()? {
            VERSION => Ok(reader),
            other => Err(Error::Version(other)),
        }
    }

    /// The next record, or `None` at an end record that no byte follows.
    #[inline]
    pub fn read(&mut self) -> Result<Option<Record<'_>>, Error> {
        if self.position == self.block.len() {
            let length = self.read_word()?;
            self.fill(length)?;
        }
        let rest = &self.block[self.position..];
        let (record, length) = bincode::serde::borrow_decode_from_slice(rest, standard())
            .map_err(|_| Error::Damaged("these bytes are not a record".to_owned()))?;
        self.position += length;
        if !matches!(record, Record::End) {
            return Ok(Some(record));
        }
        let beyond = io::copy(&mut self.source.by_ref().take(1), &mut io::sink());
        if self.position < self.block.len() || beyond.map_err(Error::Io)? > 0 {
            return Err(Error::Damaged("bytes follow the end record".to_owned()));
        }
        Ok(None)
    }

    fn read_word(&mut self) -> Result<u32, Error> {
        self.fill(LENGTH_BYTES as u32)?;
        self.position = LENGTH_BYTES;
        Ok(u32::from_le_bytes(std::array::from_fn(|i| self.block[i])))
    }

    /// Memory grows with the bytes that arrive, never with the length that the stream claims.
    fn fill(&mut self, length: u32) -> Result<(), Error> {
        self.block.clear();
        self.position = 0;
        let mut source = self.source.by_ref().take(length.into());
        source.read_to_end(&mut self.block).map_err(Error::Io)?;
        if source.limit() > 0 { Err(Error::CutShort) } else { Ok(()) }
    }
}
