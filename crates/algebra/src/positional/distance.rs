//! Bounds on the text between two spans.

use std::ops::Range;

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
    /// Whether every letter is a unit.
    counts_all: bool,
}

impl Distance {
    pub fn new(unit: Unit, most: usize) -> Self {
        let has = |letter: char| match &unit {
            Unit::Each(letters) | Unit::Runs(letters) => letters.contains(letter),
            Unit::Lines => matches!(letter, '\n' | '\r'),
        };
        let counts_all = matches!(&unit, Unit::Each(letters) if *letters == Letters::any());
        Self { ascii: std::array::from_fn(|byte| has(char::from(byte as u8))), counts_all, unit, most }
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

    /// How many units start in a stretch of the text. The text before it counts.
    fn count(&self, text: &str, range: Range<usize>) -> usize {
        let (before, part) = (text[..range.start].chars().next_back(), &text[range]);
        let Some(first) = part.chars().next() else { return 0 };
        let (bytes, has) = (part.as_bytes(), |byte: u8| self.ascii[usize::from(byte & 0x7f)]);
        // A byte-sized sum over a short chunk needs no branch, and is vectorised where it needs no table either.
        let pairs = |starts: &dyn Fn(&[u8], &[u8]) -> u8| {
            let chunks = bytes.chunks(128).zip(bytes[1..].chunks(128));
            usize::from(self.starts(before, first))
                + chunks.map(|(a, b)| usize::from(starts(a, b))).inspect(|_| steps::add(1)).sum::<usize>()
        };
        match &self.unit {
            Unit::Lines => pairs(&|a, b| {
                a.iter().zip(b).map(|(&a, &b)| u8::from((b == b'\r') | (b == b'\n') & (a != b'\r'))).sum()
            }),
            Unit::Each(_) if self.counts_all => part.chars().count(),
            Unit::Each(_) if bytes.is_ascii() => pairs(&|_, b| b.iter().map(|&b| u8::from(has(b))).sum()),
            Unit::Runs(_) if bytes.is_ascii() => pairs(&|a, b| {
                let mut inside = has(a[0]);
                b.iter().map(|&b| u8::from(has(b) & !std::mem::replace(&mut inside, has(b)))).sum()
            }),
            _ => {
                let befores = [before].into_iter().chain(part.chars().map(Some));
                befores
                    .zip(part.chars())
                    .inspect(|_| steps::add(1))
                    .filter(|&(before, letter)| self.starts(before, letter))
                    .count()
            }
        }
    }

    /// Where a unit starts, after `passed` others have from `at` on.
    fn nth_start(&self, text: &str, mut at: usize, mut passed: usize) -> Option<usize> {
        // It takes ever shorter stretches, for as long as they do not hold the one that is wanted.
        for stride in [2048, 256, 32] {
            while passed >= stride / 64 && at < text.len() {
                let end = text.ceil_char_boundary(at + stride);
                let Some(left) = passed.checked_sub(self.count(text, at..end)) else { break };
                (at, passed) = (end, left);
            }
        }
        let mut before = text[..at].chars().next_back();
        let mut starts =
            text[at..].char_indices().filter(|&(_, letter)| self.starts(before.replace(letter), letter));
        starts.nth(passed).map(|(offset, _)| at + offset)
    }

    /// Whether the text has few enough units.
    pub fn allows(&self, text: &str) -> bool {
        text.len() <= self.most || self.nth_start(text, 0, self.most).is_none()
    }

    /// For each offset, the last one up to which the text has few enough units, or `usize::MAX` if that is not known
    /// yet. One window slides over the text, so the time does not grow with how far the offsets reach.
    pub fn limits(&self, offsets: &[usize], texts: &Texts) -> Vec<usize> {
        let (text, mut order) = (
            texts.document,
            (0..offsets.len()).filter(|&index| offsets[index] != usize::MAX).collect::<Vec<_>>(),
        );
        order.sort_unstable_by_key(|&index| offsets[index]);
        // The window ends where a unit starts, or with the text, and `inside` units start in it.
        let (mut limits, mut window, mut inside) = (vec![usize::MAX; offsets.len()], 0..0, 0);
        for index in order {
            let at = offsets[index] - texts.offset;
            // The first letter starts a unit whatever came before it, so it is not in the window.
            let Some(first) = text[at..].chars().next() else { break };
            let (start, Some(more)) =
                (at + first.len_utf8(), self.most.checked_sub(usize::from(self.has(first))))
            else {
                limits[index] = offsets[index];
                continue;
            };
            (window, inside) = if start <= window.end {
                (start..window.end, inside - self.count(text, window.start..start))
            } else {
                (start..start, 0)
            };
            // A unit that holds this offset but not the one before started in the window, so `inside` is at most `more`.
            let passed = more - inside;
            let end = self.nth_start(text, window.end, passed);
            inside = if end.is_some() { more } else { inside + self.count(text, window.end..text.len()) };
            window.end = end.unwrap_or(text.len());
            limits[index] = end.map_or(usize::MAX, |end| texts.offset + end);
        }
        limits
    }
}

#[cfg(test)]
mod tests {
    use wspan_vset::{Values, random::check};

    use super::*;

    #[test]
    fn the_sliding_window_agrees_with_counting_each_gap() {
        fn property(parts: Vec<u8>, most: u8) {
            let part =
                |&choice: &u8| {
                    ["a", " ", "é", "\r\n", "\n", "\r", "ab "][usize::from(choice % 7)]
                        .repeat(if choice > 230 { 90 } else { 1 })
                };
            let text: String = parts.iter().map(part).collect();
            let offsets: Vec<_> = (0..=text.len())
                .step_by(1 + text.len() / 60)
                .filter(|&at| text.is_char_boundary(at))
                .collect();
            let letters: Letters = "abé".chars().collect();
            for unit in
                [Unit::Lines, Unit::Each(Letters::any()), Unit::Each(letters.clone()), Unit::Runs(letters)]
            {
                let units = |gap: &str| match &unit {
                    Unit::Lines => gap.replace("\r\n", "\n").matches(['\r', '\n']).count(),
                    Unit::Each(letters) => gap.chars().filter(|&it| letters.contains(it)).count(),
                    Unit::Runs(letters) => {
                        gap.split(|it| !letters.contains(it)).filter(|run| !run.is_empty()).count()
                    }
                };
                let most = usize::from(most) % if most > 200 { 100 } else { 4 };
                let distance = Distance::new(unit.clone(), most);
                let limits = distance
                    .limits(&offsets, &Texts { document: &text, offset: 0, values: &Values::default() });
                for (&at, limit) in offsets.iter().zip(limits) {
                    let (within, beyond) = (
                        &text[at..limit.min(text.len())],
                        &text[at..text.ceil_char_boundary(limit.saturating_add(1))],
                    );
                    assert!(units(within) <= most && (limit == usize::MAX || units(beyond) > most));
                    assert!(distance.allows(within) && distance.allows(beyond) == (limit == usize::MAX));
                }
            }
        }
        check(300, property as fn(_, _));
    }
}
