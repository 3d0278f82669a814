//! Chooses how the IR represents each form that a calculus file declares.
//!
//! Any form can be stored as a *phrase*: a generic node that records the instance of its typing
//! rule and is reduced by pattern matching. A form with the [standard](super::standard) rules of
//! `eta`, `bind`, `e^l` or System F gets a [`Role`] instead, and a specialised node that is smaller
//! and faster.

use sealc_ir::schema::Qualifier;
use sealc_ir::{Form, Notation, Op, Piece, Role, operators};

use super::spec::{FormEntry, Spec};
use super::standard::{StandardRules, is_label};
use crate::Result;
use crate::ast::{ConditionNode, FormId, Premise, Rule, Sort, Term, TermNode, TypeValues};
use crate::parse::{Help, error};

/// The forms of a calculus with their operators, and the operators of its qualifier if it has one.
type Forms = (Vec<(Op, Form)>, Option<Qualifier>);

/// Gives each form of `spec` its role and its operator.
pub(super) fn choose(spec: &Spec<'_>) -> Result<Forms> {
    let plain = |sort| if sort == Sort::Type { Role::Type } else { Role::Term };
    let mut roles = Vec::from_iter(spec.forms.iter().map(|form| plain(form.sort)));
    let qualifier = find_qualifier(spec)?;
    if let Some([former, annotation, protect]) = qualifier {
        roles[former.0] = Role::Qualifier;
        roles[annotation.0] = Role::Constructor(former);
        // `protect[k] e` reduces once `e` is a value, as an elimination does.
        roles[protect.0] = Role::Eliminator(former);
    }
    assign_quantifier_roles(spec, &mut roles)?;
    // A specialised node needs its operand to have exactly the type in its rule, and not a subtype.
    if !spec.has_subtyping() {
        for label in spec.types().filter(|ty| is_label(ty.node)) {
            assign_label_roles(spec, label.node.form, &mut roles);
        }
    }

    let is_phrase = |number: usize| match roles[number] {
        Role::Type => matches!(spec.forms[number].notation, Notation::Phrase(..)),
        role => role == Role::Term,
    };
    let ops = spec.forms.iter().enumerate().map(|(number, form)| (form.name, is_phrase(number)));
    let ops = operators(&Vec::from_iter(ops));
    let forms = spec.forms.iter().enumerate().map(|(number, form)| {
        let role = match roles[number] {
            Role::Constructor(former) => Role::Constructor(ops[former.0]),
            Role::Eliminator(former) => Role::Eliminator(ops[former.0]),
            Role::Qualifier => Role::Qualifier,
            Role::Type => Role::Type,
            _ => Role::Term,
        };
        let notation = match form.notation {
            notation if is_phrase(number) => notation,
            Notation::Phrase(word, Piece::BINDING) => Notation::Binding(word),
            Notation::Phrase(word, _) => Notation::Prefix(word),
            notation => notation,
        };
        (ops[number], Form::new(form.name, role, notation))
    });
    let qualifier = qualifier.map(|it| it.map(|form| ops[form.0]));
    let qualifier = qualifier.map(|[former, constructor, eliminator]| Qualifier {
        former,
        constructor,
        eliminator,
    });
    Ok((forms.collect(), qualifier))
}

/// Returns every own form, with the declarations about it.
fn entries<'p>(spec: &'p Spec<'_>) -> impl Iterator<Item = (FormId, &'p FormEntry<'p>)> {
    spec.entries.iter().enumerate().map(|(number, entry)| (FormId(number), entry))
}

/// Returns the term forms that have one level and one operand.
fn unary_forms<'p>(spec: &'p Spec<'_>) -> impl Iterator<Item = (FormId, &'p FormEntry<'p>)> {
    entries(spec).filter(|&(form, entry)| {
        use Notation::{Brackets, Phrase, Postfix};
        let notation = spec.forms[form.0].notation;
        entry.rule.is_some()
            && matches!(notation, Brackets | Postfix(_) | Phrase(_, [Piece::Level, Piece::Operand]))
    })
}

/// Gives roles to the constructor and eliminators of the labelled type `former`, provided that it
/// has a standard constructor and at least one standard eliminator.
fn assign_label_roles(spec: &Spec<'_>, former: FormId, roles: &mut [Role<FormId>]) {
    let constructor = unary_forms(spec)
        .find(|&(form, entry)| StandardRules::constructor(form, former).describes(entry));
    let Some((constructor, _)) = constructor else { return };
    let unsealings = unary_forms(spec).filter(|&(form, entry)| {
        StandardRules::unsealing([form, constructor, former]).describes(entry)
    });
    let bindings = entries(spec).filter(|&(form, entry)| {
        matches!(spec.forms[form.0].notation, Notation::Phrase(_, Piece::BINDING))
            && StandardRules::binding([form, constructor, former]).describes(entry)
    });
    // Patterns cannot match a specialised elimination, so one that occurs in a pattern stays a
    // phrase.
    for (eliminator, _) in unsealings.chain(bindings).filter(|it| !is_within_a_pattern(spec, it.0))
    {
        roles[constructor.0] = Role::Constructor(former);
        roles[eliminator.0] = Role::Eliminator(former);
    }
}

