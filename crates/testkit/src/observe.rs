//! Writes the values of terms as strings that can be compared across calculi.

use sealc_ir::schema::TypeSchema;
use sealc_ir::{Limits, Module, Op, Own, Role, Term, TermId, descend, rule_set};

/// Evaluates `term`, and writes its value as an observer who sees every level finds it. The string
/// can be compared across calculi.
///
/// Labels and abstractions are skipped, so `eta[H] true` gives `inl ()`. Returns `None` if the
/// value depends on a variable, or holds data of an own type that is more than a label.
pub fn observe(module: &Module, term: TermId) -> Option<String> {
    observe_within(module, term, OwnData::Unknown, &Limits::default())
}

/// How to treat a value of an own type that is more than a label.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum OwnData {
    /// The value has no string, since another calculus would represent it differently.
    Unknown,
    /// The value is written with the names of its forms.
    Written,
}

pub(crate) fn observe_within(
    module: &Module,
    term: TermId,
    own: OwnData,
    limits: &Limits,
) -> Option<String> {
    let (mut result, value) = sealc_eval::normal_form(module, term, limits).ok()?;
    // Frozen code may name a definition, whose terms are still in the result's arena.
    result.decls.clone_from(&module.decls);
    ValueWriter { module: &result, own, limits }.data(value)
}

/// Writes a normal form as a string.
struct ValueWriter<'a> {
    module: &'a Module,
    own: OwnData,
    limits: &'a Limits,
}

impl ValueWriter<'_> {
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
        // A form that can reduce is no value, and one that binds a variable is a kind of function.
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
            _ => (self.own == OwnData::Written).then(|| {
                format!("{}({})", self.module.dialect().form(phrase.op).name, parts.join(", "))
            }),
        }
    }

    /// Returns whether `op` is the only form that builds values of the type of `id`.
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
