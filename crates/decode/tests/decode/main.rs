//! Decoding, whole and in pieces.

use std::{borrow::Cow, io};

use quickcheck::{Gen, QuickCheck};
use wspan_decode::{Decoder, Encoding, Findings, Pace, decode};

const FRENCH: &str = "Le garçon a goûté à la crème brûlée, «\u{A0}très sucré\u{A0}».\r\n";
const RUSSIAN: &str = "Мы приехали в город поздно вечером и долго искали гостиницу.\n";
const JAPANESE: &str = "今日は天気がいいので、公園へ散歩に行きました。\n";

fn encoded(text: &str, label: &str) -> Vec<u8> {
    match label {
        "utf-16le" => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        "utf-16be" => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        "utf-32le" => text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
        "utf-32be" => text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
        _ => encoding_rs::Encoding::for_label(label.as_bytes()).unwrap().encode(text).0.into_owned(),
    }
}

/// A source whose reads are at most so long.
struct Trickle<'a>(&'a [u8], usize);

impl io::Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len().min(self.1);
        self.0.read(&mut buffer[..length])
    }
}

fn in_pieces(bytes: &[u8], size: usize, encoding: Option<Encoding>, pace: Pace) -> (String, Findings) {
    let (mut decoder, mut source, mut text) =
        (Decoder::new(encoding, pace), Trickle(bytes, size), String::new());
    while let Some(piece) = decoder.read(&mut source).unwrap() {
        text.push_str(piece.text);
    }
    (text, decoder.findings())
}

#[test]
fn utf8_is_borrowed() {
    for bytes in [FRENCH.to_owned(), format!("\u{FEFF}{FRENCH}")] {
        let (text, findings) = decode(bytes.as_bytes(), None);
        assert!(matches!(text, Cow::Borrowed(FRENCH)));
        assert_eq!(findings, Findings::default());
    }
}

#[test]
fn a_mark_decides_even_byte_by_byte() {
    for label in ["utf-8", "utf-16le", "utf-16be", "utf-32le", "utf-32be"] {
        let bytes = encoded(&format!("\u{FEFF}{JAPANESE}🦀"), label);
        for named in [None, "latin1".parse().ok()] {
            assert_eq!(
                in_pieces(&bytes, 1, named, Pace::Live),
                (format!("{JAPANESE}🦀"), Findings::default())
            );
        }
    }
}

#[test]
fn unmarked_encodings_are_guessed() {
    let wide = [FRENCH, RUSSIAN, JAPANESE, "a\n"].map(|text| [(text, "utf-16le"), (text, "utf-16be")]);
    let narrow = [
        (FRENCH, "latin1"),
        ("café", "latin1"),
        ("„groß“ ", "latin1"),
        (RUSSIAN, "cp1251"),
        (JAPANESE, "shift_jis"),
        ("처음에는 ", "euc-kr"),
    ];
    for &(text, label) in wide.as_flattened().iter().chain(&narrow) {
        for text in [text.to_owned(), text.repeat(5000)] {
            let bytes = encoded(&text, label);
            let (decoded, findings) = decode(&bytes, None);
            assert!(decoded == text, "{label}");
            assert_eq!((findings.guessed, findings.binary), (label.parse().ok(), false));
        }
    }
}

#[test]
fn a_named_encoding_is_no_guess() {
    let bytes = encoded(RUSSIAN, "koi8-r");
    assert_eq!(decode(&bytes, "KOI8_R".parse().ok()), (RUSSIAN.into(), Findings::default()));
    assert_eq!(decode(b"caf\xE9", Some(Encoding::UTF_8)).0, "caf\u{FFFD}");
    assert!("klingon".parse::<Encoding>().is_err());
}

#[test]
fn stray_bytes_do_not_spoil_utf8() {
    let (text, findings) = decode(b"\x92 \xE7 caf\xC3\xA9 \xFF", None);
    assert_eq!((&*text, findings.guessed, findings.replaced), ("\u{FFFD} \u{FFFD} café \u{FFFD}", None, 3));

    let gap = "plain ".repeat(50_000);
    let bytes = [b"it\x92s ", gap.as_bytes(), RUSSIAN.as_bytes()].concat();
    assert!(decode(&bytes, None).0 == format!("it’s {gap}{RUSSIAN}"));
}

#[test]
fn letters_that_a_code_page_spells_by_accident_do_not_make_it_utf8() {
    // Read as UTF-8, these bytes have more letters than faults.
    let chinese = format!("{}: 今天天气很好", "喝灌阶嫡".repeat(8));
    assert_eq!(decode(&encoded(&chinese, "gbk"), None).0, chinese);

    for (word, damage) in
        [("гостиницу", &b"\xFF\xFE\xFD"[..]), ("公園へ散歩", b"\xE3\x81"), ("город ", b"\x92")]
    {
        let bytes = [word.as_bytes(), damage].concat().repeat(if damage.len() == 3 { 2 } else { 5 });
        assert_eq!(decode(&bytes, None).0, String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn utf32_is_read_across_buffers_and_past_faults() {
    let text = "plain ".repeat(20_000);
    let bytes = encoded(&format!("\u{FEFF}{text}"), "utf-32le");
    assert!(decode(&bytes, None) == (text.into(), Findings::default()));
    let (text, findings) = decode(b"\xFF\xFE\0\0\0\xD8\0\0a\0\0\0b\0", None);
    assert_eq!((&*text, findings.replaced), ("\u{FFFD}a\u{FFFD}", 2));
}

#[test]
fn binary_data_is_recognised() {
    assert!(decode(b"\x7FELF\x02\x01\x01\0\0\0\0\0\0\0\0\0", None).1.binary);
    let (text, findings) = decode(b"first\0second\0third\0fourth\0", None);
    assert_eq!((&*text, findings.binary), ("first\0second\0third\0fourth\0", true));
}

#[test]
fn a_short_read_is_handed_on_at_once() {
    let mut decoder = Decoder::new(None, Pace::Live);
    assert_eq!(decoder.read(&mut Trickle(b"a\nb\n", 2)).unwrap().unwrap().text, "a\n");
    assert_eq!(decoder.read(&mut Trickle(b"\xC3\xA9\xC3\xA9", 3)).unwrap().unwrap().text, "é");
}

#[test]
fn cuts_change_nothing() {
    fn property(parts: Vec<(u8, u16)>, size: u8) -> bool {
        let part = |&(kind, count): &(u8, u16)| match kind % 5 {
            0 => "é€🦀".as_bytes().to_vec(),
            1 => b"ab ".repeat(count.into()),
            2 => encoded(RUSSIAN, "cp1251"),
            _ => count.to_le_bytes().to_vec(),
        };
        let bytes: Vec<u8> = parts.iter().flat_map(part).collect();
        let (size, (text, findings)) = (usize::from(size) + 1, decode(&bytes, None));
        let marked = encoding_rs::Encoding::for_bom(&bytes).is_some() || bytes.starts_with(b"\0\0\xFE\xFF");
        in_pieces(&bytes, size, None, Pace::Stored) == (text.into_owned(), findings)
            && (marked
                || in_pieces(&bytes, size, Some(Encoding::UTF_8), Pace::Live).0
                    == String::from_utf8_lossy(&bytes))
    }
    QuickCheck::new().rng(Gen::from_size_and_seed(8, 1)).tests(150).quickcheck(property as fn(_, _) -> _);
}
