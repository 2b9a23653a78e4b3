//! From the bytes of a document to classes of letters.

use wspan_vset::{Alphabet, once::Once};

pub(crate) type Short = [u32; 0x800];

/// An [`Alphabet`] with look-up tables.
#[derive(Clone, Debug)]
pub struct Classes {
    pub(crate) alphabet: Alphabet,
    /// For a byte that is not ASCII, this has the class of the end.
    bytes: [u32; 256],
    /// The Basic Multilingual Plane in pages, each filled when a document first uses it.
    pages: Box<[Once<[u32; 256]>]>,
    /// The letters of one or two bytes in one table.
    short: Once<Short>,
}

impl Classes {
    /// The tables for an alphabet.
    pub fn new(alphabet: Alphabet) -> Self {
        let class =
            |byte: u8| if byte < 0x80 { alphabet.class_of(byte.into()) } else { alphabet.class_count() };
        let bytes = std::array::from_fn(|byte| class(byte as u8) as u32);
        Self { alphabet, bytes, pages: (0..256).map(|_| Once::new()).collect(), short: Once::new() }
    }

    /// The class that stands for the end of the document. It follows the classes of letters.
    pub fn end(&self) -> u32 {
        self.alphabet.class_count() as u32
    }

    /// The class of an ASCII letter. Any other byte gets that of the [end](Self::end), which no DFA knows.
    #[inline(always)]
    pub fn of_byte(&self, byte: u8) -> u32 {
        self.bytes[usize::from(byte)]
    }

    /// The class of the letter that starts at `position`, and where that letter ends.
    #[inline(always)]
    pub fn after(&self, text: &[u8], position: usize) -> (u32, usize) {
        let lead = text[position];
        if lead < 0x80 {
            return (self.bytes[usize::from(lead)], position + 1);
        }
        let more = |scalar: u32, index: usize| scalar << 6 | u32::from(text[position + index] & 0x3f);
        let (scalar, len) = match u32::from(lead) {
            lead @ ..0xe0 => (more(lead & 0x1f, 1), 2),
            lead @ ..0xf0 => (more(more(lead & 0x0f, 1), 2), 3),
            lead => (more(more(more(lead & 0x07, 1), 2), 3), 4),
        };
        match self.pages.get(scalar as usize >> 8).and_then(Once::get) {
            Some(page) => (page[scalar as usize & 0xff], position + len),
            None => (self.look_up(scalar), position + len),
        }
    }

    pub(crate) fn short(&self) -> &Short {
        self.short.get_or_init(|| std::array::from_fn(|scalar| self.look_up(scalar as u32)))
    }

    /// As [`after`](Self::after), but without a branch between letters of one byte and of two, which alternate unpredictably
    /// in Greek or Russian. Another byte must follow.
    #[inline(always)]
    pub(crate) fn after_evenly(&self, short: &Short, text: &[u8], position: usize) -> (u32, usize) {
        let (lead, next) = (usize::from(text[position]), usize::from(text[position + 1]));
        if lead >= 0xe0 {
            return self.after(text, position);
        }
        let scalar = std::hint::select_unpredictable(lead < 0x80, lead, (lead & 0x1f) << 6 | next & 0x3f);
        (short[scalar % short.len()], position + 1 + (lead >> 7))
    }

    /// The class of the letter that ends at `position`, and where that letter starts.
    #[inline(always)]
    pub fn before(&self, text: &[u8], position: usize) -> (u32, usize) {
        let mut start = position - 1;
        if text[start] < 0x80 {
            return (self.bytes[usize::from(text[start])], start);
        }
        while text[start] & 0xc0 == 0x80 {
            start -= 1;
        }
        (self.after(text, start).0, start)
    }

    #[cold]
    fn look_up(&self, scalar: u32) -> u32 {
        let class = |scalar| char::from_u32(scalar).map_or(0, |letter| self.alphabet.class_of(letter) as u32);
        if let Some(page) = self.pages.get(scalar as usize >> 8) {
            page.get_or_init(|| std::array::from_fn(|low| class(scalar & !0xff | low as u32)));
        }
        class(scalar)
    }
}
