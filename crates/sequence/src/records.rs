//! The records of a FASTA or FASTQ file, each in pieces.

use std::io::{self, BufRead, Read};

use noodles_fasta::record::Definition;

/// About the most bytes in a piece of a sequence.
const PIECE: usize = 1 << 16;

/// A file's text, as it is read.
pub trait Text {
    /// The next piece, or `None` at the end.
    fn read(&mut self) -> io::Result<Option<&str>>;
}

/// Whether the start of a text is that of a FASTA or FASTQ file.
pub fn looks_like_records(start: &str) -> bool {
    let mut lines = start.trim_start().split(['\n', '\r']).filter(|line| !line.is_empty());
    let (header, sequence) = (lines.next().unwrap_or_default(), lines.next().unwrap_or_default().trim_end());
    let is_residue = |letter: u8| letter.is_ascii_uppercase() || b"acgtun*-".contains(&letter);
    !sequence.is_empty()
        && sequence.bytes().all(is_residue)
        && match header.as_bytes() {
            [b'>', first, ..] => !first.is_ascii_whitespace(),
            [b'@', ..] => lines.next().is_some_and(|line| line.starts_with('+')),
            _ => false,
        }
}

/// Why the rest of a file cannot be read.
#[derive(Debug)]
pub struct Broken {
    pub line: u64,
    pub message: String,
}

/// The text with LF for each line end, and the number of the line that has been reached.
struct Lines<T> {
    text: T,
    buffer: Vec<u8>,
    at: usize,
    earlier_lines: u64,
    after_cr: bool,
    last: u8,
}

impl<T> Lines<T> {
    /// That of the last byte that was consumed, or with `next` of the one after it.
    fn line(&self, next: bool) -> u64 {
        1 + self.earlier_lines + memchr::memchr_iter(b'\n', &self.buffer[..self.at]).count() as u64
            - u64::from(!next && self.last == b'\n' && (self.earlier_lines, self.at) != (0, 0))
    }
}

impl<T: Text> BufRead for Lines<T> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.at == self.buffer.len()
            && let Some(piece) = self.text.read()?
        {
            self.earlier_lines += memchr::memchr_iter(b'\n', &self.buffer).count() as u64;
            self.buffer.clear();
            self.buffer.extend_from_slice(piece.as_bytes());
            if self.after_cr || memchr::memchr(b'\r', &self.buffer).is_some() {
                self.buffer
                    .retain(|&byte| !std::mem::replace(&mut self.after_cr, byte == b'\r') || byte != b'\n');
                self.buffer.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
            }
            self.at = 0;
        }
        Ok(&self.buffer[self.at..])
    }

    fn consume(&mut self, count: usize) {
        self.at += count;
        if count > 0 {
            self.last = self.buffer[self.at - 1];
        }
    }
}

impl<T: Text> Read for Lines<T> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(into).inspect(|&count| self.consume(count))
    }
}

pub struct Records<T> {
    /// It owns the text for both formats.
    fasta: noodles_fasta::io::Reader<Lines<T>>,
    fastq: noodles_fastq::Record,
    /// The letter with which this file's headers start, once one has.
    mark: Option<u8>,
    name: String,
    piece: Vec<u8>,
}

impl<T: Text> Records<T> {
    pub fn new(text: T) -> Self {
        let lines = Lines { text, buffer: Vec::new(), at: 0, earlier_lines: 0, after_cr: false, last: b'\n' };
        Self {
            fasta: noodles_fasta::io::Reader::new(lines),
            fastq: Default::default(),
            mark: None,
            name: String::new(),
            piece: Vec::new(),
        }
    }

    pub fn text(&mut self) -> &mut T {
        &mut self.fasta.get_mut().text
    }

    fn broken(&self, next: bool, why: impl std::fmt::Display) -> Broken {
        let record =
            if self.name.is_empty() { String::new() } else { format!("in the record `{}`: ", self.name) };
        Broken { line: self.fasta.get_ref().line(next), message: format!("{record}{why}") }
    }

