//! Commands that messages suggest. Each is whole, so that it can be pasted and does what is said.

use std::path::PathBuf;

use rustc_hash::FxHashSet;
use sealc_driver::questions::LeakSubject;
use sealc_driver::{Checked, Circumstances, Driver, Require, questions};
use sealc_equiv::{has_equivalence, is_decidable};
use sealc_ir::{Code, Diagnostic, Limits, Module, Rules, sugar};
use sealc_surface::is_implicit;
use sealc_syntax::Source;

use super::options::InputOptions;

/// `word` as a POSIX shell reads it back.
pub(super) fn shell_quote(word: &str) -> String {
    let is_plain =
        !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_./,:=+".contains(c));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', "'\\''")) }
}

/// A `--load` flag for each of `paths`, as a shell reads it back.
pub(super) fn load_flags(paths: &[PathBuf]) -> impl Iterator<Item = String> {
    paths.iter().map(|path| match path.to_string_lossy() {
        path if path.starts_with('-') => format!("--load {}", shell_quote(&format!("./{path}"))),
        path => format!("--load {}", shell_quote(&path)),
    })
}

/// How a program was read, for a command that is to read it again.
#[derive(Clone, Copy)]
pub(super) struct Reading<'a> {
    pub source: &'a Source,
    pub input: &'a InputOptions,
    pub driver: &'a Driver,
}

impl Reading<'_> {
    /// `sealc`, `before`, the file, `after`, and the flags that it takes to read the file.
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

    /// The errors of `checked`, and then its warnings.
    pub fn messages(self, checked: &Checked) -> Vec<Diagnostic> {
        [self.errors(checked), checked.warnings.clone()].concat()
    }

    /// The errors of `checked`, where each rejected flow says how to ask whether it really leaks.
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
        // Rules that ignore the observer reject a flow for the sake of every observer.
        let observer = match module.dialect().flow.uses_observer() {
            true => self.input.observer.as_deref(),
            false => Circumstances::of(checked).declares_observer.then_some(""),
        };
        // An instance has the error of the definition that it is rejected for.
        let written = checked.flow_errors.iter().filter(|(var, _)| !is_implicit(module, *var));
        let places = FxHashSet::from_iter(written.map(|(_, error)| error.span()));
        let generics = FxHashSet::from_iter(sugar(module).generics.values().map(|it| it.var));
        let flows = checked
            .flow_errors
            .iter()
            .filter(|(var, error)| !is_implicit(module, *var) || !places.contains(&error.span()));
        let flows = flows.map(|(var, error)| {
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

    /// Whether the type errors of `checked` are wrong flows, as they can be where types carry levels.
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

    /// Fails if the calculus has no equivalence, with the command that leads to one that has.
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
