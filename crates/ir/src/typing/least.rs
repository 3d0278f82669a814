//! Under subtyping, which instance of its typing rule a [phrase](crate::Own) has.
//!
//! A phrase stores its *instantiation*: what each metavariable of its rule stands for, as a list of types.
//! The text of a program does not show it, so the elaborator takes the least one that fits the operands.
//! With `a : M[l] s` and `b : M[l] t` among the premises, `l` is the join of the levels of `a` and `b`.
//!
//! Reduction can give an operand a smaller type. The phrase then takes the new least instantiation, if
//! its type becomes a subtype and its side conditions still hold. If not, as when the conclusion is
//! invariant in `l`, the operand is ascribed its old type. Either way the phrase prints as text that reads
//! back as itself.

use crate::schema::{Assignment, ConditionContext, IndexSchema, Meta, PredicateCache, TypingRule};
use crate::{Inference, Module, Own, Rules, Span, Term, TermId, TypeId, Var, list};

/// Whether a later operand may change what `meta` stands for. It may not if the metavariable is written
/// in the term, or is in the type of a variable, under which an operand has been typed already. Nor may it
/// in a calculus that is written in Rust, which has a method for subtyping and declares no variances.
fn is_adjustable(module: &Module, rule: &TypingRule, meta: Meta) -> bool {
    let mut assumed = rule.premises.iter().flat_map(|premise| &premise.assumptions);
    let has_variances = module.dialect.description().hooks.is_none();
    has_variances
        && !rule.metas[..rule.written].contains(&meta)
        && !assumed.any(|(_, ty)| ty.metas().contains(&meta))
}

/// Whether the type of the operand with this `number` may change what earlier operands have given.
pub fn may_widen(module: &Module, rule: &TypingRule, number: usize) -> bool {
    module.dialect.inference == Inference::Subtyping
        && rule.premises[number].ty.determines(&|meta| is_adjustable(module, rule, meta))
}

/// Changes `assignment` as little as it takes for the operand with this `number` to have a type `found`.
/// Whether the operand then fits is left to the typing rule.
pub(crate) fn widen(
    module: &mut Module,
    (rule, number): (&TypingRule, usize),
    found: TypeId,
    assignment: &mut Assignment,
) {
    let premise = &rule.premises[number].ty;
    // This gives a value to each metavariable that has none, even where another one disagrees.
    if !premise.bind(&module.types, &module.levels, found, assignment) && !found.is_open() {
        let mut adjustable = premise.determined();
        adjustable.retain(|&meta| is_adjustable(module, rule, meta));
        let Module { rule_set, types, levels, .. } = module;
        premise.widen((rule_set, types, levels), found, &adjustable, assignment);
    }
}

/// The term that `id` is, with any ascriptions taken off.
pub fn under_ascriptions(module: &Module, mut id: TermId) -> TermId {
    while let Term::Ascribe(inner, _) = module[id].term {
        id = inner;
    }
    id
}

/// Strips the ascriptions off the operands of the phrase `term`, or gives `None` if there are none.
/// [`Module::add`] puts back those that the phrase needs.
pub fn without_ascriptions(module: &mut Module, term: Term, span: Span) -> Option<Term> {
    let own = Own::phrase(term)?;
    let is_ascribed = |id: TermId| matches!(module[id].term, Term::Ascribe(..));
    if !own.operands(module).any(|operand| is_ascribed(operand.body)) {
        return None;
    }
    let mut operands = operands_of(module, own);
    for (_, body) in &mut operands {
        *body = under_ascriptions(module, *body);
    }
    Some(own.rebuild(module, &operands, own.instantiation(), span))
}

fn operands_of(module: &Module, own: Own) -> Vec<(Vec<Var>, TermId)> {
    own.operands(module).map(|operand| (operand.variables.to_vec(), operand.body)).collect()
}

