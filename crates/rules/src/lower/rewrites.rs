//! Lowers `type` lines, reductions, meanings and openings.

use sealc_ir::schema::check::{self, Checked};
use sealc_ir::schema::{FormRules, Opening, Rewrite, TermSchema, TypingRule, Variance};
use sealc_ir::{Description, Form, Notation, Op, Piece, Role, RuleSet, Span};

use super::scope::{Context, DefinitionHandle, Position};
use super::spec::{DefinitionCases, ReductionKind};
use super::typing;
use crate::Result;
use crate::ast::{
    self, Declaration, FormId, Name, Premise, Term, TermNode, TypeDeclaration, TypeValues,
};
use crate::parse::{Help, error, suggest};

/// Turns a failure of `checked` into an error at `span`, whose message starts with `what`.
fn at<T>(span: Span, what: &str, checked: Checked<T>) -> Result<T> {
    checked.map_err(|flaw| error(span, format!("{what} {flaw}")))
}

/// Adds what each `type` line says to `description`.
pub(super) fn types(context: &Context<'_>, description: &mut Description) -> Result<()> {
    context.spec.types().try_for_each(|stated| stated.lower(|ty| declare(context, ty, description)))
}

fn declare(
    context: &Context<'_>,
    ty: &TypeDeclaration,
    description: &mut Description,
) -> Result<()> {
    let ((op, form), span) = (context.forms[ty.form.0], ty.pattern.span);
    let rules = &mut description.rule_set.forms[ty.form.0];
    rules.variances = ty.variances.clone();
    match (&ty.values, form.notation) {
        (TypeValues::Qualifier, _) if rules.variances != [Variance::Covariant; 2] => {
            return Err(error(span, "a qualifier is covariant in its level and in its operand")
                .help("mark both with `+`, as in `type +t@+k qualifier`"));
        }
        (TypeValues::Unstated | TypeValues::Qualifier, _) => {}
        (_, Notation::Binder(_)) => {
            return Err(error(span, "a quantifier cannot be given a meaning"));
        }
        (TypeValues::Key, Notation::Atom(_)) if description.key.is_none() => {
            description.key = Some(op)
        }
        (TypeValues::Key, _) => {
            return Err(error(span, "the keys are one type, with one level and no operand"));
        }
        // A labelled type with a standard constructor has a built-in meaning, so none is stored.
        _ if context.forms.iter().any(|it| it.1.role == Role::Constructor(op)) => {}
        (TypeValues::Means(meaning) | TypeValues::MeansOrMore(meaning), _) => {
            let mut scope = context.scope();
            let (pattern, known) = (scope.ty(&ty.pattern)?, scope.metas());
            scope.position = Position::Meaning;
            let (is_partial, values) =
                (matches!(ty.values, TypeValues::MeansOrMore(_)), scope.ty(meaning)?);
            scope.require_bound(
                &known,
                "a meaning knows only the levels and operands of its type",
            )?;
            let checked = check::type_meaning(pattern, values, is_partial);
            rules.type_meaning = Some(at(meaning.span, "this type", checked)?);
        }
    }
    Ok(())
}

/// Adds the reductions and meanings of phrases, the openings and any `lazy` line to `rule_set`.
pub(super) fn terms(context: &Context<'_>, rule_set: &mut RuleSet) -> Result<()> {
    for ((entry, rules), (op, form)) in
        context.spec.entries.iter().zip(&mut rule_set.forms).zip(&context.forms)
    {
        let FormRules { typing: Some(typing), reductions, meaning, .. } = rules else { continue };
        if form.role != Role::Term {
            continue;
        }
        for &(kind, stated) in &entry.reductions {
            let rule = stated.lower(|rule| rewrite(context, typing, rule))?;
            reductions.push(Rewrite { is_unfolding: kind == ReductionKind::Unfold, ..rule });
        }
        if let Some(stated) = entry.meaning {
            *meaning = Some(stated.lower(|written| {
                let rule = rewrite(context, typing, written)?;
                if let Some(guard) = written.conditions.first() {
                    return Err(error(guard.span, "a meaning has no guard").help(
                        "leave the `mean` line out, and `equiv` and `leaks` go by the reductions",
                    ));
                }
                at(stated.span, "this form", check::meaning(&rule)).map(|()| rule)
            })?);
        }
        rule_set.openings.extend(own_opening(*op, *form, typing));
        (rules.is_frozen, rules.is_escape) = (entry.is_frozen, entry.is_escape);
    }
    for (entry, &(op, _)) in context.spec.entries.iter().zip(&context.forms) {
        let describe =
            |op| context.forms.iter().find(|it| it.0 == op).map_or(context.forms[0].1, |it| it.1);
        for (&(_, stated), rule) in entry.reductions.iter().zip(&rule_set.of(op).reductions) {
            stated.lower(|_| {
                at(stated.span, "this rule", check::pattern(rule_set, rule, describe))
            })?;
        }
    }
    for stated in &context.spec.settings {
        match stated.node {
            Declaration::Opening(premises, template) => {
                rule_set.openings.push(stated.lower(|_| opening(context, premises, template))?);
            }
            Declaration::Lazy(form, name) => {
                stated.lower(|_| lazy(context, (*form, name), rule_set))?
            }
            _ => {}
        }
    }
    Ok(())
}

