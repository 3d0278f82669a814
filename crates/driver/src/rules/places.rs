//! Finds the span at which a calculus file declares a form or a pass, for use in an error.

use sealc_ir::{Dialect, Form, Span};
use sealc_pipeline::PassInfo;
use sealc_rules::ast::{Declaration, File};
use sealc_rules::syntax_of;

use crate::notation::NotationError;

/// Picks the error to report, and returns the span of its form with its reason. An error in a form
/// of the calculus's own file is preferred to one in an inherited form, which has no span.
pub(super) fn first_error(
    dialect: &'static Dialect,
    faults: Vec<NotationError>,
) -> Option<(Option<Span>, String)> {
    if faults.is_empty() {
        return None;
    }
    let file = syntax_of(dialect).pop();
    let place = |form: Option<Form>| of_form(file.as_ref()?, &form?);
    let located = faults.into_iter().map(|fault| (place(fault.form), fault.reason));
    located.min_by_key(|(place, _)| place.is_none())
}

/// Returns the span that declares `form`: the pattern of a `type` line, or the term in the
/// conclusion of a typing rule.
fn of_form(file: &File, form: &Form) -> Option<Span> {
    file.declarations.iter().find_map(|declaration| match &declaration.node {
        Declaration::Type(ty) if form.is_type() && file.forms[ty.form.0].name == form.name => {
            Some(ty.pattern.span)
        }
        Declaration::Rule(rule) if !form.is_type() && rule.name.node == form.name => {
            Some(rule.conclusion.subject.span)
        }
        _ => None,
    })
}

/// Returns the span of the name that identifies `pass` in the file of `dialect`. For a pass with no
/// name of its own, that is the name of its target or source calculus.
pub(super) fn of_pass(dialect: &'static Dialect, pass: &PassInfo) -> Option<Span> {
    syntax_of(dialect).pop()?.declarations.iter().rev().find_map(|declaration| {
        let Declaration::Pass(stated) = &declaration.node else { return None };
        let [from, to] = [&stated.from, &stated.to];
        let ends = [from, to].map(|end| end.as_ref().map_or(dialect.name, |name| name.node));
        match &stated.name {
            Some(name) => (name.node == pass.name).then_some(name.span),
            None if ends == [pass.from.name, pass.to.name] => {
                Some(to.as_ref().or(from.as_ref())?.span)
            }
            None => None,
        }
    })
}
