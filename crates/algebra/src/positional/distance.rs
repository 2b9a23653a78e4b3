//! Bounds on the text between two spans.

use std::collections::VecDeque;

use wspan_semiring::steps;
use wspan_vset::Letters;

use super::Texts;

/// What a distance counts.
#[derive(Clone, Debug)]
pub enum Unit {
    /// Each letter of the set.
    Each(Letters),
    /// Each maximal run of letters of the set.
    Runs(Letters),
    /// Each line end, of which a CRLF is one.
    Lines,
}

#[derive(Debug)]
pub struct Distance {
    unit: Unit,
    most: usize,
    ascii: [bool; 128],
}

impl Distance {
    pub fn new(unit: Unit, most: usize) -> Self {
        let has = |letter: char| match &unit {
            Unit::Each(letters) | Unit::Runs(letters) => letters.contains(letter),
            Unit::Lines => matches!(letter, '\n' | '\r'),
        };
        Self { ascii: std::array::from_fn(|byte| has(char::from(byte as u8))), unit, most }
    }

    pub fn most(&self) -> usize {
        self.most
    }

    #[inline]
    fn has(&self, letter: char) -> bool {
        match (self.ascii.get(letter as usize), &self.unit) {
            (Some(&known), _) => known,
            (None, Unit::Each(letters) | Unit::Runs(letters)) => letters.contains(letter),
            (None, Unit::Lines) => false,
        }
    }

    /// Whether a unit starts with `letter`.
    #[inline]
    fn starts(&self, before: Option<char>, letter: char) -> bool {
        self.has(letter)
            && match self.unit {
                Unit::Each(_) => true,
                Unit::Runs(_) => !before.is_some_and(|before| self.has(before)),
                Unit::Lines => (before, letter) != (Some('\r'), '\n'),
            }
    }

    /// Where the next unit starts, from `at` on. The text before `at` counts.
    #[inline]
    fn next_start(&self, text: &str, mut at: usize) -> Option<usize> {
        loop {
            steps::add(1);
            at += text.as_bytes()[at..]
                .iter()
                .position(|&byte| self.ascii.get(usize::from(byte)).is_none_or(|&has| has))?;
            let letter = text[at..].chars().next()?;
            if self.starts(text[..at].chars().next_back(), letter) {
                return Some(at);
            }
            at += letter.len_utf8();
        }
    }

    /// Whether the text has few enough units.
    pub fn allows(&self, text: &str) -> bool {
        let after = |&start: &usize| self.next_start(text, text.ceil_char_boundary(start + 1));
        text.len() <= self.most
            || std::iter::successors(self.next_start(text, 0), after).nth(self.most).is_none()
    }

    /// For each offset, the last one up to which the text has few enough units, or `usize::MAX` if that is not known
    /// yet. One window slides over the text, so no letter is read twice, however far the offsets reach.
    pub fn limits(&self, offsets: &[usize], texts: &Texts) -> Vec<usize> {
        let (text, mut order) = (
            texts.document,
            (0..offsets.len()).filter(|&index| offsets[index] != usize::MAX).collect::<Vec<_>>(),
        );
        order.sort_unstable_by_key(|&index| offsets[index]);
        if matches!(&self.unit, Unit::Each(letters) if *letters == Letters::any()) {
            return self.limits_in_letters(offsets, &order, texts);
        }
        let (mut limits, mut starts, mut front) = (vec![usize::MAX; offsets.len()], VecDeque::new(), 0);
        for index in order {
            let at = offsets[index] - texts.offset;
            // The first letter starts a unit whatever came before it, so it is not in the window.
            let Some(first) = text[at..].chars().next() else { continue };
            let Some(more) = self.most.checked_sub(usize::from(self.has(first))) else {
                limits[index] = offsets[index];
                continue;
            };
            starts.drain(..starts.partition_point(|&start| start <= at));
            front = front.max(at + first.len_utf8());
            while starts.len() <= more && more < text.len() - at && front < text.len() {
                let start = self.next_start(text, front);
                starts.extend(start);
                front = start.map_or(text.len(), |start| text.ceil_char_boundary(start + 1));
            }
            limits[index] = starts.get(more).map_or(usize::MAX, |start| texts.offset + start);
        }
        limits
    }

    /// The same where every letter is a unit, so that the standard library can count them many at a time.
    fn limits_in_letters(&self, offsets: &[usize], order: &[usize], texts: &Texts) -> Vec<usize> {
        let (text, mut limits, mut window) = (texts.document, vec![usize::MAX; offsets.len()], 0..0);
        for &index in order {
            let at = offsets[index] - texts.offset;
            let (from, letters) = if window.contains(&at) {
                (window.end, text[window.start..at].chars().count())
            } else {
                (at, self.most)
            };
            let mut rest = text[from..].chars();
            let Some(next) = rest.nth(letters) else { break };
            window = at..text.len() - rest.as_str().len() - next.len_utf8();
            steps::add(1 + window.end - from);
            limits[index] = texts.offset + window.end;
        }
        limits
    }
}
