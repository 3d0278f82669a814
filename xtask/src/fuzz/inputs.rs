//! What the fuzzer feeds in: arbitrary bytes, mutated programs and generated programs.

use fastrand::Rng;
use sealc::testkit::Generator;
use sealc::{Compiler, Spelling, print};
use sealc_tests::surface;

use crate::Result;

const WORDS: &str = "def type assume levels observer calculus let bind in case of if then else inl inr fst snd \
    eta protect forall alpha T unit bool true false x y f a A B H L _ _x () ( ) [ ] ]_ ^ @ \\ /\\ . , : = => -> * + < | \
    import powerset not resize u1 u8 u128 0 1 255 0xFF { } == != <= > >= && || - / % ⊔ None Some \
    λ Λ η α ∀ ⊥ ⟨ ⟩ π₁ ι₂ é e\u{301} 😀 -- \n \r \t \u{A0} \u{FEFF} \x1B ' \"";

pub struct Case {
    pub calculus: &'static str,
    pub bytes: Vec<u8>,
    /// Whether it must be accepted.
    pub is_well_typed: bool,
}

#[derive(Clone)]
pub struct Corpus(Vec<(&'static str, String)>);

impl Corpus {
    pub fn load() -> Result<Corpus> {
        let compiler = Compiler::new();
        let read = |path: std::path::PathBuf| {
            let calculus = compiler
                .registry()
                .calculus(&path.extension().unwrap_or_default().to_string_lossy())?;
            let text = std::fs::read_to_string(path)?;
            Ok((
                calculus.name,
                text.lines().filter(|line| !line.starts_with("-->")).collect::<Vec<_>>().join("\n"),
            ))
        };
        sealc_tests::fixtures().into_iter().map(read).collect::<Result<_>>().map(Corpus)
    }

    pub fn case(&self, seed: u64) -> Case {
        let mut rng = Rng::with_seed(seed);
        let calculi: Vec<_> = Compiler::new().registry().calculi().collect();
        let dialect = calculi[rng.usize(..calculi.len())];
        let generated = |rng: &mut Rng| {
            if rng.bool() {
                return surface::program(dialect.name, seed).text;
            }
            let mut generator = Generator::new(dialect);
            (generator.definitions, generator.size, generator.type_depth) =
                (rng.usize(1..5), rng.usize(..24), rng.usize(1..5));
            print(
                &generator.program(seed),
                if rng.bool() { Spelling::Ascii } else { Spelling::Unicode },
            )
        };
        let (calculus, text) = match rng.u8(..20) {
            0 => {
                return Case {
                    calculus: dialect.name,
                    bytes: (0..rng.usize(..200)).map(|_| rng.u8(..)).collect(),
                    is_well_typed: false,
                };
            }
            1 | 2 => {
                return Case {
                    calculus: dialect.name,
                    bytes: generated(&mut rng).into_bytes(),
                    is_well_typed: true,
                };
            }
            3 => (
                dialect.name,
                (0..rng.usize(..40)).map(|_| format!("{} ", word(&mut rng))).collect(),
            ),
            4..=9 => (dialect.name, generated(&mut rng)),
            _ => self.0[rng.usize(..self.0.len())].clone(),
        };
        let mut bytes = mutate(&text, &mut rng).into_bytes();
        if rng.u8(..10) == 0 {
            damage(&mut bytes, &mut rng);
        }
        Case {
            calculus: if rng.u8(..10) == 0 { dialect.name } else { calculus },
            bytes,
            is_well_typed: false,
        }
    }
}

fn word(rng: &mut Rng) -> &'static str {
    rng.choice(WORDS.split(' ').collect::<Vec<_>>()).unwrap_or_default()
}

/// Changes a few tokens. Renaming and dropping an annotation often leave the program well typed.
fn mutate(text: &str, rng: &mut Rng) -> String {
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
            2 => pieces.insert(at, word(rng).to_owned()),
            3 => pieces[at] = pieces[other].clone(),
            4 | 5 if pieces[at].starts_with(is_word) => {
                let (old, new) = (pieces[at].clone(), word(rng));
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

fn damage(bytes: &mut Vec<u8>, rng: &mut Rng) {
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
