//! Lowers typing rules, both for own forms and for shared forms whose standard rule is replaced.

use std::sync::OnceLock;

use sealc_ir::schema::check::{self, PremiseSchema};
use sealc_ir::schema::{
    Condition, Index, IndexKind, IndexSchema, Judgement, LevelSchema, Meta, PredicateCase,
    PredicateDefinition, Property, SharedForm, TermSchema, TypeSchema, TypingRule,
};
use sealc_ir::{Role, RuleSet};

use super::scope::{Context, Scope};
use super::skeleton::Skeleton;
use crate::Result;
use crate::ast::{
    Assumption, Level, LevelNode, Name, Premise, Rule, TermNode, Type, TypeNode, Typed,
};
use crate::parse::{Help, error, stem, suggest};

/// The name of a type or index that a rule leaves unnamed. It clashes with no name in a file.
const UNNAMED: &str = "";

/// The names of Greek letters that papers use for types.
const GREEK: [&str; 5] = ["alpha", "beta", "rho", "sigma", "tau"];

/// Adds every typing rule to `rule_set`.
pub(super) fn rules(context: &Context<'_>, rule_set: &mut RuleSet) -> Result<()> {
    for ((entry, rules), (op, form)) in
        context.spec.entries.iter().zip(&mut rule_set.forms).zip(&context.forms)
    {
        let Some(stated) = entry.rule else { continue };
        rule_set.has_phrases |= form.role == Role::Term;
        // The rules of a qualifier's two forms are built into subtyping.
        if rule_set.qualifier.is_none_or(|it| ![it.constructor, it.eliminator].contains(op)) {
            rules.typing = Some(stated.lower(|rule| typing_rule(context.scope(), rule))?);
        }
    }
    for (form, stated) in SharedForm::ALL.into_iter().zip(context.spec.shared) {
        let Some(stated) = stated else { continue };
        rule_set.shared[form as usize] = Some(stated.lower(|rule| {
            require_standard_types(context, form, rule)?;
            typing_rule(context.scope(), rule)
        })?);
    }
    if let Some(qualifier) = rule_set.qualifier {
        let form = |op| context.forms.iter().find(|it| it.0 == op).map(|it| it.1);
        let word = form(qualifier.constructor)
            .and_then(|it| it.notation.word())
            .map_or("[…]_k", |it| it.ascii);
        let raise = form(qualifier.eliminator).map(|it| it.sketch("k")).unwrap_or_default();
        let raise = raise.trim_end_matches(" …");
        rule_set.misplaced_qualifier =
            format!("`{word}` goes on a constructor; `{raise}` raises the level of any term")
                .leak();
    }
    Ok(())
}

/// Checks that `rule` gives the shared `form` its standard types. The rule may add conditions and
/// indices, and an elimination may pass its operand's qualifier on to its result.
fn require_standard_types(context: &Context<'_>, form: SharedForm, rule: &Rule) -> Result<()> {
    let (skeleton, usual) = match form {
        SharedForm::Var => ("0; 0:1; 1", "`x : t in context` gives `x : t`"),
        SharedForm::Unit => ("(); ; unit", "`() : unit`"),
        SharedForm::Lam => ("\\0.1; 0:2|-1:3; (2->3)", "`x : s |- b : t` gives `\\x. b : s -> t`"),
        SharedForm::App => ("(0 1); 0:(2->3), 1:2; 3", "`f : s -> t` and `a : s` give `f a : t`"),
        SharedForm::Let => (
            "let(0,1.2); 0:3, 1:3|-2:4; 4",
            "`a : s` and `x : s |- b : t` give `let x = a in b : t`",
        ),
        SharedForm::Pair => ("(0,1); 0:2, 1:3; (2*3)", "`a : s` and `b : t` give `(a, b) : s * t`"),
        SharedForm::Fst => ("fst 0; 0:(1*2); 1", "`e : s * t` gives `fst e : s`"),
        SharedForm::Snd => ("snd 0; 0:(1*2); 2", "`e : s * t` gives `snd e : t`"),
        SharedForm::Inl => ("inl 0; 0:1; (1+2)", "`e : s` gives `inl e : s + t`"),
        SharedForm::Inr => ("inr 0; 0:1; (2+1)", "`e : t` gives `inr e : s + t`"),
        SharedForm::Case => (
            "case(0,1.2,3.4); 0:(5+6), 1:5|-2:7, 3:6|-4:7; 7",
            "`e : s + u`, `x : s |- a : t` and `y : u |- b : t` give `case e of inl x => a | inr y => b : t`",
        ),
    };
    let mut rule = rule.clone();
    if matches!(form, SharedForm::App | SharedForm::Fst | SharedForm::Snd | SharedForm::Case) {
        drop_qualifiers(context, &mut rule);
    }
    if Skeleton::of_rule(&rule) == skeleton {
        return Ok(());
    }
    let message = format!("the rule {} changes the types of a shared form", rule.name.node);
    Err(error(rule.conclusion.subject.span, message).help(format!(
        "{usual}\na rule may add side conditions and indices to that, and an elimination may pass on the \
         qualifier of its operand; for other types, declare a form of your own"
    )))
}

