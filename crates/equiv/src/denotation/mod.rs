//! The program that the machine runs: each own form is replaced by its stated meaning.
//!
//! A definition that uses a form with no meaning is normalised first, by the calculus's own
//! reductions, since that may remove the form. If the form remains, the definition has a *gap*, and
//! the machine runs an arbitrary value in the form's place. A difference then still counts, because
//! its witness is run on the real program, but finding no difference proves nothing.

mod gaps;
mod lower;

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{
    DeclKind, EntitySet, Limits, Module, Op, PrimaryMap, TypeId, Var, definitions_using, is_phrase,
    rule_set,
};

use crate::semantics;
pub(crate) use gaps::Gap;
use gaps::Gaps;

/// What a denotation is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// The denotation only serves to prove definitions related. A definition with a gap cannot be
    /// proved so, and a recursive one is therefore not normalised.
    Proof,
    /// The denotation also serves to find a witness that definitions are not related.
    Witness,
}

/// The work that each normalisation is allowed at least, however many roots share the limit.
const MIN_WORK: u64 = 20_000;

/// The meaning of some definitions of a program, called the roots, in shared forms only.
pub(crate) struct Denotation<'m> {
    /// The program's assumptions and the definitions that the roots need,
    /// with their original types.
    pub module: Cow<'m, Module>,
    /// The erasure of each type of the program. The map is empty if the program needed no lowering.
    erased: PrimaryMap<TypeId, TypeId>,
    gaps: Gaps,
    /// The roots that were not normalised within their share of a limit that several roots divided.
    cut_short: EntitySet<Var>,
}

impl<'m> Denotation<'m> {
    /// Builds the denotation of the definitions `roots` of `program`.
    pub fn of(
        program: &'m Module,
        roots: impl IntoIterator<Item = Var>,
        purpose: Purpose,
        limits: &Limits,
    ) -> Self {
        if !semantics::has_nonstandard_forms(program) {
            return Denotation {
                module: Cow::Borrowed(program),
                erased: PrimaryMap::new(),
                gaps: Gaps::default(),
                cut_short: EntitySet::new(),
            };
        }
        let (mut module, mut gaps) = (program.clone(), Gaps::default());

        let mut roots = Vec::from_iter(roots);
        let reaching_unknown_forms = keep_needed(&mut module, &roots);
        gaps.record_recursion(&module);
        roots.retain(|&var| {
            reaching_unknown_forms.contains(var)
                && (purpose == Purpose::Witness || gaps.of(var).is_none())
        });
        // A definition may loop, so bound its normalisation by a share of the search limit.
        let mut share = *limits;
        share.work = limits.work.min(MIN_WORK.max(limits.search / 4 / roots.len().max(1) as u64));
        let mut module = sealc_eval::normalize_where_possible(module, &roots, &share);
        let mut cut_short = EntitySet::new();
        if roots.len() > 1 {
            let (bodies, roots) =
                (FxHashMap::from_iter(program.definitions()), FxHashSet::from_iter(roots));
            let unchanged = module.definitions().filter(|(var, body)| bodies[var] == *body);
            cut_short.extend(unchanged.map(|(var, _)| var).filter(|var| roots.contains(var)));
        }
        let (erased, unknown) = lower::lower(&mut module);
        gaps.record_after_lowering(&module, unknown);
        Denotation { module: Cow::Owned(module), erased, gaps, cut_short }
    }

    /// Returns the erased type of `var`, which is the type of its lowered body.
    pub fn ty(&self, var: Var) -> TypeId {
        let declared = self.module[var].ty;
        self.erased.get(declared).copied().unwrap_or(declared)
    }

    /// Whether the root `var` might have a normal form if it were the only root.
    pub fn is_cut_short(&self, var: Var) -> bool {
        self.cut_short.contains(var)
    }

    /// Returns the reason why no search can prove the definition `var` related to anything, if
    /// there is one.
    pub fn gap(&self, var: Var) -> Option<Gap> {
        self.gaps.of(var)
    }
}

/// Drops the definitions that `roots` do not need. Returns the remaining definitions that reach a
/// form with no meaning.
fn keep_needed(module: &mut Module, roots: &[Var]) -> EntitySet<Var> {
    let mut needed = EntitySet::new();
    needed.extend(roots.iter().copied());
    for (var, body) in module.definitions().rev() {
        if needed.contains(var) {
            module.for_each_use(body, |used| _ = needed.insert(used));
        }
    }
    module.decls.retain(|decl| !matches!(decl.kind, DeclKind::Def(_)) || needed.contains(decl.var));
    definitions_using(module, |op| {
        !semantics::roles_give_meaning(module)
            || is_phrase(op) && rule_set(module).of(op).meaning.is_none()
    })
}

/// Returns a form that `program` uses and whose stated meaning is ill typed, if there is one.
pub fn ill_typed_meaning(program: &Module) -> Option<Op> {
    let (_, unknown) =
        semantics::has_nonstandard_forms(program).then(|| lower::lower(&mut program.clone()))?;
    let stated = unknown.into_iter().filter(|&(_, op)| rule_set(program).of(op).meaning.is_some());
    stated.min_by_key(|&(id, _)| id).map(|(_, op)| op)
}
