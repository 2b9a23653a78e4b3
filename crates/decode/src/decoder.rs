use std::io::{self, Read};

use encoding_rs::{DecoderResult, UTF_8};

use crate::{
    Encoding, Findings,
    detection::{self, Utf32, Verdict},
};

/// Large enough to make system calls rare, and small enough to stay in the processor's cache.
const BUFFER: usize = 2 * detection::WINDOW;
/// The buffer starts in the middle of a page. Some AMD processors copy five times as slowly to an address that lies
/// just past the source's within its page, and both the system's cache and large allocations start at a page.
const PAGE: usize = 4096;

/// Whether a source's next bytes are worth waiting for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pace {
    /// A file. The decoder reads ahead, and the text does not depend on the sizes of the reads.
    Stored,
    /// A pipe or a terminal. Every whole letter is handed on at once, so a guess rests on what has arrived.
    Live,
}

/// Some text, and what has been assumed or repaired up to its end.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Piece<'a> {
    /// The next letters, of which there may be none.
    pub text: &'a str,
    /// The findings so far. `binary` is final in any piece that has a letter.
    pub findings: Findings,
}

enum Mode {
    Opening,
    /// Nothing so far tells UTF-8 from a code page.
    Undecided,
    Utf8,
    Utf32(Utf32),
    Other(encoding_rs::Decoder),
}

/// Reads text from a source of bytes, a piece of up to 128 KB at a time.
///
/// ```
/// use wspan_decode::{Decoder, Pace};
///
/// let mut source = &b"\xFF\xFEh\0i\0"[..];
/// let (mut decoder, mut text) = (Decoder::new(None, Pace::Stored), String::new());
/// while let Some(piece) = decoder.read(&mut source)? {
///     text.push_str(piece.text);
/// }
/// assert_eq!(text, "hi");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Decoder {
    named: Option<Encoding>,
    pace: Pace,
    mode: Mode,
    findings: Findings,
    /// `bytes[start..end]` are read and not yet decoded.
    bytes: Vec<u8>,
    /// Where in `bytes` the buffer starts.
    origin: usize,
    start: usize,
    end: usize,
    /// Whether those bytes are too few to decode anything.
    starved: bool,
    ended: bool,
    /// An error that waits until the bytes before it have been handed on.
    failure: Option<io::Error>,
    text: String,
}

impl Decoder {
    /// A decoder for the named encoding, or one that finds it out.
    pub fn new(encoding: Option<Encoding>, pace: Pace) -> Self {
        let mut bytes = vec![0; BUFFER + PAGE];
        let origin = (PAGE / 2).wrapping_sub(bytes.as_ptr().addr()) % PAGE;
        bytes.truncate(origin + BUFFER);
        Self {
            named: encoding,
            pace,
            mode: Mode::Opening,
            findings: Findings::default(),
            bytes,
            origin,
            start: 0,
            end: 0,
            starved: true,
            ended: false,
            failure: None,
            text: String::new(),
        }
    }

    /// Starts on another source, with the same buffers.
    pub fn reset(&mut self, pace: Pace) {
        (self.pace, self.mode, self.findings) = (pace, Mode::Opening, Findings::default());
        (self.start, self.end, self.starved, self.ended, self.failure) = (0, 0, true, false, None);
    }

    /// What has been assumed or repaired so far.
    pub fn findings(&self) -> Findings {
        self.findings
    }

