//! Files as people save them: byte-order marks, UTF-16, Windows-1252 and three kinds of line end.

use sealc_ir::{Code, Diagnostic, Span};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Charset {
    #[default]
    Utf8,
    Utf16Le,
    Utf16Be,
    Windows1252,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum LineEnd {
    #[default]
    Lf,
    CrLf,
    Cr,
}

/// How a file's text was stored, so that it can be written back the same way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Encoding {
    charset: Charset,
    has_bom: bool,
    line_end: LineEnd,
}

/// How many bytes are searched for a NUL, to detect UTF-16 without a byte-order mark. Any ASCII
/// character in UTF-16, such as a space or a line end, has a NUL byte.
const SNIFF_LENGTH: usize = 1 << 16;

/// Text with `\n` for every line end, and how it was stored.
pub(crate) struct Decoded {
    pub text: String,
    pub encoding: Encoding,
    pub warning: Option<Diagnostic>,
}

/// Detects the encoding of `bytes`, and decodes them. Fails if they are not text.
pub(crate) fn decode(mut bytes: Vec<u8>) -> Result<Decoded, Diagnostic> {
    let (marked, mark_length) = match bytes[..] {
        [0xEF, 0xBB, 0xBF, ..] => (Some(Charset::Utf8), 3),
        [0xFF, 0xFE, ..] => (Some(Charset::Utf16Le), 2),
        [0xFE, 0xFF, ..] => (Some(Charset::Utf16Be), 2),
        _ => (None, 0),
    };
    bytes.drain(..mark_length);
    let mut charset = marked.or_else(|| unmarked_utf16(&bytes)).unwrap_or(Charset::Utf8);
    let mut warning = None;
    let mut text = match charset {
        Charset::Utf16Le => utf16(u16::from_le_bytes, &bytes)?,
        Charset::Utf16Be => utf16(u16::from_be_bytes, &bytes)?,
        _ => match String::from_utf8(bytes) {
            Ok(text) => text,
            Err(error) => {
                let (bytes, valid) = (error.as_bytes(), error.utf8_error().valid_up_to());
                let before = with_lf(decode_windows_1252(&bytes[..valid]));
                let line = before.matches('\n').count() + 1;
                let cause = format!("byte 0x{:02X} on line {line} is not UTF-8", bytes[valid]);
                if marked.is_some() {
                    return Err(not_text(format!("the file is marked as UTF-8, but {cause}")));
                }
                charset = Charset::Windows1252;
                warning = Some(
                    Diagnostic::warning(
                        Code::LegacyEncoding,
                        format!("{cause}; reading the file as Windows-1252"),
                    )
                    .with_label(Span::from(before.len()..before.len()), "the first such byte")
                    .with_help("save the file as UTF-8"),
                );
                decode_windows_1252(bytes)
            }
        },
    };
    let is_clean = memchr::memchr2(0, b'\r', text.as_bytes()).is_none();
    if !is_clean && text.contains('\0') {
        return Err(not_text("this is a binary file, not a program: it holds NUL bytes"));
    }
    let mut line_end = LineEnd::Lf;
    if !is_clean {
        line_end = match text.find(['\r', '\n']).map(|first| &text.as_bytes()[first..]) {
            Some([b'\r', b'\n', ..]) => LineEnd::CrLf,
            Some([b'\r', ..]) => LineEnd::Cr,
            _ => LineEnd::Lf,
        };
        text = with_lf(text);
    }
    Ok(Decoded {
        text,
        encoding: Encoding { charset, has_bom: marked.is_some(), line_end },
        warning,
    })
}

pub(crate) fn with_lf(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

fn not_text(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Code::NotText, message)
}

/// The characters for the bytes 0x80 to 0x9F in Windows-1252. Any other byte is its own code point.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8D}', 'Ž', '\u{8F}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9D}', 'ž', 'Ÿ',
];

fn from_windows_1252(byte: u8) -> char {
    WINDOWS_1252.get(usize::from(byte.wrapping_sub(0x80))).copied().unwrap_or(byte.into())
}

fn decode_windows_1252(bytes: &[u8]) -> String {
    bytes.iter().copied().map(from_windows_1252).collect()
}

fn to_windows_1252(c: char) -> Option<u8> {
    u8::try_from(c).into_iter().chain(0x80..0xA0).find(|&byte| from_windows_1252(byte) == c)
}

fn utf16(unit: fn([u8; 2]) -> u16, bytes: &[u8]) -> Result<String, Diagnostic> {
    let (pairs, rest) = bytes.as_chunks();
    let text = char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>();
    let damaged = || not_text("the file is binary, or UTF-16 that is damaged or cut short");
    text.ok().filter(|_| rest.is_empty()).ok_or_else(damaged)
}

