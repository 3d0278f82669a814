//! The state of the prompt, and the entries that change it.
//!
//! A change builds a new program, which replaces the old one only if it is simply typed. Loading a
//! file or changing the observer may leave definitions that break a level condition. Such
//! definitions stay in the program, but cannot be used.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashSet;
use sealc_driver::{Driver, ReadOptions, usage};
use sealc_editor::Keyword;
use sealc_ir::{Code, Diagnostic, Dialect, ObserverUse};
use sealc_loader::{CalculusFinder, Loader, Request, SearchBase};
use sealc_print::clean;
use sealc_syntax::{Source, declared_calculus};

use super::Arguments;
use super::program::{Origin, Program, SourceDecl};
use crate::files::Ledger;
use crate::options::{SpellingOptions, observer_levels};
use crate::{Console, Exit, Run};

/// The file name that messages use for a typed entry.
pub(super) const ENTRY: &str = "<input>";

pub(super) struct Session<'a> {
    /// The driver before any calculus file is loaded. `program` has its own driver.
    base: &'a Driver,
    pub console: &'a mut Console,
    pub spelling: SpellingOptions,
    pub program: Rc<Program>,
    pub is_over: bool,
    /// The calculus of `--from`, which applies to every file that is loaded.
    from: Option<String>,
    /// The observer of `--observer` or `:observer`, in place of the declared one.
    observer: Option<Vec<String>>,
    file: Option<PathBuf>,
}

/// The part of a session that an entry can change, kept in order to undo the entry.
pub(super) struct Saved(Rc<Program>, Option<Vec<String>>, Option<PathBuf>);

impl<'a> Session<'a> {
    /// Starts a session. If the file has a type error, the declarations above it are loaded, and
    /// `:reload` can try again.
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
        let mut decls = SourceDecl::all(source, Origin::File, dialect);
        if let Some(error) = checked.type_errors.first().filter(|_| !errors.is_empty()) {
            let start =
                error.span().map(|it| it.start as usize).filter(|&it| it <= length).unwrap_or(0);
            decls.retain(|decl| decl.range.end <= start);
            console.note(
                "only the declarations above the first error are loaded; `:reload` tries again\n",
            );
        }
        let read =
            |decls, observer: &_| Program::read(decls, &options_of(dialect, observer), &driver);
        let program = match read(decls, &observer) {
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
        decls: Vec<SourceDecl>,
        options: &ReadOptions,
        driver: &Rc<Driver>,
    ) -> Run<Program> {
        Program::read(decls, options, driver).map_err(|error| self.console.fail(error))
    }

    /// Returns a driver with the calculi called `names`, whose files are read afresh. They are
    /// looked for beside the loaded file, and then in the current directory.
    fn find(&mut self, names: &[&str]) -> Run<Rc<Driver>> {
        let calculi = names.iter().map(|&name| name.to_owned()).collect();
        let request = Request { calculi, ..Request::default() };
        let (loader, console) = (Loader::new(&self.base.limits), &mut *self.console);
        let mut finder =
            CalculusFinder::new(self.base, &loader).map_err(|error| console.fail(error))?;
        let search_base =
            self.file.as_deref().map_or(SearchBase::CurrentDirectory, SearchBase::File);
        let found = finder.find(None, search_base, &request);
        console.report(None, &found.warnings)?;
        found.driver.map(Rc::new).map_err(|error| console.fail(error))
    }

    /// Reads the program again, with a driver that also knows `calculus`.
    pub fn program_knowing(&mut self, calculus: &str) -> Run<Rc<Program>> {
        let driver = self.find(&[self.dialect().name, calculus])?;
        let options = options_of(self.dialect(), &self.observer);
        self.read(self.program.decls.clone(), &options, &driver).map(Rc::new)
    }

    /// Adds each declaration in `entries` that is accepted.
    pub fn declare(&mut self, entries: Vec<String>) -> Run {
        let dialect = self.dialect();
        let split = |text| SourceDecl::all(Source::new(ENTRY, text), Origin::Prompt, dialect);
        self.declare_all(&entries.into_iter().flat_map(split).collect::<Vec<_>>())
    }

    /// Adds each of the `new` declarations that is accepted. Every attempt checks the whole
    /// program, so they are tried all at once, and split in halves only if that fails.
    fn declare_all(&mut self, new: &[SourceDecl]) -> Run {
        match new {
            [] => return Ok(()),
            [decl] => return self.declare_one(decl),
            _ => {}
        }
        let options = options_of(self.dialect(), &self.observer);
        if new.iter().all(|decl| decl.name.is_some())
            && let Ok(program) =
                Program::read([&self.program.decls, new].concat(), &options, &self.program.driver)
            && self.blocking_errors(&program, None).is_empty()
        {
            self.warn(&program);
            self.program = program.into();
            return self.show_definitions(new);
        }
        let (first, second) = new.split_at(new.len() / 2);
        self.declare_all(first).and(self.declare_all(second))
    }

