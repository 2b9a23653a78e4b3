//! One open input, decompressed and decoded.

use std::{
    fs::File,
    io::{self, BufRead, BufReader, Read},
    sync::Arc,
};

use wspan_decode::{
    Decoder, Findings, Pace,
    compression::{self, Gzip},
};

use wspan_dynamic::Remedy;
use wspan_sequence::records::looks_like_records;

use super::walk::Input;
use crate::{
    hints,
    output::{Console, Notice},
};

pub(super) struct Source {
    pub(super) name: Arc<str>,
    /// The size of a plain file.
    pub(super) size: Option<u64>,
    /// Whether it was found in a folder.
    found: bool,
    /// Whether it starts as FASTA does, once that is known, until the user is told.
    looks: Option<bool>,
    bytes: Box<dyn Read + Send>,
    findings: Findings,
    /// Whether it is compressed in a format that is not read.
    packed: bool,
    warned: bool,
}

impl Source {
    /// Opens the input, and resets the decoder for it.
    pub(super) fn open(
        input: Input,
        decoder: &mut Decoder,
        (console, sequences): (&'static Console, bool),
    ) -> Result<Self, Notice> {
        let open = || -> io::Result<_> {
            let (bytes, size): (Box<dyn Read + Send>, _) = match input.path() {
                None => (Box::new(io::stdin()), None),
                Some(path) => {
                    let file = File::open(path)?;
                    let metadata = file.metadata()?;
                    if console.writes_to(&metadata) {
                        return Err(io::Error::other("the input is also the output"));
                    }
                    (Box::new(file), metadata.is_file().then_some(metadata.len()))
                }
            };
            // Reads larger than its buffer pass a `BufReader` by.
            let mut bytes = BufReader::with_capacity(32 << 10, Metered(bytes, console));
            let head = bytes.fill_buf()?;
            match compression::unsupported(head) {
                Some((format, command)) if !matches!(input, Input::Found(_)) => {
                    Err(io::Error::other(format!(
                        "compressed with {format}, and only gzip is read; unpack it, as in `{command} FILE | wspan …`"
                    )))
                }
                format => Ok((compression::is_gzip(head), format.is_some(), bytes, size)),
            }
        };
        let (compressed, packed, bytes, size) = open().map_err(|error| input.unreadable(&error))?;
        decoder.reset(if size.is_some() { Pace::Stored } else { Pace::Live });
        Ok(Self {
            name: input.name().into(),
            size: size.filter(|_| !compressed),
            found: matches!(input, Input::Found(_)),
            looks: sequences.then_some(false),
            bytes: if compressed { Box::new(Gzip::new(bytes)) } else { Box::new(bytes) },
            findings: Findings::default(),
            packed,
            warned: false,
        })
    }

    /// The next text. There is none in a file that is skipped.
    pub(super) fn read<'d>(&mut self, decoder: &'d mut Decoder) -> io::Result<Option<&'d str>> {
        let Some(piece) = decoder.read(&mut self.bytes)? else { return Ok(None) };
        if !piece.text.is_empty() {
            self.looks.get_or_insert_with(|| {
                looks_like_records(&piece.text[..piece.text.floor_char_boundary(1 << 16)])
            });
        }
        self.findings = piece.findings;
        Ok((!self.is_skipped()).then_some(piece.text))
    }

    pub(super) fn is_skipped(&self) -> bool {
        (self.findings.binary || self.packed) && self.found
    }

    /// What the user should know of the decoding so far, once.
    pub(super) fn warning(&mut self) -> Option<Notice> {
        if self.warned || self.is_skipped() {
            return None;
        }
        if self.looks == Some(true) {
            self.looks = Some(false);
            return Some(Notice::Warning(format!(
                "{}: it looks like FASTA or FASTQ, and as plain text a match across a line end is missed; to read its records, add --sequences",
                self.name
            )));
        }
        let binary = || self.findings.binary.then(|| "it has NUL bytes, so it may not be text".to_owned());
        let finding = binary().or_else(|| self.findings.warning())?;
        self.warned = true;
        Some(Notice::Warning(hints::warning(format!("{}: {finding}", self.name), Some(Remedy::NameEncoding))))
    }
}

/// Tells the progress bar of each read.
struct Metered(Box<dyn Read + Send>, &'static Console);

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| self.1.count_read(count))
    }
}
