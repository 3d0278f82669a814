//! Checks a pass when its file is loaded: each right side may use only what its left side binds,
//! and each form of the source must have a translation.

use sealc_ir::Span;

use super::scope::{CaseScope, MetaSort, Signatures};
use crate::Result;
use crate::ast::{FormId, Sort, Term, TermNode, Type, TypeNode};
use crate::lower::spec::form_of;
use crate::parse::{Help, error, sketch};
use crate::pass::body::{Case, PassBody, without_ascriptions};
use crate::pass::endpoint::Endpoint;

/// Checks the cases for terms, subsumptions and functions. [`type_case`] checks the cases for types
/// as they are parsed.
pub(super) fn cases(cases: &PassBody) -> Result<()> {
    let firsts = cases.functions.iter().rev().map(|case| (case.pattern.name.node, &case.pattern));
    let signatures = Signatures::from_iter(firsts);
    cases.terms.iter().try_for_each(|case| term_case(case, Some(&signatures)))?;
    for Case { pattern, result, guard } in &cases.subsumptions {
        let mut scope = CaseScope::new(Some(&signatures));
        scope.declare(&pattern.term, MetaSort::Term)?;
        pattern.types.iter().try_for_each(|ty| scope.type_pattern(ty))?;
        scope.term(result).and_then(|()| scope.guard(guard))?;
    }
    for Case { pattern, result, guard } in &cases.functions {
        let mut scope = CaseScope::new(Some(&signatures));
        scope.arity(&pattern.name, [pattern.levels.len(), pattern.types.len()])?;
        pattern.levels.iter().try_for_each(|level| scope.level_pattern(level))?;
        pattern.types.iter().try_for_each(|ty| scope.type_pattern(ty))?;
        scope.inferred(result).and_then(|()| scope.guard(guard))?;
    }
    Ok(())
}

pub(super) fn type_case(Case { pattern, result, guard }: &Case<Type, Type>) -> Result<()> {
    if let TypeNode::Name(name) = pattern.node {
        return Err(no_form(pattern.span, name));
    }
    let mut scope = CaseScope::new(None);
    scope.type_pattern(pattern)?;
    scope.ty(result).and_then(|()| scope.guard(guard))
}

/// Checks a case for terms. The arity of its calls is checked only if `signatures` are given.
pub(super) fn term_case(case: &Case<Term>, signatures: Option<&Signatures>) -> Result<()> {
    if let TermNode::Name(name) = without_ascriptions(&case.pattern).node {
        return Err(no_form(case.pattern.span, name));
    }
    let mut scope = CaseScope::new(signatures);
    scope.term_pattern(&case.pattern)?;
    scope.term(&case.result).and_then(|()| scope.guard(&case.guard))
}

fn no_form(span: Span, name: &str) -> Box<sealc_ir::Diagnostic> {
    error(span, format!("`{name}` is no form of the calculus that the pass takes"))
        .help("a case is about one form, and a variable always stays a variable")
}

/// Checks that each form of the source has a case, or a form of the target with the same notation.
/// An error is reported at `head`, the first line of the pass.
pub(in crate::pass) fn coverage(
    cases: &PassBody,
    [source, target]: [&Endpoint; 2],
    head: Span,
) -> Result<()> {
    let of_types = cases.types.iter().filter_map(|case| match case.pattern.node {
        TypeNode::Own(form, ..) | TypeNode::Quantified(form, ..) => Some(form),
        _ => None,
    });
    let of_terms =
        cases.terms.iter().filter_map(|case| form_of(without_ascriptions(&case.pattern)));
    let covered = Vec::from_iter(of_types.chain(of_terms));
    for (place, form) in source.forms.iter().enumerate() {
        if !covered.contains(&FormId(place)) && target.counterpart(form).is_none() {
            let sort = if form.sort == Sort::Type { "type" } else { "term" };
            let (sketch, target) = (sketch(form.notation), target.dialect.name);
            let message = format!(
                "this pass has no case for the {sort} `{sketch}`, and {target} has none that is \
                 written like it"
            );
            return Err(error(head, message).help(format!(
                "add a line `{sketch} => …`, or say `partial` to refuse the programs that have it"
            )));
        }
    }
    Ok(())
}
