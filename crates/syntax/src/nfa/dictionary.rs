//! A dictionary as part of an automaton: a trie if it is small, and else a few tracks that consult a lexicon.

use std::{collections::BTreeMap, sync::Arc};

use wspan_lexicon::{Folding, Indexed, Matching, Side};
use wspan_parse::{
    Error,
    assertion::Assertion,
    dictionary::{Dictionary, Origin},
    expression::{Action, Fuzz},
};
use wspan_sequence::complement;
use wspan_vset::{Letters, Note, Track, VarId, lexicon::Lexicon};

use super::{
    Compiler, Nfa,
    expansion::Ways,
    trie::{Ending, Term},
};
use crate::Strategy;

/// The bytes of terms above which a lexicon is faster than a trie: for plain terms, with labels, and with edits.
const LARGE: usize = 100_000;
const LARGE_WITH_LABELS: usize = 20_000;
const LARGE_WITH_EDITS: usize = 200;
/// Two lexicons in a row have a transition for each pair of tracks.
const TRACKS: u32 = 300;

/// The labels that a dictionary sets, each with its column.
type Cells = [(VarId, u32)];

impl Compiler<'_> {
    pub(super) fn dictionary(
        &mut self,
        index: usize,
        fuzz: Option<Fuzz>,
        cells: &Cells,
        mut ways: Ways,
        lexicons: bool,
    ) -> Result<Nfa, Error> {
        let (dictionary, texts) = (&self.expressions.dictionaries[index], self.texts);
        if cells.iter().any(|cell| dictionary.entries.is_filled(cell.1)) {
            if ways == Ways::NotBinding {
                return Ok(Nfa::new());
            }
            ways = Ways::All;
        }
        // In a trie, a letter that folds to two units would count as one edit.
        let needed = fuzz.is_some() && dictionary.matching.folding == Folding::Loose;
        let large = if fuzz.is_some() {
            LARGE_WITH_EDITS
        } else if cells.is_empty() {
            LARGE
        } else {
            LARGE_WITH_LABELS
        };
        let wanted = match self.strategy {
            Strategy::Plain => false,
            Strategy::OneAutomaton => needed,
            Strategy::Fastest => needed || dictionary.entries.terms.bytes() > large,
            Strategy::Relations | Strategy::Tests => true,
        };
        let mut build = || {
            match (lexicons && wanted && ways == Ways::All).then(|| self.lexicon(index, fuzz)).transpose()?.flatten() {
            Some(lexicon) => Ok(self.tracks(lexicon, cells)),
            None if needed => Err(Error::new("a `loose` dictionary cannot have these edits here")
                .hint("it takes up to five, with terms of ordinary length, and outside of `~` and look-around; or use `ignore_case` in place of `loose`")),
            None => self.tries(dictionary, fuzz, cells, ways),
        }
        };
        build().map_err(|cause| match &dictionary.origin {
            Origin::Definition(at) => texts.query.locate(at.clone(), cause),
            Origin::Supplied(name) => texts.dictionaries[name].locate(0..0, cause),
        })
    }

    fn lexicon(&mut self, index: usize, fuzz: Option<Fuzz>) -> Result<Option<u32>, Error> {
        if let Some(&known) = self.indexed.get(&(index, fuzz, self.mirrored)) {
            return Ok(known);
        }
        let (dictionary, weight) = (&self.expressions.dictionaries[index], |id| self.weights.get(id).clone());
        // The other strand has no U. A U in an entry stays, and then matches nothing, unless it is a code for T.
        let other = |letter: char| {
            if "Uu".contains(letter) && dictionary.matching.folding != Folding::Iupac {
                letter
            } else {
                complement(letter)
            }
        };
        let entries = match self.mirrored {
            true => Arc::new(dictionary.entries.respelled(&|term| term.chars().rev().map(other).collect())),
            false => dictionary.entries.clone(),
        };
        let (weights, edits) = (
            dictionary.weights.iter().copied().map(weight).collect(),
            fuzz.map(|fuzz| (fuzz.edits, fuzz.weights.map(weight))),
        );
        let indexed = Indexed::new(
            entries,
            weights,
            Matching { u_as_t: self.mirrored, ..dictionary.matching },
            edits,
            self.limits,
        )?;
        let number = indexed.filter(|indexed| indexed.tracks() <= TRACKS).map(|indexed| {
            self.lexicons.push(Arc::new(indexed));
            self.lexicons.len() as u32 - 1
        });
        self.indexed.insert((index, fuzz, self.mirrored), number);
        Ok(number)
    }

    fn tracks(&mut self, lexicon: u32, cells: &Cells) -> Nfa {
        let (mut nfa, any) = (Nfa::new(), self.read(Letters::any()));
        for number in 0..self.lexicons[lexicon as usize].tracks() {
            let (track, before, after) = (Track { lexicon, number }, nfa.add_state(), nfa.add_state());
            // A mirrored automaton is turned around later, and its lexicon is mirrored already.
            let mut ends = [self.note(Note::Enter(track, cells.to_vec())), self.note(Note::Leave(track))];
            ends.rotate_left(usize::from(self.mirrored));
            nfa.add(Nfa::START, ends[0], before);
            nfa.add(before, any, after);
            nfa.add(after, self.note(Note::Stay(track)), before);
            nfa.add(after, ends[1], Nfa::END);
        }
        nfa
    }

    /// A trie for each group of spellings that need the same assertions around them.
    fn tries(
        &mut self,
        dictionary: &Dictionary,
        fuzz: Option<Fuzz>,
        cells: &Cells,
        ways: Ways,
    ) -> Result<Nfa, Error> {
        let (Dictionary { entries, matching, weights, .. }, folding) =
            (dictionary, dictionary.matching.folding);
        let mut groups = BTreeMap::<_, Vec<Term>>::new();
        entries.spell(*matching, &mut |entry, spelling| {
            let labels: Vec<_> = cells
                .iter()
                .filter_map(|&(label, column)| Some((label, entries.cell(entry, column)?)))
                .collect();
            if ways != Ways::All && labels.is_empty() == (ways == Ways::Binding) {
                return;
            }
            let term = (
                spelling.units.to_owned(),
                Ending { weight: weights[entries.weights[entry as usize] as usize], labels },
            );
            let fuzzy = fuzz.is_some() && spelling.composed;
            let accents = spelling.units.chars().next_back().is_some_and(|last| folding.tail(last).is_some());
            let key = |fuzzy: bool| {
                (
                    spelling.sides.map(|side| Side { word: side.word && fuzzy, ..side }),
                    fuzzy,
                    accents && !spelling.sides[1].boundary,
                )
            };
            // A match with edits is never empty, but an empty term still matches as it is.
            if fuzzy && spelling.units.is_empty() {
                groups.entry(key(false)).or_default().push(term.clone());
            }
            groups.entry(key(fuzzy)).or_default().push(term);
        });
        let mut nfa = Nfa::new();
        for (([start, end], fuzzy, accents), terms) in groups {
            let mut trie = self.trie(terms, folding)?;
            if let Some(fuzz) = fuzz.filter(|_| fuzzy) {
                trie = self.fuzzy(&trie, fuzz)?.between(&[Action::Enter], &[Action::Leave]);
            }
            let sides =
                [Assertion::start_of_entry(start, fuzzy), Assertion::end_of_entry(end, fuzzy, accents)];
            let [start, end] =
                sides.map(|side| if side.always_holds() { Action::EPSILON } else { Action::Assert(side) });
            nfa.embed(Nfa::START, &trie.between(&[start], &[end]), Nfa::END);
            nfa.check(self.limits)?;
        }
        Ok(nfa)
    }
}
