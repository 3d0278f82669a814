//! Which redex comes next in normal order.

use sealc_ir::for_each_operand;

use super::redex::{Occurrence, Redex, RedexFinder};

/// Finds the leftmost, outermost redex of `root`, with three exceptions. A `case` commutes only
/// once it is stuck. The operands that a phrase's patterns inspect are evaluated before the phrase.
/// The body of a lazy `bind` comes before its source.
pub(super) fn find(finder: &mut RedexFinder<'_>, root: Occurrence) -> Option<Redex> {
    let (module, mut pending, mut spine) = (finder.module, vec![root], Vec::new());
    while let Some(start) = pending.pop() {
        finder.position = start.position;
        let is_live = start.is_live(module);
        if !is_live {
            spine = vec![start.term];
        } else if let Some(redex) = finder.head_redex(start.term, &mut spine) {
            return Some(redex);
        }
        for &id in &spine {
            let (term, siblings, occurrence) =
                (module[id].term, pending.len(), Occurrence { term: id, ..start });
            if is_live && let Some(operands) = finder.enter_lazy_bind(id) {
                pending.extend(operands.map(|term| Occurrence { term, ..occurrence }));
                continue;
            }
            let principal = module.dialect().principal(term).filter(|_| is_live);
            for_each_operand(module, term, |bound, child| {
                pending.extend(
                    (Some(child) != principal).then(|| occurrence.operand(module, bound, child)),
                );
            });
            pending[siblings..].reverse();
        }
    }
    None
}