fn rewrite(context: &Context<'_>, typing: &TypingRule, rule: &ast::Rewrite) -> Result<Rewrite> {
    refuse_unknown_words(context, &rule.pattern)?;
    let mut scope = context.scope();
    let pattern = scope.term(&rule.pattern)?;
    let known = [scope.metas(), typing.metas.clone()].concat();
    let guards = scope
        .conditions(&rule.conditions)?
        .into_iter()
        .map(check::PremiseSchema::Condition)
        .collect();
    let template = scope.term(&rule.result)?;
    scope.require_bound(
        &known,
        &format!(
            "the right side may use the names on the left, and the levels and types of the rule {}",
            typing.name
        ),
    )?;
    at(
        rule.pattern.span.to(rule.result.span),
        "this rule",
        check::rewrite(typing, guards, &pattern, template),
    )
}

/// Rejects an application of a name in `pattern`. Patterns cannot match applications, so the author
/// must have meant the name as the word of a form.
fn refuse_unknown_words(context: &Context<'_>, pattern: &Term) -> Result<()> {
    match &pattern.node {
        TermNode::Apply(both) if let TermNode::Name(word) = both[0].node => {
            let terms = context.forms.iter().filter(|(_, form)| !form.is_type());
            let words = terms.filter_map(|(_, form)| Some(form.notation.word()?.ascii));
            let unknown = error(both[0].span, format!("no form starts with `{word}`"));
            Err(suggest(unknown, word, words).help("a pattern cannot look for an application"))
        }
        TermNode::Apply(both) | TermNode::Pair(both) => {
            both.iter().try_for_each(|part| refuse_unknown_words(context, part))
        }
        TermNode::Inject(_, content) => refuse_unknown_words(context, content),
        TermNode::Own(_, _, operands) => {
            operands.iter().try_for_each(|operand| refuse_unknown_words(context, &operand.body))
        }
        _ => Ok(()),
    }
}

/// Returns the opening that a form written like `bind x = a in b` provides without any `opening`
/// declaration.
fn own_opening(op: Op, form: Form, rule: &TypingRule) -> Option<Opening> {
    let (Notation::Phrase(_, Piece::BINDING), [source, body]) = (form.notation, &rule.premises[..])
    else {
        return None;
    };
    let scope =
        TermSchema::Under(vec![body.assumptions.first()?.0], TermSchema::Meta(body.term).into());
    let template = TermSchema::Own(op, Vec::new(), vec![TermSchema::Meta(source.term), scope]);
    Some(Opening {
        premises: [source.clone(), body.clone()],
        conditions: rule.conditions.clone(),
        template,
    })
}

fn opening(context: &Context<'_>, premises: &[Premise], template: &Term) -> Result<Opening> {
    let mut scope = context.scope();
    let (claims, known) = (typing::premises(&mut scope, premises)?, scope.metas());
    let lowered = scope.term(template)?;
    scope.require_bound(&known, "an opening knows only the names in its premises")?;
    at(template.span, "this opening", check::opening(claims, lowered))
}

/// Lowers a line such as `lazy bind if pointed`.
fn lazy(
    context: &Context<'_>,
    (form, name): (FormId, &Name),
    rule_set: &mut RuleSet,
) -> Result<()> {
    if !matches!(context.forms[form.0].1.notation, Notation::Binding(_)) {
        return Err(error(
            name.span,
            "only a `bind` with the typing and the reduction of DCC's can be lazy",
        )
        .help("under subtyping no `bind` has that typing, since its source may have a subtype"));
    }
    let number = context.find(name, "predicate")?;
    match (context.defined[number], &context.spec.definitions[number].cases) {
        (DefinitionHandle::Predicate(property), DefinitionCases::Predicate(cases))
            if cases.iter().all(|it| it.node.level.is_none()) =>
        {
            rule_set.lazy_sources = Some(property);
            Ok(())
        }
        _ => Err(error(name.span, "this must be a predicate that takes no level")
            .help("it says of the type of a source that the source may loop")),
    }
}
