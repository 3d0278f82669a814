//! The flags that several commands share, and what they do.

use std::borrow::Cow;
use std::io::IsTerminal;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::{Args, ColorChoice};
use sealc_driver::{Driver, ReadOptions, Renderer, Search};
use sealc_grammar::Spelling;
use sealc_ir::{Module, Threads};
use sealc_loader::Request;

use super::files::{FileUse, Input, Ledger, Output};
use super::{Console, Run};

#[derive(Args)]
#[command(next_help_heading = "Messages and limits")]
pub(super) struct GlobalOptions {
    /// Also take calculi from this calculus file, or from those in this folder; repeatable
    #[arg(long, global = true, value_name = "PATH", help_heading = "Calculi")]
    load: Vec<PathBuf>,
    /// When to colour messages; `auto` follows the terminal and NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    color: ColorChoice,
    /// Show this many errors of a file, and count the rest
    #[arg(long, global = true, value_name = "N", default_value_t = Renderer::default().max_shown)]
    max_errors: usize,
    /// Refuse a file that is larger, counting its imports [default: 268435456]
    #[arg(long, global = true, value_name = "BYTES")]
    max_file_size: Option<u64>,
    /// Refuse a program with more levels [default: 16384]
    #[arg(long, global = true, value_name = "N")]
    max_levels: Option<u64>,
    /// Stop a normalisation, a derivation or an expansion after this much work [default: 50000000]
    #[arg(long, global = true, value_name = "N")]
    max_work: Option<u64>,
    /// Give up on an equivalence, a leak or a proof after this many steps [default: 20000000]
    #[arg(long, global = true, value_name = "N")]
    max_search: Option<u64>,
    /// Keep at most this many threads busy; the results are the same [default: one for each core]
    #[arg(short, long, global = true, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

impl GlobalOptions {
    pub fn console(&self) -> Console {
        let renderer = Renderer {
            has_colour: self.colours(std::io::stderr()),
            max_shown: self.max_errors.max(1),
        };
        Console::new(renderer, self.colours(std::io::stdout()))
    }

    fn colours(&self, stream: impl IsTerminal) -> bool {
        let variable = |name| std::env::var_os(name).unwrap_or_default();
        match self.color {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => {
                stream.is_terminal()
                    && variable("NO_COLOR").is_empty()
                    && variable("TERM") != "dumb"
            }
        }
    }

    /// Returns `driver` with the limits and the threads of the command line, whose `--load` paths
    /// come before any that `driver` has.
    pub fn configure(&self, driver: Driver) -> Driver {
        let mut limits = driver.limits;
        limits.file_size = self.max_file_size.unwrap_or(limits.file_size);
        limits.levels = self.max_levels.unwrap_or(limits.levels);
        limits.work = self.max_work.unwrap_or(limits.work);
        limits.search = self.max_search.unwrap_or(limits.search);
        let cores = || std::thread::available_parallelism().ok();
        let threads = self.jobs.or_else(cores).map_or(Threads::ONE, Threads);
        let search =
            Search { loads: [&self.load[..], &driver.search.loads].concat(), folders: Vec::new() };
        Driver { limits, threads, search, ..driver }
    }
}

#[derive(Args, Clone, Default)]
pub(super) struct InputOptions {
    /// Read the input as this calculus, whatever its `calculus` line or extension says
    #[arg(long, value_name = "CALCULUS")]
    pub from: Option<String>,
    /// Replace the file's observer with these levels; '' is the empty observer
    #[arg(long, value_name = "A,B")]
    pub observer: Option<String>,
}

impl InputOptions {
    pub fn read_options(&self) -> ReadOptions {
        let observer = self.observer.as_deref().map(observer_levels);
        sealc_driver::read_options(self.from.clone(), observer)
    }

    /// Returns the request for calculi of a command that names none except by `--from`.
    pub fn request(&self) -> Request {
        Request { from: self.from.clone(), ..Request::default() }
    }
}

/// Splits an observer such as `A,B` or `{A, B}` into its levels. A join is one item, without its
/// spaces: `A + B, C` gives `A+B` and `C`.
pub(super) fn observer_levels(list: &str) -> Vec<String> {
    let operands = list.split(['+', '⊔']).map(str::trim);
    let list = Vec::from_iter(operands).join("+");
    let is_separator = |c: char| c.is_whitespace() || ",{}".contains(c);
    list.split(is_separator).filter(|level| !level.is_empty()).map(str::to_owned).collect()
}

#[derive(Args, Clone, Default)]
pub(super) struct OutputOptions {
    /// Write the result to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl OutputOptions {
    /// Returns the path for the result, which is `-` for standard output.
    pub fn path(&self) -> &Path {
        self.output.as_deref().unwrap_or("-".as_ref())
    }

    /// Claims the output of a command that reads no program.
    pub fn claim(&self, console: &mut Console) -> Run<Output> {
        Ledger::new(console)
            .claim(FileUse::Result, self.path())
            .map_err(|error| console.fail(error))
    }

    /// Reads the only input of a command, and claims an output that must be another file.
    pub fn open(
        &self,
        (file, input): (&Path, &InputOptions),
        driver: &Driver,
        console: &mut Console,
    ) -> Run<(Input, Output)> {
        let (ledger, input) = Ledger::open_one(file, &input.request(), driver, console)?;
        let output =
            ledger.claim(FileUse::Result, self.path()).map_err(|error| console.fail(error))?;
        Ok((input, output))
    }
}

#[derive(Args, Clone, Copy, Default)]
pub(super) struct SpellingOptions {
    /// Print λ, → and the other Unicode symbols
    #[arg(long)]
    unicode: bool,
    /// Write out numbers, operators, data types and patterns as what they stand for
    #[arg(long)]
    pub core: bool,
}

impl SpellingOptions {
    pub fn get(self) -> Spelling {
        if self.unicode { Spelling::Unicode } else { Spelling::Ascii }
    }

    /// Removes the sugar from `module` if `--core` was given.
    pub fn shown(self, module: Module) -> Module {
        if self.core { sealc_surface::without_sugar(module) } else { module }
    }

    /// Returns a copy of `module` without its sugar if `--core` was given, and otherwise borrows
    /// it.
    pub fn shown_copy(self, module: &Module) -> Cow<'_, Module> {
        if self.core { Cow::Owned(self.shown(module.clone())) } else { Cow::Borrowed(module) }
    }
}