/// Removes the qualifier from the type of an elimination's operand, and from the result type if it
/// has the same level. So `f : (s -> t)@k` and `f a : t@k` become `f : s -> t` and `f a : t`.
fn drop_qualifiers(context: &Context<'_>, rule: &mut Rule) {
    let split = |ty: &Type| match &ty.node {
        TypeNode::Own(form, levels, parts) if context.forms[form.0].1.role == Role::Qualifier => {
            let LevelNode::Name(level) = levels.first()?.node else { return None };
            Some((level, parts.first()?.clone()))
        }
        _ => None,
    };
    for premise in &mut rule.premises {
        if let Premise::Judgement(_, typed) = premise
            && let Some((level, shape @ Type { node: TypeNode::Binary(..), .. })) = split(&typed.ty)
        {
            typed.ty = shape;
            if let Some((_, result)) = split(&rule.conclusion.ty).filter(|it| it.0 == level) {
                rule.conclusion.ty = result;
            }
        }
    }
}

fn typing_rule(mut scope: Scope<'_>, rule: &Rule) -> Result<TypingRule> {
    let Typed { subject, index, ty } = &rule.conclusion;
    let is_generic = matches!(subject.node, TermNode::Generic(..));
    if !is_generic {
        note_quantifiers(&mut scope, rule);
    }
    let (written, operands) = conclusion_term(&mut scope, rule)?;
    let mut claims =
        Vec::from_iter(conclusion_index(&mut scope, index.as_ref())?.map(PremiseSchema::Condition));
    claims.extend(premises(&mut scope, &rule.premises)?);
    let conclusion = match is_generic {
        // The type of `/\a. e` is built by quantifying the type of `e`. No side condition can
        // mention it, so it needs no name.
        true => TypeSchema::Meta(scope.meta(Meta::Type, UNNAMED, ty.span)?),
        false => scope.ty(ty)?,
    };
    refuse_unknown_types(&scope)?;
    claims.extend(scope.index_equations()?.into_iter().map(PremiseSchema::Condition));
    let quantified = quantifier_conditions(&mut scope, rule, (&claims, &conclusion))?;
    claims.extend(quantified.into_iter().map(PremiseSchema::Condition));

    let mut known =
        Vec::from_iter(scope.metas().into_iter().filter(|it| matches!(it, Meta::Term(_))));
    known.extend(written.iter().flat_map(LevelSchema::metas));
    known.extend(types_of(&claims).chain([&conclusion]).flat_map(TypeSchema::determined));
    scope.require_bound(
        &known,
        "no algorithm can follow this rule: write it in the form, or in a type outside every join, meet and call",
    )?;
    let name = rule.name.node;
    let checked = check::typing_of_parts(name, claims, (&written, &operands), conclusion);
    let lowered =
        checked.map_err(|flaw| error(rule.name.span, format!("the rule {name} {flaw}")))?;
    Ok(TypingRule { help: rule.help.as_ref().map(|help| help.node), ..lowered })
}

/// Rejects a name such as `Nat` that stands for a type only once in a rule. As a metavariable it
/// would match every type, so it is most likely a misspelling of a declared type.
fn refuse_unknown_types(scope: &Scope<'_>) -> Result<()> {
    let is_lone = |meta| scope.uses.iter().filter(|(other, _)| *other == meta).count() == 1;
    let is_word = |name| stem(name).chars().count() > 1 && !GREEK.contains(&stem(name));
    let typo = scope.uses.iter().find(|&&(meta, ref name)| {
        matches!(meta, Meta::Type(_)) && is_lone(meta) && is_word(name.node)
    });
    let Some((_, Name { node: word, span })) = typo else { return Ok(()) };
    let types = scope.context.forms.iter().filter(|(_, form)| form.is_type());
    let declared = types.filter_map(|(_, form)| Some(form.notation.word()?.ascii));
    let unknown = error(*span, format!("no type is called `{word}`"));
    Err(suggest(unknown, word, declared.chain(["unit", "bool"])).help(format!(
        "`type {word}` declares one; to stand for any type, write one letter, such as `t`"
    )))
}

