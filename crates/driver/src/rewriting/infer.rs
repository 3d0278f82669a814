//! `infer`: gives plain code the least labels that it needs.

use sealc_infer::Goal;
use sealc_ir::Diagnostic;
use sealc_syntax::Source;

use super::Rewritten;
use super::revision::{Original, Texts};
use crate::accepted::errors_by_declaration;
use crate::{Checked, Driver, Error, ReadOptions, declarations, error_of};

impl Driver {
    /// Adds to the rejected definitions of `source` the labels and openings that they lack.
    pub fn infer(&self, source: &Source, options: &ReadOptions) -> Result<Rewritten, Error> {
        let checked = self.read_plainly(source, options)?;
        if checked.is_ok() {
            return Ok(Rewritten::unchanged(source, checked));
        }
        let calculi = self.calculi();
        let original = self.original((source, options), checked, &calculi, "infer")?;
        let plain = original.erased();
        if !plain.type_errors.is_empty() {
            let note = "`infer` checks the program without its labels first";
            let with_labels = original.checked.errors();
            let noted = plain.type_errors.iter().map(|it| match with_labels.contains(it) {
                true => it.clone(),
                false => it.clone().with_help(note),
            });
            return Err(error_of(noted.collect()));
        }
        let (texts, mut errors) = original.labelled_texts(&plain);
        let imported = errors_by_declaration(&original.checked).into_iter().zip(0..);
        let imported =
            imported.filter(|&(_, position)| !original.is_editable(position)).flat_map(|it| it.0);
        errors.extend(
            imported.map(|it| {
                it.with_help("`infer` changes no imported file; run it on that file first")
            }),
        );
        if !errors.is_empty() {
            return Err(error_of(errors));
        }
        let rewritten = original.inferred(&plain, texts)?;
        if !rewritten.checked.is_ok() {
            let remaining = errors_by_declaration(&rewritten.checked).into_iter();
            let before = remaining.zip(errors_by_declaration(&original.checked));
            return Err(error_of(
                before.filter(|it| !it.0.is_empty()).flat_map(|it| it.1).collect(),
            ));
        }
        self.in_own_calculus(rewritten, (source, options))
    }
}

impl Original<'_> {
    /// Checks the program with its labels erased.
    pub fn erased(&self) -> Checked {
        Checked::new(self.frontend.elaborate_erased(self.source), None)
    }

    /// Returns the new text of each definition that needs one, and the error of each that cannot
    /// have one. `plain` is the [erased](Self::erased) program.
    pub fn labelled_texts(&self, plain: &Checked) -> (Texts, Vec<Diagnostic>) {
        let (all, errors) = (declarations(&self.checked), errors_by_declaration(&self.checked));
        let rejected = Vec::from_iter(
            (0..all.len()).filter(|&it| all[it].is_faulty || !errors[it].is_empty()),
        );
        let (mut texts, mut errors) = (Texts::new(), Vec::new());
        for (position, outcome) in self.place_labels(plain, &rejected, Goal::LeastLabels) {
            match outcome {
                Ok(text) => _ = texts.insert(position, text),
                Err(error) => errors.push(error),
            }
        }
        errors.dedup();
        (texts, errors)
    }

    /// Gives each of the new `texts` a declared result type, and confirms the program with them.
    pub fn inferred(&self, plain: &Checked, texts: Texts) -> Result<Rewritten, Error> {
        let texts = self.with_result_types(&self.revised(&texts)?, texts);
        self.confirm(plain, self.revised(&texts)?, Goal::LeastLabels)
    }
}
