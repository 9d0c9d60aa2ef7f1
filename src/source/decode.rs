//! Bytes to text and back, in the encodings that people save.

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Encoding {
    charset: &'static encoding_rs::Encoding,
    has_mark: bool,
}

pub struct Decoded {
    pub text: String,
    pub encoding: Encoding,
    /// Where the text stops being trustworthy, and why.
    pub fault: Option<(usize, String)>,
}

impl Encoding {
    pub const PLAIN: Encoding = Encoding {
        charset: UTF_8,
        has_mark: false,
    };

    /// `None` when the text holds a character that this encoding lacks.
    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        let text = format!("{}{text}", if self.has_mark { "\u{feff}" } else { "" });
        if self.charset == UTF_16LE {
            Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect())
        } else if self.charset == UTF_16BE {
            Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect())
        } else {
            let (bytes, _, lossy) = self.charset.encode(&text);
            (!lossy).then(|| bytes.into_owned())
        }
    }
}

pub fn decode(bytes: Vec<u8>) -> Decoded {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        let text = bytes
            .iter()
            .filter(|byte| (1..128).contains(*byte))
            .map(|&byte| byte as char)
            .collect();
        let fault = Some((0, "the file is in UTF-32; save it as UTF-8".to_owned()));
        return Decoded {
            text,
            encoding: Encoding::PLAIN,
            fault,
        };
    }
    if let Some((charset, length)) = encoding_rs::Encoding::for_bom(&bytes) {
        return decode_as(
            &bytes[length..],
            Encoding {
                charset,
                has_mark: true,
            },
        );
    }
    let unmarked = |charset| Encoding {
        charset,
        has_mark: false,
    };
    match bytes[..] {
        [1..=127, 0, 1..=127, 0, ..] => decode_as(&bytes, unmarked(UTF_16LE)),
        [0, 1..=127, 0, 1..=127, ..] => decode_as(&bytes, unmarked(UTF_16BE)),
        // Editors re-save as UTF-8 and leave the declaration alone; legacy text is almost never valid UTF-8.
        _ => match String::from_utf8(bytes) {
            Ok(text) => Decoded {
                fault: binary(&text),
                text,
                encoding: Encoding::PLAIN,
            },
            Err(error) => decode_as(
                error.as_bytes(),
                unmarked(declared_legacy_charset(error.as_bytes()).unwrap_or(WINDOWS_1252)),
            ),
        },
    }
}

fn decode_as(bytes: &[u8], encoding: Encoding) -> Decoded {
    let (text, malformed) = encoding.charset.decode_without_bom_handling(bytes);
    let fault = binary(&text).or_else(|| {
        let at = text.find('\u{fffd}').filter(|_| malformed)?;
        Some((
            at,
            format!("these bytes are not valid {}", encoding.charset.name()),
        ))
    });
    Decoded {
        text: text.into_owned(),
        encoding,
        fault,
    }
}

fn binary(text: &str) -> Option<(usize, String)> {
    memchr::memchr(0, text.as_bytes())
        .map(|at| (at, "the file is binary: it holds a NUL byte".to_owned()))
}

/// The encoding that an XML declaration at the start of the text names.
pub fn declared_encoding(text: &str) -> Option<&str> {
    let declaration = text
        .trim_start()
        .strip_prefix("<?xml")?
        .split("?>")
        .next()?;
    declaration
        .split_once("encoding")?
        .1
        .split(['"', '\''])
        .nth(1)
}

fn declared_legacy_charset(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let label = declared_encoding(&start)?;
    encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
        .filter(|found| found.output_encoding() != UTF_8)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_comes_back_as_the_same_bytes() {
        let utf16: Vec<u8> = "\u{feff}café"
            .encode_utf16()
            .flat_map(u16::to_be_bytes)
            .collect();
        let cyrillic = b"<?xml version='1.0' encoding='KOI8-R'?>\xC1".to_vec();
        let cases = [
            (utf16, "café"),
            (b"caf\xE9".to_vec(), "café"),
            (b"\xEF\xBB\xBFa".to_vec(), "a"),
            (cyrillic, "\u{430}"),
        ];
        for (bytes, ending) in cases {
            let decoded = decode(bytes.clone());
            assert!(
                decoded.text.ends_with(ending) && decoded.fault.is_none(),
                "{}",
                decoded.text
            );
            assert_eq!(decoded.encoding.encode(&decoded.text), Some(bytes));
        }
    }
}
