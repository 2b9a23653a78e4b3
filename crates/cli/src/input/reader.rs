//! Feeds the documents of a job to a worker.

use std::sync::Arc;

use wspan_decode::{Decoder, Pace};

use super::{Inputs, Job, Origin, Part, jobs::pieces, json, lines, source::Source, walk::Input};
use crate::{
    halt::Halt,
    output::{Console, Notice},
    pipeline::{Outlet, Worker},
};

/// One thread's worker, with the buffers that it reuses from job to job.
pub(crate) struct Reader<W> {
    inputs: &'static Inputs,
    console: &'static Console,
    decoder: Option<Decoder>,
    worker: W,
}

impl<W: Worker> Reader<W> {
    pub(crate) fn new(inputs: &'static Inputs, console: &'static Console, worker: W) -> Self {
        Self { inputs, console, decoder: None, worker }
    }

    pub(crate) fn run(&mut self, job: Job, outlet: &Outlet<'_, W::Parcel>) -> Result<(), Halt> {
        let outcome = match job {
            Job::File(input) => self.file(input, outlet),
            Job::Lines(file, first, text) => self.lines(file, first, &text, outlet),
            Job::Part(file, part, text) => self.document(&Origin { file, line: None }, part, &text, outlet),
            Job::EndOfLines(file) => self.worker.end_file(&file, outlet),
            Job::Notice(notice) => outlet.notify(notice),
        };
        // The rows before an error are right.
        self.worker.flush(outlet).and(outcome)
    }

    fn file(&mut self, input: Input, outlet: &Outlet<'_, W::Parcel>) -> Result<(), Halt> {
        let Self { inputs, console, decoder, worker } = self;
        let decoder = decoder.get_or_insert_with(|| Decoder::new(inputs.encoding, Pace::Stored));
        let mut source = match Source::open(input, decoder, console) {
            Ok(source) => source,
            Err(notice) => return outlet.notify(notice),
        };
        let origin = Origin { file: source.name.clone(), line: None };
        // Where several threads would read ahead in parts, the file's end is the one place to warn that is the
        // same for any number of them.
        let warns_last = source.size.and_then(|size| inputs.cutting_for(size)).is_some();
        worker.begin(&origin, Part::WHOLE);
        loop {
            let text = match source.read(decoder) {
                Ok(Some(text)) => text,
                Ok(None) if source.is_skipped() => return Ok(()),
                Ok(None) => break,
                Err(notice) => return outlet.notify(notice),
            };
            if !warns_last && let Some(warning) = source.warning() {
                outlet.notify(warning)?;
            }
            for piece in pieces(text, inputs.piece) {
                worker.push(piece, outlet).map_err(|halt| halt.at(&origin))?;
            }
            worker.pause(outlet)?;
        }
        worker.end(&origin, outlet).map_err(|halt| halt.at(&origin))?;
        worker.flush(outlet)?;
        worker.end_file(&origin.file, outlet)?;
        source.warning().map_or(Ok(()), |warning| outlet.notify(warning))
    }

    fn lines(
        &mut self,
        file: Arc<str>,
        first: u64,
        text: &str,
        outlet: &Outlet<'_, W::Parcel>,
    ) -> Result<(), Halt> {
        let mut origin = Origin { file, line: None };
        for (number, line) in (first..).zip(lines::split(text)) {
            origin.line = Some(number);
            let Some(name) = &self.inputs.field else {
                self.document(&origin, Part::WHOLE, line, outlet)?;
                continue;
            };
            match json::field(line, name) {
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
