//! What a term means once its labels are erased, whichever calculus it is in.
//!
//! A label holds just its content. So `eta`, a seal, an unseal and `mu` all mean their operand, and
//! `bind` means `let`. The laws of labels follow from that, and hold only where a calculus says so.

use sealc_ir::schema::{FormRules, TermSchema};
use sealc_ir::{Meaning, Module, Own, Rules, Term, TermId, Var, is_phrase, rule_set, try_own};

use super::Cx;

/// Whether the calculus states its meaning, and lets a term stand in any place where its type fits.
pub(super) fn has_laws(module: &Module) -> bool {
    let (dialect, rule_set) = (module.dialect(), rule_set(module));
    matches!(Rules(dialect).meaning(), Meaning::Stated)
        && !rule_set.minds_places()
        && rule_set.shared.iter().flatten().all(|rule| rule.conditions.is_empty())
        && !dialect.forms().any(|(op, _)| rule_set.of(op).is_frozen)
}

/// `var` stands for `source` in `body`.
#[derive(Clone, Copy)]
pub(super) struct Naming {
    pub var: Var,
    pub source: TermId,
    pub body: TermId,
}

impl Naming {
    /// `term` as a `let`, or as the redex that one stands for.
    pub fn of_let(module: &Module, term: Term) -> Option<Naming> {
        match term {
            Term::Let(var, source, body) => Some(Naming { var, source, body }),
            Term::App(function, source) if let Term::Lam(var, body) = module[function].term => {
                Some(Naming { var, source, body })
            }
            _ => None,
        }
    }
}

/// The meaning of an own form, where it is one of these.
#[derive(Clone, Copy)]
pub(super) enum Erasure {
    /// That of its operand.
    Operand(TermId),
    /// That of a `let`.
    Bind(Naming),
    /// That of the first operand, applied to the second.
    Map(TermId, TermId),
}

/// The erasures of one program's terms.
#[derive(Clone, Copy)]
pub(super) struct Labels<'m> {
    module: &'m Module,
    /// Whether the figure gives all the values of each type. A lifted type has one more, the loop.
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

    pub fn erasure(self, term: Term) -> Option<Erasure> {
        let is_label = |op| !Rules(self.module.dialect()).is_of_qualifier(op);
        match term {
            Term::Unary(op, _, operand) if is_label(op) => Some(Erasure::Operand(operand)),
            Term::Binding(op, var, source, body) if is_label(op) => {
                Some(Erasure::Bind(Naming { var, source, body }))
            }
            Term::Instance(..) if self.is_total => self.stated(Own::phrase(term)?),
            _ => None,
        }
    }

    /// The term `id` as a `bind`.
    pub fn bind(self, id: TermId) -> Option<Naming> {
        match self.erasure(self.module[id].term) {
            Some(Erasure::Bind(naming)) => Some(naming),
            _ => None,
        }
    }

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
                Some(Erasure::Bind(Naming { var, source: source.body, body: body.body }))
            }
            _ => None,
        }
    }
}

/// A `bind` of the same form as the input's term `origin`, if its rule gives it the type of its body.
pub(super) fn rebind(cx: &mut Cx<'_>, origin: TermId, naming: Naming) -> Option<TermId> {
    let (Naming { var, source, body }, node) = (naming, cx.input[origin]);
    let own = Own::of(node.term)?;
    let levels = Vec::from_iter(own.levels(&cx.input));
    let (ty, parts) = (cx.out[body].ty, (own.op, &levels[..], &[var][..], &[source, body][..]));
    try_own(&mut cx.out, parts, Some(ty), node.span).filter(|&it| cx.out[it].ty == ty)
}