/// Returns the types in the judgements among `claims`.
fn types_of(claims: &[PremiseSchema]) -> impl Iterator<Item = &TypeSchema> {
    let judgements = claims
        .iter()
        .filter_map(|it| if let PremiseSchema::Judgement(it) = it { Some(it) } else { None });
    judgements.flat_map(|it| it.assumptions.iter().map(|(_, ty)| ty).chain([&it.ty]))
}

/// Lowers the term in the conclusion of `rule`, and returns its written levels and its operands.
/// The type argument of `e [s]` is returned among the levels.
fn conclusion_term(
    scope: &mut Scope<'_>,
    rule: &Rule,
) -> Result<(Vec<LevelSchema>, Vec<TermSchema>)> {
    let subject = &rule.conclusion.subject;
    let (written, operands) = match &subject.node {
        TermNode::Generic(_, _, body) => (Vec::new(), vec![scope.term(body)?]),
        TermNode::Instance(_, generic, argument) => {
            let argument = scope.ty(argument)?.metas().into_iter().map(LevelSchema::Meta);
            (argument.collect(), vec![scope.term(generic)?])
        }
        TermNode::Lambda(x, _, body) => {
            (Vec::new(), vec![scope.under(std::slice::from_ref(x), body)?])
        }
        _ => match scope.term(subject)? {
            TermSchema::Own(_, levels, operands) => (levels, operands),
            shared => (Vec::new(), shared.parts().to_vec()),
        },
    };
    let names = &scope.uses;
    let is_repeated = |&(place, it): &(usize, &(Meta, Name))| {
        names[..place].iter().any(|earlier| earlier.0 == it.0)
    };
    // Two operands may bind variables of the same name.
    let is_variable = |meta| scope.bound.iter().filter(|&&it| it == meta).count() > 1;
    match names.iter().enumerate().filter(is_repeated).find(|(_, it)| !is_variable(it.0)) {
        Some((_, (_, name))) => {
            Err(error(name.span, format!("`{}` stands twice in the form", name.node))
                .help("give each part its own name; `l = m` asks that two levels be the same"))
        }
        None if written.iter().any(|it| !matches!(it, LevelSchema::Meta(_))) => {
            Err(error(subject.span, "each level in the form is a metavariable")
                .help("name it, and compare it in a side condition"))
        }
        None => Ok((written, operands)),
    }
}

/// Binds the name in the conclusion's `index`, and returns any condition under which the current
/// index matches it. For example, `n + 1` binds `n` to the current index minus 1, and requires the
/// current index to be at least 1.
fn conclusion_index(scope: &mut Scope<'_>, index: Option<&Level>) -> Result<Option<Condition>> {
    let Some(index) = index else { return Ok(None) };
    Ok(match (scope.index_kind(index)?, &index.node) {
        (_, LevelNode::Name(name)) => {
            scope.indices.push((name, IndexSchema::Current));
            None
        }
        (IndexKind::Count, LevelNode::Join(both))
            if let [LevelNode::Name(name), LevelNode::Number(step)] =
                both.each_ref().map(|it| &it.node) =>
        {
            let earlier = IndexSchema::Shifted(IndexSchema::Current.into(), -i64::from(*step));
            scope.indices.push((name, earlier));
            Some(Condition::AtMost(
                IndexSchema::Constant(Index::Count(*step)),
                IndexSchema::Current,
            ))
        }
        (_, LevelNode::Join(_) | LevelNode::Meet(_)) => {
            return Err(error(index.span, "no algorithm can follow this rule: it must take this index apart")
                .help("an index flows from the conclusion to the premises: conclude at `k`, and compare `k` in a side condition"));
        }
        _ => Some(Condition::Same(IndexSchema::Current, scope.index(index)?)),
    })
}