impl Module {
    /// Infers the least instantiation of the phrase `term` again. Where that would lose its type or a side
    /// condition, ascribes its operands instead. Gives `None` if nothing changes.
    pub(super) fn reinfer(&mut self, term: Term, span: Span) -> Option<Term> {
        let (Term::Instance(op, tuple, stored), Inference::Subtyping) =
            (term, self.dialect.inference)
        else {
            return None;
        };
        let (rule, own) = (self.rule_set.typing(op)?, Own::phrase(term)?);
        let old = rule.assignment(&self.types, stored)?;
        let least = self.least_instantiation(rule, own, &old).filter(|&least| least != stored)?;
        let [before, after] = [stored, least].map(|it| self.typing().phrase(op, tuple, it).ok());
        let is_no_loss = |module: &mut Module, before, after| {
            Rules(module.dialect).fits(&mut module.types, &module.levels, after, before)
                && module.keeps_conditions(rule, [stored, least])
        };
        match (before, after) {
            (None, None) => None,
            (Some(before), Some(after)) if !is_no_loss(self, before, after) => {
                self.with_ascriptions(rule, own, &old, span)
            }
            (Some(_), None) => self.with_ascriptions(rule, own, &old, span),
            (_, Some(_)) => Some(Term::Instance(op, tuple, least)),
        }
    }

    /// The instantiation that the elaborator finds for `own`. What no part of the term tells stays as in `old`.
    fn least_instantiation(
        &mut self,
        rule: &TypingRule,
        own: Own,
        old: &Assignment,
    ) -> Option<TypeId> {
        let mut new = Assignment::default();
        for &meta in &rule.metas[..rule.written] {
            new.set(meta, old.get(meta)?);
        }
        let assumptions = rule.premises.iter().flat_map(|premise| &premise.assumptions);
        for ((_, schema), var) in assumptions.zip(own.variables(self)) {
            schema.bind(&self.types, &self.levels, self[var].ty, &mut new);
        }
        let found = Vec::from_iter(own.operands(self).map(|operand| self[operand.body].ty));
        for (number, found) in found.into_iter().enumerate() {
            widen(self, (rule, number), found, &mut new);
        }
        let value = |&meta| new.held(&mut self.types, meta).or(old.get(meta));
        let values = rule.metas.iter().map(value).collect::<Option<Vec<_>>>()?;
        Some(list(&mut self.types, &values))
    }

    /// Whether the side conditions that hold of `rule` under the first instantiation are sure to under the
    /// second,
    /// wherever the phrase stands.
    fn keeps_conditions(&self, rule: &TypingRule, both: [TypeId; 2]) -> bool {
        let [Some(old), Some(new)] = both.map(|it| rule.assignment(&self.types, it)) else {
            return false;
        };
        let are_unchanged = |metas: Vec<Meta>| metas.iter().all(|&it| old.get(it) == new.get(it));
        let Module { types, levels, .. } = self;
        let setting = ConditionContext { types, levels, assignment: &new, place: None };
        let of_premises = rule.premises.iter().flat_map(|it| it.recorded.iter().chain([&it.index]));
        // The flow analysis, which checks an effect, is not at hand here.
        rule.effect.is_none()
            && of_premises.flatten().map(IndexSchema::metas).all(are_unchanged)
            && rule.conditions.iter().all(|condition| {
                are_unchanged(condition.metas())
                    || condition.holds(setting, &mut PredicateCache::default()) == Some(true)
            })
    }

    /// The phrase `own`, with each operand ascribed the type that `assignment` gives its premise.
    fn with_ascriptions(
        &mut self,
        rule: &TypingRule,
        own: Own,
        assignment: &Assignment,
        span: Span,
    ) -> Option<Term> {
        let mut operands = operands_of(self, own);
        for ((_, body), premise) in operands.iter_mut().zip(&rule.premises) {
            let ty = premise.ty.instance(&mut self.types, &self.levels, assignment)?;
            if self[*body].ty != ty {
                *body = self.add(Term::Ascribe(*body, ty), self[*body].span);
            }
        }
        Some(own.rebuild(self, &operands, own.instantiation(), span))
    }
}
