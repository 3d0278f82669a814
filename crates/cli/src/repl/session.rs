//! The state of the prompt, and the entries that change it.
//!
//! A change builds a new program, which replaces the old one only if it is simply typed. The file or
//! the observer may leave definitions that break a level condition: those stay, but cannot be used.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashSet;
use sealc_driver::{Driver, ReadOptions, usage};
use sealc_editor::Keyword;
use sealc_ir::{Code, Diagnostic, Dialect, ObserverUse};
use sealc_loader::{Finder, Home, Loader, Request};
use sealc_print::clean;
use sealc_syntax::{Source, declared_calculus};

use super::Arguments;
use super::program::{Origin, Piece, Program};
use crate::files::Ledger;
use crate::options::{SpellingOptions, observer_levels};
use crate::{Console, Exit, Run};

/// What messages call the text of an entry.
pub(super) const ENTRY: &str = "<input>";

pub(super) struct Session<'a> {
    /// The driver without any calculus from a file. The program has one with its own calculi.
    base: &'a Driver,
    pub console: &'a mut Console,
    pub spelling: SpellingOptions,
    pub program: Rc<Program>,
    pub is_over: bool,
    /// The calculus of `--from`, which holds for every file.
    from: Option<String>,
    /// The observer of `--observer` or `:observer`, in place of the declared one.
    observer: Option<Vec<String>>,
    file: Option<PathBuf>,
}

/// All that an entry can change.
pub(super) struct Saved(Rc<Program>, Option<Vec<String>>, Option<PathBuf>);

impl<'a> Session<'a> {
    /// A file with errors still gives its declarations up to the first, and can be reloaded.
    pub fn start(arguments: &Arguments, base: &'a Driver, console: &'a mut Console) -> Run<Self> {
        let mut options = arguments.input.read_options();
        let (from, mut observer) = (options.calculus.clone(), options.observer.clone());
        let request = arguments.input.request();
        let (source, driver) = match &arguments.file {
            Some(path) => open(path, &request, base, console)?,
            None => {
                let first = base.registry.calculi().next().map(|it| it.name.to_owned());
                options.calculus = options.calculus.or(first);
                (Source::new(ENTRY, ""), Ledger::open_here(&request, base, console)?.1.into())
            }
        };
        let checked =
            driver.read(&source, &options).map_err(|error| console.fail_in(&source, error))?;
        let errors = if arguments.file.is_some() { checked.errors() } else { Vec::new() };
        _ = console.report(Some(&source), &[&errors[..], &checked.warnings].concat());

        let (dialect, length) = (checked.module.dialect(), source.text().len());
        let mut pieces = Piece::all(source, Origin::File, dialect);
        if let Some(error) = checked.type_errors.first().filter(|_| !errors.is_empty()) {
            let start =
                error.span().map(|it| it.start as usize).filter(|&it| it <= length).unwrap_or(0);
            pieces.retain(|piece| piece.range.end <= start);
            console.note(
                "only the declarations above the first error are loaded; `:reload` tries again\n",
            );
        }
        let read =
            |pieces, observer: &_| Program::read(pieces, &options_of(dialect, observer), &driver);
        let program = match read(pieces, &observer) {
            Ok(program) if program.type_errors().is_empty() => program,
            // A part of the file may lack the levels that the calculus or the observer needs.
            _ => {
                observer = None;
                read(Vec::new(), &observer).map_err(|error| console.fail(error))?
            }
        };
        let (spelling, file) = (arguments.spelling, arguments.file.clone());
        Ok(Session {
            base,
            console,
            spelling,
            program: program.into(),
            is_over: false,
            from,
            observer,
            file,
        })
    }

    pub fn save(&self) -> Saved {
        Saved(self.program.clone(), self.observer.clone(), self.file.clone())
    }

    pub fn restore(&mut self, Saved(program, observer, file): Saved) {
        (self.program, self.observer, self.file) = (program, observer, file);
    }