/// Lowers `premises`. The judgements come first, since they introduce the names that the side
/// conditions use.
pub(super) fn premises(scope: &mut Scope<'_>, premises: &[Premise]) -> Result<Vec<PremiseSchema>> {
    let mut claims = Vec::new();
    for premise in premises {
        match premise {
            Premise::Judgement(assumptions, typed) => {
                claims.push(PremiseSchema::Judgement(judgement(scope, assumptions, typed)?));
            }
            Premise::InContext(Typed { index, ty, .. }) => {
                scope.ty(ty)?;
                let name = match index {
                    None => UNNAMED,
                    Some(index @ Level { node: LevelNode::Name(name), .. }) => {
                        scope.index_kind(index).map(|_| *name)?
                    }
                    Some(index) => {
                        return Err(error(
                            index.span,
                            "name this index, and compare it in a side condition",
                        ));
                    }
                };
                match scope.indices.iter().find(|it| it.0 == name) {
                    Some((_, same)) => claims.push(PremiseSchema::Condition(Condition::Same(
                        IndexSchema::Recorded,
                        same.clone(),
                    ))),
                    None => scope.indices.push((name, IndexSchema::Recorded)),
                }
                scope.is_about_a_variable = true;
            }
            Premise::Condition(_) => {}
        }
    }
    for premise in premises {
        if let Premise::Condition(condition) = premise {
            claims.push(PremiseSchema::Condition(scope.condition(condition)?));
        }
    }
    Ok(claims)
}

fn judgement(
    scope: &mut Scope<'_>,
    assumptions: &[Assumption],
    typed: &Typed<Name>,
) -> Result<Judgement> {
    let (mut assumed, mut recorded) = (Vec::new(), Vec::new());
    for assumption in assumptions {
        let Assumption::Variable(Typed { subject, index, ty }) = assumption else { continue };
        assumed.push((scope.binder(subject)?, scope.ty(ty)?));
        recorded.push(index.as_ref().map(|index| scope.index(index)).transpose()?);
    }
    let index = typed.index.as_ref().map(|index| scope.index(index)).transpose()?;
    let index = index.filter(|index| !matches!(index, IndexSchema::Current));
    for on_variable in recorded.iter_mut().filter(|_| index.is_none()) {
        on_variable.take_if(|it| matches!(it, IndexSchema::Current));
    }
    let term = scope.meta(Meta::Term, typed.subject.node, typed.subject.span)?;
    Ok(Judgement { assumptions: assumed, term, ty: scope.ty(&typed.ty)?, index, recorded })
}

/// Records each `forall a. t` of `rule` in `scope` in advance, since `t[a := s]` may occur earlier
/// in the rule.
fn note_quantifiers(scope: &mut Scope<'_>, rule: &Rule) {
    let mut later = vec![&rule.conclusion.ty];
    for premise in &rule.premises {
        if let Premise::Judgement(assumptions, typed) = premise {
            later.push(&typed.ty);
            later.extend(assumptions.iter().filter_map(|it| match it {
                Assumption::Variable(variable) => Some(&variable.ty),
                Assumption::TypeVariable(_) => None,
            }));
        }
    }
    while let Some(ty) = later.pop() {
        match &ty.node {
            TypeNode::Quantified(form, a, body) if let TypeNode::Name(t) = body.node => {
                scope.quantified.push((*form, a.node, t));
            }
            TypeNode::Binary(_, both) | TypeNode::Substituted(_, both) => later.extend(&both[..]),
            TypeNode::Own(_, _, parts) => later.extend(parts),
            TypeNode::Call(_, _, argument) => later.push(argument),
            _ => {}
        }
    }
}

/// Returns side conditions that require each `forall a. t` in `rule` to be a quantified type.
///
/// Such a type is lowered to one metavariable, which would match any type. No condition is needed
/// if the rule has one quantified type and takes an instance of it, since instantiation checks the
/// shape.
fn quantifier_conditions(
    scope: &mut Scope<'_>,
    rule: &Rule,
    (claims, conclusion): (&[PremiseSchema], &TypeSchema),
) -> Result<Vec<Condition>> {
    let takes_instance = types_of(claims).chain([conclusion]).any(|ty| {
        ty.any(|it| matches!(it, TypeSchema::Call(_, _, arguments) if arguments.len() == 2))
    });
    let mut conditions = Vec::new();
    for (form, _, body) in scope.quantified.clone() {
        if takes_instance && scope.quantified.iter().all(|it| it.2 == body) {
            continue;
        }
        let (whole, (op, form)) =
            (scope.quantified_meta(body, rule.name.span)?, scope.context.forms[form.0]);
        let pattern = TypeSchema::Quantified(op, TypeSchema::Meta(whole).into());
        let cases =
            OnceLock::from(vec![PredicateCase { pattern, level: None, conditions: Vec::new() }]);
        let name = format!("of the form `{}`", form.sketch("l")).leak();
        let definition = PredicateDefinition::Cases(Box::leak(Box::new(cases)));
        conditions.push(Condition::Has(Property { name, definition }, None, whole));
    }
    Ok(conditions)
}
