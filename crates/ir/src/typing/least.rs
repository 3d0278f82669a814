//! Chooses the instance of its typing rule that a [phrase](crate::Own) has under subtyping.
//!
//! A phrase stores its *instantiation*: the value of each metavariable of its rule, as a list of
//! types. The program text does not show it, so the elaborator takes the least one that fits the
//! operands. Given the premises `a : M[l] s` and `b : M[l] t`, for example, `l` is the join of the
//! levels of `a` and `b`.
//!
//! Reduction can give an operand a smaller type. The phrase then takes the new least instantiation,
//! provided that its own type becomes a subtype and its side conditions still hold. Otherwise, as
//! when the conclusion is invariant in `l`, the operand is ascribed its old type. Either way,
//! printing the phrase and reading it back gives the same phrase.

use crate::schema::{Assignment, ConditionContext, IndexSchema, Meta, PredicateCache, TypingRule};
use crate::{Inference, Module, Own, Rules, Span, Term, TermId, TypeId, Var, list};

/// Whether a later operand may change the value of `meta`.
///
/// The value is fixed if it is written in the term, or if it occurs in the type of a bound
/// variable, since an operand has already been typed under that variable. It is also fixed in a
/// calculus written in Rust, which declares no variances.
fn is_adjustable(module: &Module, rule: &TypingRule, meta: Meta) -> bool {
    let mut assumed = rule.premises.iter().flat_map(|premise| &premise.assumptions);
    let has_variances = module.dialect.description().hooks.is_none();
    has_variances
        && !rule.metas[..rule.written].contains(&meta)
        && !assumed.any(|(_, ty)| ty.metas().contains(&meta))
}

/// Whether operand `number` may change the values that earlier operands gave to the metavariables.
pub fn may_widen(module: &Module, rule: &TypingRule, number: usize) -> bool {
    module.dialect.inference == Inference::Subtyping
        && rule.premises[number].ty.determines(&|meta| is_adjustable(module, rule, meta))
}

/// Changes `assignment` as little as possible so that operand `number` may have the type `found`.
/// The typing rule checks afterwards whether the operand fits.
pub(crate) fn widen(
    module: &mut Module,
    (rule, number): (&TypingRule, usize),
    found: TypeId,
    assignment: &mut Assignment,
) {
    let premise = &rule.premises[number].ty;
    // `bind` assigns every unassigned metavariable, even if it fails on one that is assigned.
    if !premise.bind(&module.types, &module.levels, found, assignment) && !found.is_open() {
        let mut adjustable = premise.determined();
        adjustable.retain(|&meta| is_adjustable(module, rule, meta));
        let Module { rule_set, types, levels, .. } = module;
        premise.widen((rule_set, types, levels), found, &adjustable, assignment);
    }
}

/// Returns `id` without its outer ascriptions: `((e : s) : t)` gives `e`.
pub fn under_ascriptions(module: &Module, mut id: TermId) -> TermId {
    while let Term::Ascribe(inner, _) = module[id].term {
        id = inner;
    }
    id
}

/// Strips the ascriptions off the operands of the phrase `term`, or returns `None` if there are
/// none. [`Module::add`] puts back those that the phrase needs.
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
    /// Infers the least instantiation of the phrase `term` again. If that would break its type or a
    /// side condition, the operands are ascribed instead. Returns `None` if nothing changes.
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
        let is_safe = |module: &mut Module, before, after| {
            Rules(module.dialect).fits(&mut module.types, &module.levels, after, before)
                && module.keeps_conditions(rule, [stored, least])
        };
        match (before, after) {
            (None, None) => None,
            (Some(before), Some(after)) if !is_safe(self, before, after) => {
                self.with_ascriptions(rule, own, &old, span)
            }
            (Some(_), None) => self.with_ascriptions(rule, own, &old, span),
            (_, Some(_)) => Some(Term::Instance(op, tuple, least)),
        }
    }

    /// Returns the instantiation that the elaborator would infer for `own`. A metavariable that the
    /// term does not determine keeps its value from `old`.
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

    /// Whether replacing the first instantiation of `rule` by the second is sure to preserve its
    /// side conditions, in any context.
    fn keeps_conditions(&self, rule: &TypingRule, both: [TypeId; 2]) -> bool {
        let [Some(old), Some(new)] = both.map(|it| rule.assignment(&self.types, it)) else {
            return false;
        };
        let are_unchanged = |metas: Vec<Meta>| metas.iter().all(|&it| old.get(it) == new.get(it));
        let Module { types, levels, .. } = self;
        let context = ConditionContext { types, levels, assignment: &new, place: None };
        let of_premises = rule.premises.iter().flat_map(|it| it.recorded.iter().chain([&it.index]));
        // Only the flow analysis can check an effect, and it is not available here.
        rule.effect.is_none()
            && of_premises.flatten().map(IndexSchema::metas).all(are_unchanged)
            && rule.conditions.iter().all(|condition| {
                are_unchanged(condition.metas())
                    || condition.holds(context, &mut PredicateCache::default()) == Some(true)
            })
    }

    /// Rebuilds the phrase `own`, ascribing to each operand its premise's type under `assignment`.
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
