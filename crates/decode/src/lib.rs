//! Turns files as people save them into UTF-8 text: whole with [`decode`], or piece by piece with a [`Decoder`].
//!
//! A byte-order mark (UTF-8, -16 or -32) decides, and is dropped. Without one, a named [`Encoding`] does. Without
//! that, the bytes do: UTF-8, perhaps with a few stray bytes, or UTF-16, or a legacy code page. Whatever was
//! guessed or replaced is in the [`Findings`]. Line ends stay as they are, and valid UTF-8 is never copied.
//!
//! ```
//! let (text, findings) = wspan_decode::decode(b"caf\xE9 cr\xE8me", None);
//! assert_eq!(text, "café crème");
//! assert_eq!(findings.guessed, Some("latin1".parse()?));
//! # Ok::<(), wspan_decode::UnknownEncoding>(())
//! ```

#[doc(hidden)]
pub mod compression;
mod decoder;
mod detection;
mod encoding;

use std::borrow::Cow;

pub use decoder::{Decoder, Pace, Piece};
pub use encoding::{Encoding, UnknownEncoding};

/// What decoding had to assume or repair.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Findings {
    /// The encoding, if it is not UTF-8 and was neither named nor marked.
    pub guessed: Option<Encoding>,
    /// How many byte sequences were no letter of the encoding, and became U+FFFD.
    pub replaced: usize,
    /// Whether there is a NUL letter near the start, which text files do not have.
    pub binary: bool,
}

impl Findings {
    /// A sentence for the user, if anything was guessed or replaced.
    pub fn warning(&self) -> Option<String> {
        match (self.guessed, self.replaced) {
            (None, 0) => None,
            (None, _) => Some("bytes that are no letter of its encoding were read as U+FFFD".to_owned()),
            (Some(encoding), _) => Some(format!("not UTF-8; guessed the encoding {encoding}")),
        }
    }
}

/// The text of a whole file. It is what a [`Decoder`] gives at [`Pace::Stored`].
pub fn decode(bytes: &[u8], encoding: Option<Encoding>) -> (Cow<'_, str>, Findings) {
    let opening = detection::opening(bytes, true, encoding);
    if opening.utf32.is_none()
        && opening.encoding.is_none_or(|encoding| encoding == encoding_rs::UTF_8)
        && let Ok(text) = simdutf8::basic::from_utf8(&bytes[opening.mark..])
        && (opening.encoding.is_some() || detection::shift_to_japanese(bytes, true).is_none())
    {
        return (Cow::Borrowed(text), opening.findings);
    }
    let mut decoder = Decoder::new(encoding, Pace::Stored);
    let (mut rest, mut text) = (bytes, String::with_capacity(bytes.len()));
    // Reading from a slice cannot fail.
    while let Ok(Some(piece)) = decoder.read(&mut rest) {
        text.push_str(piece.text);
    }
    (Cow::Owned(text), decoder.findings())
}
