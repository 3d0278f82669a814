//! Line editing, with history and completion.

use std::fs::File;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use rustyline::completion::{Completer, FilenameCompleter};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Behavior, CompletionType, Config, Context, Editor};
use sealc_driver::Driver;
use sealc_ir::{Code, Diagnostic, Dialect, Module, sugar};
use sealc_loader::calculi_in;
use sealc_surface::is_implicit;

use super::commands::{self, COMMANDS, Command, Takes};
use super::entries::is_unfinished;

const HISTORY_LENGTH: usize = 1000;

pub(super) struct Terminal {
    editor: Editor<LineHelper, FileHistory>,
    history: Option<PathBuf>,
    calculi: Vec<String>,
}

impl Terminal {
    /// Whether input comes from a terminal, and line editing would not draw into redirected output.
    ///
    /// rustyline draws on standard output if it cannot open the terminal or does not know its kind.
    pub fn is_usable() -> bool {
        let kind = std::env::var("TERM").unwrap_or_default().to_lowercase();
        let has_own_screen = || {
            !["dumb", "cons25", "emacs"].contains(&&*kind)
                && File::options().read(true).write(true).open("/dev/tty").is_ok()
        };
        io::stdin().is_terminal() && (io::stdout().is_terminal() || has_own_screen())
    }

    pub fn new(driver: &Driver) -> Result<Terminal, Diagnostic> {
        let config = Config::builder().max_history_size(HISTORY_LENGTH).map_err(failure)?;
        let config = config.completion_type(CompletionType::List).auto_add_history(true);
        let behavior =
            if io::stdout().is_terminal() { Behavior::Stdio } else { Behavior::PreferTerm };
        let config = config.behavior(behavior).build();
        let (mut editor, history) = (Editor::with_config(config).map_err(failure)?, history_file());
        // The prompt works without a history, so one that cannot be read or written is no error.
        _ = history.as_ref().map(|path| editor.load_history(path));
        let mut calculi = Vec::from_iter(driver.registry.calculi().map(|it| it.name.to_owned()));
        let places = driver.search.loads.iter().chain(&driver.search.folders);
        let stems =
            driver.search.loads.iter().filter(|it| it.is_file()).filter_map(|it| it.file_stem());
        let stems = stems.map(|stem| stem.to_string_lossy().into_owned());
        for name in places.flat_map(|folder| calculi_in(folder)).chain(stems) {
            calculi.extend((!calculi.contains(&name)).then_some(name));
        }
        Ok(Terminal { editor, history, calculi })
    }

    /// Reads the next entry, or returns `None` after Ctrl-D. Ctrl-C starts the entry afresh.
    pub fn read(&mut self, module: &Module) -> Result<Option<String>, Diagnostic> {
        self.editor.set_helper(Some(LineHelper::new(module, self.calculi.clone())));
        loop {
            match self.editor.readline(&format!("{}> ", module.dialect().name)) {
                Ok(text) => {
                    _ = self.history.as_ref().map(|path| self.editor.append_history(path));
                    return Ok(Some(text));
                }
                Err(ReadlineError::Eof) => return Ok(None),
                Err(ReadlineError::Interrupted) => {}
                // The terminal sent bytes that are not UTF-8.
                Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {}
                Err(error) => return Err(failure(error)),
            }
        }
    }
}

fn failure(error: ReadlineError) -> Diagnostic {
    Diagnostic::error(Code::Io, format!("cannot read from the terminal: {error}"))
}

fn history_file() -> Option<PathBuf> {
    let state = std::env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|it| it.is_absolute());
    let directory =
        state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("sealc");
    std::fs::create_dir_all(&directory).ok()?;
    Some(directory.join("history"))
}

/// The rustyline helper. It completes words, and decides whether Enter ends the entry.
struct LineHelper {
    dialect: &'static Dialect,
    calculi: Vec<String>,
    levels: Vec<String>,
    /// Every name and keyword that a term or declaration may use.
    words: Vec<String>,
}

impl LineHelper {
    fn new(module: &Module, calculi: Vec<String>) -> LineHelper {
        let dialect = module.dialect();
        let levels: Vec<_> =
            module.levels.iter().map(|it| module.levels.name(it).to_owned()).collect();
        let sugar = sugar(module);
        let written = module.decls.iter().map(|it| it.var).filter(|&it| !is_implicit(module, it));
        let declared = written.chain(sugar.generics.values().map(|it| it.var));
        let data = sugar.shared.types.aliases.values().filter_map(|it| it.data.as_ref());
        let members = data.flat_map(|data| (0..data.shape().1).map(|it| data.name(it)));
        let declared =
            declared.map(|var| module[var].name).chain(members).map(|it| &module.names[it]);
        let keywords = sealc_editor::keywords(dialect).map(str::to_owned);
        let words = declared.map(str::to_owned).chain(keywords);
        LineHelper { dialect, calculi, words: words.chain(levels.clone()).collect(), levels }
    }
}

impl Completer for LineHelper {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let before = line[..at].trim_end_matches(sealc_grammar::is_in_word);
        // Neither the `_` of `]_` nor a lambda is part of the name after it.
        let typed = line[before.len()..at].trim_start_matches(['λ', 'Λ']);
        let typed = typed.strip_prefix('_').filter(|_| before.ends_with(']')).unwrap_or(typed);
        let command = commands::split(line).and_then(|(name, _)| Command::find(name).ok());
        let mut words = match (before.trim(), command.map(|command| command.takes)) {
            (":", _) => COMMANDS.iter().map(|command| command.name.to_owned()).collect(),
            (_, Some(Takes::File)) => {
                let (start, paths) = FilenameCompleter::new().complete_path(line, at)?;
                return Ok((start, paths.into_iter().map(|path| path.replacement).collect()));
            }
            ("calculus", _) | (_, Some(Takes::Calculus)) => self.calculi.clone(),
            (_, Some(Takes::Levels)) => self.levels.clone(),
            _ => self.words.clone(),
        };
        words.retain(|word| word.starts_with(typed));
        words.sort();
        words.dedup();
        Ok((at - typed.len(), words))
    }
}

impl Validator for LineHelper {
    fn validate(&self, context: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        let text = context.input();
        let is_incomplete =
            !text.trim_end_matches(' ').ends_with('\n') && is_unfinished(text, self.dialect);
        Ok(if is_incomplete { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

impl rustyline::hint::Hinter for LineHelper {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for LineHelper {}

impl rustyline::Helper for LineHelper {}
