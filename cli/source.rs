//! Opens an input, and undoes its compression, which its first bytes give away.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use crate::failure::Failure;

pub struct Source {
    /// What messages call it.
    pub name: String,
    pub reader: Box<dyn Read>,
    /// Whether a client or a person may be at the other end.
    pub is_live: bool,
}

impl Source {
    /// No path, or `-`, means standard input.
    pub fn open(path: Option<&Path>) -> Result<Self, Failure> {
        let path = path.filter(|&path| path != Path::new("-"));
        let name = path.map_or("<stdin>".to_owned(), |path| path.display().to_string());
        let open = || {
            let file = path.map(File::open).transpose()?;
            let is_file = |file: &File| file.metadata().is_ok_and(|about| about.is_file());
            let is_live = !file.as_ref().is_some_and(is_file);
            let raw: Box<dyn Read> = match file {
                Some(file) => Box::new(file),
                None => Box::new(io::stdin().lock()),
            };
            Ok((decompress(BufReader::new(UntilInterrupted(Some(raw))))?, is_live))
        };
        let (reader, is_live) = open().map_err(|error| Failure::file("read", &name, &error))?;
        Ok(Self { name, reader, is_live })
    }
}

/// Ctrl-C during a wait for input ends the input, so that the proof is still ended properly.
struct UntilInterrupted(Option<Box<dyn Read>>);

impl Read for UntilInterrupted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.as_mut().map_or(Ok(0), |source| source.read(buffer)) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {
                self.0 = None;
                Ok(0)
            }
            result => result,
        }
    }
}

fn decompress(mut source: impl BufRead + 'static) -> io::Result<Box<dyn Read>> {
    Ok(match source.fill_buf()? {
        [0x1F, 0x8B, ..] => Box::new(flate2::bufread::MultiGzDecoder::new(source)),
        [b'B', b'Z', b'h', ..] => Box::new(bzip2::bufread::MultiBzDecoder::new(source)),
        [0xFD, b'7', b'z', b'X', b'Z', ..] => Box::new(lzma_rust2::XzReader::new(source, true)),
        [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => {
            Box::new(ZstdFrames { source, frame: FrameDecoder::new() })
        }
        _ => Box::new(source),
    })
}

/// Reads every frame of a zstd file; the library's own reader stops after the first.
struct ZstdFrames<R> {
    source: R,
    frame: FrameDecoder,
}

impl<R: BufRead> ZstdFrames<R> {
    /// Starts the next frame, and returns whether there is one.
    fn next_frame(&mut self) -> io::Result<bool> {
        let stated = self.frame.get_checksum_from_data();
        if stated.is_some() && stated != self.frame.get_calculated_checksum() {
            return Err(io::Error::other("the zstd checksum does not match"));
        }
        while !self.source.fill_buf()?.is_empty() {
            match self.frame.reset(&mut self.source) {
                Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                    length,
                    ..
                })) => io::copy(&mut self.source.by_ref().take(length.into()), &mut io::sink())?,
                result => return result.map(|()| true).map_err(io::Error::other),
            };
        }
        Ok(false)
    }
}

impl<R: BufRead> Read for ZstdFrames<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.frame.can_collect() == 0 {
            if !self.frame.is_finished() {
                let one_block = BlockDecodingStrategy::UptoBlocks(1);
                self.frame.decode_blocks(&mut self.source, one_block).map_err(io::Error::other)?;
            } else if !self.next_frame()? {
                return Ok(0);
            }
        }
        self.frame.read(buffer)
    }
}
