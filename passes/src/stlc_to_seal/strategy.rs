//! Chooses between copying junk to its uses and sharing it.
//!
//! Copies read better, but they can double at each step. Shared functions stay in proportion, but
//! one can make `dccpc-to-dcc` refuse a program with function types. So junk is shared only where copies
//! would outgrow the input, and where that loses no conversion to DCC.

use bumpalo::Bump;
use rustc_hash::FxHashMap;
use sealc_ir::{Budget, Code, Diagnostic};
use sealc_pipeline::{Outcome, Rewriter, image_under};

use super::pending::Env;
use super::sharing::Sharing;
use super::{Cx, Inverse, StlcToSeal};
use crate::{DccpcToDcc, SealToDccpc};

/// Copying is in proportion to the input if it takes at most `BASE_WORK`, plus `WORK_PER_NODE` for
/// each node of the input.
const BASE_WORK: u64 = 10_000;
const WORK_PER_NODE: u64 = 100;

enum Strategy {
    Copy,
    Share,
}

pub(super) fn run(cx: &mut Cx<'_>) -> Outcome<()> {
    let (input, limits) = (cx.input, cx.limits);
    let proportion = limits.work.min(BASE_WORK + WORK_PER_NODE * input.nodes().len() as u64);
    match translate(cx, Strategy::Copy, proportion) {
        Err(refusal) if refusal.code == Code::Limit => {}
        outcome => return outcome,
    }
    let afresh = |strategy| {
        let mut cx = Rewriter::new::<StlcToSeal>(input, limits);
        translate(&mut cx, strategy, limits.work).map(|()| cx)
    };
    let copied = || (proportion < limits.work).then(|| afresh(Strategy::Copy).ok()).flatten();
    // Frees the copies that were made.
    *cx = Rewriter::new::<StlcToSeal>(input, limits);
    *cx = match afresh(Strategy::Share) {
        Ok(shared) if reaches_dcc(&shared) => shared,
        Ok(mut shared) => match copied() {
            Some(copied) if reaches_dcc(&copied) => copied,
            Some(_) => shared,
            None => {
                shared.warn(too_many_copies());
                shared
            }
        },
        Err(refusal) if refusal.code == Code::Limit => copied().ok_or(refusal)?,
        Err(refusal) => return Err(refusal),
    };
    Ok(())
}

fn translate(cx: &mut Cx<'_>, strategy: Strategy, work: u64) -> Outcome<()> {
    let (arena, mut limits) = (Bump::new(), cx.limits);
    limits.work = work;
    let sharing = match strategy {
        Strategy::Copy => Sharing::default(),
        Strategy::Share => Sharing::within(&cx.input),
    };
    cx.program(&mut Inverse {
        arena: &arena,
        env: Env::EMPTY,
        helpers: FxHashMap::default(),
        sharing,
        budget: Budget::new(&limits),
    })
}

fn reaches_dcc(cx: &Cx<'_>) -> bool {
    image_under::<SealToDccpc>(&cx.out, &cx.limits)
        .and_then(|it| image_under::<DccpcToDcc>(&it, &cx.limits))
        .is_ok()
}

fn too_many_copies() -> Diagnostic {
    let message = "junk is shared, since its copies pass the work limit, and the result does not \
                   convert to DCC";
    Diagnostic::warning(Code::Limit, message)
        .with_help("the copies may convert; raise the limit with `--max-work`")
}
