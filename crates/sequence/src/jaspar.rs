//! Position count matrices, in JASPAR's formats: four rows of counts, with or without their letters, brackets and a
//! header.

use std::ops::Range;

pub const BASES: [char; 4] = ['A', 'C', 'G', 'T'];

#[derive(Debug, PartialEq)]
pub struct Matrix {
    /// The header up to its first white space, if there is one.
    pub identifier: Option<String>,
    /// For each position, the count of each of the [`BASES`].
    pub counts: Vec<[f64; 4]>,
    /// Where it starts in the file.
    pub at: Range<usize>,
}

/// The bytes of the file that are at fault, and why.
pub type Fault = (Range<usize>, String);

impl Matrix {
    /// For each position and base, log₂ of its share against a quarter. It is not a number if a position has no count.
    pub fn log_odds(&self, pseudocount: f64) -> impl Iterator<Item = [f64; 4]> {
        self.counts.iter().map(move |counts| {
            let total = counts.iter().sum::<f64>() + pseudocount;
            counts.map(|count| ((4.0 * count + pseudocount) / total).log2())
        })
    }
}

/// A matrix of which some rows have been read.
struct Partial {
    identifier: Option<String>,
    rows: [Option<Vec<f64>>; 4],
    at: Range<usize>,
}

impl Partial {
    fn finish(self) -> Result<Matrix, Fault> {
        let [Some(a), Some(c), Some(g), Some(t)] = &self.rows else {
            let missing = BASES[self.rows.iter().position(Option::is_none).unwrap_or(0)];
            return Err((self.at, format!("the matrix has no row for {missing}")));
        };
        let counts = (0..a.len()).map(|at| [a[at], c[at], g[at], t[at]]).collect();
        Ok(Matrix { identifier: self.identifier, counts, at: self.at })
    }
}

/// Reads all matrices of a file whose lines end in LF.
pub fn parse(text: &str) -> Result<Vec<Matrix>, Fault> {
    let place = |part: &str| {
        let start = part.as_ptr().addr() - text.as_ptr().addr();
        start..start + part.len()
    };
    let (mut matrices, mut open) = (Vec::new(), None::<Partial>);
    for line in text
        .lines()
        .map(|line| line.trim_start_matches('\u{feff}').trim())
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
    {
        let new = |identifier| Partial { identifier, rows: Default::default(), at: place(line) };
        if let Some(header) = line.strip_prefix('>') {
            matrices.extend(
                open.replace(new(header.split_whitespace().next().map(str::to_owned)))
                    .map(Partial::finish)
                    .transpose()?,
            );
            continue;
        }
        let rows = &mut open.get_or_insert_with(|| new(None)).rows;
        let mut words = line
            .split(|letter: char| letter.is_whitespace() || "[]|:".contains(letter))
            .filter(|word| !word.is_empty())
            .peekable();
        let letter = words.next_if(|word| word.len() == 1 && "ACGTUacgtu".contains(word));
        let named = letter.map(|word| "ACGT".find(&word.to_ascii_uppercase()).unwrap_or(3));
        let Some(base) = named.or(rows.iter().position(Option::is_none)).filter(|&base| rows[base].is_none())
        else {
            return Err((place(line), "a matrix has one row for each of A, C, G and T; start the next with a header, as in `>MA0001.1`".to_owned()));
        };
        let count = |word: &str| {
            let count = word.parse().ok().filter(|count| (0.0..1e300).contains(count));
            count.ok_or_else(|| {
                (
                    place(word),
                    format!(
                        "`{word}` is no count: a matrix in JASPAR's format has numbers that are at least 0"
                    ),
                )
            })
        };
        let counts = words.map(count).collect::<Result<Vec<f64>, _>>()?;
        match rows.iter().flatten().next().map(Vec::len) {
            _ if counts.is_empty() => return Err((place(line), "the row has no counts".to_owned())),
            Some(width) if width != counts.len() => {
                return Err((
                    place(line),
                    format!("the row has {} counts, and the one before has {width}", counts.len()),
                ));
            }
            _ => rows[base] = Some(counts),
        }
    }
    matrices.push(open.ok_or_else(|| (0..0, "the file has no matrix".to_owned()))?.finish()?);
    Ok(matrices)
}