/// Guesses the byte order of UTF-16 without a byte-order mark, from where the NUL bytes fall.
/// Returns `None` if they do not fall as they would in mostly ASCII text.
fn unmarked_utf16(bytes: &[u8]) -> Option<Charset> {
    if !bytes[..bytes.len().min(SNIFF_LENGTH)].contains(&0) {
        return None;
    }
    let units = bytes.len() / 2;
    let nuls = |parity| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let is_high_half = |many: usize, few: usize| many * 4 >= units && few * 4 < many;
    match (nuls(0), nuls(1)) {
        (even, odd) if is_high_half(odd, even) => Some(Charset::Utf16Le),
        (even, odd) if is_high_half(even, odd) => Some(Charset::Utf16Be),
        _ => None,
    }
}

impl Encoding {
    /// Encodes `text`, whose lines end in `\n`, and checks that the bytes read back as `text`.
    ///
    /// # Errors
    /// Says why the bytes would not read back as `text`.
    pub fn store(self, text: &str) -> Result<Vec<u8>, String> {
        let bytes = self.encode(text);
        let name = match self.charset {
            Charset::Utf8 => return Ok(bytes),
            Charset::Utf16Le | Charset::Utf16Be => "UTF-16",
            Charset::Windows1252 => "Windows-1252",
        };
        let mut foreign =
            text.chars().filter(|c| self.charset == Charset::Windows1252 && !c.is_ascii());
        match foreign.find(|&c| to_windows_1252(c).is_none()) {
            Some(c) => Err(format!("its encoding, {name}, has no `{c}`")),
            None if decode(bytes.clone()).is_ok_and(|read| read.text == text) => Ok(bytes),
            None => {
                Err(format!("in its encoding, {name}, the new text would be taken for another"))
            }
        }
    }

    /// Encodes `text`, whose lines end in `\n`. Falls back to UTF-8 if this encoding lacks one of
    /// its characters.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let mark = if self.has_bom { "\u{FEFF}" } else { "" };
        let line_end = match self.line_end {
            LineEnd::Lf => "\n",
            LineEnd::CrLf => "\r\n",
            LineEnd::Cr => "\r",
        };
        let text = format!("{mark}{}", text.replace('\n', line_end));
        match self.charset {
            Charset::Utf8 => text.into_bytes(),
            Charset::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Charset::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Charset::Windows1252 => text
                .chars()
                .map(to_windows_1252)
                .collect::<Option<_>>()
                .unwrap_or_else(|| text.into_bytes()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_reads_alike_and_is_written_back() {
        let text = "-- café ×\ndef main = ()\n";
        for charset in [Charset::Utf8, Charset::Utf16Le, Charset::Utf16Be, Charset::Windows1252] {
            for line_end in [LineEnd::Lf, LineEnd::CrLf, LineEnd::Cr] {
                for has_bom in [false, charset != Charset::Windows1252] {
                    let encoding = Encoding { charset, has_bom, line_end };
                    let decoded = decode(encoding.store(text).unwrap()).unwrap();
                    assert_eq!((&decoded.text[..], decoded.encoding), (text, encoding));
                    assert_eq!(decoded.warning.is_some(), charset == Charset::Windows1252);
                }
            }
        }
    }

    #[test]
    fn every_legacy_byte_is_one_character_and_comes_back() {
        let bytes = Vec::from_iter(0..=u8::MAX);
        assert_eq!(
            decode_windows_1252(&bytes).chars().map(to_windows_1252).collect::<Option<_>>(),
            Some(bytes)
        );
        assert_eq!(decode_windows_1252(b"\x80\x81\x93\x9F\xD7"), "€\u{81}“Ÿ×");
        assert_eq!(['λ', '\u{80}'].map(to_windows_1252), [None; 2]);
    }

    #[test]
    fn damaged_utf16_is_refused() {
        // Half a code unit, and half a surrogate pair.
        for bytes in [&b"\xFF\xFEd\0e"[..], b"\xFF\xFEd\0\x00\xD8e\0"] {
            assert_eq!(decode(bytes.to_vec()).err().map(|error| error.code), Some(Code::NotText));
        }
    }

    #[test]
    fn binary_files_are_refused() {
        for bytes in [&b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0"[..], b"def main = ()\0\n", b"\0"] {
            assert_eq!(decode(bytes.to_vec()).err().map(|error| error.code), Some(Code::NotText));
        }
    }
}
