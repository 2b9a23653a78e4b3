//! From offsets in bytes to offsets in letters.

use std::collections::VecDeque;

const BLOCK: usize = u64::BITS as usize;

/// Counts the letters before any offset of a text, in constant time. The text may arrive in pieces, and be forgotten
/// from its start.
#[derive(Clone, Debug, Default)]
pub struct LetterIndex {
    /// For each block from `first` on, the bytes before it that continue a letter, and a bit for each such byte in it.
    /// Blocks after the last have no such byte, so ASCII text needs none.
    blocks: VecDeque<(usize, u64)>,
    first: usize,
    continuing: usize,
    end: usize,
}

impl LetterIndex {
    /// The index of a text that starts at `offset`. It counts each byte before that as a letter.
    pub fn new(offset: usize, text: &str) -> Self {
        let mut index = Self { end: offset, ..Self::default() };
        index.push(text);
        index
    }

    pub fn push(&mut self, piece: &str) {
        let continuing = piece.bytes().enumerate().filter(|(_, byte)| byte & 0xc0 == 0x80);
        for at in continuing.take(if piece.is_ascii() { 0 } else { usize::MAX }).map(|(at, _)| self.end + at)
        {
            if self.blocks.is_empty() {
                self.first = at / BLOCK;
            }
            self.blocks.resize(at / BLOCK - self.first + 1, (self.continuing, 0));
            self.blocks[at / BLOCK - self.first].1 |= 1 << (at % BLOCK);
            self.continuing += 1;
        }
        self.end += piece.len();
    }

    /// No earlier offset will be asked for.
    pub fn forget_before(&mut self, offset: usize) {
        let count = (offset / BLOCK).saturating_sub(self.first).min(self.blocks.len());
        self.blocks.drain(..count);
        self.first += count;
    }

    /// The number of letters before `offset`.
    #[inline]
    pub fn letters_before(&self, offset: usize) -> usize {
        let block = (offset / BLOCK).checked_sub(self.first);
        offset
            - match (self.blocks.get(block.unwrap_or(0)), block) {
                (None, _) => self.continuing,
                (Some((before, _)), None) => *before,
                (Some((before, bits)), Some(_)) => {
                    before + (bits & ((1 << (offset % BLOCK)) - 1)).count_ones() as usize
                }
            }
    }
}

#[cfg(test)]
mod tests {
    use super::LetterIndex;

    #[test]
    fn it_counts_letters_in_pieces_and_after_forgetting() {
        let pieces = [
            "a".repeat(200),
            "é語😀".repeat(30),
            "b".repeat(300),
            "é".to_owned(),
            "c".repeat(130),
            "語".repeat(9),
        ];
        for lag in [0, 70, 10_000] {
            let (mut index, mut text) = (LetterIndex::default(), String::new());
            for piece in &pieces {
                let from = text.len().saturating_sub(lag);
                index.forget_before(from);
                index.push(piece);
                text += piece;
                for offset in (from..=text.len()).filter(|&offset| text.is_char_boundary(offset)) {
                    assert_eq!(index.letters_before(offset), text[..offset].chars().count());
                }
            }
        }
    }
}
