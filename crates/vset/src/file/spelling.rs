//! How letters, sets of letters and names are spelled within one field.

use std::{iter::Peekable, str::Chars};

use super::lines::quoted;
use crate::Letters;

pub(super) const ANY: &str = "<any>";
const EMPTY_NAME: &str = "\"\"";

fn push_letter(text: &mut String, letter: char) {
    match letter {
        '\n' => text.push_str("\\n"),
        '\r' => text.push_str("\\r"),
        '\t' => text.push_str("\\t"),
        ' ' => text.push_str("\\s"),
        '\\' | '#' | '[' | ']' | '<' | '>' | '^' | '-' | '+' | '*' | '"' => text.extend(['\\', letter]),
        _ if letter.is_ascii_graphic() || letter.is_alphanumeric() => text.push(letter),
        _ => text.extend(letter.escape_unicode()),
    }
}

pub(super) fn spell_name(name: &str) -> String {
    let mut text = String::new();
    name.chars().for_each(|letter| push_letter(&mut text, letter));
    if text.is_empty() { EMPTY_NAME.to_owned() } else { text }
}

/// The set, or its complement if that is shorter. Ranges after the first `most` become an ellipsis.
pub(super) fn spell_letters(letters: &Letters, most: usize) -> String {
    let mut text = String::new();
    let complement;
    let (opening, ranges) = match *letters.ranges() {
        [('\0', char::MAX)] => return ANY.to_owned(),
        [(low, high)] if low == high => {
            push_letter(&mut text, low);
            return text;
        }
        [('\0', _), .., (_, char::MAX)] => {
            complement = letters.complement();
            ("[^", complement.ranges())
        }
        _ => ("[", letters.ranges()),
    };
    text.push_str(opening);
    for &(low, high) in ranges.iter().take(most) {
        push_letter(&mut text, low);
        if low < high {
            text.push('-');
            push_letter(&mut text, high);
        }
    }
    text + if ranges.len() > most { "…]" } else { "]" }
}

/// The next letter, which may be an escape.
fn letter(text: &mut Peekable<Chars>) -> Result<Option<char>, String> {
    if text.next_if_eq(&'\\').is_none() {
        return Ok(text.next());
    }
    Ok(Some(match text.next() {
        Some('n') => '\n',
        Some('r') => '\r',
        Some('t') => '\t',
        Some('s') => ' ',
        Some('u') => {
            let opened = text.next() == Some('{');
            let digits: String = std::iter::from_fn(|| text.next_if(char::is_ascii_hexdigit)).collect();
            let code = u32::from_str_radix(&digits, 16).ok().filter(|_| opened && text.next() == Some('}'));
            code.and_then(char::from_u32).ok_or("expected a Unicode scalar value in hex, as in `\\u{e9}`")?
        }
        Some(other) if other.is_ascii_punctuation() => other,
        Some(other) => return Err(format!("unknown escape {}", quoted(&format!("\\{other}")))),
        None => return Err("nothing follows the backslash; a space is `\\s`, a backslash `\\\\`".to_owned()),
    }))
}

pub(super) fn read_name(field: &str) -> Result<String, String> {
    let mut text = if field == EMPTY_NAME { "" } else { field }.chars().peekable();
    std::iter::from_fn(|| letter(&mut text).transpose()).collect()
}

/// A letter, a set in brackets, or `<any>`.
pub(super) fn read_letters(field: &str) -> Result<Letters, String> {
    if field == ANY {
        return Ok(Letters::any());
    }
    let mut text = field.chars().peekable();
    if text.next_if_eq(&'[').is_none() {
        return letter(&mut text)?.filter(|_| text.next().is_none()).map(Letters::from).ok_or_else(|| {
            format!(
                "{} is no label: expected one letter, a set such as `[a-z]`, `<any>`, `<class:NAME>`, \
                 `<eps>`, `<open:NAME>` or `<close:NAME>`",
                quoted(field)
            )
        });
    }
    let unclosed = "the set lacks its `]`; in a set, a space is `\\s`";
    let negated = text.next_if_eq(&'^').is_some();
    let mut ranges = Vec::new();
    while text.next_if_eq(&']').is_none() {
        let low = letter(&mut text)?.ok_or(unclosed)?;
        let mut ahead = text.clone();
        let high = if ahead.next() == Some('-') && ahead.peek() != Some(&']') {
            text = ahead;
            letter(&mut text)?.ok_or(unclosed)?
        } else {
            low
        };
        if low > high {
            return Err(format!("the range {} ends before it starts", quoted(&format!("{low}-{high}"))));
        }
        ranges.push((low, high));
    }
    if text.next().is_some() {
        return Err("the field goes on after the set's `]`; in a set, a bracket is `\\]`".to_owned());
    }
    let letters = Letters::from_ranges(ranges);
    Ok(if negated { letters.complement() } else { letters })
}
