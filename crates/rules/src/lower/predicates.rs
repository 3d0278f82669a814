//! Lowers predicates and functions on types, and checks that they terminate.
//!
//! A case may recurse only on a metavariable of its pattern. If that metavariable is the whole
//! type, the case may call only a predicate or function that is declared earlier.

use sealc_ir::Span;
use sealc_ir::schema::{
    FunctionCase, FunctionDefinition, Meta, PredicateCase, PredicateDefinition, TypeSchema,
};

use super::scope::{Context, DefinitionHandle, Position, Scope};
use super::spec::DefinitionCases;
use crate::Result;
use crate::ast::{self, Name, Type};
use crate::parse::{Help, error};

const UNBOUND: &str = "a case knows only the metavariables on its left";

/// Fills in the cases of every predicate and function.
pub(super) fn define(context: &Context<'_>) -> Result<()> {
    for (number, (written, defined)) in
        context.spec.definitions.iter().zip(&context.defined).enumerate()
    {
        match (&written.cases, defined) {
            (DefinitionCases::Predicate(cases), DefinitionHandle::Predicate(it))
                if let PredicateDefinition::Cases(all) = it.definition =>
            {
                let levels = cases.first().map_or(0, |case| case.node.level.iter().count());
                let lower = |case| predicate_case(context.scope(), (number, levels), case);
                let cases = cases.iter().map(|case| case.lower(lower)).collect::<Result<_>>()?;
                all.get_or_init(|| cases);
            }
            (DefinitionCases::Function(cases), DefinitionHandle::Function(it))
                if let FunctionDefinition::Cases(all) = it.definition =>
            {
                let levels = cases.last().map_or(0, |case| case.node.levels.len());
                let lower = |case| function_case(context.scope(), (number, levels), case);
                let cases = cases.iter().map(|case| case.lower(lower)).collect::<Result<_>>()?;
                all.get_or_init(|| cases);
            }
            _ => unreachable!("the context has made each definition from its cases"),
        }
    }
    Ok(())
}

fn predicate_case(
    mut scope: Scope<'_>,
    (number, count): (usize, usize),
    case: &ast::PredicateCase,
) -> Result<PredicateCase> {
    let (levels, pattern) = left_side(&mut scope, case.level.as_slice(), count, &case.pattern)?;
    let (known, conditions) = (scope.metas(), scope.conditions(&case.conditions)?);
    scope.require_bound(&known, UNBOUND)?;
    require_termination(&scope, number, &pattern)?;
    Ok(PredicateCase { pattern, level: levels.first().copied(), conditions })
}

fn function_case(
    mut scope: Scope<'_>,
    (number, count): (usize, usize),
    case: &ast::FunctionCase,
) -> Result<FunctionCase> {
    let (levels, pattern) = left_side(&mut scope, &case.levels, count, &case.pattern)?;
    let (known, conditions, result) =
        (scope.metas(), scope.conditions(&case.conditions)?, scope.ty(&case.result)?);
    scope.require_bound(&known, UNBOUND)?;
    require_termination(&scope, number, &pattern)?;
    Ok(FunctionCase { levels, pattern, conditions, result })
}

/// Lowers the `levels` and the `pattern` of a case. Every case must have `count` levels.
fn left_side(
    scope: &mut Scope<'_>,
    levels: &[Name],
    count: usize,
    pattern: &Type,
) -> Result<(Vec<Meta>, TypeSchema)> {
    if levels.len() != count {
        let message = format!("this case takes {} levels, and another takes {count}", levels.len());
        return Err(error(pattern.span, message));
    }
    let levels =
        levels.iter().map(|it| scope.meta(Meta::Level, it.node, it.span)).collect::<Result<_>>()?;
    scope.position = Position::Pattern;
    let pattern = scope.ty(pattern)?;
    scope.position = Position::Result;
    Ok((levels, pattern))
}

/// Checks that the calls in one case terminate. `number` is the index of the case's definition.
fn require_termination(scope: &Scope<'_>, number: usize, pattern: &TypeSchema) -> Result<()> {
    // `t@k` also matches an unqualified type, and then `t` is the whole type.
    let mut whole = pattern;
    while let TypeSchema::Qualified(_, _, content) = whole {
        whole = content;
    }
    let endless = |span: Span, why: &str| {
        Err(error(span, format!("this may never end: {why}")).help(
            "a case asks about a part of its type, or about all of it where it asks what is declared earlier",
        ))
    };
    scope.calls.iter().try_for_each(|call| match (&call.argument, whole) {
        (TypeSchema::Meta(_), TypeSchema::Meta(_)) if call.callee >= number => {
            endless(call.span, "it is the type that the case is about")
        }
        (TypeSchema::Meta(_), _) => Ok(()),
        _ => endless(call.span, "it is no metavariable of the pattern"),
    })
}
