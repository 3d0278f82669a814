//! The right sides of stated reduction rules, as terms that the machine evaluates like any other.
//!
//! A reduct has a variable for each part that its pattern matched. It is built once for each place
//! in the source and each choice of types and levels, however often the rule fires there.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{Level, Match, Module, Op, Redex, Span, Term, TermId, TypeId, Var, rule_set};

/// Everything that the term of a reduct depends on.
#[derive(PartialEq, Eq, Hash)]
struct ReductKey {
    op: Op,
    rule: usize,
    span: Span,
    index: TypeId,
    levels: Vec<Level>,
    parts: Vec<TypeId>,
}

pub(crate) struct Reduct {
    pub term: TermId,
    /// The variable for each part that the pattern matched.
    pub parts: Vec<Var>,
}

#[derive(Default)]
pub(crate) struct Reducts {
    built: FxHashMap<ReductKey, Rc<Reduct>>,
    /// The applications that stand for a substitution into a body.
    substitutions: FxHashSet<TermId>,
}

impl Reducts {
    /// Returns the reduct of `redex`, given the match `found` with the type of each part. Returns
    /// `None` if the reduct is ill typed.
    pub fn of(
        &mut self,
        module: &mut Module,
        redex: &Redex<'_>,
        found: &Match<TypeId>,
    ) -> Option<Rc<Reduct>> {
        let &Redex { op, instantiation: index, span, .. } = redex;
        let levels = found.levels.iter().map(|&(_, level)| level).collect();
        let parts = found.parts.iter().map(|&(_, ty)| ty).collect();
        let key = ReductKey { op, rule: found.rule, span, index, levels, parts };
        if let Some(known) = self.built.get(&key) {
            return Some(known.clone());
        }
        let mut parts = Vec::new();
        let found = found.map(|ty| {
            let var = *parts.push_mut(module.generate("x", ty, span));
            module.add(Term::Var(var), span)
        });
        let mut apply = |module: &mut Module, body, arguments: &[TermId]| {
            arguments.iter().fold(body, |function, &argument| {
                let application = module.add(Term::App(function, argument), span);
                self.substitutions.insert(application);
                application
            })
        };
        let rule_set = rule_set(module);
        let term =
            redex.reduct(module, &rule_set.of(op).reductions[found.rule], &found, &mut apply)?;
        Some(self.built.entry(key).or_insert(Rc::new(Reduct { term, parts })).clone())
    }

    /// If the term `id` stands for a substitution into a body, returns the variable of that body
    /// and the terms to substitute.
    pub fn substitution(&self, module: &Module, mut id: TermId) -> Option<(Var, Vec<TermId>)> {
        let mut arguments = Vec::new();
        while let (Term::App(function, argument), true) =
            (module[id].term, self.substitutions.contains(&id))
        {
            arguments.insert(0, argument);
            id = function;
        }
        match module[id].term {
            Term::Var(body) if !arguments.is_empty() => Some((body, arguments)),
            _ => None,
        }
    }
}
