//! `sealc derive`

use std::path::PathBuf;

use sealc_derivation::{Derivation, Detail, Flaws, Mismatch, Wrapping};
use sealc_driver::{Driver, Wanted, definition};
use sealc_elaborate::{NoTerm, Reader, Salvaged};
use sealc_ir::{Diagnostic, Module};
use sealc_syntax::Source;

use super::figure::FigureOptions;
use super::load::{PartOptions, Require};
use super::options::{InputOptions, OutputOptions, SpellingOptions};
use super::{Console, Exit, Run};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The program; `-` is standard input
    file: PathBuf,
    /// The definition [default: the last]
    name: Option<String>,
    /// Leave out contexts, and the routine rules that all calculi share
    #[arg(long)]
    brief: bool,
    /// Derive each side condition `l ⪯ t` too, and each that asks for a predicate
    #[arg(long)]
    protection: bool,
    #[command(flatten)]
    figure: FigureOptions,
    #[command(flatten)]
    part: PartOptions,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    spelling: SpellingOptions,
}

pub(super) fn run(arguments: &Arguments, driver: &Driver, console: &mut Console) -> Run {
    let Arguments { file, input, .. } = arguments;
    let latex = arguments.figure.latex().map_err(|error| console.fail(error))?;
    let (program, output) = arguments.output.open((file, input), driver, console)?;
    let driver = &program.driver(driver, console)?;
    let source = program.open(&driver.limits, console)?;
    let checked = driver
        .read(&source, &input.read_options())
        .map_err(|error| console.fail_in(&source, error))?;
    let wanted = [Wanted::Definition(arguments.name.as_deref())];
    let need = arguments.part.asking(Require::WellTyped, &wanted);
    let verdict = input.judge((&source, &checked), need, driver, console);
    if let Err(Exit::Rejected) = verdict {
        match arguments.failure(&source, &checked.module, latex, driver) {
            Ok(Some(figure)) => output.write(console, &figure)?,
            Ok(None) => {}
            Err(reason) => console.note(&format!("no derivation is shown: {reason}\n")),
        }
    }
    let module = arguments.spelling.shown(verdict?.map_or(checked.module, |it| it.module));
    let figure = definition(&module, arguments.name.as_deref())
        .and_then(|(var, _)| Derivation::new(&module, var, &driver.limits))
        .and_then(|derivation| arguments.draw(&derivation, latex))
        .map_err(|error| console.fail(error))?;
    output.write(console, &figure)
}

impl Arguments {
    fn draw(
        &self,
        derivation: &Derivation<'_>,
        latex: Option<Wrapping>,
    ) -> Result<String, Diagnostic> {
        let outline = derivation.outline(if self.brief { Detail::Brief } else { Detail::Full });
        let outline = if self.protection { outline.deriving_protection()? } else { outline };
        Ok(match latex {
            Some(wrapping) => outline.latex(wrapping, self.figure.width),
            None => outline.text(self.spelling.get(), self.figure.width),
        })
    }

    /// The figure of where the definition fails, in a `program` that is rejected. There is none if
    /// the fault lies with other declarations, and else the error is the reason why not.
    fn failure(
        &self,
        source: &Source,
        program: &Module,
        latex: Option<Wrapping>,
        driver: &Driver,
    ) -> Result<Option<String>, String> {
        let (dialect, limits) = (program.dialect(), driver.limits);
        let reader = Reader { dialect, others: &driver.calculi(), limits, threads: driver.threads };
        let Salvaged { mut module, definition, mismatches, unmet } =
            reader.salvage(source, self.name.as_deref()).map_err(reason)?;
        module.observer.clone_from(&program.observer);
        let module = self.spelling.shown(module);
        let mismatches = mismatches.into_iter().map(|it| {
            let sealc_elaborate::Mismatch { at, needed, found } = it;
            (at, Mismatch { needed, found })
        });
        let flaws = Flaws { mismatches: mismatches.collect(), unmet };
        Derivation::attempt(&module, definition, flaws, &limits)
            .and_then(|it| (!it.holds()).then(|| self.draw(&it, latex)).transpose())
            .map_err(|limit| format!("{limit}; raise `--max-work`"))
    }
}

fn reason(lack: NoTerm) -> &'static str {
    match lack {
        NoTerm::Undeclared => "the program has no such definition",
        NoTerm::Syntax => "the definition does not parse",
        NoTerm::Scope => "the definition has a name that is not in scope",
        NoTerm::Typing => "after this error, the types of the other subterms are not known",
        NoTerm::Elsewhere => "the definition needs a declaration that is rejected",
    }
}