    fn declare_one(&mut self, decl: &SourceDecl) -> Run {
        let mut options = options_of(self.dialect(), &self.observer);
        let mut driver = self.program.driver.clone();
        if let Some((calculus, _)) = declared_calculus(decl.text()) {
            let calculus = self.from.clone().unwrap_or_else(|| calculus.to_owned());
            driver = self.find(&[&calculus])?;
            options.calculus = Some(calculus);
        }
        if decl.keyword == Keyword::Observer {
            options.observer = None;
        }
        let decls = self.program.with(decl.clone()).map_err(|error| self.console.fail(error))?;
        let program = self.read(decls, &options, &driver)?;
        if decl.keyword == Keyword::Import {
            program.report(program.captured_by_import(&self.program).as_slice(), self.console)?;
        }
        program.report(&self.blocking_errors(&program, decl.name.as_deref()), self.console)?;
        self.warn(&program);
        (self.program, self.observer) = (program.into(), options.observer);
        self.show_definitions(std::slice::from_ref(decl))
    }

    /// Shows the warnings of `program` that the current program does not have.
    fn warn(&mut self, program: &Program) {
        let known = FxHashSet::from_iter(
            self.program.checked.warnings.iter().map(|it| self.program.place_of(it)),
        );
        let new =
            program.checked.warnings.iter().filter(|it| !known.contains(&program.place_of(it)));
        _ = program.report(&Vec::from_iter(new.cloned()), self.console);
    }

    /// Returns the errors that keep `program` from replacing the current one. A definition that is
    /// already rejected does not count, unless it is the `new` one.
    fn blocking_errors(&self, program: &Program, new: Option<&str>) -> Vec<Diagnostic> {
        let known = self.program.rejected();
        let flows = program.checked.flow_errors.iter().filter(|&&(var, _)| {
            let name = program.module().name(var);
            Some(name) == new || !known.contains(name)
        });
        program.type_errors().iter().chain(flows.map(|(_, error)| error)).cloned().collect()
    }

    /// Runs `:observer`, which replaces the observer unless `levels` is empty, and then prints it.
    pub fn observe(&mut self, levels: &str) -> Run {
        let dialect = self.dialect();
        if dialect.observer == ObserverUse::Absent {
            return Err(self.console.fail(usage(format!("{} has no observer", dialect.name))));
        }
        if !levels.is_empty() {
            let levels = if matches!(levels, "''" | "\"\"") { "" } else { levels };
            let options = options_of(dialect, &Some(observer_levels(levels)));
            let old = self.program.clone();
            self.program = self.read(old.decls.clone(), &options, &old.driver)?.into();
            self.observer = options.observer;
            _ = self.program.report(&self.program.checked.errors(), self.console);
        }
        let module = self.program.module();
        let joins = &sealc_ir::sugar(module).shared.joins;
        self.console
            .print(&format!("observer: {}\n", joins.show_set(&module.levels, &module.observer)))
    }

    /// Runs `:reload`, which loads the last file again.
    pub fn reload(&mut self) -> Run {
        let error = || usage("no file is loaded").with_help("`:load FILE` loads one");
        let path = self.file.clone().ok_or_else(|| self.console.fail(error()))?;
        self.load(&path)
    }

    /// Runs `:load`, which replaces the loaded file and keeps the typed declarations that still
    /// fit.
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
        let mut program =
            self.read(SourceDecl::all(source, Origin::File, dialect), &options, driver)?;
        program = self.with_typed_decls(program, &options);
        options.observer = self.observer.take().filter(|_| is_same_file);
        if options.observer.is_some()
            && let Ok(observed) = Program::read(program.decls.clone(), &options, driver)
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

    /// Adds to `file` each typed declaration that still fits, and warns of each that is dropped.
    fn with_typed_decls(&mut self, mut file: Program, options: &ReadOptions) -> Program {
        let typed = self.program.decls.iter();
        let typed: Vec<_> = typed
            .filter(|it| it.origin == Origin::Prompt && it.keyword != Keyword::Calculus)
            .collect();
        let own = file.decls.clone();
        let taken: FxHashSet<_> = own.iter().filter_map(SourceDecl::key).collect();
        for decl in typed {
            let is_taken = decl.key().is_some_and(|key| taken.contains(&key));
            let decls = (!is_taken).then(|| file.with(decl.clone()).ok()).flatten();
            match decls.map(|decls| Program::read(decls, options, &file.driver)) {
                Some(Ok(next)) if next.checked.type_errors.is_empty() => file = next,
                _ => {
                    let why = if is_taken { "declares its name" } else { "does not fit it" };
                    let message = format!("`{}` is dropped: the file {why}", decl.text().trim());
                    _ = self.console.report(None, &[Diagnostic::warning(Code::LeftOut, message)]);
                }
            }
        }
        file
    }
}

/// Returns the text of the file at `path` with its imports, and a driver that knows its calculus.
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
