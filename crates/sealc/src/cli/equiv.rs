//! `sealc equiv`, and how both questions about meaning are answered.

use std::path::{Path, PathBuf};

use sealc_ir::{Code, Diagnostic, ObserverUse};
use sealc_syntax::{Source, Spelling};
use serde_json::json;

use super::options::{InputOptions, OutputOptions, Require, SpellingOptions};
use super::{Console, Exit, Run, files};
use crate::compiler::{definition, usage};
use crate::equiv::{self, Answer, Verdict};
use crate::{Compiler, Module};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The program; `-` is standard input
    file: PathBuf,
    /// A definition
    a: String,
    /// Another definition of the same type
    b: String,
    /// Take B from this program, in any calculus, with the same levels and assumptions
    #[arg(long, value_name = "OTHER")]
    with: Option<PathBuf>,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    answer: AnswerOptions,
}

pub(super) fn run(arguments: &Arguments, compiler: &Compiler, console: &mut Console) -> Run {
    let Arguments { file, a, b, with, input, answer: options } = arguments;
    if files::is_standard(file) && with.as_deref().is_some_and(files::is_standard) {
        return Err(console.fail(usage("only one program can come from standard input")));
    }
    let (source, module) =
        input.load(file, Require::WellTyped, compiler, console).map_err(unfit)?;
    let answer = match with {
        None => equiv::compare(compiler, &module, a, b),
        Some(path) => {
            let other = load_other(path, arguments, compiler, console).map_err(unfit)?;
            equiv::compare_across(compiler, (&module, a), (&other, b))
        }
    };
    let answer = answer.map_err(|error| console.fail_in(&source, error))?;
    options.give(&answer, &source, console)
}

/// Reads the second program. `--observer` holds for it too, and `--from` if it names no calculus.
fn load_other(
    path: &Path,
    arguments: &Arguments,
    compiler: &Compiler,
    console: &mut Console,
) -> Run<Module> {
    let source = InputOptions::source(path, compiler, console)?;
    let mut input = arguments.input.clone();
    if compiler.calculus_of(&source, &Default::default()).is_ok() {
        input.from = None;
    }
    let dialect = compiler.calculus_of(&source, &input.read_options());
    if dialect.is_ok_and(|dialect| dialect.observer == ObserverUse::Absent) {
        input.observer = None;
    }
    let module = input.accept(&source, Require::WellTyped, compiler, console)?;
    definition(&module, Some(&arguments.b)).map_err(|mut error| {
        error.message = format!("{}: {error}", source.name());
        console.fail(error)
    })?;
    Ok(module)
}

/// Exit 1 is the answer no, so a program that cannot be asked about is a wrong call.
pub(super) fn unfit(exit: Exit) -> Exit {
    exit.max(Exit::WrongCall)
}

#[derive(clap::Args)]
pub(super) struct AnswerOptions {
    /// Print the verdict and its evidence as one JSON object
    #[arg(long)]
    json: bool,
    /// If the answer is no, write a program whose definitions `left` and `right` show why
    #[arg(long, value_name = "FILE")]
    witness: Option<PathBuf>,
    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    spelling: SpellingOptions,
}

impl AnswerOptions {
    /// Prints `answer`, writes its witness, and gives its exit code.
    pub fn give(&self, answer: &Answer, source: &Source, console: &mut Console) -> Run {
        let spelling = self.spelling.get();
        let text = match answer.verdict {
            _ if self.json => format!("{}\n", to_json(answer, spelling)),
            Verdict::Unknown(_) => format!("{}\n", answer.word()),
            _ => answer.explain(spelling),
        };
        self.output.write(console, &text)?;
        match (&answer.verdict, &self.witness) {
            (Verdict::Alike, _) => return Ok(()),
            (Verdict::Unknown(reason), _) => return Err(console.fail_in(source, reason.clone())),
            (Verdict::Apart(_), None) => {}
            (Verdict::Apart(witness), Some(path)) => match witness.program() {
                Some(program) => OutputOptions { output: Some(path.clone()) }
                    .write(console, &sealc_syntax::print(program, spelling))?,
                None => console
                    .report(None, &[Diagnostic::warning(Code::Untranslatable, NO_PROGRAM)])?,
            },
        }
        Err(Exit::Rejected)
    }
}

const NO_PROGRAM: &str = "no witness is written: no program of either calculus holds both definitions and shows the difference";

fn to_json(answer: &Answer, spelling: Spelling) -> serde_json::Value {
    let mut object = json!({ "verdict": answer.word(), "observer": answer.observer });
    match &answer.verdict {
        Verdict::Alike => {}
        Verdict::Apart(witness) => {
            let (names, results) = (witness.names(), witness.results());
            object["definitions"] = json!(witness.definitions(spelling));
            object["left"] = json!({ "name": names[0], "result": results[0] });
            object["right"] = json!({ "name": names[1], "result": results[1] });
        }
        Verdict::Unknown(reason) => {
            let help = reason.help.iter().map(|help| format!("; {help}"));
            object["reason"] = json!(format!("{reason}{}", help.collect::<String>()));
        }
    }
    if let Some(note) = &answer.note {
        object["note"] = json!(note);
    }
    object
}
