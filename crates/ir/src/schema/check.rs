//! Building rules from their parts, and checking that they are well formed.
//!
//! An error is worded to follow the name of the rule or form, as in "Bind has an operand with no
//! premise".

use super::{
    Condition, EffectKind, IndexSchema, Judgement, LevelSchema, Meta, Opening, Rewrite, RuleSet,
    TermSchema, TypeMeaning, TypeSchema, TypingRule,
};
use crate::form::Shape;
use crate::{Form, Op, Pieces, Role};

/// A well-formed rule, or a description of what is wrong with it.
pub type Checked<T = ()> = Result<T, &'static str>;

/// One premise of a rule.
#[derive(Clone)]
pub enum PremiseSchema {
    /// A typing judgement on an operand.
    Judgement(Judgement),
    /// A side condition.
    Condition(Condition),
    /// The term opens a value at a level, or lets its operands see that level.
    Effect(EffectKind, LevelSchema),
}

fn require(holds: bool, flaw: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(flaw) }
}

fn are_distinct(metas: &[Meta]) -> bool {
    (0..metas.len()).all(|place| !metas[..place].contains(&metas[place]))
}

fn are_among(metas: impl IntoIterator<Item = Meta>, known: &[Meta]) -> bool {
    metas.into_iter().all(|meta| known.contains(&meta))
}

/// Checks that `form` is a term with no standard role, so that a figure may state its rules.
pub(crate) fn has_no_standard_role(form: Form) -> Checked {
    require(form.role == Role::Term, "has standard rules, so a figure cannot state them")
}

/// Checks that `form` is a type with this many `levels` and `parts`.
pub(crate) fn type_fits(form: Form, levels: usize, parts: usize) -> Checked {
    let pieces = Pieces::of_form(form);
    let arity = match form.shape() {
        Some(Shape::Labelled) => (1, 1),
        Some(Shape::Base) => (1, 0),
        Some(Shape::TypePhrase) => (pieces.levels(), pieces.rest().len()),
        _ => return Err("is used in a rule as a type, which it is not"),
    };
    require(arity == (levels, parts), "has other levels or parts in a rule than in its notation")
}

/// Checks that `form` is a term with this many `levels`, and that `operands` match its notation in
/// number and in the variables that they bind.
pub(crate) fn term_fits(form: Form, levels: usize, operands: &[TermSchema]) -> Checked {
    let pieces = Pieces::of_form(form);
    let arity = match form.shape() {
        Some(Shape::Unary) => (1, vec![0]),
        Some(Shape::Binding) => (0, vec![0, 1]),
        Some(Shape::TermPhrase) => (pieces.levels(), pieces.arities().collect()),
        _ => return Err("is used in a rule as a term, which it is not"),
    };
    let found = (levels, operands.iter().map(|operand| operand.scope().0.len()).collect());
    require(
        arity == found,
        "has other levels, operands or variables in a rule than in its notation",
    )
}

/// The premises of a rule, sorted by kind.
#[derive(Default)]
struct SortedPremises {
    judgements: Vec<Judgement>,
    conditions: Vec<Condition>,
    effects: Vec<(EffectKind, LevelSchema)>,
}

impl SortedPremises {
    fn of(claims: Vec<PremiseSchema>) -> SortedPremises {
        let mut all = SortedPremises::default();
        for claim in claims {
            match claim {
                PremiseSchema::Judgement(judgement) => all.judgements.push(judgement),
                PremiseSchema::Condition(condition) => all.conditions.push(condition),
                PremiseSchema::Effect(flow, level) => all.effects.push((flow, level)),
            }
        }
        all
    }

    fn types(&self) -> impl Iterator<Item = &TypeSchema> {
        self.judgements
            .iter()
            .flat_map(|it| it.assumptions.iter().map(|(_, ty)| ty).chain([&it.ty]))
    }

    /// Returns every level and type metavariable that the premises mention.
    fn metas(&self) -> Vec<Meta> {
        let indices = self.judgements.iter().flat_map(|it| it.recorded.iter().chain([&it.index]));
        let in_indices = indices.flatten().flat_map(IndexSchema::metas);
        let in_effects = self.effects.iter().flat_map(|(_, level)| level.metas());
        let in_types = self.types().flat_map(TypeSchema::metas);
        let in_conditions = self.conditions.iter().flat_map(Condition::metas);
        in_types.chain(in_conditions).chain(in_effects).chain(in_indices).collect()
    }
}

/// Returns `levels` as metavariables, or `None` if any of them is something else.
fn as_metas(levels: &[LevelSchema]) -> Option<Vec<Meta>> {
    levels
        .iter()
        .map(|it| if let LevelSchema::Meta(meta) = it { Some(*meta) } else { None })
        .collect()
}

/// Returns whether `term` is an own form applied to a distinct metavariable for each level and
/// operand.
fn is_most_general(term: &TermSchema) -> bool {
    let TermSchema::Own(_, levels, operands) = term else { return false };
    let operands: Option<Vec<_>> = operands.iter().map(|it| it.scope().1.as_meta()).collect();
    as_metas(levels)
        .zip(operands)
        .is_some_and(|(levels, operands)| are_distinct(&[levels, operands].concat()))
}

