//! The jobs on a whole program: reading, converting and evaluating it.

use std::path::Path;

use sealc_elaborate::Frontend;
use sealc_grammar::Spelling;
use sealc_ir::sugar::SugarId;
use sealc_ir::{Diagnostic, Dialect, Limits, Module, ObserverUse, Rules, TermId, Threads};
use sealc_pipeline::{Manager, PassInfo, Registry, Verify, check_registry, with_calculus_check};
use sealc_syntax::Source;

use crate::lookup::{definition, usage};
use crate::notation::check_notation;
use crate::{Checked, Error, Fix, Search, Suggestions, fix, is_rules};

/// A set of calculi and passes, with the limits that they run under.
#[derive(Clone, Debug)]
pub struct Driver {
    /// The calculi and the passes between them.
    pub registry: Registry,
    /// The resource limits of each job.
    pub limits: Limits,
    /// The threads that one job may use.
    pub threads: Threads,
    /// Whether the suggestions for an error are checked, so that its help can spell out a fix.
    pub suggestions: Suggestions,
    /// Where the command and the server look for calculus files.
    pub search: Search,
}

/// Options that override what a program declares.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The calculus, in place of the `calculus` line and the extension.
    pub calculus: Option<String>,
    /// The observer's levels, in place of the `observer` lines.
    pub observer: Option<Vec<String>>,
}

/// How much of the type system a job requires a program to satisfy.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Require {
    /// The program must satisfy every typing rule.
    WellTyped,
    /// The program may break level conditions, but no other part of a typing rule.
    SimplyTyped,
}

impl Require {
    /// Returns the errors of `checked` that violate this requirement.
    pub fn errors(self, checked: &Checked) -> Vec<Diagnostic> {
        match self {
            Require::WellTyped => checked.errors(),
            Require::SimplyTyped => checked.type_errors.clone(),
        }
    }
}

/// Builds [`ReadOptions`], for which other crates cannot write a struct literal.
pub fn read_options(calculus: Option<String>, observer: Option<Vec<String>>) -> ReadOptions {
    ReadOptions { calculus, observer }
}

/// Returns the candidate names for the calculus of `program`. A `calculus` line gives the only one.
/// Otherwise they come from the extension: `a.DCC` gives `DCC` and `dcc`.
pub fn calculus_names(program: &Source) -> Vec<String> {
    if let Some((name, _)) = sealc_syntax::declared_calculus(program.text()) {
        return vec![name.to_owned()];
    }
    let written = Path::new(program.name()).extension().unwrap_or_default().to_string_lossy();
    vec![written.to_string(), written.to_lowercase()]
}

/// Returns the two calculi in a pass name such as `seal-to-stlc`, or nothing if it has no `-to-`.
pub fn ends_of_pass(name: &str) -> impl Iterator<Item = &str> {
    name.split_once("-to-").into_iter().flat_map(<[_; 2]>::from)
}

impl Driver {
    /// Creates a driver with the calculi and passes of `trusted`. A calculus that is added later is
    /// refused if its printed programs would not parse.
    pub fn new(trusted: Registry) -> Driver {
        Driver {
            registry: with_calculus_check(trusted, check_notation),
            limits: Limits::default(),
            threads: Threads::ONE,
            suggestions: Suggestions::default(),
            search: Search::default(),
        }
    }

