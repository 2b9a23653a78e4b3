//! Cuts the inputs into units of work for threads: files, batches of lines or records, and parts of a large document.

use std::{collections::VecDeque, fs, mem, sync::Arc};

use wspan_decode::{Decoder, Pace};

use super::{
    Inputs, Origin, Part, documents::Documents, lines::Batcher, parts::Window, source::Source, walk::Input,
};
use crate::{
    hints,
    output::{Console, Notice},
};

/// A document, or a part of one, with its text.
pub(crate) type Piece = (Origin, Part, String);

pub(crate) enum Job {
    /// An input that is yet to be opened.
    File(Input),
    /// Whole lines of a file, from the one with this number.
    Lines(Arc<str>, u64, String),
    Pieces(Vec<Piece>),
    /// The start of a document that cannot be cut, and the input in which that goes on.
    Rest(Piece, Box<Documents>),
    /// The file whose lines or pieces came before was read to its end.
    EndOfFile(Arc<str>),
    Notice(Notice),
}

/// The jobs, in the order of their output.
pub(crate) struct Jobs {
    inputs: &'static Inputs,
    console: &'static Console,
    files: Box<dyn Iterator<Item = Result<Input, Notice>> + Send>,
    shared: bool,
    decoder: Option<Decoder>,
    open: Option<(Documents, Cutter)>,
    /// Pieces that are too small for a job of their own, and about their bytes.
    small: (Vec<Piece>, usize),
    ready: VecDeque<Job>,
}

enum Cutter {
    Lines(Batcher),
    /// The document that is being read, if one is.
    Parts(Option<(Origin, Window)>),
}

impl Inputs {
    /// It takes the decoder, if there is one.
    pub(super) fn open(
        &self,
        input: Input,
        decoder: &mut Option<Decoder>,
        console: &'static Console,
    ) -> Result<Documents, Notice> {
        let mut decoder = decoder.take().unwrap_or_else(|| Decoder::new(self.encoding, Pace::Stored));
        Ok(Documents::new(
            Source::open(input, &mut decoder, (console, self.sequences))?,
            decoder,
            self.sequences,
        ))
    }
}

impl Jobs {
    pub(crate) fn new(inputs: &'static Inputs, threads: usize, console: &'static Console) -> Self {
        let (files, (decoder, open, small, ready)) =
            (Box::new(inputs.roots.iter().flat_map(|root| root.walk(inputs.encoding))), Default::default());
        Self { inputs, console, files, shared: threads > 1, decoder, open, small, ready }
    }

    /// Opens an input that is to be cut. Any other is a job as it is.
    fn start(&mut self, input: Input) -> Result<(), Notice> {
        let (inputs, size) =
            (self.inputs, || fs::metadata(input.path()?).ok().map(|metadata| metadata.len()));
        if inputs.by_line
            || self.shared
                && (inputs.sequences
                    || inputs.cutting.is_some()
                        && size().is_some_and(|size| inputs.cutting_for(size).is_some()))
        {
            let cutter = if inputs.by_line { Cutter::Lines(Batcher::default()) } else { Cutter::Parts(None) };
            self.open = Some((inputs.open(input, &mut self.decoder, self.console)?, cutter));
        } else {
            self.ready.push_back(Job::File(input));
        }
        Ok(())
    }

    fn close(&mut self, mut documents: Documents) {
        self.send_small();
        if !documents.source().is_skipped() {
            self.ready.push_back(Job::EndOfFile(documents.file().clone()));
            self.ready.extend(std::iter::from_fn(|| documents.source().warning()).map(Job::Notice));
        }
        self.decoder = documents.into_decoder();
    }

    fn send_small(&mut self) {
        self.ready
            .extend(Some(mem::take(&mut self.small).0).filter(|small| !small.is_empty()).map(Job::Pieces));
    }

    /// Reads once from the open input.
    fn cut_lines(&mut self, mut documents: Documents, mut batcher: Batcher) -> Result<(), Notice> {
        let (name, mut batches) = (documents.file().clone(), Vec::new());
        let Some(text) = documents.read()? else {
            let (number, line) = batcher.finish();
            self.ready.push_back(Job::Lines(name, number, line));
            self.close(documents);
            return Ok(());
        };
        let outcome = pieces(text, self.inputs.piece).try_for_each(|piece| {
            batcher.push(piece, self.inputs.query.limits()).map(|batch| batches.extend(batch))
        });
        self.ready.extend(documents.source().warning().map(Job::Notice));
        self.ready.extend(batches.into_iter().map(|(first, text)| Job::Lines(name.clone(), first, text)));
        outcome.map_err(|error| {
            Notice::Error(format!("{name}:{}: {}", batcher.line(), hints::error(&error.into())))
        })?;
        self.open = Some((documents, Cutter::Lines(batcher)));
        Ok(())
    }

    fn cut_parts(&mut self, mut documents: Documents, open: Option<(Origin, Window)>) -> Result<(), Notice> {
        let inputs = self.inputs;
        let (origin, mut window) = match open {
            Some(open) => open,
            None => match documents.next()? {
                Some(origin) => (origin, Window::new(inputs)),
                None => {
                    self.close(documents);
                    return Ok(());
                }
            },
        };
        let read = documents.read();
        let Ok(Some(text)) = read else {
            let ((part, text), failure) = (window.finish(), read.err());
            if failure.is_none() && !documents.source().is_skipped() {
                self.small.1 += text.len() + size_of::<Piece>();
                self.small.0.push((origin, part, text));
            }
            if self.small.1 >= inputs.piece {
                self.send_small();
            }
            self.open = failure.is_none().then_some((documents, Cutter::Parts(None)));
            return failure.map_or(Ok(()), Err);
        };
        let parts: Vec<_> =
            pieces(text, inputs.piece).filter_map(|piece| window.push(piece, inputs)).collect();
        if !parts.is_empty() || window.is_stuck(inputs) {
            self.send_small();
        }
        self.ready
            .extend(parts.into_iter().map(|(part, text)| Job::Pieces(vec![(origin.clone(), part, text)])));
        if window.is_stuck(inputs) {
            let (part, text) = window.finish();
            self.ready.push_back(Job::Rest((origin, part, text), Box::new(documents)));
        } else {
            self.open = Some((documents, Cutter::Parts(Some((origin, window)))));
        }
        Ok(())
    }
}

impl Iterator for Jobs {
    type Item = Job;

    fn next(&mut self) -> Option<Job> {
        while self.ready.is_empty() {
            let step = match self.open.take() {
                Some((documents, Cutter::Lines(batcher))) => self.cut_lines(documents, batcher),
                Some((documents, Cutter::Parts(open))) => self.cut_parts(documents, open),
                None => self.files.next()?.and_then(|input| self.start(input)),
            };
            if let Err(notice) = step {
                self.send_small();
                self.ready.push_back(Job::Notice(notice));
            }
        }
        self.ready.pop_front()
    }
}

/// The text in pieces of about `size` bytes.
pub(super) fn pieces(mut text: &str, size: usize) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let piece;
        (piece, text) = text.split_at(text.ceil_char_boundary(size));
        (!piece.is_empty()).then_some(piece)
    })
}
