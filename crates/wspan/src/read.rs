use std::{
    io::{self, ErrorKind, Read},
    iter::FusedIterator,
    sync::Arc,
};

use wspan_semiring::Semiring;
use wspan_syntax::Columns;

use crate::{Error, OwnedRow, Query, Stream};

const PIECE: usize = 1 << 16;

/// The rows of [`Query::extract_from`]. After an error there are no more.
pub struct ReadRows<K, R> {
    columns: Arc<Columns>,
    stream: Stream<K>,
    /// `None` at the end of the document, and after an error.
    reader: Option<R>,
    /// Starts with `cut` bytes that the last read left over.
    buffer: Vec<u8>,
    cut: usize,
    /// The bytes that the stream has been given.
    offset: usize,
}

impl<K: Semiring, R: Read> ReadRows<K, R> {
    pub(crate) fn new(query: &Query<K>, reader: R) -> Self {
        let (columns, stream) = (query.program().columns.clone(), query.stream());
        Self { columns, stream, reader: Some(reader), buffer: vec![0; PIECE], cut: 0, offset: 0 }
    }

    fn next_row(&mut self) -> Result<Option<OwnedRow<K>>, Error> {
        loop {
            if let Some(weight) = self.stream.next_row()? {
                let text = |span| self.stream.text(span).unwrap_or_default();
                return Ok(Some(OwnedRow::new(
                    self.columns.clone(),
                    self.stream.cells().into(),
                    &text,
                    weight,
                )));
            }
            if self.reader.is_none() {
                return Ok(None);
            }
            self.read_piece()?;
        }
    }

    /// Hands the stream the next valid text. Invalid bytes are an error once all before them is handed on.
    fn read_piece(&mut self) -> io::Result<()> {
        let invalid = |offset| {
            io::Error::new(ErrorKind::InvalidData, format!("the document is not UTF-8 at byte {offset}"))
        };
        if str::from_utf8(&self.buffer[..self.cut]).is_err_and(|error| error.error_len().is_some()) {
            return Err(invalid(self.offset));
        }
        let read =
            match self.reader.as_mut().map_or(Ok(0), |reader| reader.read(&mut self.buffer[self.cut..])) {
                Err(error) if error.kind() == ErrorKind::Interrupted => return Ok(()),
                Ok(0) if self.cut > 0 => return Err(invalid(self.offset)),
                read => read?,
            };
        if read == 0 {
            self.reader = None;
            self.stream.finish();
            return Ok(());
        }
        let bytes = &self.buffer[..self.cut + read];
        let valid =
            str::from_utf8(bytes).unwrap_or_else(|_| bytes.utf8_chunks().next().map_or("", |it| it.valid()));
        self.stream.push(valid);
        let rest = valid.len()..bytes.len();
        (self.offset, self.cut) = (self.offset + rest.start, rest.len());
        self.buffer.copy_within(rest, 0);
        Ok(())
    }
}

impl<K: Semiring, R: Read> Iterator for ReadRows<K, R> {
    type Item = Result<OwnedRow<K>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_row().inspect_err(|_| self.reader = None).transpose()
    }
}

impl<K: Semiring, R: Read> FusedIterator for ReadRows<K, R> {}

impl<K, R> std::fmt::Debug for ReadRows<K, R> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ReadRows")
            .field("variables", &self.columns.variables())
            .field("offset", &self.offset)
            .finish_non_exhaustive()
    }
}