    /// Returns every calculus, in the order of registration.
    pub fn calculi(&self) -> Vec<&'static Dialect> {
        self.registry.calculi().collect()
    }

    /// Looks up a calculus. If `name` is unknown, the error says where its file was looked for.
    pub fn calculus(&self, name: &str) -> Result<&'static Dialect, Diagnostic> {
        self.registry.calculus(name).map_err(|error| self.search.explain(error, name))
    }

    /// Looks up a pass. If `name` is `A-to-B` and a calculus in it is unknown, the error says where
    /// the file of that calculus was looked for.
    pub fn pass(&self, name: &str) -> Result<PassInfo, Diagnostic> {
        self.registry.pass(name).map_err(|error| {
            let unknown = ends_of_pass(name).filter(|end| self.registry.calculus(end).is_err());
            unknown.fold(error, |error, end| self.search.explain(error, end))
        })
    }

    /// Reads and checks a program. It fails only if the calculus is unknown or the options are
    /// wrong: errors in the program are part of the result.
    pub fn read(&self, source: &Source, options: &ReadOptions) -> Result<Checked, Error> {
        self.read_for(Require::WellTyped, source, options)
    }

    /// Reads and checks a program for a job that needs `require`. Under [`Require::SimplyTyped`],
    /// types are compared without their levels, so that an insecure flow is not a type error.
    pub fn read_for(
        &self,
        require: Require,
        source: &Source,
        options: &ReadOptions,
    ) -> Result<Checked, Error> {
        let dialect = match (self.calculus_of(source, options)?, require) {
            (dialect, Require::WellTyped) => dialect,
            (dialect, Require::SimplyTyped) => Rules(dialect).relaxed(),
        };
        let (others, observer) = (self.calculi(), self.observer_of(dialect, options)?);
        let frontend =
            Frontend { dialect, others: &others, limits: self.limits, threads: self.threads };
        let mut checked = Checked::read(frontend, source, observer)?;
        let is_rejected =
            !checked.type_errors.is_empty() || (require == Require::WellTyped && !checked.is_ok());
        if is_rejected && self.suggestions == Suggestions::Check {
            fix::suggest(frontend, (source, observer), &mut checked);
        }
        Ok(checked)
    }

    /// Returns the observer that `options` give a program of `dialect`, if they give one.
    pub(crate) fn observer_of<'o>(
        &self,
        dialect: &Dialect,
        options: &'o ReadOptions,
    ) -> Result<Option<&'o [String]>, Diagnostic> {
        if options.observer.is_some() && dialect.observer == ObserverUse::Absent {
            return Err(usage(format!(
                "`--observer` does not apply: {} has no observer",
                dialect.name
            )));
        }
        Ok(options.observer.as_deref())
    }

    /// Returns a fix for each `wanted` error of `source` that has one. `checked` must be the result
    /// of reading `source` with its own observer.
    pub fn fixes(
        &self,
        (source, checked): (&Source, &Checked),
        wanted: impl Fn(&Diagnostic) -> bool,
    ) -> Vec<(Vec<Diagnostic>, Fix)> {
        let (dialect, others) = (checked.module.dialect(), self.calculi());
        let frontend =
            Frontend { dialect, others: &others, limits: self.limits, threads: self.threads };
        fix::on_request(frontend, (source, checked), wanted)
    }

    /// Adds `term` to a simply typed program as a last, nameless definition, and checks that.
    pub fn read_term(&self, module: Module, term: &Source) -> Checked {
        let frontend = Frontend {
            dialect: module.dialect(),
            others: &self.calculi(),
            limits: self.limits,
            threads: self.threads,
        };
        Checked::new(frontend.elaborate_term(module, term), None)
    }

    /// Returns the calculus of `source`. The options take precedence over its `calculus` line, and
    /// that line over its extension.
    pub fn calculus_of(
        &self,
        source: &Source,
        options: &ReadOptions,
    ) -> Result<&'static Dialect, Error> {
        check_registry(&self.registry)?;
        if is_rules(source, options.calculus.as_deref()) {
            let error = usage(format!("{} is a calculus file, not a program", source.name()));
            return Err(error
                .with_help("`check`, `fmt`, `rules` and `laws` take such a file, and `rules --latex` typesets it")
                .into());
        }
        let by_extension = || {
            let names = calculus_names(source);
            let known = names.iter().find_map(|name| self.registry.calculus(name).ok());
            known.map_or_else(|| self.calculus(&names[0]), Ok).map_err(|unknown| {
                let error = usage(format!("cannot tell the calculus of {}", source.name()));
                let advice = "pass `--from`, start the file with a `calculus` line, or use the \
                              calculus as its extension";
                error.with_help(advice).with_help(unknown.help.unwrap_or_default())
            })
        };
        let found = match (&options.calculus, sealc_syntax::declared_calculus(source.text())) {
            (Some(name), _) => self.calculus(name),
            (None, Some((name, span))) => {
                self.calculus(name).map_err(|it| it.with_label(span, "here"))
            }
            (None, None) => by_extension(),
        };
        Ok(found?)
    }

    /// Converts a well-typed program by the cheapest route, and verifies each stage.
    pub fn convert(&self, module: Module, calculus: &str) -> Result<Module, Error> {
        let plan = self.registry.route(module.dialect(), self.calculus(calculus)?)?;
        self.run(module, &plan)
    }

    /// Runs `plan` on a well-typed program, and verifies each stage.
    pub fn run(&self, module: Module, plan: &[PassInfo]) -> Result<Module, Error> {
        Ok(Manager::new(Verify::Types, self.limits).run(module, plan, &mut [])?)
    }

    /// Evaluates the definition called `name`, by default the last, and prints its normal form.
    pub fn eval(
        &self,
        module: &Module,
        name: Option<&str>,
        spelling: Spelling,
    ) -> Result<String, Error> {
        let (result, value) = self.normal_form(module, name)?;
        Ok(sealc_print::print_value(&result, value, spelling))
    }

    /// Evaluates the definition called `name`, by default the last. Returns the program that holds
    /// its normal form, and that term with the spelling of its type.
    pub fn normal_form(
        &self,
        module: &Module,
        name: Option<&str>,
    ) -> Result<(Module, (TermId, SugarId)), Error> {
        let (var, body) = definition(module, name)?;
        let (result, term) =
            sealc_eval::normal_form(module, body, &self.limits).map_err(Diagnostic::from)?;
        Ok((result, (term, sealc_surface::of_var(module, var))))
    }
}
