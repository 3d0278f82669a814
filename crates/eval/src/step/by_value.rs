//! Which redex comes next under call-by-value.
//!
//! An abstraction is a value, and so is a constructor of values, such as a pair, a seal or `eta`.
//! A variable and a stuck term count as values too, since terms may be open. The source of a `bind`
//! is evaluated like an argument, unless the `bind` is lazy and its variable does not occur.

use rustc_hash::FxHashMap;
use sealc_ir::{Module, Reduction, Term, TermId, Type, Var, for_each_operand, is_quantifier};

use super::redex::{Occurrence, Redex, RedexFinder, Rule, beta, has_rule, is_constructor};

/// Finds the leftmost, innermost redex of `root` that lies under no binder. If there is none,
/// searches the bodies of binders, each in the same order.
pub(super) fn find(finder: &mut RedexFinder<'_>, root: Occurrence) -> Option<Redex> {
    let mut bodies = vec![root];
    while let Some(body) = bodies.pop() {
        let outer = bodies.len();
        finder.position = body.position;
        if let Some(redex) = outside_binders(finder, body, &mut bodies) {
            return Some(redex);
        }
        bodies[outer..].reverse();
    }
    None
}

enum Task {
    Operands(Occurrence),
    Itself(TermId),
    /// Put aside the body of a binder, to be searched last.
    Body(Occurrence),
}

/// Finds the first redex of `root` that lies under no binder, and adds the bodies of binders to
/// `bodies`.
fn outside_binders(
    finder: &mut RedexFinder<'_>,
    root: Occurrence,
    bodies: &mut Vec<Occurrence>,
) -> Option<Redex> {
    let (module, mut tasks) = (finder.module, vec![Task::Operands(root)]);
    // The calls of skipped definitions that still lack an argument, and so count as values.
    let mut partial = FxHashMap::<TermId, Var>::default();
    while let Some(task) = tasks.pop() {
        match task {
            Task::Body(occurrence) => bodies.push(occurrence),
            Task::Operands(occurrence) if let Some(redex) = finder.unused_bind(occurrence.term) => {
                return Some(redex);
            }
            Task::Operands(occurrence) => {
                tasks.extend(occurrence.is_live(module).then_some(Task::Itself(occurrence.term)));
                let siblings = tasks.len();
                for_each_operand(module, module[occurrence.term].term, |bound, child| {
                    let child = occurrence.operand(module, bound, child);
                    let waits = !bound.is_empty() && child.frozen == 0;
                    tasks.push(if waits { Task::Body(child) } else { Task::Operands(child) })
                });
                tasks[siblings..].reverse();
            }
            Task::Itself(at) => match callee(finder, at, &mut partial) {
                Some(var) if is_function(module, at) => _ = partial.insert(at, var),
                Some(var) => return Some(Redex { at, rule: Rule::Call(var) }),
                None if let Some(redex) = on_values(finder, at) => return Some(redex),
                None => {}
            },
        }
    }
    // No more arguments can come, so take the outermost partial call, which has the greatest id.
    partial.into_iter().max().map(|(at, var)| Redex { at, rule: Rule::Call(var) })
}

/// Returns the skipped definition that the term `at` names, or applies to one more argument.
fn callee(
    finder: &RedexFinder<'_>,
    at: TermId,
    partial: &mut FxHashMap<TermId, Var>,
) -> Option<Var> {
    match finder.module[at].term {
        Term::Var(var) => finder.skips(var).then_some(var),
        Term::App(function, _) | Term::Instance(_, function, _) => partial.remove(&function),
        _ => None,
    }
}

fn is_function(module: &Module, id: TermId) -> bool {
    let shape = module.types.view(module.dialect().shape(&module.types, module[id].ty));
    matches!(shape, Type::Fun(..)) || is_quantifier(shape)
}

/// Returns the term `at` as a redex if it is one, given that its operands are values.
fn on_values(finder: &mut RedexFinder<'_>, at: TermId) -> Option<Redex> {
    let (module, term) = (finder.module, finder.module[at].term);
    let Some(principal) = module.dialect().principal(term) else {
        return finder.head_redex(at, &mut Vec::new());
    };
    match module[principal].term {
        Term::Case(..) if module.dialect().reduction == Reduction::Commuting => {
            Some(Redex { at, rule: Rule::Commute })
        }
        operand if is_constructor(module, operand) && has_rule(module, at, operand) => {
            Some(Redex { at, rule: beta(term) })
        }
        _ => finder.operator(at),
    }
}
