//! The right sides of stated reduction rules, as terms that the machine evaluates like any other.
//!
//! A reduct has a variable for each part that its pattern matched. It is built once for each place
//! in the source and each choice of types and levels, however often the rule fires there.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{
    Level, Match, Module, Op, Operand, Own, Redex, Span, Term, TermId, TypeId, Var, rule_set,
};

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
    /// If the reduct has a copy of its redex, as `e[f := fix f. e]` does, a variable to stand for
    /// that copy, and the copy. With it the machine unfolds a recursion once, and not at each call.
    pub recursion: Option<(Var, TermId)>,
}

#[derive(Default)]
pub(crate) struct Reducts {
    built: FxHashMap<ReductKey, Rc<Reduct>>,
    /// The applications that stand for a substitution into a body.
    substitutions: FxHashSet<TermId>,
    /// The variable that stands for each copy of a redex in its own reduct.
    recursions: FxHashMap<TermId, Var>,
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
        let (mut parts, older) = (Vec::new(), module.nodes().len());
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
        let rule = &rule_set(module).of(op).reductions[found.rule];
        let term = redex.reduct(module, rule, &found, &mut apply)?;
        // If the pattern looks into no operand, its parts are the operands of the redex.
        let has_whole_operands =
            rule.pattern.parts().iter().all(|operand| operand.scope().1.as_meta().is_some());
        let is_copy = |own: Own| {
            let repeated = own.operands(module).map(|it| self.repeated(module, &it));
            (own.op, own.instantiation()) == (op, index)
                && repeated.eq(parts.iter().copied().map(Some))
        };
        let mut new_nodes = module.nodes().rev().take(module.nodes().len() - older);
        let copy = new_nodes.find(|(_, node)| Own::phrase(node.term).is_some_and(is_copy));
        let copy = copy.map(|(id, _)| id).filter(|_| rule.is_unfolding && has_whole_operands);
        drop(new_nodes);
        let recursion = copy.map(|copy| (module.generate("x", redex.ty, span), copy));
        self.recursions.extend(recursion.map(|(var, copy)| (copy, var)));
        Some(self.built.entry(key).or_insert(Rc::new(Reduct { term, parts, recursion })).clone())
    }

    /// If the term `id` is the copy of a redex in its own reduct, returns the variable for it.
    pub fn recursion(&self, id: TermId) -> Option<Var> {
        self.recursions.get(&id).copied()
    }

    /// If `operand` only binds its own variables again in a body that a pattern matched, returns
    /// the variable of that body. Its thunk can be shared. Otherwise each round of a recursion
    /// would put one more closure around it.
    pub fn repeated(&self, module: &Module, operand: &Operand) -> Option<Var> {
        let (body, arguments) = self.substitution(module, operand.body)?;
        let variables = operand.variables.iter().map(|&it| Term::Var(it));
        arguments.iter().map(|&it| module[it].term).eq(variables).then_some(body)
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
