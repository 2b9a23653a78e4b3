//! Feeds the documents of a job to a worker.

use std::sync::Arc;

use wspan_decode::Decoder;
use wspan_dynamic::Candidates;

use super::{
    Inputs, Job, Origin, Part,
    documents::Documents,
    jobs::{Piece, pieces},
    json, lines,
};
use crate::{
    halt::Halt,
    output::{Console, Notice},
    pipeline::{Outlet, Worker},
};

/// The bytes of lines that are worth choosing literals by.
const SAMPLE: usize = 1 << 12;

/// One thread's worker, with the buffers that it reuses from job to job.
pub(crate) struct Reader<W> {
    inputs: &'static Inputs,
    console: &'static Console,
    decoder: Option<Decoder>,
    /// Once there has been a sample: the search for lines that can have a row, if there is one.
    candidates: Option<Option<Candidates>>,
    worker: W,
}

impl<W: Worker> Reader<W> {
    pub(crate) fn new(inputs: &'static Inputs, console: &'static Console, worker: W) -> Self {
        Self { inputs, console, decoder: None, candidates: None, worker }
    }

    pub(crate) fn run(&mut self, job: Job, outlet: &Outlet<'_, W::Parcel>) -> Result<(), Halt> {
        let outcome = match job {
            Job::File(input) => match self.inputs.open(input, &mut self.decoder, self.console) {
                Ok(documents) => self.documents(None, documents, outlet),
                Err(notice) => outlet.notify(notice),
            },
            Job::Rest(begun, documents) => self.documents(Some(begun), *documents, outlet),
            Job::Lines(file, first, text) => self.lines(file, first, &text, outlet),
            Job::Pieces(pieces) => pieces
                .into_iter()
                .try_for_each(|(origin, part, text)| self.document(&origin, part, &text, outlet)),
            Job::EndOfFile(file) => self.worker.end_file(&file, outlet),
            Job::Notice(notice) => outlet.notify(notice),
        };
        // The rows before an error are right.
        self.worker.flush(outlet).and(outcome)
    }

    /// Reads an input to its end. Of its present document, some text may have been read already.
    fn documents(
        &mut self,
        mut begun: Option<Piece>,
        mut documents: Documents,
        outlet: &Outlet<'_, W::Parcel>,
    ) -> Result<(), Halt> {
        let (inputs, worker) = (self.inputs, &mut self.worker);
        // Where several threads would read ahead in parts, the file's end is the one place to warn that is the
        // same for any number of them.
        let warns_last = inputs.sequences
            || documents.source().size.is_some_and(|size| inputs.cutting_for(size).is_some());
        let fail = |worker: &mut W, notice| worker.flush(outlet).and_then(|()| outlet.notify(notice));
        loop {
            let (origin, part, mut text) = match begun.take().map_or_else(
                || documents.next().map(|it| Some((it?, Part::WHOLE, String::new()))),
                |it| Ok(Some(it)),
            ) {
                Ok(Some(piece)) => piece,
                Ok(None) => break,
                Err(notice) => return fail(worker, notice),
            };
            let push = |worker: &mut W, text: &str| {
                pieces(text, inputs.piece)
                    .try_for_each(|piece| worker.push(piece, outlet))
                    .map_err(|halt| halt.at(&origin))
            };
            worker.begin(&origin, part);
            loop {
                match documents.read() {
                    // Most records are one short piece, which is held back so that it can end its document.
                    Ok(Some(piece)) if inputs.sequences && text.len() + piece.len() < SAMPLE => {
                        text.push_str(piece)
                    }
                    Ok(Some(piece)) => {
                        push(worker, &std::mem::take(&mut text)).and_then(|()| push(worker, piece))?;
                        if !warns_last && let Some(warning) = documents.source().warning() {
                            outlet.notify(warning)?;
                        }
                        worker.pause(outlet)?;
                    }
                    Ok(None) => break,
                    Err(notice) => return fail(worker, notice),
                }
            }
            if documents.source().is_skipped() {
                return Ok(());
            }
            worker.end_with(&text, &origin, outlet).map_err(|halt| halt.at(&origin))?;
        }
        worker.flush(outlet)?;
        if !documents.source().is_skipped() {
            worker.end_file(documents.file(), outlet)?;
        }
        std::iter::from_fn(|| documents.source().warning()).try_for_each(|warning| outlet.notify(warning))?;
        self.decoder = documents.into_decoder();
        Ok(())
    }

    fn lines(
        &mut self,
        file: Arc<str>,
        mut number: u64,
        text: &str,
        outlet: &Outlet<'_, W::Parcel>,
    ) -> Result<(), Halt> {
        let (inputs, mut origin, mut at) = (self.inputs, Origin::of_file(file), 0);
        if inputs.skips && text.len() >= SAMPLE.min(inputs.piece) {
            self.candidates.get_or_insert_with(|| inputs.query.candidates(text));
        }
        while at < text.len() {
            if let (Some(Some(candidates)), None) = (&mut self.candidates, &inputs.field) {
                let Some(hit) = candidates.find(text, at) else { break };
                let start = lines::start_of_line(text, at, hit);
                (number, at) = (number + lines::count(&text[at..start]), start);
            }
            let (line, length) = lines::first(&text[at..]);
            (origin.line, number, at) = (Some(number), number + 1, at + length);
            // Each line of JSON is parsed, since one that is malformed is an error.
            match inputs.field.as_ref().map_or(Ok(Some(line.into())), |name| json::field(line, name)) {
                Ok(Some(text))
                    if inputs.field.is_some()
                        && self
                            .candidates
                            .as_mut()
                            .and_then(Option::as_mut)
                            .is_some_and(|it| it.find(&text, 0).is_none()) => {}
                Ok(Some(text)) => self.document(&origin, Part::WHOLE, &text, outlet)?,
                Ok(None) => {}
                Err(cause) => {
                    self.worker.flush(outlet)?;
                    outlet.notify(Notice::Error(format!("{origin}: {cause}")))?;
                }
            }
        }
        Ok(())
    }

    fn document(
        &mut self,
        origin: &Origin,
        part: Part,
        text: &str,
        outlet: &Outlet<'_, W::Parcel>,
    ) -> Result<(), Halt> {
        self.worker.begin(origin, part);
        let (first, last) =
            text.split_at(text.floor_char_boundary(text.len().saturating_sub(self.inputs.piece)));
        pieces(first, self.inputs.piece)
            .try_for_each(|piece| self.worker.push(piece, outlet))
            .and_then(|()| self.worker.end_with(last, origin, outlet))
            .map_err(|halt| halt.at(origin))
    }
}
