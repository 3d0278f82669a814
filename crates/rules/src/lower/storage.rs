//! Chooses how the IR represents each form that a calculus file declares.
//!
//! Any form can be stored as a *phrase*, the generic node, which records the instance of its typing rule
//! and is reduced by matching patterns. A form with the [standard](super::standard) rules of `eta`, `bind`,
//! `e^l` or System F gets a [`Role`] instead, and with it a specialised node that is smaller and quicker.

use sealc_ir::schema::Qualifier;
use sealc_ir::{Form, Notation, Op, Piece, Role, operators};

use super::page::{Entry, Page};
use super::standard::{Standard, is_label};
use crate::Result;
use crate::ast::{ConditionNode, FormId, Premise, Rule, Sort, Term, TermNode, Values};
use crate::parse::{Help, error};

/// The forms of a calculus, and those of its qualifier if it has one.
type Forms = (Vec<(Op, Form)>, Option<Qualifier>);

/// Gives each form of `page` its role and its operator.
pub(super) fn choose(page: &Page<'_>) -> Result<Forms> {
    let plain = |sort| if sort == Sort::Type { Role::Type } else { Role::Term };
    let mut roles = Vec::from_iter(page.forms.iter().map(|form| plain(form.sort)));
    let qualifier = find_qualifier(page)?;
    if let Some([former, annotation, protect]) = qualifier {
        roles[former.0] = Role::Qualifier;
        roles[annotation.0] = Role::Constructor(former);
        // `protect[k] e` reduces once `e` is a value, as an elimination does.
        roles[protect.0] = Role::Eliminator(former);
    }
    assign_quantifier_roles(page, &mut roles)?;
    // A specialised node needs its operand to have exactly the type in its rule, and not a subtype.
    if !page.has_subtyping() {
        for label in page.types().filter(|ty| is_label(ty.node)) {
            assign_label_roles(page, label.node.form, &mut roles);
        }
    }

    let is_phrase = |number: usize| match roles[number] {
        Role::Type => matches!(page.forms[number].notation, Notation::Phrase(..)),
        role => role == Role::Term,
    };
    let ops = page.forms.iter().enumerate().map(|(number, form)| (form.name, is_phrase(number)));
    let ops = operators(&Vec::from_iter(ops));
    let forms = page.forms.iter().enumerate().map(|(number, form)| {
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

/// Every form, with what the file says of it.
fn entries<'p>(page: &'p Page<'_>) -> impl Iterator<Item = (FormId, &'p Entry<'p>)> {
    page.entries.iter().enumerate().map(|(number, entry)| (FormId(number), entry))
}

/// The term forms with one level and one operand.
fn unary_forms<'p>(page: &'p Page<'_>) -> impl Iterator<Item = (FormId, &'p Entry<'p>)> {
    entries(page).filter(|&(form, entry)| {
        use Notation::{Brackets, Phrase, Postfix};
        let notation = page.forms[form.0].notation;
        entry.rule.is_some()
            && matches!(notation, Brackets | Postfix(_) | Phrase(_, [Piece::Level, Piece::Operand]))
    })
}

/// Gives roles to the forms of the labelled type `former`, if it has a standard constructor and at least
/// one standard eliminator.
fn assign_label_roles(page: &Page<'_>, former: FormId, roles: &mut [Role<FormId>]) {
    let constructor = unary_forms(page)
        .find(|&(form, entry)| Standard::constructor(form, former).describes(entry));
    let Some((constructor, _)) = constructor else { return };
    let unsealings = unary_forms(page)
        .filter(|&(form, entry)| Standard::unsealing([form, constructor, former]).describes(entry));
    let bindings = entries(page).filter(|&(form, entry)| {
        matches!(page.forms[form.0].notation, Notation::Phrase(_, Piece::BINDING))
            && Standard::binding([form, constructor, former]).describes(entry)
    });
    // A pattern can look for a phrase or a constructor, and for no specialised elimination.
    for (eliminator, _) in unsealings.chain(bindings).filter(|it| !is_within_a_pattern(page, it.0))
    {
        roles[constructor.0] = Role::Constructor(former);
        roles[eliminator.0] = Role::Eliminator(former);
    }
}

/// Whether the pattern of a reduction looks for `form` in an operand.
fn is_within_a_pattern(page: &Page<'_>, form: FormId) -> bool {
    fn parts(pattern: &Term) -> Vec<&Term> {
        match &pattern.node {
            TermNode::Own(_, _, operands) => operands.iter().map(|it| &it.body).collect(),
            TermNode::Pair(both) => both.iter().collect(),
            TermNode::Inject(_, content) => vec![content],
            _ => Vec::new(),
        }
    }
    let reductions = page.entries.iter().flat_map(|entry| &entry.reductions);
    let mut later = Vec::from_iter(reductions.flat_map(|(_, rule)| parts(&rule.node.pattern)));
    while let Some(pattern) = later.pop() {
        if matches!(pattern.node, TermNode::Own(it, ..) if it == form) {
            return true;
        }
        later.extend(parts(pattern));
    }
    false
}

/// Gives their roles to the forms that bind or take a type. No phrase can, so those forms must have the
/// rules of System F.
fn assign_quantifier_roles(page: &Page<'_>, roles: &mut [Role<FormId>]) -> Result<()> {
    let forms = || entries(page).map(|(form, _)| form);
    let abstracts = |form: FormId, forall| {
        Standard::type_abstraction(form, forall).describes(&page.entries[form.0])
    };
    for (form, entry) in entries(page) {
        let Some(stated) = entry.rule else { continue };
        let subject = &stated.node.conclusion.subject;
        let applies = |&forall: &FormId| {
            let mut abstractions = forms().filter(|&it| abstracts(it, forall));
            abstractions.any(|it| Standard::type_application(it, forall).describes(entry))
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

/// Whether `rule` has the premise `e is a constructor`.
fn is_on_constructors(rule: &Rule) -> bool {
    rule.premises.iter().any(|premise| {
        matches!(premise, Premise::Condition(it)
            if matches!(&it.node, ConditionNode::Is(_, name, None) if name.node == "constructor"))
    })
}

/// The qualifier `t@k`, if there is one, with its forms `e@k` and `protect[k] e`.
fn find_qualifier(page: &Page<'_>) -> Result<Option<[FormId; 3]>> {
    let mut qualifiers = page.types().filter(|ty| matches!(ty.node.values, Values::Qualifier));
    let Some(ty) = qualifiers.next() else { return Ok(None) };
    if let Some(second) = qualifiers.next() {
        return Err(error(second.span, "a calculus has at most one qualifier"));
    }
    if page.forms.iter().any(|form| matches!(form.notation, Notation::Binder(_))) {
        // Substituting `s@m` for `a` in `a@k` would have to join the two levels.
        let message = "a calculus cannot have both a qualifier and a quantifier";
        return ty.lower(|_| Err(error(ty.span, message)));
    }
    let former = ty.node.form;
    let find = |has_premises: fn(&Rule) -> bool| {
        unary_forms(page).find(|&(form, entry)| {
            Standard::constructor(form, former).describes(entry)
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
