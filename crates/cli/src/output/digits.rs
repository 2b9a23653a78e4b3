//! Prints offsets, which are most of what a dense query writes. The digits from `itoa` must be copied by a call. This
//! is faster because it always writes eight bytes, and then takes back the surplus.

use wspan_dynamic::Span;

const EIGHT_DIGITS: u64 = 100_000_000;

/// The digits of a number below [`EIGHT_DIGITS`] and some surplus bytes, and how many are digits.
#[inline(always)]
fn digits(value: u64) -> ([u8; 8], usize) {
    // Each step halves the numbers in all parts of the word at once. The products and shifts divide by 10⁴, 100 and 10.
    let high = (value * 109_951_163) >> 40;
    let fours = high | (value - 10_000 * high) << 32;
    let high = (fours * 10_486) >> 20 & 0x7f_0000_007f;
    let twos = high | (fours - 100 * high) << 16;
    let high = (twos * 103) >> 10 & 0x000f_000f_000f_000f;
    let digits = high | (twos - 10 * high) << 8;
    let zeros = (digits | 1 << 56).trailing_zeros() / 8;
    (((digits | u64::from_le_bytes([b'0'; 8])) >> (8 * zeros)).to_le_bytes(), 8 - zeros as usize)
}

#[inline(always)]
pub(super) fn number(value: u64, out: &mut Vec<u8>) {
    if value >= EIGHT_DIGITS {
        return out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
    }
    let ((bytes, length), start) = (digits(value), out.len());
    out.extend_from_slice(&bytes);
    out.truncate(start + length);
}

/// Appends a line for each `width` spans: the weight, and their offsets plus `shift`. It does nothing, and says so,
/// unless all cells are spans and all fields are short.
pub(super) fn rows(
    weight: &str,
    spans: &[Span],
    width: usize,
    shift: usize,
    separator: u8,
    out: &mut Vec<u8>,
) -> bool {
    let (mut head, limit) = ([0; 16], (EIGHT_DIGITS as usize).saturating_sub(shift));
    if weight.len() > head.len() || !spans.iter().all(|span| span.is_present() && span.end() < limit) {
        return false;
    }
    head[..weight.len()].copy_from_slice(weight.as_bytes());
    let mut at = out.len();
    out.resize(at + spans.len() * (head.len() + 20), 0);
    let room = &mut out[..];
    for row in spans.chunks_exact(width) {
        room[at..at + head.len()].copy_from_slice(&head);
        at += weight.len();
        for span in row {
            let (room, [(start, first), (end, second)]) =
                (&mut room[at..at + 19], [span.start(), span.end()].map(|it| digits((shift + it) as u64)));
            room[0] = separator;
            room[1..9].copy_from_slice(&start);
            room[1 + first] = separator;
            room[2 + first..][..8].copy_from_slice(&end);
            at += 2 + first + second;
        }
        room[at] = b'\n';
        at += 1;
    }
    out.truncate(at);
    true
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_prints_what_the_standard_library_does() {
        for value in
            (0..10_000).flat_map(|low| [low, low * 10_000, low * 10_001, 99_995_000 + low]).chain([u64::MAX])
        {
            let mut out = b"x".to_vec();
            super::number(value, &mut out);
            assert_eq!(out, format!("x{value}").as_bytes());
        }
    }
}
