//! The typing rules that differ in a calculus with subtyping.

use crate::schema::{Bound, Qualifier, SharedForm, TypeSchema, peel, qualify};
use crate::{Connective, RuleSet, Term, TypeError, TypeId, Typing};

/// Returns the type of `term`, which is not a phrase, under the variances and the qualifier of
/// `rule_set`.
///
/// A `case` has the least common supertype of its branches. If the rule of an elimination concludes
/// `t@k`, the level of its operand is joined into the level of its result.
pub fn subtyping_rule(
    cx: &mut Typing<'_>,
    rule_set: &RuleSet,
    term: Term,
) -> Result<TypeId, TypeError> {
    let (result, operand) = match (term, rule_set.qualifier) {
        (Term::App(operand, _) | Term::Project(_, operand), _) => {
            (cx.standard_rule(term)?, operand)
        }
        (Term::Case(scrutinee, [left, right]), _) => {
            let summands = cx.split(scrutinee, Connective::Sum)?;
            cx.expect_var(left.var, scrutinee, summands[0])?;
            cx.expect_var(right.var, scrutinee, summands[1])?;
            let branches = [cx.of(left.body), cx.of(right.body)];
            match Bound::Upper.of(rule_set, cx.types, cx.levels, branches) {
                Some(bound) => (bound, scrutinee),
                None => (cx.expect(right.body, branches[0]).map(|()| branches[0])?, scrutinee),
            }
        }
        (Term::Unary(op, level, at), Some(Qualifier { former, constructor, .. })) => {
            if op == constructor && !is_shared_constructor(cx.term(at)) {
                return Err(TypeError::Rule { at, reason: rule_set.misplaced_qualifier });
            }
            let ty = cx.of(at);
            return Ok(qualify(cx.types, cx.levels, (former, level), ty));
        }
        _ => return cx.standard_rule(term),
    };
    let rule = SharedForm::of(term).and_then(|form| rule_set.shared(form));
    let Some(&TypeSchema::Qualified(former, ..)) = rule.map(|rule| &rule.conclusion) else {
        return Ok(result);
    };
    let found = cx.of(operand);
    Ok(match peel(cx.types, cx.levels, former, found) {
        Some((level, _)) => qualify(cx.types, cx.levels, (former, level), result),
        None => result,
    })
}

/// Returns whether `term` builds a unit, a function, a pair or a sum.
pub(crate) fn is_shared_constructor(term: Term) -> bool {
    matches!(term, Term::Unit | Term::Lam(..) | Term::Pair(..) | Term::Inject(..))
}
