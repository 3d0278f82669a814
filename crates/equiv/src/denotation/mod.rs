//! A program with the stated meaning of each form in the form's place, for the machine to run.
//!
//! A definition that has a form with no meaning is normalised first, by the calculus's own reductions,
//! since the form may then be gone. What is left of such forms makes a *gap*: the machine runs some
//! value in their place, so a difference counts once its witness has run, and finding none proves nothing.

mod gaps;
mod lower;

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{
    DeclKind, EntitySet, Limits, Module, Op, PrimaryMap, TypeId, Var, is_phrase, reaching, rule_set,
};

use crate::sense;
pub(crate) use gaps::Gap;
use gaps::Gaps;

/// What a denotation is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// To show that definitions are related, which is of no use where they have a gap.
    Proof,
    /// Also to find a witness that they are not.
    Witness,
}

/// The work that each normalisation may take, however many there are.
const LEAST_WORK: u64 = 20_000;

pub(crate) struct Denotation<'m> {
    /// It has the program's declarations with their types, and the definitions that the roots need.
    pub module: Cow<'m, Module>,
    /// For each type of the program, that of the terms which stand for its values. It is empty if the
    /// program is its own denotation.
    erased: PrimaryMap<TypeId, TypeId>,
    gaps: Gaps,
    /// The roots whose normalisation passed a limit that other roots made smaller.
    cut_short: EntitySet<Var>,
}

impl<'m> Denotation<'m> {
    /// The denotation of the definitions `roots`.
    pub fn of(
        program: &'m Module,
        roots: impl IntoIterator<Item = Var>,
        purpose: Purpose,
        limits: &Limits,
    ) -> Self {
        if !sense::departs(program) {
            return Denotation {
                module: Cow::Borrowed(program),
                erased: PrimaryMap::new(),
                gaps: Gaps::default(),
                cut_short: EntitySet::new(),
            };
        }
        let (mut module, mut gaps) = (program.clone(), Gaps::default());

        let mut roots = Vec::from_iter(roots);
        let lacking = keep_needed(&mut module, &roots);
        gaps.note_recursion(&module);
        roots.retain(|&var| {
            lacking.contains(var) && (purpose == Purpose::Witness || gaps.of(var).is_none())
        });
        // Loops must not take much longer than the search may.
        let mut share = *limits;
        share.work = limits.work.min(LEAST_WORK.max(limits.search / 4 / roots.len().max(1) as u64));
        let mut module = sealc_eval::normalize_where_possible(module, &roots, &share);
        let mut cut_short = EntitySet::new();
        if roots.len() > 1 {
            let (bodies, roots) =
                (FxHashMap::from_iter(program.definitions()), FxHashSet::from_iter(roots));
            let unchanged = module.definitions().filter(|(var, body)| bodies[var] == *body);
            cut_short.extend(unchanged.map(|(var, _)| var).filter(|var| roots.contains(var)));
        }
        let (erased, unknown) = lower::lower(&mut module);
        gaps.note_the_rest(&module, unknown);
        Denotation { module: Cow::Owned(module), erased, gaps, cut_short }
    }

    /// The type of the terms that stand for the values of `var`.
    pub fn ty(&self, var: Var) -> TypeId {
        let declared = self.module[var].ty;
        self.erased.get(declared).copied().unwrap_or(declared)
    }

    /// Whether the root `var` might have a normal form if it were the only root.
    pub fn is_cut_short(&self, var: Var) -> bool {
        self.cut_short.contains(var)
    }

    /// Why no search can show that the definition `var` is related to another, if none can.
    pub fn gap(&self, var: Var) -> Option<Gap> {
        self.gaps.of(var)
    }
}

/// Drops the definitions that `roots` do not need. Gives those that reach a form with no meaning.
fn keep_needed(module: &mut Module, roots: &[Var]) -> EntitySet<Var> {
    let mut needed = EntitySet::new();
    needed.extend(roots.iter().copied());
    for (var, body) in module.definitions().rev() {
        if needed.contains(var) {
            module.for_each_use(body, |used| _ = needed.insert(used));
        }
    }
    module.decls.retain(|decl| !matches!(decl.kind, DeclKind::Def(_)) || needed.contains(decl.var));
    reaching(module, |op| {
        !sense::has_roles(module) || is_phrase(op) && rule_set(module).of(op).meaning.is_none()
    })
}

/// A form of the program whose stated meaning is ill typed, if there is one.
pub fn ill_typed_meaning(program: &Module) -> Option<Op> {
    let (_, unknown) = sense::departs(program).then(|| lower::lower(&mut program.clone()))?;
    let stated = unknown.into_iter().filter(|&(_, op)| rule_set(program).of(op).meaning.is_some());
    stated.min_by_key(|&(id, _)| id).map(|(_, op)| op)
}
