//! Random changes to a text and to its bytes.

use fastrand::Rng;

/// Picks a random word from the space-separated list `words`.
pub fn word(words: &'static str, rng: &mut Rng) -> &'static str {
    rng.choice(words.split(' ').collect::<Vec<_>>()).unwrap_or_default()
}

/// Changes a few tokens of `text`, and takes any new ones from `words`. Two of the changes,
/// renaming and dropping an annotation, often leave a program well typed.
pub fn mutate(text: &str, words: &'static str, rng: &mut Rng) -> String {
    let is_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '\'');
    let characters: Vec<char> = text.chars().collect();
    let mut pieces: Vec<String> =
        characters.chunk_by(|&a, &b| is_word(a) && is_word(b)).map(String::from_iter).collect();
    for _ in 0..rng.usize(1..4) {
        let Some(at) = rng.choice(0..pieces.len()) else { break };
        let (end, other) = (rng.usize(at..pieces.len().min(at + 12)), rng.usize(..pieces.len()));
        match rng.u8(..8) {
            0 => drop(pieces.drain(at..=end)),
            1 => drop(pieces.splice(other..other, pieces[at..=end].to_vec())),
            2 => pieces.insert(at, word(words, rng).to_owned()),
            3 => pieces[at] = pieces[other].clone(),
            4 | 5 if pieces[at].starts_with(is_word) => {
                let (old, new) = (pieces[at].clone(), word(words, rng));
                pieces
                    .iter_mut()
                    .filter(|piece| **piece == old)
                    .for_each(|piece| *piece = new.to_owned());
            }
            _ => {
                let find = |from: usize, wanted: &[&str]| {
                    (from..pieces.len()).find(|&index| wanted.contains(&&*pieces[index]))
                };
                if let Some(colon) = find(at, &[":"])
                    && let Some(end) = find(colon, &[".", "="])
                {
                    pieces.drain(colon..end);
                }
            }
        }
    }
    pieces.concat()
}

/// Corrupts `bytes`: may re-encode them as UTF-16, and then changes one byte or truncates them.
pub fn corrupt(bytes: &mut Vec<u8>, rng: &mut Rng) {
    if rng.bool() {
        let text = String::from_utf8_lossy(bytes).into_owned();
        *bytes = text
            .encode_utf16()
            .flat_map(if rng.bool() { u16::to_le_bytes } else { u16::to_be_bytes })
            .collect();
    }
    match rng.choice(0..bytes.len()) {
        Some(at) if rng.bool() => bytes[at] = rng.u8(..),
        Some(at) => bytes.truncate(at),
        None => {}
    }
}
