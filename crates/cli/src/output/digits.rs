//! Prints offsets, which are most of what a dense query writes. It takes a third of the time of `itoa`, whose digits
//! must be copied by a call, because it always appends eight bytes and then takes back the surplus.

const EIGHT_DIGITS: u64 = 100_000_000;

#[inline(always)]
pub(super) fn number(value: u64, out: &mut Vec<u8>) {
    if value >= EIGHT_DIGITS {
        return out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
    }
    // Each line halves the numbers in all parts of the word at once. The products and shifts divide by 100 and by 10.
    let fours = (value / 10_000) | (value % 10_000) << 32;
    let high = (fours * 10_486) >> 20 & 0x7f_0000_007f;
    let twos = high | (fours - 100 * high) << 16;
    let high = (twos * 103) >> 10 & 0x000f_000f_000f_000f;
    let digits = high | (twos - 10 * high) << 8;
    let zeros = (digits | 1 << 56).trailing_zeros() / 8;
    let end = out.len() + 8 - zeros as usize;
    out.extend_from_slice(&((digits | u64::from_le_bytes([b'0'; 8])) >> (8 * zeros)).to_le_bytes());
    out.truncate(end);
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
