//! The derived rules. Each abbreviation has one, whose premises are the subterms that the user
//! wrote, and not the parts of its expansion.

use sealc_ir::sugar::{Infix, Pattern, PatternId, Patterns, Primitive, SugarId};
use sealc_ir::{TermId, Var};
use sealc_surface::{FocusedTerm, Resugaring, View};

/// A premise: the variables that come into scope for it, and its term.
pub(crate) type Premise = (Vec<Var>, TermId);

/// The name and premises of the derived rule for the term `id`, if it is written as an
/// abbreviation.
pub(crate) fn rule(forms: &Resugaring<'_>, id: TermId) -> Option<(&'static str, Vec<Premise>)> {
    let (mut part, plain) = (FocusedTerm::new(id, SugarId::UNWRITTEN), |id| (Vec::new(), id));
    loop {
        let (name, parts) = match forms.view(part)? {
            View::Number(..) => ("Num", Vec::new()),
            View::Constructor(_, _, payload) => ("Con", Vec::from_iter(payload)),
            View::Record(_, fields) => {
                ("Record", fields.into_iter().map(|(_, field)| field).collect())
            }
            View::Field(_, _, record) => ("Field", vec![record]),
            View::Ascription(inner) => ("Ascribe", vec![inner]),
            View::Infix(infix, operands) => return Some((name(infix), operands.map(plain).into())),
            View::Predeclared(primitive, operand) => {
                let name = if primitive == Primitive::Not { "Not" } else { "Resize" };
                return Some((name, Vec::from_iter(operand.map(plain))));
            }
            View::Match(patterns, filling) => {
                let variables = |&arm| {
                    numbers(patterns, arm).into_iter().map(|it| filling.variables[it]).collect()
                };
                let arms = patterns.arms.iter().map(variables).zip(filling.bodies.iter().copied());
                return Some((
                    "Match",
                    filling.scrutinee.term().map(plain).into_iter().chain(arms).collect(),
                ));
            }
        };
        match parts[..] {
            // A lone constructor or field adds no node, and so no rule.
            [inner] if inner.id == id => {
                part = FocusedTerm { spelling: SugarId::UNWRITTEN, ..inner }
            }
            _ => return Some((name, parts.into_iter().map(|it| plain(it.id)).collect())),
        }
    }
}

/// The premise for `body` under the binders `bound`. A binder that was written as a pattern is
/// replaced by the variables of that pattern.
pub(crate) fn under(forms: &Resugaring<'_>, bound: &[Var], body: TermId) -> Premise {
    let variables = |var: &Var| {
        forms.pattern(*var).map_or(vec![*var], |(_, filling)| filling.variables.clone())
    };
    (
        bound.iter().flat_map(variables).collect(),
        bound.iter().fold(body, |body, &var| forms.under(var, body)),
    )
}

/// The numbers of the variables in `pattern`, from left to right.
fn numbers(patterns: &Patterns, pattern: PatternId) -> Vec<usize> {
    let (mut later, mut numbers) = (vec![pattern], Vec::new());
    while let Some(id) = later.pop() {
        match patterns.nodes[id].0 {
            Pattern::Variable(number) => numbers.push(number),
            Pattern::Pair(first, rest) => later.extend([rest, first]),
            Pattern::Inject(_, inner) => later.push(inner),
            Pattern::Constructor(_, _, payload) => later.extend(payload),
            Pattern::Record(_, ref fields) => {
                later.extend(fields.iter().rev().map(|&(_, field)| field))
            }
            Pattern::Wildcard | Pattern::Unit | Pattern::Bool(_) | Pattern::Number(..) => {}
        }
    }
    numbers
}

fn name(infix: Infix) -> &'static str {
    match infix {
        Infix::Or => "Or",
        Infix::And => "And",
        Infix::Equal => "Eq",
        Infix::NotEqual => "Ne",
        Infix::Less => "Lt",
        Infix::AtMost => "Le",
        Infix::Greater => "Gt",
        Infix::AtLeast => "Ge",
        Infix::Add => "Add",
        Infix::Subtract => "Minus",
        Infix::Multiply => "Mul",
        Infix::Divide => "Div",
        Infix::Remainder => "Rem",
    }
}
