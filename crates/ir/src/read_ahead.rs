//! Warms the cache for a traversal.
//!
//! A traversal starts at the last node of a definition and jumps backward, which the processor cannot
//! foresee. Reading the definition's nodes forward first is faster than waiting for each.

use cranelift_entity::EntityRef;

use crate::{Module, TermId};

/// More nodes than this would not stay in the cache.
const MOST_NODES: usize = 4096;

/// How far into the arena a run over the definitions has read.
#[derive(Clone, Copy, Debug, Default)]
pub struct ReadAhead(usize);

impl ReadAhead {
    /// Reads the nodes up to `root` that it has not read yet.
    pub fn up_to(&mut self, module: &Module, root: TermId) {
        let end = root.index() + 1;
        let unread =
            module.nodes.as_values_slice().get(self.0.max(end.saturating_sub(MOST_NODES))..end);
        std::hint::black_box(
            unread.unwrap_or_default().iter().fold(0, |sum, node| sum ^ node.ty.as_u32()),
        );
        self.0 = self.0.max(end);
    }
}