    /// The next piece, or `None` at the end. At [`Pace::Live`] it reads from
    /// `source` at most once.
    ///
    /// # Errors
    ///
    /// If reading fails. Bytes that do not fit the encoding are no error.
    pub fn read(&mut self, source: &mut dyn Read) -> io::Result<Option<Piece<'_>>> {
        if self.starved {
            if let Some(error) = self.failure.take() {
                return Err(error);
            }
            if self.ended {
                return Ok(None);
            }
        }
        if (self.starved || self.pace == Pace::Stored) && !self.ended && self.failure.is_none() {
            self.fill(source);
        }
        self.starved = true;
        if let Mode::Opening = self.mode {
            self.open();
        }
        Ok(Some(match self.mode {
            Mode::Opening => Piece { text: "", findings: self.findings },
            Mode::Undecided => self.decode_undecided(),
            Mode::Utf32(unit) => self.decode_utf32(unit),
            Mode::Utf8 | Mode::Other(_) => self.decode_settled(),
        }))
    }

    fn fill(&mut self, source: &mut dyn Read) {
        self.bytes.copy_within(self.start..self.end, self.origin);
        (self.start, self.end) = (self.origin, self.origin + self.end - self.start);
        while self.end < self.bytes.len() {
            match source.read(&mut self.bytes[self.end..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => self.failure = Some(error),
                Ok(0) => self.ended = true,
                Ok(count) => self.end += count,
            }
            if self.ended || self.failure.is_some() || self.pace == Pace::Live {
                break;
            }
        }
    }

    fn open(&mut self) {
        let bytes = &self.bytes[self.origin..self.end];
        if self.ended || !detection::may_begin_mark(bytes) {
            let opening = detection::opening(bytes, self.ended, self.named);
            (self.start, self.findings) = (self.origin + opening.mark, opening.findings);
            self.mode = opening
                .utf32
                .map(Mode::Utf32)
                .or(opening.encoding.map(Mode::settled))
                .unwrap_or(Mode::Undecided);
        }
    }

    fn decode_undecided(&mut self) -> Piece<'_> {
        let bytes = &self.bytes[self.start..self.end];
        if detection::is_plain(bytes) {
            return self.take_utf8(bytes.len());
        }
        let ascii = encoding_rs::Encoding::ascii_valid_up_to(bytes);
        match detection::shift_to_japanese(&bytes[..ascii], self.ended || ascii < bytes.len()) {
            Some(0) if bytes.len() < detection::SHIFT => return Piece { text: "", findings: self.findings },
            Some(0) => {
                (self.mode, self.findings.guessed) =
                    (Mode::settled(encoding_rs::ISO_2022_JP), Some(Encoding(encoding_rs::ISO_2022_JP)));
                return self.decode_settled();
            }
            Some(before) => {
                self.starved = false;
                return self.take_utf8(before);
            }
            None => {}
        }
        if ascii > 0 || bytes.is_empty() {
            self.starved = ascii == bytes.len();
            return self.take_utf8(ascii);
        }
        let verdict = detection::judge(bytes, self.ended, self.findings.guessed.map(|encoding| encoding.0));
        if let Verdict::Settled(encoding) | Verdict::Passage(encoding, _) = verdict
            && encoding != UTF_8
        {
            self.findings.guessed = Some(Encoding(encoding));
        }
        match verdict {
            Verdict::Incomplete => Piece { text: "", findings: self.findings },
            Verdict::Settled(encoding) => {
                self.mode = Mode::settled(encoding);
                self.decode_settled()
            }
            Verdict::Passage(encoding, length) => {
                let mut decoder = encoding.new_decoder_without_bom_handling();
                self.findings.replaced += transcode(&mut decoder, &bytes[..length], true, &mut self.text);
                self.start += length;
                self.starved = false;
                Piece { text: &self.text, findings: self.findings }
            }
        }
    }

    fn decode_settled(&mut self) -> Piece<'_> {
        let bytes = &self.bytes[self.start..self.end];
        let Mode::Other(decoder) = &mut self.mode else {
            return self.take_utf8(if self.ended { bytes.len() } else { detection::whole_letters(bytes) });
        };
        self.findings.replaced += transcode(decoder, bytes, self.ended, &mut self.text);
        self.start = self.end;
        Piece { text: &self.text, findings: self.findings }
    }

    fn decode_utf32(&mut self, unit: Utf32) -> Piece<'_> {
        let bytes = &self.bytes[self.start..self.end];
        let length = if self.ended { bytes.len() } else { bytes.len() - bytes.len() % 4 };
        self.text.clear();
        for bytes in bytes[..length].chunks(4) {
            let letter = bytes.try_into().ok().map(unit).and_then(char::from_u32);
            self.findings.replaced += usize::from(letter.is_none());
            self.text.push(letter.unwrap_or(char::REPLACEMENT_CHARACTER));
        }
        self.start += length;
        Piece { text: &self.text, findings: self.findings }
    }

    fn take_utf8(&mut self, length: usize) -> Piece<'_> {
        let bytes = &self.bytes[self.start..self.start + length];
        self.start += length;
        let text = simdutf8::basic::from_utf8(bytes).unwrap_or_else(|_| {
            let mut decoder = UTF_8.new_decoder_without_bom_handling();
            self.findings.replaced += transcode(&mut decoder, bytes, true, &mut self.text);
            &self.text
        });
        Piece { text, findings: self.findings }
    }
}

impl Mode {
    fn settled(encoding: &'static encoding_rs::Encoding) -> Self {
        if encoding == UTF_8 { Self::Utf8 } else { Self::Other(encoding.new_decoder_without_bom_handling()) }
    }
}

/// Makes `text` the letters of `bytes`, and returns how many malformed sequences became U+FFFD.
fn transcode(decoder: &mut encoding_rs::Decoder, mut bytes: &[u8], last: bool, text: &mut String) -> usize {
    text.clear();
    let mut replaced = 0;
    // Decoding straight into a `String` touches all its spare pages, once for every malformed sequence.
    let mut scratch = [0; 4096];
    let scratch = str::from_utf8_mut(&mut scratch).expect("NULs are UTF-8");
    loop {
        let (result, read, written) = decoder.decode_to_str_without_replacement(bytes, scratch, last);
        text.push_str(&scratch[..written]);
        bytes = &bytes[read..];
        match result {
            DecoderResult::InputEmpty => return replaced,
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(..) => {
                text.push(char::REPLACEMENT_CHARACTER);
                replaced += 1;
            }
        }
    }
}

impl std::fmt::Debug for Decoder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Decoder").finish_non_exhaustive()
    }
}
