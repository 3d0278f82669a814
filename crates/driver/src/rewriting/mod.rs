//! `infer` and `repair`: the jobs that rewrite rejected definitions in the text of a program.
//!
//! Neither trusts its own work. The new text is checked like any other, and the solver compares the
//! meaning of each new definition with the old one, before the text is shown.

mod infer;
mod multi_execution;
mod offers;
mod repair;
mod result_types;
mod revision;

use std::borrow::Cow;

use rustc_hash::FxHashSet;
use sealc_elaborate::Frontend;
use sealc_grammar::Spelling;
use sealc_ir::{Code, Diagnostic, Dialect, Edit, LabelForms, Module};
use sealc_syntax::Source;

use crate::{Checked, Driver, Error, ReadOptions, Suggestions, error_of, usage};
pub use offers::Repairable;
pub use repair::Repair;
use revision::Original;

/// A program that `infer` or `repair` has rewritten, checked, and shown to keep its meaning.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rewritten {
    /// The text of the whole program, without its imports.
    pub text: String,
    /// The names of the definitions that were rewritten, in order.
    pub changed: Vec<String>,
    /// The result of checking `text`. Only a definition that was not asked about can have an error.
    pub checked: Checked,
    /// The changes that lead from the old text to the new, one for each of `changed`.
    edits: Vec<Edit>,
}

impl Rewritten {
    /// Returns the outcome for `source`, which was `checked` and is accepted as it is.
    fn unchanged(source: &Source, checked: Checked) -> Rewritten {
        Rewritten {
            text: source.text().to_owned(),
            changed: Vec::new(),
            checked,
            edits: Vec::new(),
        }
    }
}

impl Driver {
    /// Returns `source`, which was `checked` in its own calculus, in the calculus in which it is to be
    /// rewritten.
    ///
    /// That is its own, if that has only a label. Otherwise it is one such calculus that can read the
    /// text and be converted to its own. `job` names the command, for the error if there is none.
    fn original<'a>(
        &self,
        (source, options): (&'a Source, &'a ReadOptions),
        checked: Checked,
        calculi: &'a [&'static Dialect],
        job: &str,
    ) -> Result<Original<'a>, Error> {
        let own = checked.module.dialect();
        let suitable = || calculi.iter().filter_map(|&it| Some((it, LabelForms::of(it)?)));
        let frontend = |dialect| Frontend {
            dialect,
            others: calculi,
            limits: self.limits,
            threads: self.threads,
        };
        if let Some(forms) = LabelForms::of(own) {
            let (frontend, observer) = (frontend(own), self.observer_of(own, options)?);
            return Ok(Original {
                source,
                frontend,
                observer,
                forms,
                checked: Cow::Owned(checked),
            });
        }
        // Another calculus takes a form that it lacks for an unknown name, if the form parses at all.
        let known = FxHashSet::from_iter(checked.type_errors.iter().map(|it| (it.code, it.span())));
        let is_misread = |error: &Diagnostic| {
            matches!(error.code, Code::Syntax | Code::ForeignForm | Code::UnknownName)
                && !known.contains(&(error.code, error.span()))
        };
        for (host, forms) in suitable().filter(|&(it, _)| self.registry.route(it, own).is_ok()) {
            let (frontend, observer) = (frontend(host), self.observer_of(host, options)?);
            let checked = Checked::read(frontend, source, observer)?;
            if !checked.type_errors.iter().any(is_misread) {
                return Ok(Original {
                    source,
                    frontend,
                    observer,
                    forms,
                    checked: Cow::Owned(checked),
                });
            }
        }
        let names = Vec::from_iter(suitable().map(|(it, _)| it.name)).join(", ");
        let error = usage(format!("`{job}` cannot rewrite this program of {}", own.name));
        let help = format!(
            "it works in {names}; write the program in one of those, and convert the result"
        );
        Err(error.with_help(help).into())
    }

    /// Reads and checks `source` in its own calculus, without searching for fixes.
    fn read_plainly(&self, source: &Source, options: &ReadOptions) -> Result<Checked, Error> {
        Driver { suggestions: Suggestions::Skip, ..self.clone() }.read(source, options)
    }

    /// Returns `rewritten` as a program of the calculus of `source`. If it was rewritten in another
    /// calculus, and its text is not accepted in its own, it is converted.
    fn in_own_calculus(
        &self,
        rewritten: Rewritten,
        (source, options): (&Source, &ReadOptions),
    ) -> Result<Rewritten, Error> {
        let own = self.calculus_of(source, options)?;
        if rewritten.checked.module.dialect() == own {
            return Ok(rewritten);
        }
        let revised = sealc_syntax::Files(source).with_text(rewritten.text.clone(), &self.limits);
        match self.read_plainly(&revised, options)? {
            checked if checked.is_ok() => Ok(Rewritten { checked, ..rewritten }),
            _ => self.convert_rewritten(rewritten, own.name),
        }
    }

    /// Converts `rewritten` to `calculus`, simplifies it, and has the solver confirm its meaning.
    pub fn convert_rewritten(
        &self,
        Rewritten { changed, checked, .. }: Rewritten,
        calculus: &str,
    ) -> Result<Rewritten, Error> {
        if !checked.is_ok() {
            return Err(without_places(checked.errors()));
        }
        let converted =
            self.convert(checked.module.clone(), calculus).and_then(|it| self.simplify(it));
        let converted = converted.map_err(|error| without_places(error.diagnostics().to_vec()))?;
        sealc_equiv::keeps_meaning(&checked.module, &converted, &self.limits)
            .map_err(|it| without_places(vec![*it]))?;
        let text = sealc_print::print(&converted, Spelling::Ascii);
        Ok(Rewritten {
            text,
            changed,
            checked: checked.part(converted, Vec::new()),
            edits: Vec::new(),
        })
    }

    fn simplify(&self, module: Module) -> Result<Module, Error> {
        self.run(module, &[self.pass("simplify")?])
    }
}

/// Makes an error of `diagnostics`, whose spans refer to a text that the user has not seen.
fn without_places(mut diagnostics: Vec<Diagnostic>) -> Error {
    diagnostics.iter_mut().for_each(|it| it.labels.clear());
    error_of(diagnostics)
}