/// Returns whether `form` occurs below the root of some reduction's pattern.
fn is_within_a_pattern(spec: &Spec<'_>, form: FormId) -> bool {
    fn parts(pattern: &Term) -> Vec<&Term> {
        match &pattern.node {
            TermNode::Own(_, _, operands) => operands.iter().map(|it| &it.body).collect(),
            TermNode::Pair(both) => both.iter().collect(),
            TermNode::Inject(_, content) => vec![content],
            _ => Vec::new(),
        }
    }
    let reductions = spec.entries.iter().flat_map(|entry| &entry.reductions);
    let mut later = Vec::from_iter(reductions.flat_map(|(_, rule)| parts(&rule.node.pattern)));
    while let Some(pattern) = later.pop() {
        if matches!(pattern.node, TermNode::Own(it, ..) if it == form) {
            return true;
        }
        later.extend(parts(pattern));
    }
    false
}

/// Gives roles to the forms that bind or take a type. A phrase can do neither, so these forms must
/// have the rules of System F.
fn assign_quantifier_roles(spec: &Spec<'_>, roles: &mut [Role<FormId>]) -> Result<()> {
    let forms = || entries(spec).map(|(form, _)| form);
    let abstracts = |form: FormId, forall| {
        StandardRules::type_abstraction(form, forall).describes(&spec.entries[form.0])
    };
    for (form, entry) in entries(spec) {
        let Some(stated) = entry.rule else { continue };
        let subject = &stated.node.conclusion.subject;
        let applies = |&forall: &FormId| {
            let mut abstractions = forms().filter(|&it| abstracts(it, forall));
            abstractions.any(|it| StandardRules::type_application(it, forall).describes(entry))
        };
        let (role, standard) = match subject.node {
            TermNode::Generic(..) => (
                forms().find(|&forall| abstracts(form, forall)).map(Role::Constructor),
                "`a |- e : t` gives `/\\a. e : forall a. t`, which does not reduce",
            ),
            TermNode::Instance(..) => (
                forms().find(applies).map(Role::Eliminator),
                "`e : forall a. t` gives `e [s] : t[a := s]`, with `reduce (/\\a. e) [s] ~> e[a := s]`",
            ),
            _ => continue,
        };
        roles[form.0] = stated.lower(|_| {
            let message = "a form that binds or takes a type must have the rules of System F";
            role.ok_or_else(|| error(subject.span, message))
                .help(format!("{standard}\nit may have side conditions, and has no `mean` line"))
        })?;
    }
    Ok(())
}

/// Returns whether `rule` has the premise `e is a constructor`.
fn is_on_constructors(rule: &Rule) -> bool {
    rule.premises.iter().any(|premise| {
        matches!(premise, Premise::Condition(it)
            if matches!(&it.node, ConditionNode::Is(_, name, None) if name.node == "constructor"))
    })
}

/// Finds the qualifier `t@k` and its term forms `e@k` and `protect[k] e`, in that order.
fn find_qualifier(spec: &Spec<'_>) -> Result<Option<[FormId; 3]>> {
    let mut qualifiers = spec.types().filter(|ty| matches!(ty.node.values, TypeValues::Qualifier));
    let Some(ty) = qualifiers.next() else { return Ok(None) };
    if let Some(second) = qualifiers.next() {
        return Err(error(second.span, "a calculus has at most one qualifier"));
    }
    if spec.forms.iter().any(|form| matches!(form.notation, Notation::Binder(_))) {
        // Substituting `s@m` for `a` in `a@k` would have to join the two levels.
        let message = "a calculus cannot have both a qualifier and a quantifier";
        return ty.lower(|_| Err(error(ty.span, message)));
    }
    let former = ty.node.form;
    let find = |has_premises: fn(&Rule) -> bool| {
        unary_forms(spec).find(|&(form, entry)| {
            StandardRules::constructor(form, former).describes(entry)
                && entry.rule.is_some_and(|rule| has_premises(rule.node))
        })
    };
    let annotation = find(|rule| rule.premises.len() == 2 && is_on_constructors(rule));
    match (annotation, find(|rule| rule.premises.len() == 1)) {
        (Some((annotation, _)), Some((protect, _))) => Ok(Some([former, annotation, protect])),
        _ => Err(error(ty.span, "a qualifier needs the two forms that SLam has").help(
            "one is like `e@k : t@k`, from `e : t` and `e is a constructor`, and one like \
             `protect[k] e : t@k`, from `e : t` alone\n\
             neither has a `reduce` line; see `sealc rules slam`",
        )),
    }
}
