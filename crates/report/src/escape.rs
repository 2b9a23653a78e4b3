//! Keeps users' text text, in each format.

use std::io::Write;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// Which bytes may begin a letter that needs care: `special` ones, and control letters.
const fn suspects(special: &[u8]) -> [bool; 256] {
    let (mut table, mut at) = ([false; 256], 0);
    while at < 256 {
        // U+0080 to U+009F, which terminals obey too, begin with C2.
        table[at] = at < 0x20 || at == 0x7F || at == 0xC2;
        at += 1;
    }
    at = 0;
    while at < special.len() {
        table[special[at] as usize] = true;
        at += 1;
    }
    table
}

/// Copies `text`, leaving each letter that begins with a suspect byte to `spell`.
#[inline]
fn copy(mut text: &str, suspects: &[bool; 256], out: &mut Vec<u8>, spell: impl Fn(char, &mut Vec<u8>)) {
    while let Some(at) = text.bytes().position(|byte| suspects[usize::from(byte)]) {
        out.extend_from_slice(&text.as_bytes()[..at]);
        let mut rest = text[at..].chars();
        rest.next().into_iter().for_each(|letter| spell(letter, out));
        text = rest.as_str();
    }
    out.extend_from_slice(text.as_bytes());
}

fn plain(letter: char, out: &mut Vec<u8>) {
    out.extend_from_slice(letter.encode_utf8(&mut [0; 4]).as_bytes());
}

/// JSON's escapes, which serve wherever a letter must not act.
fn backslashed(letter: char, out: &mut Vec<u8>) {
    match letter {
        '\t' => out.extend_from_slice(br"\t"),
        '\n' => out.extend_from_slice(br"\n"),
        '\r' => out.extend_from_slice(br"\r"),
        '\\' | '"' => out.extend_from_slice(&[b'\\', letter as u8]),
        _ if acts(letter) => write!(out, r"\u{:04x}", u32::from(letter)).expect("a vector takes any bytes"),
        _ => plain(letter, out),
    }
}

/// Whether a terminal would obey the letter: a control, or one that reorders or breaks the line.
fn acts(letter: char) -> bool {
    letter.is_control() || matches!(letter, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

#[inline]
pub fn tsv(text: &str, out: &mut Vec<u8>) {
    copy(text, &const { suspects(b"\\") }, out, backslashed);
}

/// The inside of a JSON string.
#[inline]
pub fn json(text: &str, out: &mut Vec<u8>) {
    copy(text, &const { suspects(b"\\\"") }, out, backslashed);
}

/// A cell as RFC 4180 has it. One that a spreadsheet would run gets an apostrophe in front.
#[inline]
pub fn csv(text: &str, terminal: bool, out: &mut Vec<u8>) {
    let formula = match text.trim_start_matches(' ').as_bytes() {
        [b'+' | b'-', rest @ ..] => !rest.iter().all(|byte| byte.is_ascii_digit() || *byte == b'.'),
        [first, ..] => b"=@\t\r\n".contains(first),
        [] => false,
    };
    // Some spreadsheets split at semicolons or tabs, which would start a new cell in the middle of this one.
    let quoted = text.bytes().any(|byte| matches!(byte, b',' | b'"' | b'\n' | b'\r' | b';' | b'\t'));
    out.extend(quoted.then_some(b'"'));
    out.extend(formula.then_some(b'\''));
    copy(text, &const { suspects(b"\"") }, out, |letter, out| match letter {
        '"' => out.extend_from_slice(b"\"\""),
        _ if terminal => backslashed(letter, out),
        _ => plain(letter, out),
    });
    out.extend(quoted.then_some(b'"'));
}

/// Text for an element or a quoted attribute.
pub fn html(text: &str, out: &mut Vec<u8>) {
    copy(text, &const { suspects(b"<>&\"'") }, out, |letter, out| match letter {
        '<' => out.extend_from_slice(b"&lt;"),
        '>' => out.extend_from_slice(b"&gt;"),
        '&' => out.extend_from_slice(b"&amp;"),
        '"' => out.extend_from_slice(b"&quot;"),
        '\'' => out.extend_from_slice(b"&#39;"),
        '\t' | '\n' | '\r' => plain(letter, out),
        _ => backslashed(letter, out),
    });
}

/// A message of one or more lines.
pub fn lines(label: &str, text: &str) -> Vec<u8> {
    let mut out = label.as_bytes().to_vec();
    copy(text.trim_end_matches('\n'), &const { suspects(b"\xE2") }, &mut out, |letter, out| match letter {
        '\t' | '\n' => plain(letter, out),
        _ => backslashed(letter, out),
    });
    out.push(b'\n');
    out
}

/// A table's cell of at most `width` columns. A longer text loses its middle.
pub fn cell(text: &str, width: usize, out: &mut Vec<u8>) {
    let mut spell = |text| copy(text, &const { suspects(b"\xE2") }, out, backslashed);
    let head = fitting(text.chars(), width);
    if head == text.len() && text.width() <= width {
        return spell(text);
    }
    spell(&text[..fitting(text.chars(), width / 2)]);
    spell("…");
    spell(&text[text.len() - fitting(text.chars().rev(), (width - 1) / 2)..]);
}

/// The bytes of the first letters that fit into `width` columns once they are escaped.
fn fitting(letters: impl Iterator<Item = char>, width: usize) -> usize {
    let mut used = 0;
    let fits = |&letter: &char| {
        used += match letter {
            '\t' | '\n' | '\r' => 2,
            _ if acts(letter) => 6,
            _ => letter.width().unwrap_or(0),
        };
        used <= width
    };
    // Letters without width must not make a cell endless.
    letters.take(4 * width).take_while(fits).map(char::len_utf8).sum()
}
