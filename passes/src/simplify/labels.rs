//! What a term means once its labels are erased, whichever calculus it is in.
//!
//! At run time, a labelled value is just its content. So `eta`, a seal, an unseal and `mu` all mean
//! their operand, and `bind` means `let`. The laws of labels follow from this, and hold only in a
//! calculus that states such a meaning.

use sealc_ir::schema::{FormRules, TermSchema};
use sealc_ir::{Meaning, Module, Own, Rules, Term, TermId, Var, is_phrase, rule_set, try_own};

use super::Cx;

/// Whether the laws of labels hold in the calculus of `module`. It must state its meaning, and
/// allow a term in any place where the term's type fits.
pub(super) fn has_laws(module: &Module) -> bool {
    let (dialect, rule_set) = (module.dialect(), rule_set(module));
    matches!(Rules(dialect).meaning(), Meaning::Stated)
        && !rule_set.typing_depends_on_place()
        && rule_set.shared.iter().flatten().all(|rule| rule.conditions.is_empty())
        && !dialect.forms().any(|(op, _)| rule_set.of(op).is_frozen)
}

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

/// The erasures of one program's terms.
#[derive(Clone, Copy)]
pub(super) struct Labels<'m> {
    module: &'m Module,
    /// Whether the stated meaning of each type covers all its values. It does not for a lifted
    /// type, which also has the term that loops.
    is_total: bool,
}

impl<'m> Labels<'m> {
    pub fn of(module: &'m Module) -> Self {
        let is_total = module.dialect().forms().all(|(op, _)| {
            let FormRules { typing, type_meaning, .. } = rule_set(module).of(op);
            !is_phrase(op)
                || typing.is_some()
                || type_meaning.as_ref().is_some_and(|it| !it.is_partial)
        });
        Labels { module, is_total }
    }

    /// The erasure of `term`, if it is an own form that the laws cover.
    pub fn erasure(self, term: Term) -> Option<Erasure> {
        let is_label = |op| !Rules(self.module.dialect()).is_of_qualifier(op);
        match term {
            Term::Unary(op, _, operand) if is_label(op) => Some(Erasure::Operand(operand)),
            Term::Binding(op, var, source, body) if is_label(op) => {
                Some(Erasure::Bind(LetParts { var, source, body }))
            }
            Term::Instance(..) if self.is_total => self.stated(Own::phrase(term)?),
            _ => None,
        }
    }

    /// The parts of the term `id`, if it is a `bind` or a form with the same meaning.
    pub fn bind(self, id: TermId) -> Option<LetParts> {
        match self.erasure(self.module[id].term) {
            Some(Erasure::Bind(binding)) => Some(binding),
            _ => None,
        }
    }

    /// The erasure of `phrase`, read from the meaning that its calculus states for it.
    fn stated(self, phrase: Own) -> Option<Erasure> {
        let meaning = rule_set(self.module).of(phrase.op).meaning.as_ref()?;
        let is_operand = |schema: &TermSchema, number: usize| {
            let operand = meaning.pattern.parts()[number].scope().1.as_meta();
            operand.is_some() && schema.as_meta() == operand
        };
        let variables = Vec::from_iter(phrase.variables(self.module));
        let operands = Vec::from_iter(phrase.operands(self.module));
        match (&meaning.template, &operands[..], &variables[..]) {
            (template, [only], []) if is_operand(template, 0) => Some(Erasure::Operand(only.body)),
            (TermSchema::Apply(both), [function, argument], [])
                if is_operand(&both[0], 0) && is_operand(&both[1], 1) =>
            {
                Some(Erasure::Map(function.body, argument.body))
            }
            (TermSchema::With(_, both), [source, body], &[var])
                if is_operand(&both[0], 1) && is_operand(&both[1], 0) =>
            {
                Some(Erasure::Bind(LetParts { var, source: source.body, body: body.body }))
            }
            _ => None,
        }
    }
}

/// Builds a `bind` with the form of the input's term `origin` and the parts in `binding`. Returns
/// `None` unless the typing rule gives the result the type of its body.
pub(super) fn rebind(cx: &mut Cx<'_>, origin: TermId, binding: LetParts) -> Option<TermId> {
    let (LetParts { var, source, body }, node) = (binding, cx.input[origin]);
    let own = Own::of(node.term)?;
    let levels = Vec::from_iter(own.levels(&cx.input));
    let (ty, parts) = (cx.out[body].ty, (own.op, &levels[..], &[var][..], &[source, body][..]));
    try_own(&mut cx.out, parts, Some(ty), node.span).filter(|&it| cx.out[it].ty == ty)
}
