//! The line in the error of a typed hole that says which levels may be opened there.

use sealc_elaborate::Hole;
use sealc_ir::{FlowRule, Level, Module, Rules, Security, sugar};

/// Up to this many levels are listed one by one.
const MAX_LEVELS: usize = 12;

/// Returns the line of help on the levels at `hole`, for the observer of `module`. There is none if
/// the calculus leaves levels to its typing rules, unless the hole's type is protected at some level.
pub(crate) fn levels_at(hole: &Hole, module: &Module) -> Option<String> {
    let (dialect, levels) = (module.dialect(), &hole.levels);
    let observer = if dialect.flow.uses_observer() { &module.observer[..] } else { &[] };
    let is_open =
        |level| hole.may_open.iter().chain(observer).any(|&it| levels.is_below(level, it));
    // The level `_` only stands for one that inference has not found.
    let open = Vec::from_iter(levels.iter().filter(|&it| levels.name(it) != "_" && is_open(it)));
    let show = |&level: &Level| sugar(module).shared.joins.show(levels, level);
    let mut list = Vec::from_iter(open.iter().take(MAX_LEVELS).map(show)).join(", ");
    if open.len() > MAX_LEVELS {
        list += &format!(" and {} more", open.len() - MAX_LEVELS);
    }
    let may_be_more = hole.has_undetermined_type
        && matches!(dialect.flow, FlowRule::Protected | FlowRule::VisibleOrProtected);
    Some(match (dialect.flow, Rules(dialect).security(), open.is_empty()) {
        (FlowRule::Free, Security::Protection, false) => format!("its type is protected at {list}"),
        (FlowRule::Free, ..) => return None,
        (.., true) if may_be_more => "the levels that may be opened here depend on its type".into(),
        (.., true) => "no level may be opened here".into(),
        _ if may_be_more => {
            format!("the levels that may be opened here: {list}, and any that protect its type")
        }
        _ => format!("the levels that may be opened here: {list}"),
    })
}
