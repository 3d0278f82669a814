//! The fuzzer's inputs: arbitrary bytes, generated programs, and mutated programs and calculus
//! files.

use fastrand::Rng;
use sealc::testkit::Generator;
use sealc::{Compiler, Spelling, print};
use sealc_tests::surface;

use super::mutation::{corrupt, mutate, word};
use super::rules::{self, Files};
use crate::Result;

const WORDS: &str = "def type assume levels observer calculus let bind in case of if then else inl inr fst snd \
    eta protect forall alpha T unit bool true false x y f a A B H L _ _x () ( ) [ ] ]_ ^ @ \\ /\\ . , : = => -> * + < | \
    import powerset not resize u1 u8 u128 0 1 255 0xFF { } == != <= > >= && || - / % ⊔ None Some \
    λ Λ η α ∀ ⊥ ⟨ ⟩ π₁ ι₂ é e\u{301} 😀 -- \n \r \t \u{A0} \u{FEFF} \x1B ' \"";

pub struct Case {
    /// The extension of the input's file: the name of a calculus, or `calculus` for a calculus
    /// file.
    pub calculus: &'static str,
    pub bytes: Vec<u8>,
    /// Whether the input is known to be well typed, so that sealc must accept it.
    pub is_well_typed: bool,
}

#[derive(Clone)]
pub struct Corpus {
    /// Each fixture, with its calculus.
    programs: Vec<(&'static str, String)>,
    files: Files,
}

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
        let programs = sealc_tests::fixtures().into_iter().map(read).collect::<Result<_>>()?;
        Ok(Corpus { programs, files: Files::load()? })
    }

    pub fn case(&self, seed: u64) -> Case {
        let mut rng = Rng::with_seed(seed);
        if seed.is_multiple_of(4) {
            let mut bytes = self.files.mutant(&mut rng).into_bytes();
            if rng.u8(..20) == 0 {
                corrupt(&mut bytes, &mut rng);
            }
            return Case { calculus: rules::EXTENSION, bytes, is_well_typed: false };
        }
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
                (0..rng.usize(..40)).map(|_| format!("{} ", word(WORDS, &mut rng))).collect(),
            ),
            4..=9 => (dialect.name, generated(&mut rng)),
            _ => self.programs[rng.usize(..self.programs.len())].clone(),
        };
        let mut bytes = mutate(&text, WORDS, &mut rng).into_bytes();
        if rng.u8(..10) == 0 {
            corrupt(&mut bytes, &mut rng);
        }
        Case {
            calculus: if rng.u8(..10) == 0 { dialect.name } else { calculus },
            bytes,
            is_well_typed: false,
        }
    }
}
