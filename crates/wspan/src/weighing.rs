//! The weight of the rows that have some given spans and labels.

use std::sync::Arc;

use wspan_algebra::fields;
use wspan_semiring::{Semiring, boxed::Boxed};
use wspan_trellis::{Scanner, Tuning};
use wspan_vset::{Extended, Span, VarId};

use crate::{
    Error, Query,
    program::{Plan, Program},
};

impl<K: Semiring> Query<K> {
    /// The ⊕ of the rows that have these spans, in one pass: with all variables that tests one answer, with
    /// some it is a marginal, and with none the total. [`Span::ABSENT`] asks for the rows that lack a variable or a label.
    ///
    /// # Errors
    ///
    /// If a variable is unknown or named twice, a span is not one of the document, or the work is past a limit.
    pub fn weigh(&self, document: &str, spans: &[(&str, Span)]) -> Result<K, Error> {
        self.weigh_with_labels(document, spans, &[])
    }

    /// Like [`weigh`](Self::weigh), for the rows that also have these values of labels.
    ///
    /// # Errors
    ///
    /// As for `weigh`, and if a label is unknown or named twice.
    pub fn weigh_with_labels(
        &self,
        document: &str,
        spans: &[(&str, Span)],
        labels: &[(&str, &str)],
    ) -> Result<K, Error> {
        let (program, mut total) = (self.program(), K::zero());
        let (spans, absent): (Vec<_>, Vec<_>) = spans.iter().partition(|span| span.1.is_present());
        let (spans, Some(fixed)) = (&spans, program.fixed(document, &spans, &absent, labels)?) else {
            return Ok(total);
        };
        if let Some((plan, scanner)) = self.guaranteed() {
            if !plan.automata().any(|it| it.is_partial()) && labels.is_empty() && absent.is_empty()
                || fixed.iter().all(Option::is_none)
            {
                return Ok(wspan_enumerate::weigh(scanner, document, spans)?);
            } else if let Some(automaton) = program.restricted(plan, &fixed)? {
                let scanner =
                    Scanner::of_boxed(automaton, &plan.steps().lexicons, &program.limits, Tuning::default());
                return Ok(wspan_enumerate::weigh(&scanner, document, spans)?);
            }
        }
        let mut stream = self.stream();
        stream.push(document);
        stream.finish();
        while let Some(weight) = stream.next_row()? {
            if fixed.iter().zip(stream.cells()).all(|(fixed, cell)| fixed.is_none_or(|it| it == *cell)) {
                total = total.plus(&weight);
            }
        }
        Ok(total)
    }
}

impl Program {
    /// For each cell of a row, what it must be, unless no row can have one of the values.
    fn fixed(
        &self,
        document: &str,
        spans: &[(&str, Span)],
        absent: &[(&str, Span)],
        labels: &[(&str, &str)],
    ) -> Result<Option<Vec<Option<Span>>>, wspan_vset::Error> {
        let (columns, mut possible) = (&self.columns, true);
        let mut fixed = wspan_enumerate::fixed_spans(columns.variables(), document, spans)?;
        fixed.resize(columns.names().len(), None);
        let absent = absent.iter().map(|&(name, _)| {
            let place = columns.names().iter().position(|known| known == name);
            place
                .map(|place| (place, Span::ABSENT))
                .ok_or_else(|| wspan_vset::Error::UnknownVariable(name.to_owned(), columns.names().to_vec()))
        });
        let labels = labels.iter().map(|&(name, value)| {
            let place = columns.labels().iter().position(|label| label == name);
            let place = place
                .ok_or_else(|| wspan_vset::Error::UnknownLabel(name.to_owned(), columns.labels().to_vec()))?;
            let value = columns.values.find(value);
            possible &= value.is_some();
            Ok((columns.variables().len() + place, value.map_or(Span::ABSENT, Span::of_label)))
        });
        for cell in absent.chain(labels) {
            let (place, cell) = cell?;
            if fixed[place].replace(cell).is_some() {
                return Err(wspan_vset::Error::RepeatedVariable(columns.names()[place].clone()));
            }
        }
        Ok(possible.then_some(fixed))
    }

    /// The plan's one automaton, with only the rows that have the fixed labels and some span for each fixed variable,
    /// unless a lexicon gives such a label. The last one is kept, since a caller may weigh many documents alike.
    fn restricted(
        &self,
        plan: &Plan,
        fixed: &[Option<Span>],
    ) -> Result<Option<Arc<Extended<Boxed>>>, wspan_vset::Error> {
        let key: Vec<_> = fixed
            .iter()
            .map(|cell| cell.map(|cell| if cell.is_present() { Span::default() } else { cell }))
            .collect();
        if let Some((_, known)) =
            self.last_restricted.try_lock().ok().and_then(|last| last.clone().filter(|last| last.0 == key))
        {
            return Ok(Some(known));
        }
        let mut automaton = plan.as_automaton().cloned();
        for (index, wanted) in key.iter().enumerate().filter_map(|(index, cell)| Some((index, (*cell)?))) {
            let Some(wider) = automaton else { break };
            automaton = self
                .arithmetic
                .run(|| fields::restrict(&wider, VarId::new(index), &|cell| cell == wanted, &self.limits))?
                .map(Arc::new);
        }
        if let Ok(mut last) = self.last_restricted.try_lock() {
            *last = automaton.clone().map(|automaton| (key, automaton));
        }
        Ok(automaton)
    }
}
