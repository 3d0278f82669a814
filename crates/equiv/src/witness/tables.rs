//! The function tables that a model gives the unknowns: their relevant calls, sorted by position.

use std::ops::Range;

use cranelift_entity::SecondaryMap;

use crate::circuit::CallId;
use crate::machine::{Machine, PositionId};
use crate::search::Model;

/// The relevant calls, sorted so that those under any one position are adjacent.
pub(super) struct Tables {
    pub calls: Vec<CallId>,
    /// For each position, the range of preorder numbers of itself and the positions under it.
    preorder: SecondaryMap<PositionId, Range<usize>>,
}

impl Tables {
    pub fn new(machine: &Machine<'_>, model: &Model) -> Tables {
        let positions = &machine.unknowns.positions;
        let mut sizes = SecondaryMap::with_default(1);
        for (id, position) in positions.iter().rev() {
            position.parent.inspect(|&parent| sizes[parent] += sizes[id]);
        }
        // `free` has the next unused number under each position, and `free_root` that for a root.
        let (mut free, mut free_root, mut preorder) = (SecondaryMap::new(), 0, SecondaryMap::new());
        for (id, position) in positions.iter() {
            let next = position.parent.map_or(&mut free_root, |parent| &mut free[parent]);
            let start = std::mem::replace(next, *next + sizes[id]);
            (preorder[id], free[id]) = (start..start + sizes[id], start + 1);
        }
        let mut calls = model.calls.clone();
        calls.sort_by_key(|&call| (preorder[machine.unknowns.calls[call].position].start, call));
        Tables { calls, preorder }
    }

    /// Returns the part of `calls` that lies at or under `position`. `calls` must be sorted as
    /// [`Tables::calls`] is.
    pub fn under<'c>(
        &self,
        machine: &Machine<'_>,
        position: PositionId,
        calls: &'c [CallId],
    ) -> &'c [CallId] {
        let number = |call| self.preorder[machine.unknowns.calls[call].position].start;
        let [from, to] = [self.preorder[position].start, self.preorder[position].end]
            .map(|bound| calls.partition_point(|&call| number(call) < bound));
        &calls[from..to]
    }
}
