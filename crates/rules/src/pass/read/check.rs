//! What is checked of a pass as its file is loaded: that each right side uses only what its left side
//! binds, and that each form of the source has a translation.

use sealc_ir::Span;

use super::scope::{Scope, Signatures, Stands};
use crate::Result;
use crate::ast::{FormId, Sort, Term, TermNode, Type, TypeNode};
use crate::parse::{Help, error, sketch};
use crate::pass::cases::{Case, Cases, bare};
use crate::pass::ends::End;

/// Checks every case but those for types, which [`type_case`] checks as they are read.
pub(super) fn cases(cases: &Cases) -> Result<()> {
    let firsts = cases.functions.iter().rev().map(|case| (case.pattern.name.node, &case.pattern));
    let signatures = Signatures::from_iter(firsts);
    cases.terms.iter().try_for_each(|case| term_case(case, Some(&signatures)))?;
    for Case { pattern, result, guard } in &cases.subsumptions {
        let mut scope = Scope::new(Some(&signatures));
        scope.declare(&pattern.term, Stands::Term)?;
        pattern.types.iter().try_for_each(|ty| scope.type_pattern(ty))?;
        scope.term(result).and_then(|()| scope.guard(guard))?;
    }
    for Case { pattern, result, guard } in &cases.functions {
        let mut scope = Scope::new(Some(&signatures));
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
    let mut scope = Scope::new(None);
    scope.type_pattern(pattern)?;
    scope.ty(result).and_then(|()| scope.guard(guard))
}

/// Checks a case for terms, and its calls too if the `signatures` are known.
pub(super) fn term_case(case: &Case<Term>, signatures: Option<&Signatures>) -> Result<()> {
    if let TermNode::Name(name) = bare(&case.pattern).node {
        return Err(no_form(case.pattern.span, name));
    }
    let mut scope = Scope::new(signatures);
    scope.term_pattern(&case.pattern)?;
    scope.term(&case.result).and_then(|()| scope.guard(&case.guard))
}

fn no_form(span: Span, name: &str) -> Box<sealc_ir::Diagnostic> {
    error(span, format!("`{name}` is no form of the calculus that the pass takes"))
        .help("a case is about one form, and a variable always stays a variable")
}

/// Fails, at the `head` of the pass, for a form that has neither a case nor a counterpart.
pub(in crate::pass) fn coverage(
    cases: &Cases,
    [source, target]: [&End; 2],
    head: Span,
) -> Result<()> {
    let of_types = cases.types.iter().filter_map(|case| match case.pattern.node {
        TypeNode::Own(form, ..) | TypeNode::Quantified(form, ..) => Some(form),
        _ => None,
    });
    let of_terms = cases.terms.iter().filter_map(|case| match bare(&case.pattern).node {
        TermNode::Own(form, ..) | TermNode::Generic(form, ..) | TermNode::Instance(form, ..) => {
            Some(form)
        }
        _ => None,
    });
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