    fn dialect(&self) -> &'static Dialect {
        self.program.module().dialect()
    }

    fn read(
        &mut self,
        pieces: Vec<Piece>,
        options: &ReadOptions,
        driver: &Rc<Driver>,
    ) -> Run<Program> {
        Program::read(pieces, options, driver).map_err(|error| self.console.fail(error))
    }

    /// A driver with the calculi called `names`, as their files are now. They are looked for beside
    /// the loaded file, and then in the current directory.
    fn find(&mut self, names: &[&str]) -> Run<Rc<Driver>> {
        let calculi = names.iter().map(|&name| name.to_owned()).collect();
        let request = Request { calculi, ..Request::default() };
        let (loader, console) = (Loader::new(&self.base.limits), &mut *self.console);
        let mut finder = Finder::new(self.base, &loader).map_err(|error| console.fail(error))?;
        let home = self.file.as_deref().map_or(Home::CurrentDirectory, Home::File);
        let found = finder.find(None, home, &request);
        console.report(None, &found.warnings)?;
        found.driver.map(Rc::new).map_err(|error| console.fail(error))
    }

    /// The program as it is read by a driver that also knows `calculus`.
    pub fn program_knowing(&mut self, calculus: &str) -> Run<Rc<Program>> {
        let driver = self.find(&[self.dialect().name, calculus])?;
        let options = options_of(self.dialect(), &self.observer);
        self.read(self.program.pieces.clone(), &options, &driver).map(Rc::new)
    }

    /// Adds each declaration in `entries` that is accepted.
    pub fn declare(&mut self, entries: Vec<String>) -> Run {
        let dialect = self.dialect();
        let split = |text| Piece::all(Source::new(ENTRY, text), Origin::Prompt, dialect);
        self.declare_all(&entries.into_iter().flat_map(split).collect::<Vec<_>>())
    }

    /// Each try reads the whole program, so many declarations are tried at once, and else by halves.
    fn declare_all(&mut self, new: &[Piece]) -> Run {
        match new {
            [] => return Ok(()),
            [piece] => return self.declare_one(piece),
            _ => {}
        }
        let options = options_of(self.dialect(), &self.observer);
        if new.iter().all(|piece| piece.name.is_some())
            && let Ok(program) =
                Program::read([&self.program.pieces, new].concat(), &options, &self.program.driver)
            && self.objections(&program, None).is_empty()
        {
            self.warn(&program);
            self.program = program.into();
            return self.show_definitions(new);
        }
        let (first, second) = new.split_at(new.len() / 2);
        self.declare_all(first).and(self.declare_all(second))
    }

    fn declare_one(&mut self, piece: &Piece) -> Run {
        let mut options = options_of(self.dialect(), &self.observer);
        let mut driver = self.program.driver.clone();
        if let Some((calculus, _)) = declared_calculus(piece.text()) {
            let calculus = self.from.clone().unwrap_or_else(|| calculus.to_owned());
            driver = self.find(&[&calculus])?;
            options.calculus = Some(calculus);
        }
        if piece.keyword == Keyword::Observer {
            options.observer = None;
        }
        let pieces = self.program.with(piece.clone()).map_err(|error| self.console.fail(error))?;
        let program = self.read(pieces, &options, &driver)?;
        if piece.keyword == Keyword::Import {
            program.report(program.captured_by_import(&self.program).as_slice(), self.console)?;
        }
        program.report(&self.objections(&program, piece.name.as_deref()), self.console)?;
        self.warn(&program);
        (self.program, self.observer) = (program.into(), options.observer);
        self.show_definitions(std::slice::from_ref(piece))
    }

    /// Shows the warnings that `program` has, and the current one has not.
    fn warn(&mut self, program: &Program) {
        let known = FxHashSet::from_iter(
            self.program.checked.warnings.iter().map(|it| self.program.place_of(it)),
        );
        let new =
            program.checked.warnings.iter().filter(|it| !known.contains(&program.place_of(it)));
        _ = program.report(&Vec::from_iter(new.cloned()), self.console);
    }

    /// The errors of `program`, but for those of definitions that are rejected already and not `new`.
    fn objections(&self, program: &Program, new: Option<&str>) -> Vec<Diagnostic> {
        let known = self.program.rejected();
        let flows = program.checked.flow_errors.iter().filter(|&&(var, _)| {
            let name = program.module().name(var);
            Some(name) == new || !known.contains(name)
        });
        program.type_errors().iter().chain(flows.map(|(_, error)| error)).cloned().collect()
    }

    /// `:observer`
    pub fn observe(&mut self, levels: &str) -> Run {
        let dialect = self.dialect();
        if dialect.observer == ObserverUse::Absent {
            return Err(self.console.fail(usage(format!("{} has no observer", dialect.name))));
        }
        if !levels.is_empty() {
            let levels = if matches!(levels, "''" | "\"\"") { "" } else { levels };
            let options = options_of(dialect, &Some(observer_levels(levels)));
            let old = self.program.clone();
            self.program = self.read(old.pieces.clone(), &options, &old.driver)?.into();
            self.observer = options.observer;
            _ = self.program.report(&self.program.checked.errors(), self.console);
        }
        let module = self.program.module();
        let joins = &sealc_ir::sugar(module).shared.joins;
        self.console
            .print(&format!("observer: {}\n", joins.show_set(&module.levels, &module.observer)))
    }

    /// `:reload`
    pub fn reload(&mut self) -> Run {
        let error = || usage("no file is loaded").with_help("`:load FILE` loads one");
        let path = self.file.clone().ok_or_else(|| self.console.fail(error()))?;
        self.load(&path)
    }

    /// `:load`
    pub fn load(&mut self, path: &Path) -> Run {
        // Here `-` is a file like any other, since standard input is taken.
        let path = if path.as_os_str() == "-" { Path::new("./-") } else { path };
        let request = Request { from: self.from.clone(), ..Request::default() };
        let (_, file) = Ledger::open_one(path, &request, self.base, self.console)?;
        let driver = file.driver(self.base, self.console).map(Rc::new);
        let source = file.open(&self.base.limits, self.console)?;
        // The file is remembered even if its calculus is faulty, so that `:reload` tries again.
        let is_same_file = self.file.replace(path.to_owned()).is_some_and(|last| last == path);
        let driver = &driver?;
        let mut options = sealc_driver::read_options(self.from.clone(), None);
        let checked = driver.read(&source, &options);
        let checked = checked.map_err(|error| self.console.fail_in(&source, error))?;
        if !checked.type_errors.is_empty() {
            _ = self.console.report(Some(&source), &checked.errors());
            self.console.note("nothing is loaded; `:reload` tries again\n");
            return Err(Exit::Rejected);
        }

        let (dialect, name) = (checked.module.dialect(), clean(source.name()));
        options = options_of(dialect, &None);
        let mut program = self.read(Piece::all(source, Origin::File, dialect), &options, driver)?;
        program = self.with_typed_pieces(program, &options);
        options.observer = self.observer.take().filter(|_| is_same_file);
        if options.observer.is_some()
            && let Ok(observed) = Program::read(program.pieces.clone(), &options, driver)
        {
            (program, self.observer) = (observed, options.observer);
        }
        self.program = program.into();
        _ = self.program.report(
            &[self.program.checked.errors(), self.program.checked.warnings.clone()].concat(),
            self.console,
        );
        self.console.print(&format!("loaded {name}\n"))
    }

    /// `file` with each declaration from the prompt that still fits. The others are named.
    fn with_typed_pieces(&mut self, mut file: Program, options: &ReadOptions) -> Program {
        let typed = self.program.pieces.iter();
        let typed: Vec<_> = typed
            .filter(|it| it.origin == Origin::Prompt && it.keyword != Keyword::Calculus)
            .collect();
        let own = file.pieces.clone();
        let taken: FxHashSet<_> = own.iter().filter_map(Piece::key).collect();
        for piece in typed {
            let is_taken = piece.key().is_some_and(|key| taken.contains(&key));
            let pieces = (!is_taken).then(|| file.with(piece.clone()).ok()).flatten();
            match pieces.map(|pieces| Program::read(pieces, options, &file.driver)) {
                Some(Ok(next)) if next.checked.type_errors.is_empty() => file = next,
                _ => {
                    let why = if is_taken { "declares its name" } else { "does not fit it" };
                    let message = format!("`{}` is dropped: the file {why}", piece.text().trim());
                    _ = self.console.report(None, &[Diagnostic::warning(Code::LeftOut, message)]);
                }
            }
        }
        file
    }
}

/// The text of the file at `path` with its imports, and the driver that knows its calculus.
fn open(
    path: &Path,
    request: &Request,
    base: &Driver,
    console: &mut Console,
) -> Run<(Source, Rc<Driver>)> {
    let (_, file) = Ledger::open_one(path, request, base, console)?;
    let driver = file.driver(base, console)?;
    Ok((file.open(&base.limits, console)?, driver.into()))
}

fn options_of(dialect: &Dialect, observer: &Option<Vec<String>>) -> ReadOptions {
    sealc_driver::read_options(Some(dialect.name.to_owned()), observer.clone())
}
