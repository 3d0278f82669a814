//! Mutated calculus files, and what must hold of them.

use fastrand::Rng;
use sealc::ir::{Code, Diagnostic};
use sealc::testkit::Generator;
use sealc::{Compiler, Limits, ReadOptions, Source, Spelling, print};

use super::mutation::mutate;
use crate::Result;

/// The extension of a calculus file.
pub const EXTENSION: &str = "calculus";

const WORDS: &str = "rule type reduce unfold mean by pass to from named predicate function opening open extends \
    unicode judgement observer levels need claim frozen escape lazy partial means key qualifier labelled or more \
    is not at in context throughout closed protected if bot top 0 1 e a b x s t l m k n v T eta bind forall unit bool \
    fst inl let case _ ( ) [ ] ]_ ^ @ \\ /\\ . , : := = => ~> -> * + - & <= </= != <: |- --- -- \n \n\t \r ⊥ ⪯ η □ \"";

/// The texts of the shipped calculus files, each with its calculus renamed to `fuzz`.
#[derive(Clone)]
pub struct Files(Vec<String>);

impl Files {
    pub fn load() -> Result<Files> {
        let mut paths = Vec::new();
        for folder in ["crates/calculi/rules", "examples/calculi"] {
            for entry in std::fs::read_dir(sealc_tests::root().join(folder))? {
                paths.push(entry?.path());
            }
        }
        paths.retain(|path| path.extension().is_some_and(|it| it == EXTENSION));
        paths.sort();
        let renamed = |path: &std::path::PathBuf| {
            let name = path.file_stem().unwrap_or_default().to_string_lossy();
            let text = std::fs::read_to_string(path)?;
            Ok(text.replace(&format!("calculus {name}\n"), "calculus fuzz\n"))
        };
        paths.iter().map(renamed).collect::<Result<_>>().map(Files)
    }

    /// Returns a random file with one mutation: some tokens are changed, or a line or paragraph is
    /// removed, or one is copied in from another file.
    pub fn mutant(&self, rng: &mut Rng) -> String {
        let [text, donor] = [(); 2].map(|()| &self.0[rng.usize(..self.0.len())]);
        let separator = match rng.u8(..4) {
            0 => "\n",
            1 => "\n\n",
            2 => return mutate(text, WORDS, rng),
            _ => return swap_names(text, rng),
        };
        let [mut parts, others] = [text, donor].map(|it| Vec::from_iter(it.split(separator)));
        let (at, other) = (rng.usize(..parts.len()), others[rng.usize(..others.len())]);
        match rng.u8(..3) {
            0 => _ = parts.remove(at),
            1 => parts[at] = other,
            _ => parts.insert(at + 1, other),
        }
        parts.join(separator)
    }
}

/// Replaces one metavariable by a nearby one, which usually leaves a file that parses.
fn swap_names(text: &str, rng: &mut Rng) -> String {
    let mut pieces =
        Vec::from_iter(text.split_inclusive(|c: char| !c.is_alphanumeric()).map(String::from));
    let is_name = |piece: &str| matches!(piece.as_bytes(), [b'a'..=b'z', next] if !next.is_ascii_alphanumeric());
    let names = Vec::from_iter((0..pieces.len()).filter(|&it| is_name(&pieces[it])));
    if let Some(place) = rng.choice(0..names.len()) {
        let neighbour = rng.usize(place.saturating_sub(8)..names.len().min(place + 8));
        let name = pieces[names[neighbour]][..1].to_owned();
        pieces[names[place]].replace_range(..1, &name);
    }
    pieces.concat()
}

/// Returns whether sealc accepts `source` as a calculus. An error describes a bug in sealc.
pub fn check(source: &Source) -> std::result::Result<bool, String> {
    let mut limits = Limits::default();
    limits.work = 200_000;
    let blames_sealc = |errors: &[Diagnostic]| errors.iter().any(|it| it.code == Code::Internal);
    let compiler =
        match Compiler::new().with_limits(limits).with_rules(std::slice::from_ref(source)) {
            Ok(compiler) => compiler,
            Err(error) => {
                let is_located = |it: &Diagnostic| {
                    it.span().is_some_and(|it| source.text().get(it.range()).is_some())
                };
                let (errors, rendered) = (error.diagnostics(), error.render(source));
                if blames_sealc(errors) || !errors.iter().all(is_located) {
                    return Err(format!("a wrong or garbled rejection:\n{rendered}"));
                }
                return Ok(false);
            }
        };
    let dialect = compiler.registry().calculus("fuzz").map_err(|error| error.message)?;
    for seed in 0..3 {
        let text = print(&Generator::new(dialect).program(seed), Spelling::Ascii);
        let checked = compiler.read(&Source::new("program.fuzz", &*text), &ReadOptions::default());
        let checked = checked.map_err(|error| format!("{error}\nin\n{text}"))?;
        if blames_sealc(&checked.errors()) {
            return Err(format!("checking blames sealc: {:?}\nin\n{text}", checked.errors()));
        }
        // A mutated pass may well give an ill-typed program, so only a panic counts as a bug.
        for pass in compiler.registry().passes().filter(|it| it.from == dialect && checked.is_ok())
        {
            if let Err(error) = compiler.run_passes(checked.module.clone(), &[pass.name])
                && error.to_string().contains("it panicked")
            {
                return Err(format!("{error}\nin\n{text}"));
            }
        }
    }
    Ok(true)
}
