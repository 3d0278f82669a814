//! Chooses between copying [junk](super::junk) to its uses and sharing it. Junk is a term whose type
//! is neither a key type nor the translation of a sealing type, such as a pair of keys.
//!
//! Copies read better, but they can double at each step. Shared functions stay in proportion, but no
//! `bind` can float out of one, so the way back to DCC may then need
//! [multi-execution](sealc_multiexec). If the types of the program show that multi-execution will
//! succeed, junk is shared once its copies outgrow the input. Otherwise junk is shared only once its
//! copies pass the work limit.

use std::iter::successors;

use bumpalo::Bump;
use rustc_hash::FxHashMap;
use sealc_ir::{Budget, Code, Decl, DeclKind, Diagnostic, Type};
use sealc_multiexec::facts_about;
use sealc_pipeline::{Outcome, Rewriter};

use super::pending::Env;
use super::sharing::Sharing;
use super::{Cx, Inverse, StlcToSeal};

/// Copying is in proportion to the input if it takes at most `BASE_WORK`, plus `WORK_PER_NODE` for
/// each node of the input.
const BASE_WORK: u64 = 10_000;
const WORK_PER_NODE: u64 = 100;

pub(super) fn run(cx: &mut Cx<'_>) -> Outcome<()> {
    let (input, limits, can_multi_execute) = (cx.input, cx.limits, suits_multi_execution(cx));
    let linear_work = BASE_WORK + WORK_PER_NODE * input.nodes().len() as u64;
    let work_for_copies =
        if can_multi_execute { limits.work.min(linear_work) } else { limits.work };
    match translate(cx, Sharing::default(), work_for_copies) {
        Err(refusal) if refusal.code == Code::Limit => {}
        outcome => return outcome,
    }
    *cx = Rewriter::new::<StlcToSeal>(input, limits);
    translate(cx, Sharing::within(&input), limits.work)?;
    if !can_multi_execute {
        cx.warn(too_many_copies());
    }
    Ok(())
}

/// Translates the program within `work` steps, and shares what `sharing` allows.
fn translate(cx: &mut Cx<'_>, sharing: Sharing<'static>, work: u64) -> Outcome<()> {
    let (arena, mut limits) = (Bump::new(), cx.limits);
    limits.work = work;
    cx.program(&mut Inverse {
        arena: &arena,
        env: Env::EMPTY,
        helpers: FxHashMap::default(),
        sharing,
        budget: Budget::new(&limits),
    })
}

/// Whether multi-execution can handle every assumption of the output, and the parameters and the
/// result of every definition.
fn suits_multi_execution(cx: &mut Cx<'_>) -> bool {
    let (input, facts) = (cx.input.module(), facts_about(&cx.out.types));
    input.decls.iter().all(|&Decl { var, ref kind, .. }| {
        let (ty, types) = (cx.ty(input[var].ty), &cx.out.types);
        let result = |&ty: &_| if let Type::Fun(_, to) = types.view(ty) { Some(to) } else { None };
        let parameter = |ty| if let Type::Fun(from, _) = types.view(ty) { from } else { ty };
        match kind {
            DeclKind::Alias(_) => true,
            DeclKind::Assume => facts[ty].can_be_tabulated,
            DeclKind::Def(_) => {
                successors(Some(ty), result).all(|it| facts[parameter(it)].can_be_tabulated)
            }
        }
    })
}

fn too_many_copies() -> Diagnostic {
    let message = "junk is shared, since its copies pass the work limit, and the result may not \
                   convert to DCC";
    Diagnostic::warning(Code::Limit, message)
        .with_help("the copies may convert; raise the limit with `--max-work`")
}
