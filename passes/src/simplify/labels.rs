//! What a term means once its labels are erased, whichever calculus it is in.
//!
//! At run time, a labelled value is just its content. So `eta`, a seal, an unseal and `mu` all mean
//! their operand, and `bind` means `let`. The laws of labels follow from this, and hold only in a
//! calculus that states such a meaning.

use rustc_hash::FxHashMap;
use sealc_ir::schema::{FormRules, Rewrite, TermSchema};
use sealc_ir::{Meaning, Module, Op, Own, Rules, Term, TermId, Var, is_phrase, rule_set};

/// The parts of a `let`, a `bind` or a β-redex: `var` stands for `source` in `body`.
#[derive(Clone, Copy)]
pub(super) struct LetParts {
    pub var: Var,
    pub source: TermId,
    pub body: TermId,
}

impl LetParts {
    /// Views `term` as a binding, if it is `let x = a in b` or `(\x. b) a`.
    pub fn of_let(module: &Module, term: Term) -> Option<LetParts> {
        match term {
            Term::Let(var, source, body) => Some(LetParts { var, source, body }),
            Term::App(function, source) if let Term::Lam(var, body) = module[function].term => {
                Some(LetParts { var, source, body })
            }
            _ => None,
        }
    }
}

/// What an own form means once labels are erased, for the forms that the laws cover.
#[derive(Clone, Copy)]
pub(super) enum Erasure {
    /// The form means its operand, as `eta[l] e` means `e`.
    Operand(TermId),
    /// The form means a `let`, as `bind` does.
    Bind(LetParts),
    /// The form means its first operand applied to its second, as `map f e` means `f e`.
    Map(TermId, TermId),
}

/// Which kind of [`Erasure`] a phrase has.
#[derive(Clone, Copy)]
enum Shape {
    Operand,
    Bind,
    Map,
}

/// The erasures of one calculus's terms.
pub(super) struct Labels {
    /// Whether the laws of labels hold. The calculus must state its meaning, and allow a term in
    /// any place where the term's type fits.
    pub has_laws: bool,
    rules: Rules<'static>,
    /// The phrases that the laws cover.
    phrases: FxHashMap<Op, Shape>,
}

impl Labels {
    pub fn of(module: &Module) -> Labels {
        let (rules, rule_set) = (Rules(module.dialect()), rule_set(module));
        let forms = || module.dialect().forms().map(|(op, _)| (op, rule_set.of(op)));
        let has_laws = matches!(rules.meaning(), Meaning::Stated)
            && !rule_set.typing_depends_on_place()
            && rule_set.shared.iter().flatten().all(|rule| rule.conditions.is_empty())
            && !forms().any(|(_, form)| form.is_frozen);
        // The stated meaning of each type must cover all its values. That of a lifted type leaves
        // out the term that loops.
        let is_total = forms().all(|(op, FormRules { typing, type_meaning, .. })| {
            !is_phrase(op)
                || typing.is_some()
                || type_meaning.as_ref().is_some_and(|it| !it.is_partial)
        });
        let shapes = forms().filter_map(|(op, form)| Some((op, shape(form.meaning.as_ref()?)?)));
        Labels { has_laws, rules, phrases: shapes.filter(|_| is_total).collect() }
    }

    /// The erasure of `term`, if it is an own form that the laws cover.
    pub fn erasure(&self, module: &Module, term: Term) -> Option<Erasure> {
        match term {
            Term::Unary(op, _, operand) if !self.rules.is_of_qualifier(op) => {
                Some(Erasure::Operand(operand))
            }
            Term::Binding(_, var, source, body) => {
                Some(Erasure::Bind(LetParts { var, source, body }))
            }
            _ => {
                let phrase = Own::phrase(term)?;
                let (shape, mut operands) =
                    (self.phrases.get(&phrase.op)?, phrase.operands(module));
                let first = operands.next()?.body;
                Some(match shape {
                    Shape::Operand => Erasure::Operand(first),
                    Shape::Map => Erasure::Map(first, operands.next()?.body),
                    Shape::Bind => {
                        let second = operands.next()?;
                        let (var, body) = (*second.variables.first()?, second.body);
                        Erasure::Bind(LetParts { var, source: first, body })
                    }
                })
            }
        }
    }

    /// The parts of the term `id`, if it is a `bind` or a form with the same meaning.
    pub fn bind(&self, module: &Module, id: TermId) -> Option<LetParts> {
        match self.erasure(module, module[id].term)? {
            Erasure::Bind(binding) => Some(binding),
            Erasure::Operand(_) | Erasure::Map(..) => None,
        }
    }

    /// The parts of the term `id`, if it is a phrase that means `bind`, and whose typing rule has
    /// neither a side condition nor an effect.
    pub fn movable_bind(&self, module: &Module, id: TermId) -> Option<LetParts> {
        let rule = self.rules.rule_set().typing(Own::phrase(module[id].term)?.op)?;
        self.bind(module, id).filter(|_| rule.conditions.is_empty() && rule.effect.is_none())
    }

    /// Whether the `bind` form `op` has the type of its body, which only the flow rule restricts.
    pub fn binds_at_any_type(&self, op: Op) -> bool {
        self.has_laws && self.rules.rule_set().typing(op).is_none_or(|it| it.conditions.is_empty())
    }
}

/// The shape of a phrase's erasure, read from the `meaning` that its calculus states.
fn shape(meaning: &Rewrite) -> Option<Shape> {
    let operands = meaning.pattern.parts();
    let is_operand = |schema: &TermSchema, number: usize| {
        let operand = operands[number].scope().1.as_meta();
        operand.is_some() && schema.as_meta() == operand
    };
    let arities = Vec::from_iter(operands.iter().map(|it| it.scope().0.len()));
    match (&meaning.template, &arities[..]) {
        (template, [0]) if is_operand(template, 0) => Some(Shape::Operand),
        (TermSchema::Apply(both), [0, 0]) if is_operand(&both[0], 0) && is_operand(&both[1], 1) => {
            Some(Shape::Map)
        }
        (TermSchema::With(_, both), [0, 1])
            if is_operand(&both[0], 1) && is_operand(&both[1], 0) =>
        {
            Some(Shape::Bind)
        }
        _ => None,
    }
}
