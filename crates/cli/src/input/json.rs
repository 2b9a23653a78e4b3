//! One field of a JSON line, without building the others.

use std::{borrow::Cow, collections::BTreeMap, fmt};

use serde_core::{
    Deserialize, Deserializer,
    de::{self, DeserializeSeed, IgnoredAny, MapAccess, Visitor},
};
use serde_json::value::RawValue;

/// The field's text. In its name, a dot may lead into an object. A blank line, a `null` and a `NaN` have none.
pub(super) fn field<'a>(line: &'a str, name: &str) -> Result<Option<Cow<'a, str>>, String> {
    // Files that were concatenated keep their byte-order marks.
    let line = line.trim_start_matches('\u{FEFF}');
    if line.trim().is_empty() {
        return Ok(None);
    }
    pick(line, name).or_else(|cause| match standardised(line) {
        standard if standard == line => Err(cause),
        standard => Ok(pick(&standard, name)?.map(|text| text.into_owned().into())),
    })
}

fn pick<'a>(line: &'a str, name: &str) -> Result<Option<Cow<'a, str>>, String> {
    let mut parser = serde_json::Deserializer::from_str(line);
    match parser.deserialize_map(Pick(name)).and_then(|found| parser.end().map(|()| found)) {
        Ok(Some(value)) => Ok(value.map(|text| text.0)),
        Ok(None) => {
            let object: BTreeMap<String, IgnoredAny> = serde_json::from_str(line).unwrap_or_default();
            let names: Vec<&str> = object.keys().map(String::as_str).take(20).collect();
            Err(format!("there is no field `{name}`; the fields are ({})", names.join(", ")))
        }
        Err(error) => {
            let cause = error.to_string().replace(" at line 1 column", " at column");
            Err(format!("not a JSON object with a string in `{name}`: {cause}"))
        }
    }
}

/// Python's words for numbers that JSON lacks. NaN is how data frames mark a missing value. The spaces keep
/// a number apart from any digits beside it.
const NON_FINITE: [(&str, &str); 3] = [("NaN", "null"), ("Infinity", " 1e999  "), ("-Infinity", " -1e999  ")];

/// The line with standard JSON for [`NON_FINITE`] numbers, and U+FFFD for each half of a surrogate pair that
/// stands alone.
fn standardised(line: &str) -> String {
    let unit = |text: &str| {
        let digits = text.strip_prefix("\\u")?.get(..4).filter(|digits| !digits.starts_with('+'))?;
        u16::from_str_radix(digits, 16).ok()
    };
    let (mut standard, mut rest, mut in_string) = (String::with_capacity(line.len()), line, false);
    while let Some(letter) = rest.chars().next() {
        let (length, replacement) = match letter {
            '\\' => match unit(rest) {
                Some(0xD800..=0xDBFF) if matches!(unit(&rest[6..]), Some(0xDC00..=0xDFFF)) => (12, None),
                Some(0xD800..=0xDFFF) => (6, Some("\\uFFFD")),
                _ => (rest.ceil_char_boundary(2), None),
            },
            'N' | 'I' | '-' if !in_string => (NON_FINITE.iter().find(|(word, _)| rest.starts_with(word)))
                .map_or((1, None), |&(word, number)| (word.len(), Some(number))),
            _ => (letter.len_utf8(), None),
        };
        in_string ^= letter == '"';
        standard.push_str(replacement.unwrap_or(&rest[..length]));
        rest = &rest[length..];
    }
    standard
}

/// A string, borrowed from the line unless it has escapes.
struct Text<'a>(Cow<'a, str>);

impl<'a> Deserialize<'a> for Text<'a> {
    fn deserialize<D: Deserializer<'a>>(value: D) -> Result<Self, D::Error> {
        value.deserialize_str(AnyString)
    }
}

struct AnyString;

impl<'a> Visitor<'a> for AnyString {
    type Value = Text<'a>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string")
    }

    fn visit_borrowed_str<E>(self, text: &'a str) -> Result<Text<'a>, E> {
        Ok(Text(text.into()))
    }

    fn visit_str<E>(self, text: &str) -> Result<Text<'a>, E> {
        Ok(Text(text.to_owned().into()))
    }
}

struct Pick<'n>(&'n str);

/// Looks for the rest of a path in a value, which need not be an object.
impl<'a> DeserializeSeed<'a> for Pick<'_> {
    type Value = Option<Option<Text<'a>>>;

    fn deserialize<D: Deserializer<'a>>(self, value: D) -> Result<Self::Value, D::Error> {
        match <&RawValue>::deserialize(value)?.get() {
            "null" => Ok(Some(None)),
            object if object.starts_with('{') => {
                serde_json::Deserializer::from_str(object).deserialize_map(self).map_err(de::Error::custom)
            }
            _ => Ok(None),
        }
    }
}

impl<'a> Visitor<'a> for Pick<'_> {
    type Value = Option<Option<Text<'a>>>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(self, mut object: M) -> Result<Self::Value, M::Error> {
        let (mut found, mut exact) = (None, false);
        while let Some(Text(key)) = object.next_key()? {
            match self.0.strip_prefix(&*key) {
                Some("") => (found, exact) = (Some(object.next_value()?), true),
                // A key that has the dot in it goes before a path.
                Some(rest) if rest.starts_with('.') && !exact => {
                    found = object.next_value_seed(Pick(&rest[1..]))?.or(found)
                }
                _ => _ = object.next_value::<IgnoredAny>()?,
            }
        }
        Ok(found)
    }
}
