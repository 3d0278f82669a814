//! Which redex comes next in normal order.

use sealc_ir::for_each_operand;

use super::redex::{Finder, Redex, Site};

/// Finds the leftmost, outermost redex of `root`, with three exceptions. A `case` commutes only
/// once it is stuck. The operands that a phrase's patterns inspect are evaluated before the phrase.
/// The body of a lazy `bind` comes before its source.
pub(super) fn find(finder: &mut Finder<'_>, root: Site) -> Option<Redex> {
    let (module, mut later, mut spine) = (finder.module, vec![root], Vec::new());
    while let Some(start) = later.pop() {
        finder.position = start.position;
        let is_live = start.is_live(module);
        if !is_live {
            spine = vec![start.term];
        } else if let Some(redex) = finder.head_redex(start.term, &mut spine) {
            return Some(redex);
        }
        for &id in &spine {
            let (term, siblings, site) = (module[id].term, later.len(), Site { term: id, ..start });
            if is_live && let Some(operands) = finder.enter_lazy_bind(id) {
                later.extend(operands.map(|term| Site { term, ..site }));
                continue;
            }
            let principal = module.dialect().principal(term).filter(|_| is_live);
            for_each_operand(module, term, |bound, child| {
                later
                    .extend((Some(child) != principal).then(|| site.operand(module, bound, child)));
            });
            later[siblings..].reverse();
        }
    }
    None
}
