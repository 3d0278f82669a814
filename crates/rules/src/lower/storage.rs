//! Which node holds each form.
//!
//! A form whose simple typing, reduction and meaning are the standard ones gets a [`Role`] and a compact
//! node, whatever its side conditions are. Any other is a phrase, which can hold everything and costs more.

use sealc_ir::schema::Qualifier;
use sealc_ir::{Form, Notation, Op, Piece, Role, operators};

use super::page::{Entry, Page, Step};
use super::skeleton::Skeleton;
use crate::Result;
use crate::ast::{ConditionNode, FormId, Premise, Rule, Sort, Term, TermNode, Values};
use crate::parse::{Help, error};

/// The forms of a calculus, and those of its qualifier if it has one.
type Forms = (Vec<(Op, Form)>, Option<Qualifier>);

/// Gives each form of `page` its role and its operator.
pub(super) fn choose(page: &Page<'_>) -> Result<Forms> {
    let plain = |sort| if sort == Sort::Type { Role::Type } else { Role::Term };
    let mut roles = Vec::from_iter(page.forms.iter().map(|form| plain(form.sort)));
    let qualifier = qualifier(page)?;
    if let Some([former, constructor, eliminator]) = qualifier {
        roles[former] = Role::Qualifier;
        roles[constructor] = Role::Constructor(former);
        roles[eliminator] = Role::Eliminator(former);
    }
    quantifiers(page, &mut roles)?;
    // Under subtyping, a reduct may have a smaller type, which only a phrase allows for.
    for ty in page.types().filter(|_| !page.has_subtyping()) {
        label(page, ty.node.form.0, &mut roles);
    }

    let is_phrase = |number: usize| match roles[number] {
        Role::Type => matches!(page.forms[number].notation, Notation::Phrase(..)),
        role => role == Role::Term,
    };
    let ops = page.forms.iter().enumerate().map(|(number, form)| (form.name, is_phrase(number)));
    let ops = operators(&Vec::from_iter(ops));
    let forms = page.forms.iter().enumerate().map(|(number, form)| {
        let role = match roles[number] {
            Role::Constructor(former) => Role::Constructor(ops[former]),
            Role::Eliminator(former) => Role::Eliminator(ops[former]),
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
    let qualifier = qualifier.map(|it| it.map(|number| ops[number]));
    let qualifier = qualifier.map(|[former, constructor, eliminator]| Qualifier {
        former,
        constructor,
        eliminator,
    });
    Ok((forms.collect(), qualifier))
}

/// The term forms with one level and one operand, each with its entry.
fn unary_forms<'p>(page: &'p Page<'_>) -> impl Iterator<Item = (usize, &'p Entry<'p>)> {
    page.entries.iter().enumerate().filter(|&(number, entry)| {
        use Notation::{Brackets, Phrase, Postfix};
        let notation = page.forms[number].notation;
        entry.rule.is_some()
            && matches!(notation, Brackets | Postfix(_) | Phrase(_, [Piece::Level, Piece::Operand]))
    })
}

/// Whether `entry` has a typing rule with the skeleton `rule`, and either no meaning or this one.
fn has(entry: &Entry<'_>, rule: &str, meaning: &str) -> bool {
    entry.rule.is_some_and(|it| Skeleton::of_rule(it.node) == rule)
        && entry.meaning.is_none_or(|it| Skeleton::of_rewrite(it.node) == meaning)
        && !entry.is_frozen
        && !entry.is_escape
}

/// Whether the only reduction of `entry` has the skeleton `reduction`.
fn reduces_by(entry: &Entry<'_>, reduction: &str) -> bool {
    matches!(entry.reductions[..], [(Step::Reduce, it)] if Skeleton::of_rewrite(it.node) == reduction)
}

/// Whether the form `c` makes a `T[l] t` of a `t`, where `T` is the form `t`, and does nothing else.
fn wraps(entry: &Entry<'_>, c: usize, t: usize) -> bool {
    let (rule, meaning) = (format!("#{c}[0](1); 1:2; #{t}[0](2)"), format!("#{c}[0](1) => 1"));
    has(entry, &rule, &meaning) && entry.reductions.is_empty()
}

/// Gives roles to the forms of the type `t`, if it is a label with a standard constructor and at least
/// one standard eliminator.
fn label(page: &Page<'_>, t: usize, roles: &mut [Role<usize>]) {
    let is_label = page.entries[t].ty.is_some_and(|ty| {
        matches!(&ty.node.values, Values::Means(meaning)
            if Skeleton::of_meaning(&ty.node.pattern, meaning) == format!("#{t}[0](1) => 1 labelled 0"))
    });
    let constructor = unary_forms(page).find(|&(c, entry)| wraps(entry, c, t));
    let Some((c, _)) = constructor.filter(|_| is_label) else { return };
    let unwraps = |&(e, entry): &(usize, &Entry<'_>)| {
        has(entry, &format!("#{e}[0](1); 1:#{t}[0](2); 2"), &format!("#{e}[0](1) => 1"))
            && reduces_by(entry, &format!("#{e}[0](#{c}[0](1)) => 1"))
    };
    let binds = |&(e, entry): &(usize, &Entry<'_>)| {
        let rule = format!("#{e}[](0,1.2); 0:#{t}[3](4), 1:4|-2:5; 5");
        matches!(page.forms[e].notation, Notation::Phrase(_, Piece::BINDING))
            && has(entry, &rule, &format!("#{e}[](0,1.2) => 2[1:=0]"))
            && reduces_by(entry, &format!("#{e}[](#{c}[0](1),2.3) => 3[2:=1]"))
    };
    let eliminators =
        unary_forms(page).filter(unwraps).chain(page.entries.iter().enumerate().filter(binds));
    for (e, _) in eliminators.filter(|&(e, _)| !is_sought(page, FormId(e))) {
        (roles[c], roles[e]) = (Role::Constructor(t), Role::Eliminator(t));
    }
}

/// Whether the pattern of a reduction looks for `form` in an operand.
fn is_sought(page: &Page<'_>, form: FormId) -> bool {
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

/// Gives the forms that bind or take a type their roles. They have no other storage, so their rules must
/// be those of System F.
fn quantifiers(page: &Page<'_>, roles: &mut [Role<usize>]) -> Result<()> {
    let numbers = || 0..page.forms.len();
    for (e, entry) in page.entries.iter().enumerate() {
        let Some(stated) = entry.rule else { continue };
        let (found, subject) = (Skeleton::of_rule(stated.node), &stated.node.conclusion.subject);
        let (role, shape) = match subject.node {
            TermNode::Generic(..) => (
                numbers()
                    .find(|t| found == format!("#{e} 0.1; 0|-1:2; #{t} 0.2"))
                    .map(Role::Constructor),
                "`a |- e : t` gives `/\\a. e : forall a. t`",
            ),
            TermNode::Instance(..) => (
                numbers()
                    .find(|t| found == format!("(0)[1]; 0:#{t} 2.3; 3[2:=1]"))
                    .map(Role::Eliminator),
                "`e : forall a. t` gives `e [s] : t[a := s]`",
            ),
            _ => continue,
        };
        let is_beta = |c| reduces_by(entry, &format!("(#{c} 0.1)[2] => 1[0:=2]"));
        let is_standard = (entry.reductions.is_empty() || numbers().any(is_beta))
            && entry.meaning.is_none()
            && !entry.is_frozen
            && !entry.is_escape;
        roles[e] = stated.lower(|_| {
            let message = "a form that binds or takes a type must have the rules of System F";
            role.filter(|_| is_standard).ok_or_else(|| error(subject.span, message)).help(&format!(
                "{shape}, with any side conditions; it reduces by β, and has no `mean` line"
            ))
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

/// The numbers of the qualifier, of its constructor and of its eliminator.
fn qualifier(page: &Page<'_>) -> Result<Option<[usize; 3]>> {
    let mut qualifiers = page.types().filter(|ty| matches!(ty.node.values, Values::Qualifier));
    let Some(ty) = qualifiers.next() else { return Ok(None) };
    if let Some(second) = qualifiers.next() {
        return Err(error(second.span, "a calculus has at most one qualifier"));
    }
    let t = ty.node.form.0;
    let find = |premises: usize, wants_constructor: bool| {
        unary_forms(page).find(|&(c, entry)| {
            let fits = |rule: &Rule| {
                rule.premises.len() == premises && is_on_constructors(rule) == wants_constructor
            };
            wraps(entry, c, t) && entry.rule.is_some_and(|rule| fits(rule.node))
        })
    };
    match (find(2, true), find(1, false)) {
        (Some((constructor, _)), Some((eliminator, _))) => Ok(Some([t, constructor, eliminator])),
        _ => {
            Err(error(ty.span, "a qualifier needs two forms that have no reductions of their own")
                .help(
                    "one is like `e@k : t@k`, from `e : t` and `e is a constructor`, and one like \
             `protect[k] e : t@k`, from `e : t` alone; see `sealc rules slam`",
                ))
        }
    }
}
