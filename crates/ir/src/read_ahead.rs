//! Prefetching the nodes of each definition into the processor's cache.
//!
//! A traversal starts at the last node of a definition and jumps backward, which the processor
//! cannot predict. Reading the nodes in forward order first makes a large conversion faster: the page
//! on performance has the figure.

use cranelift_entity::EntityRef;

use crate::{Decl, DeclKind, Module};

/// The most nodes to prefetch for one definition. More would not stay in the cache.
const MAX_NODES: usize = 4096;

/// Iterates over the declarations of `module`, and prefetches the nodes of each before yielding it.
pub fn read_ahead(module: &Module) -> impl Iterator<Item = &Decl> {
    let (nodes, mut read) = (module.nodes.as_values_slice(), 0);
    module.decls.iter().inspect(move |decl| {
        let DeclKind::Def(body) = decl.kind else { return };
        let end = body.index() + 1;
        let unread = nodes.get(read.max(end.saturating_sub(MAX_NODES))..end).unwrap_or_default();
        std::hint::black_box(unread.iter().fold(0, |sum, node| sum ^ node.ty.as_u32()));
        read = read.max(end);
    })
}
