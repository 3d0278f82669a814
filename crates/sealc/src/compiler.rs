//! The front door, and the one place that names the built-in calculi.

use std::path::Path;
use std::time::{Duration, Instant};

use sealc_calculi::{Dcc, Dccpc, Seal, Stlc, Sysf};
use sealc_ir::{
    Calculus, Code, Diagnostic, Dialect, Level, Limits, Module, ObserverUse, TermId, Var,
};
use sealc_passes as passes;
use sealc_pipeline::{Manager, Pass, Registry, Verify};
use sealc_syntax::{Reader, Reading, Source, Spelling, canonical_name};

use crate::Error;

/// A set of calculi and passes, with the limits that they run under.
#[derive(Clone, Debug)]
pub struct Compiler {
    registry: Registry,
    limits: Limits,
}

/// What overrides a program's own lines.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The calculus, in place of the `calculus` line and the extension.
    pub calculus: Option<String>,
    /// The observer's levels, in place of the `observer` lines.
    pub observer: Option<Vec<String>>,
}

/// All that is known of a program after checking, whether it is accepted or not.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Checked {
    /// The declarations that are simply typed. Unless all are, it is fit only for inspection.
    pub module: Module,
    /// The errors of syntax, scope and simple typing.
    pub type_errors: Vec<Diagnostic>,
    /// Each definition that breaks a level condition, with its error.
    pub flow_errors: Vec<(Var, Diagnostic)>,
    /// The least observer, if the program is simply typed and its calculus has one.
    pub least_observer: Option<Vec<Level>>,
    /// Whether the text has an observer of its own, whatever replaces it.
    pub(crate) declares_observer: bool,
    /// How long the level conditions took to check.
    pub(crate) flow_time: Duration,
}

impl Checked {
    /// Whether the program is accepted.
    pub fn is_ok(&self) -> bool {
        self.type_errors.is_empty() && self.flow_errors.is_empty()
    }

    /// Every error, in the order of the source.
    pub fn errors(&self) -> Vec<Diagnostic> {
        self.with_type_errors(self.flow_errors.iter().map(|(_, error)| error.clone()))
    }

    pub(crate) fn with_type_errors(
        &self,
        flows: impl Iterator<Item = Diagnostic>,
    ) -> Vec<Diagnostic> {
        let mut errors: Vec<_> = self.type_errors.iter().cloned().chain(flows).collect();
        errors.sort_by_key(Diagnostic::span);
        errors
    }

    fn new(Reading { module, errors, .. }: Reading) -> Checked {
        let start = Instant::now();
        let flows = sealc_syntax::check_flows(&module);
        let least_observer = flows.least_observer.filter(|_| errors.is_empty());
        Checked {
            declares_observer: !module.observer.is_empty(),
            module,
            type_errors: errors,
            flow_errors: flows.errors,
            least_observer,
            flow_time: start.elapsed(),
        }
    }
}

impl Default for Compiler {
    fn default() -> Self {
        let registry = Registry::default()
            .with_calculus::<Dcc>()
            .with_calculus::<Dccpc>()
            .with_calculus::<Seal>()
            .with_calculus::<Stlc>()
            .with_calculus::<Sysf>()
            .with_pass::<passes::DccToDccpc>()
            .with_pass::<passes::DccpcToSeal>()
            .with_pass::<passes::SealToStlc>()
            .with_pass::<passes::StlcToSeal>()
            .with_pass::<passes::SealToDccpc>()
            .with_pass::<passes::DccpcToDcc>()
            .with_pass::<passes::StlcToSysf>()
            .with_pass::<passes::SlamToDcc>()
            .with_pass::<passes::Erase>()
            .with_pass::<passes::Normalize>()
            .with_pass::<passes::Simplify>();
        Compiler { registry, limits: Limits::default() }
    }
}

impl Compiler {
    /// The built-in calculi and passes, with the default limits.
    pub fn new() -> Compiler {
        Compiler::default()
    }

    /// Adds a calculus. One that a pass takes or gives is added with the pass.
    ///
    /// If its name is taken or its forms would not read back, every job fails with the reason.
    pub fn with_calculus<C: Calculus>(self) -> Compiler {
        Compiler { registry: self.registry.with_calculus::<C>(), ..self }
    }

    /// Adds a pass, in place of any of the same name.
    pub fn with_pass<P: Pass>(self) -> Compiler {
        Compiler { registry: self.registry.with_pass::<P>(), ..self }
    }

    /// Replaces the limits.
    pub fn with_limits(self, limits: Limits) -> Compiler {
        Compiler { limits, ..self }
    }

    /// The pass graph.
    pub fn registry(&self) -> &Registry {
        &self.registry
    }

    /// The limits.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// Reads a program that must be well typed.
    pub fn check(&self, source: &Source) -> Result<Module, Error> {
        let checked = self.read(source, &ReadOptions::default())?;
        if checked.is_ok() { Ok(checked.module) } else { Err(Error::new(checked.errors())) }
    }

    /// Reads and checks a program. It fails only if the calculus is unknown or the options are wrong.
    pub fn read(&self, source: &Source, options: &ReadOptions) -> Result<Checked, Error> {
        let dialect = self.calculus_of(source, options)?;
        if options.observer.is_some() && dialect.observer == ObserverUse::Absent {
            return Err(usage(format!(
                "`--observer` does not apply: {} has no observer",
                dialect.name
            ))
            .into());
        }
        let mut reading = self.with_reader(dialect, |reader| reader.read(source.text()));
        let declares_observer = !reading.module.observer.is_empty();
        match options.observer.as_deref().map(|names| observer(&reading.module, names)) {
            Some(Ok(levels)) => reading.module.observer = levels,
            Some(Err(unknown)) if reading.errors.is_empty() => return Err(unknown.into()),
            _ => {}
        }
        Ok(Checked { declares_observer, ..Checked::new(reading) })
    }

