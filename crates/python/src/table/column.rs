//! A column of texts, in any of Arrow's layouts.

use arrow_array::{Array, ArrayRef, BinaryArray, BinaryViewArray, LargeBinaryArray, cast::AsArray};
use arrow_schema::DataType;
use pyo3::{PyResult, exceptions::PyTypeError};

/// Strings are held as bytes, because nothing has checked that a foreign array is UTF-8.
pub(super) enum Column {
    Null(usize),
    Small(BinaryArray),
    Large(LargeBinaryArray),
    View(BinaryViewArray),
    Dictionary { array: ArrayRef, keys: Vec<usize>, entries: Box<Column> },
}

impl Column {
    pub(super) fn new(array: &ArrayRef, name: &str) -> PyResult<Self> {
        Ok(match array.data_type() {
            DataType::Utf8 => Self::Small(array.as_string::<i32>().clone().into()),
            DataType::LargeUtf8 => Self::Large(array.as_string::<i64>().clone().into()),
            DataType::Utf8View => Self::View(array.as_string_view().clone().to_binary_view()),
            // Readers guess a type for a column without values: pandas takes it for floats.
            _ if array.logical_null_count() == array.len() => Self::Null(array.len()),
            DataType::Dictionary(..) => {
                let dictionary = array.as_any_dictionary();
                let entries = Box::new(Self::new(dictionary.values(), name)?);
                Self::Dictionary { array: array.clone(), keys: dictionary.normalized_keys(), entries }
            }
            other => {
                return Err(PyTypeError::new_err(format!("the column `{name}` holds {other}, not strings")));
            }
        })
    }

    fn len(&self) -> usize {
        match self {
            Self::Null(length) => *length,
            Self::Small(array) => array.len(),
            Self::Large(array) => array.len(),
            Self::View(array) => array.len(),
            Self::Dictionary { keys, .. } => keys.len(),
        }
    }

    fn value(&self, row: usize) -> Option<&[u8]> {
        match self {
            Self::Null(_) => None,
            Self::Small(array) => array.is_valid(row).then(|| array.value(row)),
            Self::Large(array) => array.is_valid(row).then(|| array.value(row)),
            Self::View(array) => array.is_valid(row).then(|| array.value(row)),
            Self::Dictionary { array, keys, entries } => {
                entries.value(keys[row]).filter(|_| array.is_valid(row))
            }
        }
    }

    /// It without the texts of the table's rows that are null as a whole.
    pub(super) fn within(self, table: &ArrayRef) -> Self {
        if table.null_count() == 0 {
            self
        } else {
            Self::Dictionary {
                array: table.clone(),
                keys: (0..table.len()).collect(),
                entries: Box::new(self),
            }
        }
    }

    pub(super) fn values(&self) -> impl Iterator<Item = Option<&[u8]>> {
        (0..self.len()).map(|row| self.value(row))
    }

    /// About the memory that it takes to work on the column.
    pub(super) fn bytes(&self) -> usize {
        self.values().map(|value| size_of::<super::Source>() + value.map_or(0, <[u8]>::len)).sum()
    }
}
