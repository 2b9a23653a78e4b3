//! One field of a JSON line, without building the others.

use std::{borrow::Cow, fmt};

use serde::{
    Deserialize, Deserializer,
    de::{IgnoredAny, MapAccess, Visitor},
};

/// The field's text. A blank line and a `null` have none.
pub(super) fn field<'a>(line: &'a str, name: &str) -> Result<Option<Cow<'a, str>>, String> {
    // Files that were concatenated keep their byte-order marks.
    let line = line.trim_start_matches('\u{FEFF}');
    if line.trim().is_empty() {
        return Ok(None);
    }
    let mut parser = serde_json::Deserializer::from_str(line);
    match parser.deserialize_map(Pick(name)).and_then(|found| parser.end().map(|()| found)) {
        Ok(Some(value)) => Ok(value.map(|text| text.0)),
        Ok(None) => {
            let object: serde_json::Map<_, _> = serde_json::from_str(line).unwrap_or_default();
            let names: Vec<&str> = object.keys().map(String::as_str).take(20).collect();
            Err(format!("there is no field `{name}`; the fields are ({})", names.join(", ")))
        }
        Err(error) => {
            let cause = error.to_string().replace(" at line 1 column", " at column");
            Err(format!("not a JSON object with a string in `{name}`: {cause}"))
        }
    }
}

#[derive(Deserialize)]
#[serde(transparent)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

struct Pick<'n>(&'n str);

impl<'a> Visitor<'a> for Pick<'_> {
    type Value = Option<Option<Text<'a>>>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(self, mut object: M) -> Result<Self::Value, M::Error> {
        let mut found = None;
        while let Some(Text(key)) = object.next_key()? {
            if key == self.0 {
                found = Some(object.next_value()?);
            } else {
                object.next_value::<IgnoredAny>()?;
            }
        }
        Ok(found)
    }
}