    /// Moves to the next record, once all of the last has been read, and returns its identifier.
    pub fn next_record(&mut self) -> Result<Option<&str>, Broken> {
        let first = loop {
            match self
                .fasta
                .get_mut()
                .fill_buf()
                .map(|rest| rest.first().copied())
                .map_err(|cause| self.broken(true, cause))?
            {
                None => return Ok(None),
                Some(space) if space.is_ascii_whitespace() => self.fasta.get_mut().consume(1),
                Some(first) => break first,
            }
        };
        match (*self.mark.get_or_insert(first), first) {
            (b'>', _) if self.fasta.get_ref().last != b'\n' && !self.name.is_empty() => {
                Err(self.broken(true, GLUED))
            }
            (b'>', _) => self.fasta_header(),
            (b'@', b'@') => self.fastq_record(),
            (b'@', _) => {
                Err(self
                    .broken(true, "what follows its four lines is no FASTQ header, which starts with `@`"))
            }
            _ => Err(self.broken(true, "not FASTA or FASTQ, whose first line starts with `>` or `@`")),
        }?;
        Ok(Some(&self.name))
    }

    fn fasta_header(&mut self) -> Result<(), Broken> {
        let mut header = Definition::default();
        self.name.clear();
        self.fasta.read_definition(&mut header).map_err(|cause| {
            self.broken(false, format_args!("a FASTA header is `>` and an identifier: {cause}"))
        })?;
        self.name.push_str(&String::from_utf8_lossy(header.name()));
        Ok(())
    }

    fn fastq_record(&mut self) -> Result<(), Broken> {
        let read = noodles_fastq::io::Reader::new(self.fasta.get_mut()).read_record(&mut self.fastq);
        self.name.clear();
        self.name.push_str(&String::from_utf8_lossy(self.fastq.name()));
        read.map_err(|cause| match cause.kind() {
            io::ErrorKind::InvalidData => {
                self.broken(false, "the third line of a FASTQ record must start with `+`")
            }
            io::ErrorKind::UnexpectedEof => self.broken(false, "the file ends before the record does"),
            _ => self.broken(false, cause),
        })?;
        self.fastq.sequence_mut().retain(|letter| !letter.is_ascii_whitespace());
        match (self.fastq.sequence().len(), self.fastq.quality_scores().trim_ascii().len()) {
            _ if self.name.is_empty() => {
                Err(self.broken(false, "the FASTQ record that ends here has no identifier"))
            }
            (letters, scores) if letters != scores => {
                Err(self.broken(false, format_args!("it has {letters} letters and {scores} quality scores")))
            }
            _ => Ok(()),
        }
    }

    /// The next piece of the record's sequence, without white space, or `None` at its end.
    pub fn read(&mut self) -> Result<Option<&str>, Broken> {
        self.piece.clear();
        std::mem::swap(&mut self.piece, self.fastq.sequence_mut());
        while self.mark == Some(b'>') && self.piece.len() < PIECE {
            let (mut reader, start) = (self.fasta.sequence_reader(), self.piece.len());
            let line = reader.fill_buf().map(|line| self.piece.extend_from_slice(line));
            reader.consume(self.piece.len() - start);
            line.map_err(|cause| self.broken(true, cause))?;
            if self.piece.len() == start {
                break;
            }
            // A test without a branch is quicker on the usual line, which has neither.
            if self.piece[start..]
                .iter()
                .fold(false, |any, &letter| any | (letter <= b' ') | (letter == b'>'))
            {
                if self.piece[start..].contains(&b'>') {
                    return Err(self.broken(false, GLUED));
                }
                let line = self.piece.split_off(start);
                self.piece.extend(line.into_iter().filter(|letter| !letter.is_ascii_whitespace()));
            }
        }
        // The text's pieces are whole letters, and so are their lines.
        Ok(Some(str::from_utf8(&self.piece).map_err(|cause| self.broken(false, cause))?)
            .filter(|piece| !piece.is_empty()))
    }
}

impl<T> std::fmt::Debug for Records<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Records").field("name", &self.name).finish_non_exhaustive()
    }
}

const GLUED: &str = "a `>` stands inside a line; a FASTA header must start its own";
