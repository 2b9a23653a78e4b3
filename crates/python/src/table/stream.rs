//! The Arrow C stream interface, in both directions, through the capsules of `__arrow_c_stream__`.

use std::ffi::CStr;

use arrow_array::{
    RecordBatch, RecordBatchIterator,
    ffi_stream::{ArrayStreamReader, FFI_ArrowArrayStream},
};
use arrow_schema::{ArrowError, SchemaRef};
use pyo3::{prelude::*, types::PyCapsule};

use crate::error::Error;

const CAPSULE: &CStr = c"arrow_array_stream";

pub(super) fn import(table: &Bound<'_, PyAny>) -> PyResult<ArrayStreamReader> {
    let capsule = table.call_method0("__arrow_c_stream__")?.cast_into::<PyCapsule>()?;
    let pointer = capsule.pointer_checked(Some(CAPSULE))?.cast::<FFI_ArrowArrayStream>();
    #[expect(unsafe_code, reason = "the interface hands over a raw pointer")]
    // SAFETY: the Arrow PyCapsule interface promises that a capsule with this name points to a valid, aligned
    // ArrowArrayStream. The capsule is alive, and no Python code has run since its pointer was read.
    // `from_raw` moves the stream out and marks the original as released, so it is released only once.
    let stream = unsafe { FFI_ArrowArrayStream::from_raw(pointer.as_ptr()) };
    ArrayStreamReader::try_new(stream).map_err(unreadable)
}

pub(super) fn unreadable(cause: ArrowError) -> PyErr {
    Error::new_err(format!("cannot read the table: {cause}"))
}

/// The result of a query on a table, for any Arrow library to take over without a copy.
#[pyclass(module = "wspan._native", frozen)]
pub(crate) struct Batches {
    schema: SchemaRef,
    batches: Vec<RecordBatch>,
}

impl Batches {
    pub(super) fn new(schema: SchemaRef, batches: Vec<RecordBatch>) -> Self {
        Self { schema, batches }
    }
}

#[pymethods]
impl Batches {
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        // The interface lets a producer ignore the request.
        drop(requested_schema);
        let reader = RecordBatchIterator::new(self.batches.clone().into_iter().map(Ok), self.schema.clone());
        PyCapsule::new_with_value(py, FFI_ArrowArrayStream::new(Box::new(reader)), CAPSULE)
    }
}
