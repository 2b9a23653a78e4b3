//! Compressed files: gzip is read, and the other formats are known by name.

use std::io::{self, BufRead, Read};

use flate2::bufread::GzDecoder;

pub fn is_gzip(head: &[u8]) -> bool {
    head.starts_with(b"\x1F\x8B")
}

/// The name of a format that is not read, and a command that unpacks it to standard output.
pub fn unsupported(head: &[u8]) -> Option<(&'static str, &'static str)> {
    Some(match head {
        // Text may begin with `BZh`, so the mark of the first block or of the end must follow.
        [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..]
            if rest.starts_with(b"1AY&SY") || rest.starts_with(b"\x17rE8P\x90") =>
        {
            ("bzip2", "bzip2 -dc")
        }
        [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => ("xz", "xz -dc"),
        [0x28, 0xB5, 0x2F, 0xFD, ..] => ("zstd", "zstd -dc"),
        [0x04, 0x22, 0x4D, 0x18, ..] => ("lz4", "lz4 -dc"),
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => ("zip", "unzip -p"),
        [b'7', b'z', 0xBC, 0xAF, 0x27, 0x1C, ..] => ("7z", "7z x -so"),
        _ => return None,
    })
}

/// The members of a gzip file, one after another. Zeros may follow the last, as on tapes and block devices.
#[derive(Debug)]
pub struct Gzip<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Gzip<R> {
    pub fn new(bytes: R) -> Self {
        Self(Some(GzDecoder::new(bytes)))
    }
}

impl<R: BufRead> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let ended = skip_padding(member.get_mut())?;
            self.0 = self.0.take().filter(|_| !ended).map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}

/// Whether the file ends here, perhaps after zeros.
fn skip_padding(bytes: &mut impl BufRead) -> io::Result<bool> {
    if bytes.fill_buf()?.first().is_some_and(|&byte| byte != 0) {
        return Ok(false);
    }
    loop {
        match bytes.fill_buf()? {
            [] => return Ok(true),
            rest if rest.iter().any(|&byte| byte != 0) => {
                return Err(io::Error::other("corrupt gzip file: data follows the zeros at its end"));
            }
            zeros => {
                let count = zeros.len();
                bytes.consume(count);
            }
        }
    }
}
