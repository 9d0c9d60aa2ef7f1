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
    pub const PLAIN: Encoding = Encoding::unmarked(UTF_8);

    const fn unmarked(charset: &'static encoding_rs::Encoding) -> Encoding {
        let has_mark = false;
        Encoding { charset, has_mark }
    }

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

/// Goes by the byte order mark, then by the bytes themselves, and last by an XML declaration.
pub fn decode(bytes: Vec<u8>) -> Decoded {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return refuse_utf32(&bytes);
    }
    if let Some((charset, mark_length)) = encoding_rs::Encoding::for_bom(&bytes) {
        let has_mark = true;
        return decode_as(&bytes[mark_length..], Encoding { charset, has_mark });
    }
    match bytes[..] {
        [1..=127, 0, 1..=127, 0, ..] => return decode_as(&bytes, Encoding::unmarked(UTF_16LE)),
        [0, 1..=127, 0, 1..=127, ..] => return decode_as(&bytes, Encoding::unmarked(UTF_16BE)),
        _ => {}
    }
    // Editors save as UTF-8 and leave the declaration alone, and legacy text is almost never
    // valid UTF-8.
    match String::from_utf8(bytes) {
        Ok(text) => Decoded {
            fault: nul_byte(&text),
            text,
            encoding: Encoding::PLAIN,
        },
        Err(error) => {
            let charset = declared_legacy_charset(error.as_bytes()).unwrap_or(WINDOWS_1252);
            decode_as(error.as_bytes(), Encoding::unmarked(charset))
        }
    }
}

/// The ASCII characters are kept, since they tell whether the file was meant as a spec.
fn refuse_utf32(bytes: &[u8]) -> Decoded {
    let ascii = bytes.iter().filter(|byte| (1..128).contains(*byte));
    Decoded {
        text: ascii.map(|&byte| byte as char).collect(),
        encoding: Encoding::PLAIN,
        fault: Some((0, "the file is in UTF-32; save it as UTF-8".to_owned())),
    }
}

fn decode_as(bytes: &[u8], encoding: Encoding) -> Decoded {
    let (text, is_malformed) = encoding.charset.decode_without_bom_handling(bytes);
    let mut fault = nul_byte(&text);
    if fault.is_none()
        && is_malformed
        && let Some(at) = text.find(char::REPLACEMENT_CHARACTER)
    {
        let name = encoding.charset.name();
        fault = Some((at, format!("these bytes are not valid {name}")));
    }
    Decoded {
        text: text.into_owned(),
        encoding,
        fault,
    }
}

fn nul_byte(text: &str) -> Option<(usize, String)> {
    let at = memchr::memchr(0, text.as_bytes())?;
    Some((at, "the file is binary: it holds a NUL byte".to_owned()))
}

/// The encoding that an XML declaration at the start of the text names.
pub fn declared_encoding(text: &str) -> Option<&str> {
    let after_start = text.trim_start().strip_prefix("<?xml")?;
    let declaration = after_start.split("?>").next()?;
    let (_, after_name) = declaration.split_once("encoding")?;
    after_name.split(['"', '\'']).nth(1)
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
