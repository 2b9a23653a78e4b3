/// The IUPAC code of the other strand, in the same case. That of U is A, and any other letter is its own.
#[inline]
pub fn complement(letter: char) -> char {
    const PAIRS: [&[u8; 13]; 2] = [b"ACGTURYKMBVDH", b"TGCAAYRMKVBHD"];
    const TABLE: [u8; 128] = {
        let (mut table, mut at) = ([0; 128], 0);
        while at < PAIRS[0].len() {
            table[PAIRS[0][at] as usize] = PAIRS[1][at];
            table[PAIRS[0][at].to_ascii_lowercase() as usize] = PAIRS[1][at].to_ascii_lowercase();
            at += 1;
        }
        table
    };
    TABLE.get(letter as usize).filter(|&&other| other != 0).map_or(letter, |&other| other.into())
}

/// The sequence as the other strand reads.
pub fn reverse_complement(sequence: &str) -> String {
    sequence.chars().rev().map(complement).collect()
}
