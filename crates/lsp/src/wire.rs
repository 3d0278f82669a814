//! Reads and writes messages with their `Content-Length` headers.
//!
//! An editor sends what its buffer holds, even if that is not valid Unicode. To refuse such a
//! message would be to miss a change, so each invalid byte and lone surrogate becomes U+FFFD.

use std::io::{self, BufRead, ErrorKind, Read, Write};

use serde_json::Value;

const LONGEST_HEADER: u64 = 4096;

/// Reads the body of the next message, of at most `longest` bytes. Returns `None` at the end of the
/// input.
pub(super) fn read(input: &mut impl BufRead, longest: u64) -> io::Result<Option<String>> {
    let invalid = |why: String| io::Error::new(ErrorKind::InvalidData, why);
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.take(LONGEST_HEADER).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line);
        let malformed = || invalid(format!("malformed header {line:?}"));
        let field = line.strip_suffix("\r\n").ok_or_else(malformed)?;
        if field.is_empty() {
            break;
        }
        let (name, value) = field.split_once(':').ok_or_else(malformed)?;
        if name.eq_ignore_ascii_case("Content-Length") {
            let too_long = || invalid(format!("{field} is no length of at most {longest} bytes"));
            length =
                Some(value.trim().parse().ok().filter(|&it| it <= longest).ok_or_else(too_long)?);
        }
    }
    let (length, mut body) =
        (length.ok_or_else(|| invalid("no Content-Length".to_owned()))?, Vec::new());
    if input.take(length).read_to_end(&mut body)? as u64 != length {
        return Err(invalid("the input ends inside a message".to_owned()));
    }
    Ok(Some(without_lone_surrogates(decode(&body))))
}

pub(super) fn write(output: &mut impl Write, message: &Value) -> io::Result<()> {
    let body = message.to_string();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}

/// Decodes UTF-8, with one U+FFFD for each invalid byte. `from_utf8_lossy` may merge several bytes
/// into one, which would shift the columns after them.
fn decode(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|_| char::REPLACEMENT_CHARACTER));
    }
    text
}

fn without_lone_surrogates(mut json: String) -> String {
    const ESCAPE: usize = r"\uFFFD".len();
    let unit = |json: &str, at: usize| {
        u16::from_str_radix(json.get(at..at + ESCAPE)?.strip_prefix(r"\u")?, 16).ok()
    };
    let mut at = 0;
    while let Some(skipped) = json.as_bytes().iter().skip(at).position(|&byte| byte == b'\\') {
        at += skipped;
        at += match (unit(&json, at), unit(&json, at + ESCAPE)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => 2 * ESCAPE,
            (Some(0xD800..0xE000), _) => {
                json.replace_range(at..at + ESCAPE, r"\uFFFD");
                ESCAPE
            }
            _ => 2,
        };
    }
    json
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_bad_unit_becomes_one_replacement() {
        for (json, text) in [
            (&b"\"a\xE9\xA0b\""[..], "a\u{FFFD}\u{FFFD}b"),
            (br#""\ud83d\ude00\ude00\ud83d\ud83d\ude00""#, "😀\u{FFFD}\u{FFFD}😀"),
            (br#""\\ud800\\\udc00""#, "\\ud800\\\u{FFFD}"),
        ] {
            let fixed = without_lone_surrogates(decode(json));
            assert_eq!(serde_json::from_str::<String>(&fixed).unwrap(), text);
        }
    }
}
