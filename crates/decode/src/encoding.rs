use std::{fmt, str::FromStr};

/// A character encoding of the WHATWG Encoding Standard. It parses from a label such as `utf-16le`, `latin1`,
/// `cp1251` or `shift_jis`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub(crate) &'static encoding_rs::Encoding);

impl Encoding {
    /// UTF-8. Naming it turns guessing off.
    pub const UTF_8: Self = Self(&encoding_rs::UTF_8_INIT);
}

/// A name that is no [`Encoding`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "unknown encoding `{0}`; known ones include utf-8, utf-16le, utf-16be, latin1, cp1251, shift_jis and gbk \
     (UTF-32 is read only with a byte-order mark, and then needs no name)"
)]
pub struct UnknownEncoding(String);

impl FromStr for Encoding {
    type Err = UnknownEncoding;

    fn from_str(name: &str) -> Result<Self, UnknownEncoding> {
        let lower = name.to_ascii_lowercase();
        // Python and iconv place hyphens and underscores differently from the standard.
        let respelled = match lower.replace(['-', '_'], "").as_str() {
            "utf8sig" => "utf-8".to_owned(),
            "utf16" | "utf16le" => "utf-16le".to_owned(),
            "utf16be" => "utf-16be".to_owned(),
            "macroman" => "macintosh".to_owned(),
            "cp932" => "shift_jis".to_owned(),
            "cp936" => "gbk".to_owned(),
            "cp949" => "euc-kr".to_owned(),
            bare => bare.to_owned(),
        };
        [lower.replace('_', "-"), lower, respelled]
            .iter()
            .find_map(|label| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()))
            .map(Self)
            .ok_or_else(|| UnknownEncoding(name.to_owned()))
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.name())
    }
}
