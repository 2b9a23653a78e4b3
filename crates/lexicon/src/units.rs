//! A stretch of text, folded, with all that the search asks about each unit.

use hashbrown::HashMap;
use wspan_semiring::steps;

use crate::{Folding, Matching, Side, letters, table};

/// The unit is the first of its letter, so a match can start before it and end there.
pub(crate) const FIRST: u8 = 1;
const WORD: u8 = 2;
/// Its letter is a word character, and its script has spaces. So no entry that needs a boundary can touch it.
pub(crate) const BLOCKS: u8 = 4;
pub(crate) const UNSPACED: u8 = 8;

/// A letter's units, their number, and its flags.
type Folded = ([char; 3], u8, u8);

fn folded(folding: Folding, letter: char) -> Folded {
    let (mut units, mut count) = (['\0'; 3], 0);
    folding.fold(letter, &mut |unit| {
        units[usize::from(count)] = unit;
        count += 1;
    });
    let kind = if letters::is_unspaced(letter) { UNSPACED } else { BLOCKS };
    (units, count, FIRST | if letters::is_word(letter) { WORD | kind } else { 0 })
}

/// Place 0 stands for the letter before the text, and the last place for what follows the units.
pub(crate) struct Units {
    folding: Folding,
    ascii: Box<[Folded; 128]>,
    others: HashMap<char, Folded>,
    pub(crate) units: Vec<u32>,
    pub(crate) flags: Vec<u8>,
    /// The offset of each unit's letter.
    pub(crate) offsets: Vec<usize>,
    /// The hash of all units before each place.
    hashes: Vec<u64>,
    powers: Vec<u64>,
}

impl Units {
    /// For hashes of up to `longest` units.
    pub(crate) fn new(Matching { folding, u_as_t, .. }: Matching, longest: usize) -> Self {
        let letter = |byte: u8| char::from(byte - u8::from(u_as_t && byte.eq_ignore_ascii_case(&b'U')));
        let ascii = Box::new(std::array::from_fn(|byte| folded(folding, letter(byte as u8))));
        let powers = std::iter::successors(Some(1u64), |power| Some(power.wrapping_mul(table::BASE)))
            .take(longest + 1)
            .collect();
        let (others, units, flags, offsets, hashes) = Default::default();
        Self { folding, ascii, others, units, flags, offsets, hashes, powers }
    }

    #[inline]
    fn fold(&mut self, letter: char) -> Folded {
        match self.ascii.get(letter as usize) {
            Some(known) => *known,
            None => *self.others.entry(letter).or_insert_with(|| folded(self.folding, letter)),
        }
    }

    /// Folds the first `wanted` bytes of the text, and `more` units after them. Tells whether that is all of it.
    pub(crate) fn load(&mut self, before: Option<char>, text: &str, wanted: usize, more: usize) -> bool {
        let (units, count, flags) = before.map_or((['\0'; 3], 1, 0), |letter| self.fold(letter));
        let mut last = units[usize::from(count) - 1];
        self.units.clear();
        self.flags.clear();
        self.offsets.clear();
        self.push(0, flags, 0);
        let (mut at, mut enough) = (0, usize::MAX);
        while at < text.len() && self.units.len() < enough {
            // Within plain ASCII, no letter belongs to the one before.
            let until = if at < wanted { wanted } else { at + more }.min(text.len());
            let plain = if self.folding == Folding::Loose && last == ' ' {
                0
            } else {
                self.plain(&text.as_bytes()[at..until])
            };
            if plain > 0 {
                let (bytes, ascii) = (&text.as_bytes()[at..][..plain], &*self.ascii);
                self.units.extend(bytes.iter().map(|&byte| u32::from(ascii[usize::from(byte & 0x7f)].0[0])));
                self.flags.extend(bytes.iter().map(|&byte| ascii[usize::from(byte & 0x7f)].2));
                self.offsets.extend(at..at + plain);
                (at, last) = (at + plain, ascii[usize::from(bytes[plain - 1])].0[0]);
            } else if let Some(letter) = text[at..].chars().next() {
                if letter.is_ascii_graphic()
                    || self.folding.tail(last).is_none_or(|tail| !tail.contains(letter))
                {
                    let (units, count, flags) = self.fold(letter);
                    for (index, &unit) in units[..usize::from(count)].iter().enumerate() {
                        self.push(unit.into(), if index == 0 { flags } else { flags & !FIRST }, at);
                        last = unit;
                    }
                }
                at += letter.len_utf8();
            }
            if at >= wanted && enough == usize::MAX {
                enough = self.units.len() + more;
            }
        }
        self.push(0, FIRST, at);
        self.hashes.clear();
        let mut hash = 0;
        let prefix = |&unit: &u32| {
            steps::add(1);
            let next = table::extended(hash, unit);
            std::mem::replace(&mut hash, next)
        };
        self.hashes.extend(self.units.iter().map(prefix));
        at == text.len()
    }

    /// The length of the prefix in which each byte is one unit.
    #[inline]
    fn plain(&self, bytes: &[u8]) -> usize {
        if bytes.first().is_none_or(|byte| !byte.is_ascii()) {
            return 0;
        } else if self.folding == Folding::Loose {
            let ends = |pair: &[u8]| !pair[1].is_ascii() | (pair[0].max(pair[1]) <= b' ');
            return 1 + bytes.windows(2).position(ends).unwrap_or(bytes.len() - 1);
        }
        let whole = 32 * bytes.chunks_exact(32).take_while(|chunk| chunk.is_ascii()).count();
        whole + bytes[whole..].iter().take_while(|byte| byte.is_ascii()).count()
    }

    #[inline]
    fn push(&mut self, unit: u32, flags: u8, offset: usize) {
        self.units.push(unit);
        self.flags.push(flags);
        self.offsets.push(offset);
    }

    /// The last place.
    #[inline]
    pub(crate) fn end(&self) -> usize {
        self.units.len() - 1
    }

    #[inline(always)]
    pub(crate) fn hash(&self, start: usize, end: usize) -> u64 {
        self.hashes[end].wrapping_sub(self.hashes[start].wrapping_mul(self.powers[end - start]))
    }

    /// Whether an entry with these sides can match from one place to another.
    #[inline]
    pub(crate) fn allows(&self, [left, right]: [Side; 2], start: usize, end: usize) -> bool {
        let fits = |side: Side, outer: u8, inner: u8| {
            !(side.boundary && outer & BLOCKS != 0 || side.word && inner & WORD == 0)
        };
        let flags = &self.flags;
        flags[end] & FIRST != 0
            && fits(left, flags[start - 1], flags[start])
            && fits(right, flags[end], flags[end - 1])
    }
}
