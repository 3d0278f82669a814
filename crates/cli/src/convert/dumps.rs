//! Prints and saves the program between passes.

use std::path::PathBuf;

use sealc_dump::{Dump, diff};
use sealc_ir::{Code, Diagnostic, Module};
use sealc_pipeline::{Observer, Outcome, PassInfo, Stage};
use sealc_syntax::Source;

use super::dump_directory::DumpDirectory;
use super::dump_format::Format;
use crate::Console;
use crate::options::SpellingOptions;

#[derive(clap::Args)]
#[command(next_help_heading = "Looking inside")]
pub(super) struct DumpOptions {
    /// Dump the program after every pass
    #[arg(long)]
    print_after_all: bool,
    /// Dump the program after this pass
    #[arg(long, value_name = "PASS", value_delimiter = ',')]
    print_after: Vec<String>,
    /// Dump the program before this pass
    #[arg(long, value_name = "PASS", value_delimiter = ',')]
    print_before: Vec<String>,
    /// Show each pass's effect as a diff
    #[arg(long)]
    print_changed: bool,
    /// Save every stage in this directory, as 00-input.dcc, 01-dcc-to-dccpc.dccpc, …
    #[arg(long, value_name = "DIR")]
    pub dump_dir: Option<PathBuf>,
    /// The format of dumps
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    pub dump_format: Format,
}

impl DumpOptions {
    /// Returns the passes that `--print-after` and `--print-before` name.
    pub fn named_passes(&self) -> impl Iterator<Item = &String> {
        self.print_after.iter().chain(&self.print_before)
    }
}

pub(super) struct Dumper<'a> {
    options: &'a DumpOptions,
    directory: Option<&'a mut DumpDirectory>,
    source: &'a Source,
    spelling: SpellingOptions,
    console: &'a mut Console,
}

impl<'a> Dumper<'a> {
    pub fn new(
        options: &'a DumpOptions,
        directory: Option<&'a mut DumpDirectory>,
        source: &'a Source,
        spelling: SpellingOptions,
        console: &'a mut Console,
    ) -> Self {
        Dumper { options, directory, source, spelling, console }
    }

    /// Saves the input as stage 0, and warns of each named pass that is not in `plan`.
    pub fn input(&mut self, module: &Module, plan: &[PassInfo]) -> Outcome<()> {
        let idle =
            self.options.named_passes().filter(|name| plan.iter().all(|pass| pass.name != **name));
        let warning = |name| {
            Diagnostic::warning(
                Code::Usage,
                format!("`{name}` does not run in this conversion, so it has no dump"),
            )
        };
        _ = self.console.report(None, &idle.map(warning).collect::<Vec<_>>());
        self.save(0, "input", module)
    }

    fn save(&mut self, number: usize, stage: &str, module: &Module) -> Outcome<()> {
        let Some(directory) = &mut self.directory else { return Ok(()) };
        let dump = Dump { module: &self.spelling.shown_copy(module), source: self.source, stage };
        Ok(directory.save(number, &self.options.dump_format.render(&dump, self.spelling.get()))?)
    }

    fn print(&mut self, title: &str, module: &Module) {
        let format = self.options.dump_format;
        let dump =
            Dump { module: &self.spelling.shown_copy(module), source: self.source, stage: title };
        self.console.note(&(format.banner(title) + &format.render(&dump, self.spelling.get())));
    }
}

impl Observer for Dumper<'_> {
    fn before(&mut self, _: usize, pass: &PassInfo, input: &Module) -> Outcome<()> {
        if self.options.print_before.iter().any(|name| name == pass.name) {
            self.print(&format!("before {}", pass.name), input);
        }
        Ok(())
    }

    fn after(&mut self, stage: &Stage<'_>) -> Outcome<()> {
        let name = stage.pass.name;
        if self.options.print_after_all
            || self.options.print_after.iter().any(|wanted| wanted == name)
        {
            self.print(&format!("after {name}"), stage.output);
        }
        if self.options.print_changed {
            let [before, after] = [stage.input, stage.output].map(|module| {
                sealc_print::listing(&self.spelling.shown_copy(module), self.spelling.get())
            });
            let changes = diff(&before, &after, self.console.renderer.has_colour);
            let title = if changes.is_empty() {
                format!("no change by {name}")
            } else {
                format!("changes by {name}")
            };
            self.console.note(&(Format::Text.banner(&title) + &changes));
        }
        self.save(stage.number, name, stage.output)
    }
}
