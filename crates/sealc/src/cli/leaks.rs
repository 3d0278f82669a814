//! `sealc leaks`

use std::path::PathBuf;

use super::equiv::{AnswerOptions, unfit};
use super::options::{InputOptions, Require};
use super::{Console, Run};
use crate::{Compiler, equiv};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The program, which need only be simply typed; `-` is standard input
    file: PathBuf,
    /// The definition [default: the last]
    name: Option<String>,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    answer: AnswerOptions,
}

pub(super) fn run(arguments: &Arguments, compiler: &Compiler, console: &mut Console) -> Run {
    let Arguments { file, name, input, answer: options } = arguments;
    let (source, module) =
        input.load(file, Require::SimplyTyped, compiler, console).map_err(unfit)?;
    let answer = equiv::leaks(compiler, &module, name.as_deref());
    let answer = answer.map_err(|error| console.fail_in(&source, error))?;
    options.give(&answer, &source, console)
}