/// Builds the typing rule `name`, which concludes `term : conclusion` from `claims`. `term` must be
/// an own form applied to distinct metavariables.
pub fn typing(
    name: &'static str,
    claims: Vec<PremiseSchema>,
    term: &TermSchema,
    conclusion: TypeSchema,
) -> Checked<TypingRule> {
    let (TermSchema::Own(_, levels, operands), true) = (term, is_most_general(term)) else {
        return Err(
            "needs a metavariable of its own for each level and operand in its typing rule",
        );
    };
    typing_of_parts(name, claims, (levels, operands), conclusion)
}

/// Builds the typing rule `name` for a form that is given by its written `levels` and its
/// `operands`, each of which is a metavariable.
pub fn typing_of_parts(
    name: &'static str,
    claims: Vec<PremiseSchema>,
    (levels, operands): (&[LevelSchema], &[TermSchema]),
    conclusion: TypeSchema,
) -> Checked<TypingRule> {
    let mut claims = SortedPremises::of(claims);
    let premise = |operand: &TermSchema| {
        let (variables, body) = operand.scope();
        let found = claims.judgements.iter().find(|it| Some(it.term) == body.as_meta());
        let mut premise = found.ok_or("has an operand with no premise")?.clone();
        premise.recorded.resize(premise.assumptions.len(), None);
        let mut entries = Vec::from_iter(premise.assumptions.into_iter().zip(premise.recorded));
        entries.sort_by_key(|((x, _), _)| variables.iter().position(|it| it == x));
        (premise.assumptions, premise.recorded) = entries.into_iter().unzip();
        let assumed = premise.assumptions.iter().map(|(x, _)| x);
        require(assumed.eq(variables), "has a premise that assumes other variables than it binds")?;
        Ok(premise)
    };
    let premises = operands.iter().map(premise).collect::<Checked<Vec<_>>>()?;
    require(
        premises.len() == claims.judgements.len(),
        "has a premise on no operand, or two on one",
    )?;
    require(claims.effects.len() <= 1, "opens or grants more than one level")?;

    let types = || claims.types().chain([&conclusion]);
    let has_label = types().any(|ty| ty.any(|it| matches!(it, TypeSchema::Label(..))));
    require(!has_label, "has `labelled` in its typing rule, where only an own type can stand")?;
    let mut metas = as_metas(levels).unwrap_or_default();
    for meta in types().flat_map(TypeSchema::determined) {
        metas.extend((!metas.contains(&meta)).then_some(meta));
    }
    let is_determined = are_among(claims.metas().into_iter().chain(conclusion.metas()), &metas);
    require(
        is_determined,
        "has a metavariable in its typing rule that no type or written level determines",
    )?;
    Ok(TypingRule {
        name,
        help: None,
        metas,
        written: levels.len(),
        premises,
        effect: claims.effects.pop(),
        conditions: claims.conditions,
        conclusion,
    })
}

/// Builds the rule that rewrites `pattern` to `template` when `guards` hold. `typing` is the typing
/// rule of the pattern's form, whose metavariables the template may use.
pub fn rewrite(
    typing: &TypingRule,
    guards: Vec<PremiseSchema>,
    pattern: &TermSchema,
    template: TermSchema,
) -> Checked<Rewrite> {
    let (mut terms, mut levels, mut scopes) = (Vec::new(), Vec::new(), Vec::new());
    for part in pattern.all() {
        match part {
            TermSchema::Meta(meta) => terms.push(*meta),
            TermSchema::Under(variables, body) => {
                scopes.push((
                    body.as_meta().ok_or("has a pattern that looks under a binder")?,
                    variables.clone(),
                ));
            }
            TermSchema::Own(_, own, _) => levels
                .extend(as_metas(own).ok_or("has a pattern with a level that is no metavariable")?),
            TermSchema::Unit
            | TermSchema::Bool(_)
            | TermSchema::Pair(_)
            | TermSchema::Inject(..) => {}
            _ => return Err("has a pattern that is no own form, pair, injection or constant"),
        }
    }
    require(are_distinct(&terms), "has a pattern that names a term twice")?;
    let guards = SortedPremises::of(guards);
    let is_order = |it: &Condition| matches!(it, Condition::Below(..) | Condition::NotBelow(..));
    let are_orders = guards.judgements.is_empty()
        && guards.effects.is_empty()
        && guards.conditions.iter().all(is_order);
    require(
        are_orders && are_among(guards.metas(), &levels),
        "has a guard that is not on the order of its pattern's levels",
    )?;
    let known = [terms, levels, typing.metas.clone()].concat();
    is_closed(&template, &known, &scopes)?;
    let opens = template.all().iter().any(|it| matches!(it, TermSchema::Open(_)));
    require(!opens, "has `open` outside an opening")?;
    Ok(Rewrite {
        pattern: pattern.clone(),
        guards: guards.conditions,
        template,
        scopes,
        is_unfolding: false,
    })
}

