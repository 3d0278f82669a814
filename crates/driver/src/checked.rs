//! The result of checking a program: its module, errors, warnings and least observer.

use std::time::Duration;

use rustc_hash::FxHashMap;
use sealc_elaborate::{Declaration, Elaborated, Frontend, Inspection, Outline};
use sealc_ir::{Code, Diagnostic, Flows, Level, LevelSet, Module, Var, sugar};
use sealc_surface::is_implicit;
use sealc_syntax::{Files, Source};
use web_time::Instant;

use crate::flows::broken_rules;
use crate::holes::levels_at;
use crate::{generics, lookup};

/// All that is known of a program after checking, whether it is accepted or not.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Checked {
    /// The declarations that are simply typed. If there are type errors, this module may be
    /// inspected, but not converted or evaluated.
    pub module: Module,
    /// The errors of syntax, scope and simple typing.
    pub type_errors: Vec<Diagnostic>,
    /// Each definition that breaks a level condition or another side condition, with its error.
    pub flow_errors: Vec<(Var, Diagnostic)>,
    /// The warnings about what is allowed but seldom meant, such as an arm that is never reached.
    pub warnings: Vec<Diagnostic>,
    /// The least observer, if the program is simply typed and its calculus has one.
    pub least_observer: Option<Vec<Level>>,
    pub(crate) details: CheckDetails,
    pub(crate) outline: Outline,
}

impl Checked {
    /// Whether the program is accepted.
    pub fn is_ok(&self) -> bool {
        self.type_errors.is_empty() && self.flow_errors.is_empty()
    }

    /// Returns every error, in source order.
    pub fn errors(&self) -> Vec<Diagnostic> {
        let flows = self.flow_errors.iter().map(|(_, error)| error);
        let mut errors: Vec<_> = self.type_errors.iter().chain(flows).cloned().collect();
        errors.sort_by_key(Diagnostic::span);
        errors.dedup();
        errors
    }

    /// Reads and checks `source`. It fails only if `observer` names a level that is not declared.
    pub(crate) fn read(
        frontend: Frontend<'_>,
        source: &Source,
        observer: Option<&[String]>,
    ) -> Result<Checked, Diagnostic> {
        let mut elaborated = frontend.elaborate(source);
        elaborated.warnings.extend(Files(source).warnings_of_imports());
        match observer.map(|names| lookup::observer(&elaborated.module, names)) {
            Some(Err(unknown)) if elaborated.errors.is_empty() => Err(unknown),
            levels => Ok(Checked::new(elaborated, levels.and_then(Result::ok))),
        }
    }

    /// Checks the level conditions of an elaborated program. If `observer` is given, it replaces
    /// the program's own.
    pub(crate) fn new(
        Elaborated { mut module, mut errors, warnings, unmet, holes, outline }: Elaborated,
        observer: Option<Vec<Level>>,
    ) -> Checked {
        let declares_observer = !module.observer.is_empty();
        if let Some(observer) = observer {
            module.observer = observer;
        }
        let holes = FxHashMap::from_iter(holes.iter().map(|hole| (Some(hole.span), hole)));
        for error in errors.iter_mut().filter(|error| error.code == Code::Hole) {
            let line = holes.get(&error.span()).and_then(|hole| levels_at(hole, &module));
            *error = line.into_iter().fold(error.clone(), Diagnostic::with_help);
        }
        let start = Instant::now();
        let mut flows = Flows::of(&module);
        let (needs, mut flow_errors) = generics::check(&module);
        // When an instance breaks a rule, the real fault is in its generic definition or in the use
        // that asked for it, so that error is reported instead.
        let causes = FxHashMap::from_iter(unmet.iter().chain(&flow_errors).cloned());
        let cause = |var: Var| causes.get(&sugar(&module).generic_of(var)?).or(causes.get(&var));
        flow_errors.extend(unmet.into_iter().filter(|&(var, _)| !is_implicit(&module, var)));
        for (var, error) in broken_rules(&module, &mut flows) {
            flow_errors.push((var, cause(var).cloned().unwrap_or(error)));
        }
        flow_errors.sort_by_key(|&(definition, _)| definition);
        flow_errors.dedup_by_key(|&mut (definition, _)| definition);
        let least = flows.least_observer().zip(needs).filter(|_| errors.is_empty());
        let least_observer = least.map(|(least, needs)| {
            let all = least
                .into_iter()
                .chain(needs)
                .fold(LevelSet::EMPTY, |all, it| flows.sets.raise(all, it));
            flows.sets.maximal(all).collect()
        });
        let details = CheckDetails { declares_observer, flow_time: start.elapsed() };
        Checked {
            module,
            type_errors: errors,
            flow_errors,
            warnings,
            least_observer,
            details,
            outline,
        }
    }

    /// Checks `module`, which holds some of this program's declarations and has these `warnings`.
    pub(crate) fn part(&self, module: Module, warnings: Vec<Diagnostic>) -> Checked {
        let (errors, unmet, holes, outline) = Default::default();
        let part =
            Checked::new(Elaborated { module, errors, warnings, unmet, holes, outline }, None);
        Checked { details: self.details, ..part }
    }

    /// Counts the declarations that were skipped only because they use one that has an error.
    pub(crate) fn skipped_count(&self) -> usize {
        self.outline.declarations().iter().filter(|it| it.is_passed_over).count()
    }
}

/// Facts about a check that the command needs, but that are not part of the public interface.
#[derive(Clone, Copy, Debug)]
pub struct CheckDetails {
    /// Whether the text declares an observer, even if an option overrides it.
    pub declares_observer: bool,
    /// How long the level conditions took to check.
    pub flow_time: Duration,
}

impl CheckDetails {
    /// Returns the details that were recorded for `checked`.
    pub fn of(checked: &Checked) -> CheckDetails {
        checked.details
    }
}

/// Returns the `type`, `assume` and `def` declarations of the program that was `checked`.
pub fn declarations(checked: &Checked) -> &[Declaration] {
    checked.outline.declarations()
}

/// Returns the definition of `declaration` with all that is known of its types, even if it has
/// errors.
pub fn inspect(checked: &Checked, declaration: &Declaration) -> Option<Inspection> {
    checked.outline.inspect(declaration, &checked.module)
}

/// Returns a module that has the type of every top-level name, even of a faulty definition whose
/// annotations give all of it. Nothing else in that module is fit to be read.
pub fn declared_types(checked: &Checked) -> &Module {
    checked.outline.whole.as_deref().unwrap_or(&checked.module)
}
