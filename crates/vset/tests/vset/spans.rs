use wspan_semiring::{Integer, Semiring};
use wspan_vset::{Error, Relation, Span};

#[test]
fn the_papers_notation_counts_letters_from_one() {
    let document = "aé😀b";
    let cuts = [0, 1, 3, 7, 8];
    for i in 0..cuts.len() {
        for j in i..cuts.len() {
            let (span, notation) = (Span::new(cuts[i], cuts[j]), format!("[{},{}⟩", i + 1, j + 1));
            assert_eq!(Span::from_paper(&notation, document), Ok(span));
            assert_eq!(span.to_paper(document), Ok(notation));
        }
    }
    assert_eq!(Span::from_paper(" [2, 4> ", document), Ok(Span::new(1, 7)));
}

#[test]
fn bad_spans_are_errors() {
    for notation in ["", "[0,1⟩", "[3,2⟩", "[1,2]", "1,2⟩", "[1⟩", "[-1,2⟩", "[1,99999999999999999999999⟩"]
    {
        assert_eq!(Span::from_paper(notation, "abc"), Err(Error::SpanSyntax(notation.to_owned())));
    }
    assert!(matches!(Span::from_paper("[1,5⟩", "abc"), Err(Error::SpanOutOfRange(..))));
    assert_eq!(Span::new(0, 1).to_paper("é"), Err(Error::SpanSplitsLetter(Span::new(0, 1))));
    assert_eq!(Span::new(0, 3).text("é"), Err(Error::SpanOutOfRange(Span::new(0, 3), 2)));
}

#[test]
fn an_extent_covers_all_spans() {
    assert_eq!(Span::extent(&[Span::new(4, 5), Span::new(2, 2), Span::new(3, 9)]), Some(Span::new(2, 9)));
    assert_eq!(Span::extent(&[]), None);
}

#[test]
fn a_relation_holds_no_zero_and_no_misfit() {
    let tuple = [Span::new(0, 1)];
    let mut relation = Relation::new(["x"]).unwrap();
    for (weight, rows) in [(0, 0), (2, 1), (-2, 0)] {
        relation.add(tuple, Integer::from(weight)).unwrap();
        assert_eq!(relation.len(), rows);
    }
    assert_eq!(relation.add([tuple[0]; 2], Integer::one()), Err(Error::Arity(2, 1)));
    assert_eq!(Relation::<Integer>::new(["x", "x"]), Err(Error::RepeatedVariable("x".to_owned())));
}
