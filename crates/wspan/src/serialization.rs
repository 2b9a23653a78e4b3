//! Rows as `serde` sees them: `{"weight": 0.9, "spans": {"who": {"start": 0, "end": 6, "text": "Carter"}}}`.

use serde_core::ser::{Serialize, SerializeStruct, Serializer};

use crate::{OwnedRow, Row, Span};

impl<K: Serialize> Serialize for Row<'_, '_, K> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        row(self.weight(), self.iter().collect(), serializer)
    }
}

impl<K: Serialize> Serialize for OwnedRow<K> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        row(self.weight(), self.iter().collect(), serializer)
    }
}

fn row<S: Serializer>(
    weight: &impl Serialize,
    spans: Vec<(&str, Span, &str)>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let mut row = serializer.serialize_struct("Row", 2)?;
    row.serialize_field("weight", weight)?;
    row.serialize_field("spans", &Spans(spans))?;
    row.end()
}

struct Spans<'a>(Vec<(&'a str, Span, &'a str)>);

impl Serialize for Spans<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|&(name, span, text)| (name, Field(span, text))))
    }
}

struct Field<'a>(Span, &'a str);

impl Serialize for Field<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut field = serializer.serialize_struct("Span", 3)?;
        field.serialize_field("start", &self.0.start())?;
        field.serialize_field("end", &self.0.end())?;
        field.serialize_field("text", self.1)?;
        field.end()
    }
}
