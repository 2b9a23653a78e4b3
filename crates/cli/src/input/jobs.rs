//! Cuts the inputs into units of work for threads: files, batches of lines, and parts of a large file.

use std::{collections::VecDeque, fs, sync::Arc};

use wspan_decode::{Decoder, Pace};

use super::{
    Cutting, Inputs, Part,
    lines::{Batcher, LineIndex},
    source::Source,
    walk::Input,
};
use crate::{
    hints,
    output::{Console, Notice},
};

pub(crate) enum Job {
    /// An input that is one document, yet to be opened.
    File(Input),
    /// Whole lines of a file, from the one with this number.
    Lines(Arc<str>, u64, String),
    Part(Arc<str>, Part, String),
    /// The file whose lines came before was read to its end.
    EndOfLines(Arc<str>),
    Notice(Notice),
}

/// The jobs, in the order of their output.
pub(crate) struct Jobs {
    inputs: &'static Inputs,
    console: &'static Console,
    files: Box<dyn Iterator<Item = Result<Input, Notice>> + Send>,
    in_parts: bool,
    decoder: Option<Decoder>,
    open: Option<(Source, Cutter)>,
    ready: VecDeque<Job>,
}

enum Cutter {
    Lines(Batcher),
    Parts(Window),
}

impl Jobs {
    pub(crate) fn new(inputs: &'static Inputs, threads: usize, console: &'static Console) -> Self {
        Self {
            inputs,
            console,
            files: Box::new(inputs.roots.iter().flat_map(|root| root.walk(inputs.encoding))),
            in_parts: threads > 1 && inputs.cutting.is_some(),
            decoder: None,
            open: None,
            ready: VecDeque::new(),
        }
    }

    /// Opens an input that is to be cut. Any other is a job as it is.
    fn start(&mut self, input: Input) -> Result<(), Notice> {
        let size = || fs::metadata(input.path()?).ok().map(|metadata| metadata.len());
        if self.inputs.by_line
            || self.in_parts && size().and_then(|size| self.inputs.cutting_for(size)).is_some()
        {
            let decoder =
                self.decoder.get_or_insert_with(|| Decoder::new(self.inputs.encoding, Pace::Stored));
            let source = Source::open(input.clone(), decoder, self.console)?;
            let cutter = match source.size.and_then(|size| self.inputs.cutting_for(size)) {
                Some(cutting) => Some(Cutter::Parts(Window::new(cutting))),
                None => self.inputs.by_line.then(|| Cutter::Lines(Batcher::default())),
            };
            self.open = cutter.map(|cutter| (source, cutter));
        }
        if self.open.is_none() {
            self.ready.push_back(Job::File(input));
        }
        Ok(())
    }

    /// Reads once from the open input.
    fn cut(&mut self, mut source: Source, mut cutter: Cutter) -> Result<(), Notice> {
        let decoder = self.decoder.as_mut().expect("an open input has a decoder");
        let name = source.name.clone();
        let Some(text) = source.read(decoder)? else {
            match cutter {
                _ if source.is_skipped() => {}
                Cutter::Lines(batcher) => {
                    let (number, line) = batcher.finish();
                    self.ready.extend([Job::Lines(name.clone(), number, line), Job::EndOfLines(name)]);
                }
                Cutter::Parts(window) => {
                    let (part, text) = window.finish();
                    self.ready.push_back(Job::Part(name, part, text));
                    self.ready.extend(source.warning().map(Job::Notice));
                }
            }
            return Ok(());
        };
        if let Cutter::Lines(_) = cutter {
            self.ready.extend(source.warning().map(Job::Notice));
        }
        for piece in pieces(text, self.inputs.piece) {
            self.ready.extend(match &mut cutter {
                Cutter::Lines(batcher) => {
                    let batch = batcher.push(piece, self.inputs.limits).map_err(|error| {
                        Notice::Error(format!("{name}:{}: {}", batcher.line(), hints::error(&error.into())))
                    })?;
                    batch.map(|(first, text)| Job::Lines(name.clone(), first, text))
                }
                Cutter::Parts(window) => {
                    window.push(piece).map(|(part, text)| Job::Part(name.clone(), part, text))
                }
            });
        }
        self.open = Some((source, cutter));
        Ok(())
    }
}

impl Iterator for Jobs {
    type Item = Job;

    fn next(&mut self) -> Option<Job> {
        while self.ready.is_empty() {
            let step = match self.open.take() {
                Some((source, cutter)) => self.cut(source, cutter),
                None => self.files.next()?.and_then(|input| self.start(input)),
            };
            self.ready.extend(step.err().map(Job::Notice));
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

/// The part of a file that is being filled.
struct Window {
    cutting: Cutting,
    part: Part,
    text: String,
    lines: LineIndex,
}

impl Window {
    fn new(cutting: Cutting) -> Self {
        Self { cutting, part: Part::WHOLE, text: String::new(), lines: LineIndex::default() }
    }

    /// The part that this piece completes.
    fn push(&mut self, piece: &str) -> Option<(Part, String)> {
        let Cutting { reach, stride, count_lines } = self.cutting;
        self.text.push_str(piece);
        if count_lines {
            self.lines.push(piece);
        }
        if self.text.len() < stride + 2 * reach {
            return None;
        }
        // The spare byte tells a CR from a CRLF, for the line on which the next part starts.
        let end = self.text.floor_char_boundary(self.text.len() - reach - 1).max(self.part.own.start);
        let context = self.text.floor_char_boundary(end.saturating_sub(reach));
        let offset = self.part.offset + context;
        self.lines.forget_before(offset);
        let next = Part { offset, line: 1 + self.lines.lines_before(offset), own: end - context..usize::MAX };
        let mut text = String::with_capacity(stride + 2 * reach + piece.len());
        text.push_str(&self.text[context..]);
        self.part.own.end = end;
        Some((std::mem::replace(&mut self.part, next), std::mem::replace(&mut self.text, text)))
    }

    fn finish(self) -> (Part, String) {
        (self.part, self.text)
    }
}
