//! Which encoding some bytes are in. Each verdict rests on a window of fixed size, so that it does not depend
//! on how much more happens to be in memory.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::Findings;

/// The bytes at a file's start that decide on UTF-16 and on binary data.
const OPENING: usize = 8 << 10;
/// The bytes, from the first that is not ASCII, that decide between UTF-8 and a code page.
pub(crate) const WINDOW: usize = 64 << 10;
/// Up to so many invalid sequences in a window may be accidents in a UTF-8 file.
const FEW_STRAYS: usize = 8;
/// Up to so many say nothing about the language, and the most common code page is the best guess.
const TOO_FEW_TO_GUESS: usize = 2;
/// A run of bytes beyond ASCII that is invalid in so many separate places is no damaged UTF-8 word.
const RIDDLED: usize = 3;

/// Reads a unit of UTF-32 in one byte order.
pub(crate) type Utf32 = fn([u8; 4]) -> u32;

/// What the start of a file says.
pub(crate) struct Opening {
    /// The length of the byte-order mark.
    pub(crate) mark: usize,
    pub(crate) encoding: Option<&'static Encoding>,
    /// Set in place of `encoding`, since the Encoding Standard has no UTF-32.
    pub(crate) utf32: Option<Utf32>,
    pub(crate) findings: Findings,
}

/// Whether more bytes could make these a byte-order mark.
pub(crate) fn may_begin_mark(bytes: &[u8]) -> bool {
    let marks: [&[u8]; 4] = [b"\xEF\xBB\xBF", b"\xFE\xFF", b"\xFF\xFE\0\0", b"\0\0\xFE\xFF"];
    marks.iter().any(|mark| mark.len() > bytes.len() && mark.starts_with(bytes))
}

pub(crate) fn opening(bytes: &[u8], ended: bool, named: Option<crate::Encoding>) -> Opening {
    let head = &bytes[..bytes.len().min(OPENING)];
    let mut findings = Findings::default();
    let utf32: Option<Utf32> = match head {
        [0xFF, 0xFE, 0, 0, ..] => Some(u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] => Some(u32::from_be_bytes),
        _ => None,
    };
    if utf32.is_some() {
        findings.binary = head.chunks_exact(4).any(|unit| unit == [0; 4]);
        return Opening { mark: 4, encoding: None, utf32, findings };
    }
    let (encoding, mark) = match (Encoding::for_bom(head), named) {
        (Some((encoding, mark)), _) => (Some(encoding), mark),
        (None, Some(named)) => (Some(named.0), 0),
        (None, None) => {
            let odd_length = ended && head.len() % 2 == 1;
            let encoding = if head.contains(&0) && !odd_length { unmarked_utf16(head) } else { None };
            findings.guessed = encoding.map(crate::Encoding);
            (encoding, 0)
        }
    };
    let wide = encoding == Some(UTF_16LE) || encoding == Some(UTF_16BE);
    findings.binary = if wide { head.chunks_exact(2).any(|unit| unit == [0, 0]) } else { head.contains(&0) };
    Opening { mark, encoding, utf32, findings }
}

/// In UTF-16, every space and line end has a zero high byte, and text has no control letters.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let could_be_utf8 = census(head, false).strays == 0;
    let fits = |high: usize| {
        let units = || head.chunks_exact(2).map(|unit| (unit[high], unit[1 - high]));
        let narrow = units().filter(|&(high, _)| high == 0).count();
        let round = units().filter(|&(_, low)| low == 0).count();
        let alphabetic = units().filter(|&(high, _)| high < 0x20).count();
        let controls = units().any(|(high, low)| high == 0 && matches!(low, 0..=8 | 14..=26 | 28..=31));
        // ASCII with a few NULs in it would pass for Chinese.
        !controls && narrow > round && (alphabetic * 2 > head.len() / 2 || !could_be_utf8)
    };
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(high, _)| fits(high)).map(|(_, encoding)| encoding)
}