    /// Adds `term` to a simply typed program as a last, nameless definition, and checks that.
    pub fn read_term(&self, module: Module, term: &Source) -> Checked {
        Checked::new(
            self.with_reader(module.dialect(), |reader| reader.read_term(module, term.text())),
        )
    }

    pub(crate) fn with_reader<T>(
        &self,
        dialect: &'static Dialect,
        read: impl FnOnce(Reader<'_>) -> T,
    ) -> T {
        let others: Vec<_> = self.registry.calculi().collect();
        read(Reader { dialect, others: &others, limits: self.limits })
    }

    /// The calculus of the options, else of the `calculus` line, else of the extension.
    pub fn calculus_of(
        &self,
        source: &Source,
        options: &ReadOptions,
    ) -> Result<&'static Dialect, Error> {
        self.registry.check()?;
        let written = Path::new(source.name()).extension().unwrap_or_default().to_string_lossy();
        let by_extension = || {
            self.registry
                .calculus(&written)
                .or_else(|_| self.registry.calculus(&written.to_lowercase()))
        };
        let found = match (&options.calculus, sealc_syntax::declared_calculus(source.text())) {
            (Some(name), _) => self.registry.calculus(name),
            (None, Some((name, span))) => self.registry.calculus(name).map_err(|error| error.with_label(span, "here")),
            (None, None) => by_extension().map_err(|unknown| {
                let error = usage(format!("cannot tell the calculus of {}", source.name()));
                let advice = "pass `--from`, start the file with a `calculus` line, or use the calculus as its extension";
                error.with_help(advice).with_help(unknown.help.unwrap_or_default())
            }),
        };
        Ok(found?)
    }

    /// Converts a well-typed program by the cheapest route, and verifies each stage.
    pub fn convert(&self, module: Module, calculus: &str) -> Result<Module, Error> {
        let plan = self.registry.route(module.dialect(), self.registry.calculus(calculus)?)?;
        Ok(Manager::new(Verify::Types, self.limits).run(module, &plan, &mut [])?)
    }

    /// Runs the named passes on a well-typed program, and verifies each stage.
    ///
    /// ```
    /// # use sealc::{Compiler, Source, Spelling};
    /// let compiler = Compiler::new();
    /// let program = compiler.check(&Source::new("a.stlc", r"def main = (\x. x) ()"))?;
    /// let simpler = compiler.run_passes(program, &["simplify"])?;
    /// assert!(sealc::print(&simpler, Spelling::Ascii).ends_with("def main : unit = ()\n"));
    /// # Ok::<(), sealc::Error>(())
    /// ```
    pub fn run_passes(&self, module: Module, passes: &[&str]) -> Result<Module, Error> {
        let plan = self.registry.plan(module.dialect(), passes, None)?;
        Ok(Manager::new(Verify::Types, self.limits).run(module, &plan, &mut [])?)
    }

    /// Prints the normal form of the definition called `name`, by default the last.
    ///
    /// ```
    /// # use sealc::{Compiler, Source, Spelling};
    /// let compiler = Compiler::new();
    /// let program = compiler.check(&Source::new("a.stlc", "def main = fst (true, ())"))?;
    /// assert_eq!(compiler.eval(&program, None, Spelling::Ascii)?, "true\n");
    /// # Ok::<(), sealc::Error>(())
    /// ```
    pub fn eval(
        &self,
        module: &Module,
        name: Option<&str>,
        spelling: Spelling,
    ) -> Result<String, Error> {
        let (_, body) = definition(module, name)?;
        let (result, term) =
            sealc_eval::normal_form(module, body, &self.limits).map_err(Diagnostic::from)?;
        Ok(sealc_syntax::print_term(&result, term, spelling))
    }

    /// Runs the `sealc` command on this process's arguments, with these calculi and passes.
    pub fn main(self) -> std::process::ExitCode {
        crate::cli::main(self)
    }
}

/// The definition called `name`, by default the last.
pub(crate) fn definition(module: &Module, name: Option<&str>) -> Result<(Var, TermId), Diagnostic> {
    let Some(name) = name else {
        return module
            .definitions()
            .next_back()
            .ok_or_else(|| usage("the program has no definition"));
    };
    module.definition(&canonical_name(name)).ok_or_else(|| {
        let last: Vec<_> =
            module.definitions().rev().take(8).map(|(var, _)| module.name(var)).collect();
        let error = usage(format!("the program has no definition called `{name}`"));
        if last.is_empty() {
            error
        } else {
            error.with_help(format!("its last definitions are {}", last.join(", ")))
        }
    })
}

/// The levels called `names`.
pub(crate) fn observer(module: &Module, names: &[String]) -> Result<Vec<Level>, Diagnostic> {
    let mut levels = Vec::new();
    for name in names {
        let level = module.levels.find(&canonical_name(name)).ok_or_else(|| {
            let known = module.levels.show(&module.levels.iter().take(12).collect::<Vec<_>>());
            usage(format!("the observer names an unknown level `{name}`"))
                .with_help(format!("the levels include {known}"))
        })?;
        levels.extend((!levels.contains(&level)).then_some(level));
    }
    Ok(levels)
}

pub(crate) fn usage(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Code::Usage, message)
}
