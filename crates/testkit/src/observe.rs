//! Results as strings that can be compared across calculi.

use sealc_ir::schema::TypeSchema;
use sealc_ir::{Limits, Module, Op, Own, Role, Term, TermId, descend, rule_set};

/// The value of `term` as the observer who sees every level finds it, comparable across calculi.
///
/// Labels and abstractions are read through. It is `None` if the value depends on a variable, or holds
/// data of the calculus's own, such as a number.
pub fn observe(module: &Module, term: TermId) -> Option<String> {
    observe_within(module, term, OwnData::Unknown, &Limits::default())
}

/// What becomes of a value of the calculus's own that is more than a label.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum OwnData {
    /// Nothing: another calculus has its own way to write it.
    Unknown,
    /// It is spelled by its forms.
    Spelled,
}

pub(crate) fn observe_within(
    module: &Module,
    term: TermId,
    own: OwnData,
    limits: &Limits,
) -> Option<String> {
    let (mut result, value) = sealc_eval::normal_form(module, term, limits).ok()?;
    // Frozen code may name a definition, and its terms stay in the arena.
    result.decls.clone_from(&module.decls);
    Reading { module: &result, own, limits }.data(value)
}

struct Reading<'a> {
    module: &'a Module,
    own: OwnData,
    limits: &'a Limits,
}

impl Reading<'_> {
    fn data(&self, id: TermId) -> Option<String> {
        let module = self.module;
        descend(|| match module[id].term {
            Term::Unit => Some("()".to_owned()),
            Term::Pair(a, b) => Some(format!("({}, {})", self.data(a)?, self.data(b)?)),
            Term::Inject(side, _, content) => {
                Some(format!("{} {}", side.pick(["inl", "inr"]), self.data(content)?))
            }
            Term::Lam(_, body) | Term::Generic(_, _, body) | Term::Ascribe(body, _) => {
                self.data(body)
            }
            Term::Unary(op, _, content)
                if matches!(module.dialect().role(op), Role::Constructor(_)) =>
            {
                self.data(content)
            }
            term => self.phrase(id, Own::phrase(term)?),
        })
    }

    fn phrase(&self, id: TermId, phrase: Own) -> Option<String> {
        let rules = rule_set(self.module).of(phrase.op);
        // A form that binds a variable is a kind of function, and no data.
        if !rules.reductions.is_empty() || phrase.variables(self.module).next().is_some() {
            return None;
        }
        let part = |body| match rules.is_frozen {
            true => observe_within(self.module, body, self.own, self.limits),
            false => self.data(body),
        };
        let parts =
            phrase.operands(self.module).map(|it| part(it.body)).collect::<Option<Vec<_>>>()?;
        match &parts[..] {
            [content] if self.is_only_constructor(id, phrase.op) => Some(content.clone()),
            _ => (self.own == OwnData::Spelled).then(|| {
                format!("{}({})", self.module.dialect().form(phrase.op).name, parts.join(", "))
            }),
        }
    }

    /// Whether no other form than `op` builds a value of the type of `id`.
    fn is_only_constructor(&self, id: TermId, op: Op) -> bool {
        let (module, rule_set) = (self.module, rule_set(self.module));
        let former = module.types.own::<Op>(module.types.view(module[id].ty)).map(|own| own.op);
        let builds_it = |other: Op| {
            let conclusion = rule_set.typing(other).map(|rule| &rule.conclusion);
            rule_set.of(other).reductions.is_empty()
                && matches!(conclusion, Some(TypeSchema::Own(of, ..)) if Some(*of) == former)
        };
        module.dialect().forms().map(|(other, _)| other).filter(|&other| builds_it(other)).eq([op])
    }
}
