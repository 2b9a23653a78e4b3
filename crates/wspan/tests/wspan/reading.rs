use std::io::{self, Read};

use wspan::{Query, Span, semiring::Boolean};

/// Gives one byte a call, after an interruption.
struct Trickle<'a>(&'a [u8], bool);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1 = !self.1;
        if self.1 { Err(io::ErrorKind::Interrupted.into()) } else { self.0.read(&mut buffer[..1]) }
    }
}

fn words(reader: impl Read) -> Vec<Result<String, String>> {
    let rows = Query::<Boolean>::pattern(r"\b(?<word>\w+)\b").unwrap().extract_from(reader);
    rows.map(|row| row.map(|row| row["word"].to_owned()).map_err(|error| error.to_string())).collect()
}

#[test]
fn letters_may_be_cut_by_reads() {
    assert_eq!(words(Trickle("été 語😀x".as_bytes(), false)), ["été", "語", "x"].map(|word| Ok(word.into())));
}

#[test]
fn invalid_bytes_are_an_error_after_the_rows_before_them() {
    for bytes in [&b"ab cd\xff ef"[..], b"ab cd\xc3"] {
        let expected = [Ok("ab".into()), Err("the document is not UTF-8 at byte 5".into())];
        assert_eq!(words(bytes), expected);
        assert_eq!(words(Trickle(bytes, false)), expected);
    }
}

#[test]
fn rows_come_before_the_document_ends() {
    let query = Query::<Boolean>::pattern(r"\W(?<word>\w+)\W").unwrap();
    let row = query.extract_from(b" one ".chain(io::repeat(b'x'))).next().unwrap().unwrap();
    assert_eq!(row.span("word"), Some(Span::new(1, 4)));
}

#[test]
fn text_behind_settled_rows_is_freed() {
    // At no position is only the search loop alive.
    let mut stream = Query::<Boolean>::pattern(r"\W(?<word>\w+)\W").unwrap().stream();
    let mut rows = 0;
    for pieces in 1..=1000 {
        stream.push("ord and w");
        while stream.next_row().unwrap().is_some() {
            rows += 1;
        }
        assert_eq!(stream.needed_from(), 9 * pieces - 1);
    }
    assert_eq!((rows, stream.text(Span::new(8900, 8901))), (1999, None));
}
