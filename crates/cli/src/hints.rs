//! The commands that messages suggest, each with all the flags that it needs to be pasted and run.

use std::path::PathBuf;

use rustc_hash::FxHashSet;
use sealc_driver::questions::LeakSubject;
use sealc_driver::{CheckDetails, Checked, Driver, Require, questions};
use sealc_equiv::{has_equivalence, is_decidable};
use sealc_ir::{Code, Diagnostic, Limits, Module, Rules, sugar};
use sealc_surface::is_implicit;
use sealc_syntax::Source;

use super::options::InputOptions;

/// Quotes `word` for a POSIX shell, if it needs quotes.
pub(super) fn shell_quote(word: &str) -> String {
    let is_plain =
        !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_./,:=+".contains(c));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', "'\\''")) }
}

/// Returns a `--load` flag for each of `paths`, quoted for a shell.
pub(super) fn load_flags(paths: &[PathBuf]) -> impl Iterator<Item = String> {
    paths.iter().map(|path| match path.to_string_lossy() {
        path if path.starts_with('-') => format!("--load {}", shell_quote(&format!("./{path}"))),
        path => format!("--load {}", shell_quote(&path)),
    })
}

/// A program with the flags that it was read with, which a suggested command must repeat.
#[derive(Clone, Copy)]
pub(super) struct Invocation<'a> {
    pub source: &'a Source,
    pub input: &'a InputOptions,
    pub driver: &'a Driver,
}

impl Invocation<'_> {
    /// Returns the command `sealc BEFORE FILE AFTER… FLAGS…` in backquotes, where the flags are
    /// those that are needed to read the file again.
    pub fn command(self, before: &str, after: &[&str], observer: Option<&str>) -> String {
        let file = match self.source.name() {
            "<stdin>" => "-".to_owned(),
            name if name.starts_with('-') => format!("./{name}"),
            name => name.to_owned(),
        };
        let mut words: Vec<_> =
            [&*file].iter().chain(after).map(|word| shell_quote(word)).collect();
        let (limits, usual) = (&self.driver.limits, Limits::default());
        let raised = |limit: u64, usual| (limit > usual).then(|| limit.to_string());
        for (flag, value) in [
            ("--from", self.input.from.clone()),
            ("--observer", observer.map(str::to_owned)),
            ("--max-file-size", raised(limits.file_size, usual.file_size)),
            ("--max-levels", raised(limits.levels, usual.levels)),
        ] {
            words.extend(value.map(|value| format!("{flag} {}", shell_quote(&value))));
        }
        words.extend(load_flags(&self.driver.search.loads));
        format!("`sealc {before} {}`", words.join(" "))
    }

    /// Returns the errors of `checked`, and then its warnings.
    pub fn messages(self, checked: &Checked) -> Vec<Diagnostic> {
        [self.errors(checked), checked.warnings.clone()].concat()
    }

    /// Returns the errors of `checked`. The error for a rejected flow suggests the `sealc repair`
    /// command that mends it, or else the `sealc leaks` command that tells whether it is a real leak.
    fn errors(self, checked: &Checked) -> Vec<Diagnostic> {
        let module = &checked.module;
        if self.has_only_wrong_levels(checked) {
            let command = self.command("leaks", &["--all"], self.input.observer.as_deref());
            let help = format!("{command} tells whether it really leaks");
            return checked.errors().into_iter().map(|error| error.with_help(&help)).collect();
        }
        if checked.flow_errors.is_empty()
            || !checked.type_errors.is_empty()
            || !is_decidable(module)
        {
            return checked.errors();
        }
        // Rules that ignore the observer reject a flow that any observer might see. So the
        // suggested command asks about the empty observer, and not the declared one.
        let observer = match module.dialect().flow.uses_observer() {
            true => self.input.observer.as_deref(),
            false => CheckDetails::of(checked).declares_observer.then_some(""),
        };
        // An instance repeats the error of the written definition that caused it to be rejected.
        // Such an error is shown only once.
        let written = checked.flow_errors.iter().filter(|(var, _)| !is_implicit(module, *var));
        let places = FxHashSet::from_iter(written.map(|(_, error)| error.span()));
        let generics = FxHashSet::from_iter(sugar(module).generics.values().map(|it| it.var));
        let flows = checked
            .flow_errors
            .iter()
            .filter(|(var, error)| !is_implicit(module, *var) || !places.contains(&error.span()));
        let repairable = self.driver.repairable((self.source, &self.input.read_options()), checked);
        let flows = flows.map(|(var, error)| {
            if let Some(name) = repairable.definition_of(error) {
                let names = Vec::from_iter(Some(name).filter(|&name| name != "_"));
                let command = self.command("repair", &names, self.input.observer.as_deref());
                return error.clone().with_help(format!(
                    "it does not leak; {command} rewrites it so that it is accepted"
                ));
            }
            if error.code == Code::SideCondition || generics.contains(var) {
                return error.clone();
            }
            let name = Some(module.name(*var)).filter(|&name| name != "_").unwrap_or("--all");
            let command = self.command("leaks", &[name], observer);
            error.clone().with_help(format!("{command} tells whether it really leaks"))
        });
        let mut errors: Vec<_> = flows.collect();
        errors.sort_by_key(Diagnostic::span);
        errors
    }

    /// Whether every type error of `checked` is only a mismatch of levels, and `leaks` can judge
    /// the program. In a calculus whose types carry levels, a wrong flow is a type error.
    fn has_only_wrong_levels(self, checked: &Checked) -> bool {
        let relaxed =
            || self.driver.read_for(Require::SimplyTyped, self.source, &self.input.read_options());
        let module = &checked.module;
        let is_asked = || {
            LeakSubject::host(self.driver, module).is_some()
                || !Rules(module.dialect()).is_built_in() && is_decidable(module)
        };
        !checked.type_errors.is_empty()
            && checked.flow_errors.is_empty()
            && checked.type_errors.iter().all(|error| error.code == Code::TypeMismatch)
            && is_asked()
            && relaxed().is_ok_and(|it| it.type_errors.is_empty())
    }

    /// Fails if the calculus of `module` has no equivalence. The error suggests a conversion to the
    /// nearest calculus that has one.
    pub fn require_equivalence(self, module: &Module) -> Result<(), Diagnostic> {
        questions::require_equivalence(self.driver, module).map_err(|mut error| {
            if let Some(to) = questions::nearest(self.driver, module, has_equivalence) {
                let observer = self.input.observer.as_deref();
                let command = self.command(&format!("convert --to {to}"), &[], observer);
                error.help = Some(format!("convert the program first, with {command}"));
            }
            error
        })
    }
}
