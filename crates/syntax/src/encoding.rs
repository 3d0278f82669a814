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
    has_mark: bool,
    line_end: LineEnd,
}

/// UTF-16 has a NUL byte within this many, unless its first line is thousands of foreign letters long.
const SNIFFED: usize = 1 << 16;

/// Text with `\n` for every line end, and how it was stored.
pub(crate) struct Decoded {
    pub text: String,
    pub encoding: Encoding,
    pub warning: Option<Diagnostic>,
}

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
        Charset::Utf16Le => utf16(encoding_rs::UTF_16LE, &bytes)?,
        Charset::Utf16Be => utf16(encoding_rs::UTF_16BE, &bytes)?,
        _ => match String::from_utf8(bytes) {
            Ok(text) => text,
            Err(error) => {
                let (bytes, valid) = (error.as_bytes(), error.utf8_error().valid_up_to());
                let before = with_lf(legacy(&bytes[..valid]));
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
                legacy(bytes)
            }
        },
    };
    // One branch-free pass over a clean file finds that there is nothing more to look for.
    let is_clean =
        text.bytes().fold(true, |is_clean, byte| is_clean & (byte != 0) & (byte != b'\r'));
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
        encoding: Encoding { charset, has_mark: marked.is_some(), line_end },
        warning,
    })
}

pub(crate) fn with_lf(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

fn not_text(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Code::NotText, message)
}

fn legacy(bytes: &[u8]) -> String {
    encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned()
}

fn utf16(charset: &'static encoding_rs::Encoding, bytes: &[u8]) -> Result<String, Diagnostic> {
    let text = charset.decode_without_bom_handling_and_without_replacement(bytes);
    let damaged = || not_text("the file is binary, or UTF-16 that is damaged or cut short");
    text.map(Into::into).ok_or_else(damaged)
}

/// The byte order, if NUL bytes fall as they do in mostly ASCII text stored as UTF-16.
fn unmarked_utf16(bytes: &[u8]) -> Option<Charset> {
    if !bytes[..bytes.len().min(SNIFFED)].contains(&0) {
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
    /// The bytes of `text`, whose lines end in `\n`, stored this way.
    ///
    /// # Errors
    /// Why they would not read back as `text`.
    pub fn store(self, text: &str) -> Result<Vec<u8>, String> {
        let bytes = self.encode(text);
        let name = match self.charset {
            Charset::Utf8 => return Ok(bytes),
            Charset::Utf16Le | Charset::Utf16Be => "UTF-16",
            Charset::Windows1252 => "Windows-1252",
        };
        let is_lacking = |c: &char| encoding_rs::WINDOWS_1252.encode(c.encode_utf8(&mut [0; 4])).2;
        let mut foreign =
            text.chars().filter(|c| self.charset == Charset::Windows1252 && !c.is_ascii());
        match foreign.find(is_lacking) {
            Some(c) => Err(format!("its encoding, {name}, has no `{c}`")),
            None if decode(bytes.clone()).is_ok_and(|read| read.text == text) => Ok(bytes),
            None => {
                Err(format!("in its encoding, {name}, the new text would be taken for another"))
            }
        }
    }

    /// The same, in UTF-8 if the encoding lacks one of the characters.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let mark = if self.has_mark { "\u{FEFF}" } else { "" };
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
            Charset::Windows1252 => match encoding_rs::WINDOWS_1252.encode(&text) {
                (bytes, _, false) => bytes.into_owned(),
                (_, _, true) => text.into_bytes(),
            },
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
                for has_mark in [false, charset != Charset::Windows1252] {
                    let encoding = Encoding { charset, has_mark, line_end };
                    let decoded = decode(encoding.store(text).unwrap()).unwrap();
                    assert_eq!((&decoded.text[..], decoded.encoding), (text, encoding));
                    assert_eq!(decoded.warning.is_some(), charset == Charset::Windows1252);
                }
            }
        }
    }

    #[test]
    fn binary_files_are_refused() {
        for bytes in [&b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0"[..], b"def main = ()\0\n", b"\0"] {
            assert_eq!(decode(bytes.to_vec()).err().map(|error| error.code), Some(Code::NotText));
        }
    }
}
