//! `sealc export`: prints a program as OCaml, Haskell or Coq.

use std::path::{Path, PathBuf};

use sealc_driver::Driver;
use sealc_export::Language;
use sealc_ir::Diagnostic;
use sealc_syntax::Source;

use super::load::{RejectionOptions, Require};
use super::options::{InputOptions, OutputOptions, SpellingOptions};
use super::{Console, Run, files};

/// The calculus that a program is converted to before export. There a sealed value is a function
/// that takes a key.
const EXPORTED_CALCULUS: &str = "stlc";

#[derive(clap::Args)]
#[command(mut_arg("core", |flag| flag.help("Accepted and ignored: an export has no abbreviations")))]
#[command(mut_arg("unicode", |flag| {
    flag.help("Accepted and ignored: each language has one spelling")
}))]
pub(super) struct Arguments {
    /// The program; `-` is standard input
    file: PathBuf,
    /// The language to write
    #[arg(long, value_name = "LANGUAGE", ignore_case = true)]
    to: Target,
    #[command(flatten)]
    rejection: RejectionOptions,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    spelling: SpellingOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Target {
    Ocaml,
    Haskell,
    Coq,
}

/// Adds the `sealc export` command to `error`, if the unknown `calculus` of `convert --to` is the
/// name of a language such as `ocaml`.
pub(super) fn suggest_export(
    error: Diagnostic,
    calculus: &str,
    (file, input): (&Path, &InputOptions),
    driver: &Driver,
) -> Diagnostic {
    if <Target as clap::ValueEnum>::from_str(calculus, true).is_err() {
        return error;
    }
    let source = Source::new(files::name(file), "");
    let (invocation, observer) = (input.invocation(&source, driver), input.observer.as_deref());
    let command = invocation.command("export", &["--to", calculus], observer);
    error.with_help(format!("a program is exported to that language, with {command}"))
}

pub(super) fn run(arguments: &Arguments, driver: &Driver, console: &mut Console) -> Run {
    let Arguments { file, to, rejection, input, output, .. } = arguments;
    let language = match to {
        Target::Ocaml => Language::Ocaml,
        Target::Haskell => Language::Haskell,
        Target::Coq => Language::Coq,
    };
    let (program, output) = output.open((file, input), driver, console)?;
    let driver = &program.driver(driver, console)?;
    let named_after = [output.path(), file].into_iter().find(|path| !files::is_standard(path));
    let stem =
        named_after.and_then(Path::file_stem).map_or("Program".into(), |it| it.to_string_lossy());

    let (source, module) =
        input.load(program, rejection.requirement(Require::WellTyped, &[]), driver, console)?;
    let text = driver
        .convert(module, EXPORTED_CALCULUS)
        .and_then(|module| Ok(sealc_export::export(&module, language, &stem)?))
        .map_err(|error| console.fail_in(&source, error))?;
    output.write(console, &text)
}
