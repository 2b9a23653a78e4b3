//! Rows as `serde` sees them: `{"weight": 0.9, "spans": {"who": {"start": 0, "end": 6, "text": "Carter"}}}`.
//! A query with labels adds `"labels": {"kind": "person"}`, and what is absent is `null`.

use serde_core::ser::{Serialize, SerializeStruct, Serializer};

use crate::{OwnedRow, Row, Span, row::Fields};

impl<K: Serialize> Serialize for Row<'_, '_, K> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        row(self.weight(), self.fields(), serializer)
    }
}

impl<K: Serialize> Serialize for OwnedRow<K> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        row(self.weight(), self.fields(), serializer)
    }
}

fn row<S: Serializer>(weight: &impl Serialize, fields: Fields, serializer: S) -> Result<S::Ok, S::Error> {
    let (spans, labels) = (
        fields.spans().map(|(name, span)| (name, span.map(|(span, text)| Field(span, text)))).collect(),
        Map(fields.labels().collect()),
    );
    let mut row = serializer.serialize_struct("Row", 2 + usize::from(!labels.0.is_empty()))?;
    row.serialize_field("weight", weight)?;
    row.serialize_field("spans", &Map(spans))?;
    if !labels.0.is_empty() {
        row.serialize_field("labels", &labels)?;
    }
    row.end()
}

struct Map<'a, T>(Vec<(&'a str, Option<T>)>);

impl<T: Serialize> Serialize for Map<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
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
