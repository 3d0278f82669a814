//! `sealc explain`: prints the explanation of a diagnostic's code.

use sealc_driver::usage;
use sealc_ir::Code;

use super::options::OutputOptions;
use super::{Console, Run};

/// The explanations in Markdown. Each is a section whose heading is the name of its code.
const EXPLANATIONS: &str = include_str!("explanations.md");

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The code, as in `error[not-visible]` [default: list all codes]
    code: Option<String>,
    #[command(flatten)]
    output: OutputOptions,
}

pub(super) fn run(arguments: &Arguments, console: &mut Console) -> Run {
    let output = arguments.output.claim(console)?;
    let Some(wanted) = &arguments.code else {
        let lines = Code::ALL.iter().map(|code| format!("{:18}{}\n", code.name(), code.summary()));
        return output.write(console, &lines.collect::<String>());
    };
    let Some(code) = Code::ALL.iter().find(|code| code.name().eq_ignore_ascii_case(wanted)) else {
        let error = usage(format!("no diagnostic has the code `{wanted}`"));
        return Err(console.fail(error.with_help("`sealc explain` lists the codes")));
    };
    let heading = format!("{}\n", code.name());
    let section = EXPLANATIONS.split("\n## ").find_map(|section| section.strip_prefix(&heading));
    output.write(
        console,
        &format!("{}: {}\n{}", code.name(), code.summary(), section.unwrap_or_default()),
    )
}
