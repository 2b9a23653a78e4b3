//! Writes rows as Arrow batches, whose schema depends on the query alone.

use std::{borrow::Cow, sync::Arc};

use arrow_array::{
    Array, ArrayRef, RecordBatch,
    builder::{ArrayBuilder, BooleanBuilder, Float64Builder, Int64Builder, LargeStringBuilder},
};
use arrow_schema::{DataType, Field, Schema, SchemaRef};
use wspan_dynamic::{Columns, Error, Limits, Query, Span, WeightKind, memory::Held};

use crate::weight;

/// A batch ends at these sizes, so that Spark can take its strings with 32-bit offsets.
const BATCH_ROWS: usize = 1 << 16;
const BATCH_BYTES: usize = 1 << 26;

/// The column `weight`, which is null where its type cannot hold the weight.
enum Weights {
    Boolean(BooleanBuilder),
    Integer(Int64Builder),
    Double(Float64Builder),
    Text(LargeStringBuilder),
}

impl Weights {
    fn new(kind: WeightKind) -> (Self, DataType) {
        match kind {
            WeightKind::Boolean => (Self::Boolean(BooleanBuilder::new()), DataType::Boolean),
            WeightKind::Integer => (Self::Integer(Int64Builder::new()), DataType::Int64),
            WeightKind::Float | WeightKind::Fraction => {
                (Self::Double(Float64Builder::new()), DataType::Float64)
            }
            _ => (Self::Text(LargeStringBuilder::new()), DataType::LargeUtf8),
        }
    }

    fn push(&mut self, weight: &str) {
        match self {
            Self::Boolean(column) => column.append_value(weight == "true"),
            Self::Integer(column) => column.append_option(weight.parse().ok()),
            Self::Double(column) => column.append_option(weight::to_double(weight)),
            Self::Text(column) => column.append_value(weight),
        }
    }

    fn builder(&mut self) -> &mut dyn ArrayBuilder {
        match self {
            Self::Boolean(column) => column,
            Self::Integer(column) => column,
            Self::Double(column) => column,
            Self::Text(column) => column,
        }
    }
}

/// Batches, which count against the limit on memory until Python has them.
pub(super) struct Finished {
    pub(super) batches: Vec<RecordBatch>,
    _held: Held,
}

pub(super) struct Output {
    schema: SchemaRef,
    batches: Vec<RecordBatch>,
    rows: Int64Builder,
    spans: Vec<(Int64Builder, Int64Builder, LargeStringBuilder)>,
    labels: Vec<LargeStringBuilder>,
    columns: Arc<Columns>,
    weights: Weights,
    printed: LargeStringBuilder,
    /// The bytes of the strings in the builders.
    bytes: usize,
    /// The memory of the batches that have ended.
    ended: usize,
    held: Held,
    limits: Limits,
}

impl Output {
    pub(super) fn new(query: &Query) -> pyo3::PyResult<Self> {
        let (weights, weight_type) = Weights::new(query.weight_kind());
        // Only the columns of variables have these suffixes, so no variable's name can cause a clash.
        let parts = [("start", DataType::Int64), ("end", DataType::Int64), ("text", DataType::LargeUtf8)];
        let mut fields = vec![Field::new("row", DataType::Int64, false)];
        for variable in query.variables() {
            fields.extend(
                parts.clone().map(|(part, kind)| {
                    Field::new(format!("{variable}_{part}"), kind, query.may_lack_spans())
                }),
            );
        }
        fields.extend(query.labels().iter().map(|label| Field::new(label, DataType::LargeUtf8, true)));
        fields.extend([
            Field::new("weight", weight_type, true),
            Field::new("weight_str", DataType::LargeUtf8, false),
        ]);
        if let Some(label) = query
            .labels()
            .iter()
            .find(|&label| fields.iter().filter(|field| field.name() == label).count() > 1)
        {
            return Err(crate::error::Error::new_err(format!(
                "the table would have two columns `{label}`; rename that label"
            )));
        }
        Ok(Self {
            schema: Arc::new(Schema::new(fields)),
            batches: Vec::new(),
            rows: Int64Builder::new(),
            spans: query.variables().iter().map(|_| Default::default()).collect(),
            weights,
            printed: LargeStringBuilder::new(),
            bytes: 0,
            ended: 0,
            held: Held::default(),
            limits: query.limits().clone(),
            labels: query.labels().iter().map(|_| Default::default()).collect(),
            columns: query.columns().clone(),
        })
    }

    pub(super) fn schema(&self) -> SchemaRef {
        self.schema.clone()
    }

    /// Adds a row, given the indices and the text of each span.
    pub(super) fn push<'a>(
        &mut self,
        row: usize,
        weight: &str,
        cells: &[Span],
        spans: impl Iterator<Item = Option<(usize, usize, Cow<'a, str>)>>,
    ) -> Result<(), Error> {
        self.rows.append_value(row as i64);
        let fixed = self.rows.len() * size_of::<i64>() * self.schema.fields().len();
        for ((starts, ends, texts), span) in self.spans.iter_mut().zip(spans) {
            self.bytes += span.as_ref().map_or(0, |span| span.2.len());
            // A builder that doubles holds its old buffer and the new one.
            self.held.set(self.ended + 3 * (self.bytes + fixed), &self.limits)?;
            starts.append_option(span.as_ref().map(|span| span.0 as i64));
            ends.append_option(span.as_ref().map(|span| span.1 as i64));
            texts.append_option(span.map(|span| span.2));
        }
        for (column, value) in self.labels.iter_mut().zip(self.columns.values_in(cells)) {
            self.bytes += value.map_or(0, str::len);
            column.append_option(value);
        }
        self.weights.push(weight);
        self.printed.append_value(weight);
        self.bytes += weight.len();
        if self.rows.len() == BATCH_ROWS || self.bytes >= BATCH_BYTES {
            self.end_batch();
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Finished {
        if !self.rows.is_empty() {
            self.end_batch();
        }
        // Only the new `Held` books no more than is left. If even that is too much, the next part's first row says so.
        let mut held = Held::default();
        drop(self.held);
        held.set(self.ended, &self.limits).ok();
        Finished { batches: self.batches, _held: held }
    }

    fn end_batch(&mut self) {
        let mut builders: Vec<&mut dyn ArrayBuilder> = vec![&mut self.rows];
        for (starts, ends, texts) in &mut self.spans {
            builders.extend([starts as &mut dyn ArrayBuilder, ends, texts]);
        }
        builders.extend(self.labels.iter_mut().map(|column| column as &mut dyn ArrayBuilder));
        builders.extend([self.weights.builder(), &mut self.printed]);
        let mut columns: Vec<ArrayRef> = builders.into_iter().map(|builder| builder.finish()).collect();
        columns.iter_mut().for_each(Array::shrink_to_fit);
        let batch = RecordBatch::try_new(self.schema(), columns).expect("each row fills each column");
        self.ended += batch.get_array_memory_size();
        self.batches.push(batch);
        self.bytes = 0;
    }
}
