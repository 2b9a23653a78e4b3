//! An open input as its documents, each in pieces: the whole of it, or each record of a FASTA or FASTQ file.

use std::{io, sync::Arc};

use wspan_decode::Decoder;
use wspan_sequence::records::{Broken, Records, Text};

use super::{Origin, source::Source};
use crate::output::Notice;

pub(crate) struct Documents {
    file: Arc<str>,
    kind: Kind,
}

#[expect(clippy::large_enum_variant, reason = "the large variant is the usual one")]
enum Kind {
    /// The text, and whether its document has been begun.
    Whole(Decoded, bool),
    Records(Box<Records<Decoded>>),
}

struct Decoded(Source, Decoder);

impl Text for Decoded {
    fn read(&mut self) -> io::Result<Option<&str>> {
        self.0.read(&mut self.1)
    }
}

impl Documents {
    pub(super) fn new(source: Source, decoder: Decoder, sequences: bool) -> Self {
        let (file, text) = (source.name.clone(), Decoded(source, decoder));
        Self {
            file,
            kind: if sequences {
                Kind::Records(Box::new(Records::new(text)))
            } else {
                Kind::Whole(text, false)
            },
        }
    }

    pub(super) fn file(&self) -> &Arc<str> {
        &self.file
    }

    pub(super) fn source(&mut self) -> &mut Source {
        match &mut self.kind {
            Kind::Whole(text, _) => &mut text.0,
            Kind::Records(records) => &mut records.text().0,
        }
    }

    /// The decoder, whose buffers can serve the next file.
    pub(super) fn into_decoder(self) -> Option<Decoder> {
        if let Kind::Whole(text, _) = self.kind { Some(text.1) } else { None }
    }

    /// Moves to the next document, once all of the last has been read.
    pub(super) fn next(&mut self) -> Result<Option<Origin>, Notice> {
        let origin = Origin::of_file(self.file.clone());
        Ok(match &mut self.kind {
            Kind::Whole(_, begun) => (!std::mem::replace(begun, true)).then_some(origin),
            Kind::Records(records) => records
                .next_record()
                .map_err(|it| broken(&self.file, it))?
                .map(|name| Origin { record: Some(name.into()), ..origin }),
        })
    }

    /// The next piece of the document, or `None` at its end.
    pub(super) fn read(&mut self) -> Result<Option<&str>, Notice> {
        match &mut self.kind {
            Kind::Whole(text, _) => {
                text.read().map_err(|error| Notice::Error(format!("{}: {error}", self.file)))
            }
            Kind::Records(records) => records.read().map_err(|it| broken(&self.file, it)),
        }
    }
}

fn broken(file: &str, Broken { line, message }: Broken) -> Notice {
    Notice::Error(format!("{file}:{line}: {message}"))
}