/// How to read on from the first byte that is not ASCII.
pub(crate) enum Verdict {
    /// The rest of the file is in this encoding.
    Settled(&'static Encoding),
    /// So many bytes are in this encoding. They prove too little to bind what follows, which may be UTF-8.
    Passage(&'static Encoding, usize),
    /// The bytes are the start of one UTF-8 letter.
    Incomplete,
}

/// Judges `bytes`, whose first is not ASCII. `earlier` is the code page of a passage before them.
pub(crate) fn judge(bytes: &[u8], ended: bool, earlier: Option<&'static Encoding>) -> Verdict {
    let window = &bytes[..bytes.len().min(WINDOW)];
    let ended = ended && bytes.len() < WINDOW;
    if simdutf8::basic::from_utf8(&window[..whole_letters(window)])
        .is_ok_and(|text| !text.is_empty() && (!ended || text.len() == window.len()))
    {
        return Verdict::Settled(UTF_8);
    }
    let Census { letters, telling, strays, junk, end } = census(window, ended);
    if letters + strays == 0 {
        return Verdict::Incomplete;
    }
    let few = strays <= FEW_STRAYS;
    if letters > strays || (few && telling) {
        return Verdict::Settled(UTF_8);
    }
    if strays <= TOO_FEW_TO_GUESS && junk == strays && earlier.is_none() {
        return Verdict::Passage(UTF_8, end);
    }
    let guess = match earlier {
        Some(earlier) if few => earlier,
        _ if strays <= TOO_FEW_TO_GUESS => WINDOWS_1252,
        _ => {
            let mut detector = chardetng::EncodingDetector::new();
            detector.feed(window, ended);
            detector.guess(None, false)
        }
    };
    if few && !ended && guess.is_single_byte() {
        Verdict::Passage(guess, end)
    } else {
        Verdict::Settled(guess)
    }
}

/// What some bytes hold beyond ASCII, when read as UTF-8.
#[derive(Default)]
struct Census {
    letters: usize,
    /// Whether one of the letters is of a kind that text in a code page hardly ever spells by accident.
    telling: bool,
    /// Invalid sequences.
    strays: usize,
    /// Those of them that Western text does not use either.
    junk: usize,
    /// Where the last of them ends.
    end: usize,
}

fn census(bytes: &[u8], ended: bool) -> Census {
    let whole = if ended { bytes.len() } else { whole_letters(bytes) };
    let (mut census, mut at) = (Census::default(), 0);
    for chunk in bytes[..whole].utf8_chunks() {
        census.letters += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
        at += chunk.valid().len() + chunk.invalid().len();
        if let [first, ..] = chunk.invalid() {
            census.strays += 1;
            census.junk += usize::from(matches!(first, 0x81 | 0x8D | 0x8F | 0x90 | 0x9D | 0xFE | 0xFF));
            census.end = at;
        }
    }
    let runs = || bytes[..whole].split(u8::is_ascii);
    census.telling = runs().any(is_telling);
    if census.strays >= RIDDLED {
        census.letters -= runs().map(accidental_letters).sum::<usize>();
    }
    census
}

/// How many UTF-8 letters in a run of bytes beyond ASCII prove nothing. In a code page with two bytes to a
/// letter, many pairs spell a two-byte UTF-8 letter, with invalid bytes all between them.
fn accidental_letters(run: &[u8]) -> usize {
    let breaks = run.utf8_chunks().filter(|chunk| !chunk.valid().is_empty() && !chunk.invalid().is_empty());
    if breaks.count() < RIDDLED {
        return 0;
    }
    run.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|letter| letter.len_utf8() == 2).count()
}

/// Whether a run of bytes beyond ASCII has a common UTF-8 letter. A code page with two bytes to a letter spells
/// those by accident, but then its other letters leave at least two stray bytes.
fn is_telling(run: &[u8]) -> bool {
    let common =
        |letter| matches!(letter, '\u{A0}'..='\u{17F}' | '\u{2000}'..='\u{27FF}' | '\u{1F000}'..='\u{1FAFF}');
    let stray_bytes: usize = run.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    stray_bytes < 2 && run.utf8_chunks().any(|chunk| chunk.valid().contains(common))
}

/// The length of `bytes` without an unfinished UTF-8 letter at their end.
pub(crate) fn whole_letters(bytes: &[u8]) -> usize {
    let unfinished = |start: &usize| {
        str::from_utf8(&bytes[*start..])
            .is_err_and(|error| error.valid_up_to() == 0 && error.error_len().is_none())
    };
    (bytes.len().saturating_sub(3)..bytes.len()).find(unfinished).unwrap_or(bytes.len())
}

/// The length of an escape sequence of ISO-2022-JP.
pub(crate) const SHIFT: usize = 3;

/// Whether all bytes are ASCII and none is an escape. The exclusive or makes the others the least, so that one pass of
/// vector minima tells.
pub(crate) fn is_plain(bytes: &[u8]) -> bool {
    let (chunks, rest) = bytes.as_chunks::<128>();
    let least = chunks
        .iter()
        .fold([u8::MAX; 128], |least, chunk| std::array::from_fn(|lane| least[lane].min(chunk[lane] ^ 0x9b)));
    least.into_iter().chain(rest.iter().map(|byte| byte ^ 0x9b)).all(|least| least > 0x80)
}

/// Where ASCII text shifts to the kanji of ISO-2022-JP, or may be about to unless it has `ended`. Terminals have the
/// sequences that shift back, so those prove nothing.
pub(crate) fn shift_to_japanese(ascii: &[u8], ended: bool) -> Option<usize> {
    memchr::memchr_iter(0x1b, ascii).find(|&at| match ascii[at + 1..] {
        [b'$', b'B' | b'@', ..] => true,
        [] | [b'$'] => !ended,
        _ => false,
    })
}