/// Checks that `template` uses only the `known` metavariables, and uses each body in `scopes` only
/// where that body's variables are bound.
fn is_closed(template: &TermSchema, known: &[Meta], scopes: &[(Meta, Vec<Meta>)]) -> Checked {
    let (mentions, binds) = match template {
        TermSchema::Meta(meta) => {
            let variables =
                scopes.iter().filter(|(body, _)| body == meta).flat_map(|it| it.1.clone());
            require(
                are_among(variables, known),
                "has a body outside the scope of its variable; substitute for that variable",
            )?;
            (vec![*meta], Vec::new())
        }
        TermSchema::With(x, both) => {
            is_closed(&both[1], known, scopes)?;
            return is_closed(&both[0], &[known, &[*x]].concat(), scopes);
        }
        TermSchema::Own(_, levels, _) => {
            (levels.iter().flat_map(LevelSchema::metas).collect(), Vec::new())
        }
        TermSchema::Lambda(x, ty, _) => (ty.iter().flat_map(TypeSchema::metas).collect(), vec![*x]),
        TermSchema::Ascribed(_, ty) => (ty.metas(), Vec::new()),
        TermSchema::Under(variables, _) => (Vec::new(), variables.clone()),
        _ => (Vec::new(), Vec::new()),
    };
    require(are_among(mentions, known), "has a result with a metavariable that nothing binds")?;
    let known = [known, &binds].concat();
    template.parts().iter().try_for_each(|part| is_closed(part, &known, scopes))
}

/// Checks that `rule` can define the meaning of its form: it matches every term of that form, and
/// its result has only shared forms.
pub fn meaning(rule: &Rewrite) -> Checked {
    require(
        is_most_general(&rule.pattern),
        "needs a metavariable of its own for each level and operand in its meaning",
    )?;
    let is_shared = !rule.template.all().iter().any(|it| matches!(it, TermSchema::Own(..)));
    require(is_shared, "has a meaning with an own form in it")
}

/// Builds the statement that the own type `pattern` has the values of the type `meaning`.
pub fn type_meaning(
    pattern: TypeSchema,
    meaning: TypeSchema,
    is_partial: bool,
) -> Checked<TypeMeaning> {
    let metas = pattern.determined();
    let is_plain = |part: &TypeSchema| matches!(part, TypeSchema::Meta(_));
    let is_most_general = match &pattern {
        TypeSchema::Own(_, levels, parts) => {
            as_metas(levels).is_some() && parts.iter().all(is_plain)
        }
        _ => false,
    };
    require(
        is_most_general && are_distinct(&metas),
        "needs a metavariable of its own for each level and part in its meaning",
    )?;
    require(
        !meaning.any(|it| matches!(it, TypeSchema::Own(..))),
        "has a meaning with an own form in it",
    )?;
    require(
        are_among(meaning.metas(), &metas),
        "has a meaning with a metavariable that nothing binds",
    )?;
    Ok(TypeMeaning { pattern, meaning, is_partial })
}

/// Builds an [`Opening`], which opens a value with `template` when `claims` hold.
pub fn opening(claims: Vec<PremiseSchema>, template: TermSchema) -> Checked<Opening> {
    let claims = SortedPremises::of(claims);
    let mut known: Vec<_> = claims.types().flat_map(TypeSchema::determined).collect();
    require(are_among(claims.metas(), &known), "has a metavariable that no type determines")?;
    let shape = "needs a premise on its source, and then one on its body that assumes one variable";
    let premises @ [source, body] = &<[_; 2]>::try_from(claims.judgements).map_err(|_| shape)?;
    let ([], [(x, _)]) = (&source.assumptions[..], &body.assumptions[..]) else {
        return Err(shape);
    };
    known.extend([source.term, body.term]);
    is_closed(&template, &known, &[(body.term, vec![*x])])?;
    Ok(Opening { premises: premises.clone(), conditions: claims.conditions, template })
}

/// Runs the checks on the form `op` that need the whole `rule_set`: the form has a typing rule if
/// it needs one, and the pattern of each of its reductions can match.
pub fn form(rule_set: &RuleSet, op: Op, describe: impl Fn(Op) -> Form) -> Checked {
    let rules = rule_set.of(op);
    require(describe(op).role != Role::Term || rules.typing.is_some(), "has no typing rule")?;
    rules.reductions.iter().try_for_each(|rule| pattern(rule_set, rule, &describe))
}

/// Checks that the pattern of `rule` looks only for forms that an evaluated operand can have.
pub fn pattern(rule_set: &RuleSet, rule: &Rewrite, describe: impl Fn(Op) -> Form) -> Checked {
    for part in rule.pattern.all() {
        let TermSchema::Own(inner, _, operands) = part else { continue };
        let looks_inside = operands.iter().any(|operand| operand.scope().1.as_meta().is_none());
        require(
            !(rule_set.of(*inner).is_frozen && looks_inside),
            "has a pattern that looks into a frozen form",
        )?;
        let is_eliminator = matches!(describe(*inner).role, Role::Eliminator(_));
        require(
            !is_eliminator,
            "has a pattern that looks for an elimination, which is never a value",
        )?;
    }
    Ok(())
}
