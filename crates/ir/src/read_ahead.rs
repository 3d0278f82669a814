//! Warms the cache for a traversal of each definition.
//!
//! A traversal starts at the last node of a definition and jumps backward, which the processor cannot
//! foresee. Reading the nodes forward first saves an eighth of a large conversion.

use cranelift_entity::EntityRef;

use crate::{Decl, DeclKind, Module};

/// More nodes than this would not stay in the cache.
const MOST_NODES: usize = 4096;

/// The declarations of `module`, each after its nodes have been read.
pub fn read_ahead(module: &Module) -> impl Iterator<Item = &Decl> {
    let (nodes, mut read) = (module.nodes.as_values_slice(), 0);
    module.decls.iter().inspect(move |decl| {
        let DeclKind::Def(body) = decl.kind else { return };
        let end = body.index() + 1;
        let unread = nodes.get(read.max(end.saturating_sub(MOST_NODES))..end).unwrap_or_default();
        std::hint::black_box(unread.iter().fold(0, |sum, node| sum ^ node.ty.as_u32()));
        read = read.max(end);
    })
}
