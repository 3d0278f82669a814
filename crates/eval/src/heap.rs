//! The machine's heap: cells of one size, and a mark-and-sweep collector that frees them.
//!
//! A cell never moves, and recursion ties cycles, which a collector frees and reference counts do
//! not. There is no separate sweep: the allocator hands out the cells that the last collection left
//! unmarked, lowest first. So a program with little live data keeps reusing the same memory.

use std::ops::{Index, IndexMut};

use cranelift_entity::packed_option::ReservedValue;
use sealc_ir::{EntityRef, TypeId, Var};

use crate::value::{Env, Thunk, Value};

/// The heap grows by this many cells at a time, since a vector would be copied as it doubled.
const SEGMENT: usize = 1024;

/// How many cells one word of the bitmap covers.
const GROUP: usize = u64::BITS as usize;

/// How many cells may be allocated between two collections, however few are live. They fit in the
/// processor's cache.
const LEAST_ALLOWANCE: usize = 4096;

/// Visiting this many roots takes about as long as marking one cell.
const ROOTS_PER_CELL: usize = 4;

/// A thunk, with the links that make it an entry of an [environment](crate::env).
#[derive(Clone, Copy)]
pub(crate) struct Cell {
    pub content: Value,
    /// The variable that the cell is bound to, or a reserved value if there is none.
    pub var: Var,
    pub parent: Env,
    /// How many variables the environment of this cell binds.
    pub depth: u32,
}

impl Cell {
    /// Makes a cell that binds no variable.
    pub fn unnamed(content: Value, parent: Env) -> Cell {
        Cell { content, var: Var::reserved_value(), parent, depth: 0 }
    }
}

pub(crate) struct Heap {
    segments: Vec<Box<[Cell; SEGMENT]>>,
    /// A bit for each cell, which is set if the cell was live at the last collection or has been
    /// allocated since.
    in_use: Vec<u64>,
    /// The word of `in_use` before which no cell is free.
    cursor: usize,
    /// How many more cells may be allocated before a collection is due.
    allowance: isize,
    /// The allowance starts small and doubles up to [`LEAST_ALLOWANCE`], so that small programs
    /// stay in the first segment.
    least_allowance: usize,
}

impl Default for Heap {
    fn default() -> Heap {
        let (segments, in_use) = Default::default();
        let mut heap = Heap { segments, in_use, cursor: 0, allowance: 8, least_allowance: 8 };
        heap.grow();
        heap.mark(Env::EMPTY.0);
        heap
    }
}

impl Heap {
    /// Stores `cell` at a free address. This never collects, so every address stays valid.
    #[inline]
    pub fn allocate(&mut self, cell: Cell) -> Thunk {
        if self.in_use[self.cursor] == u64::MAX {
            self.find_free_group();
        }
        let group = &mut self.in_use[self.cursor];
        let address = Thunk::new(self.cursor * GROUP + group.trailing_ones() as usize);
        // Adding one carries into the lowest clear bit.
        *group |= *group + 1;
        self.allowance -= 1;
        self[address] = cell;
        address
    }

    /// Allocates a thunk that belongs to no environment.
    pub fn thunk(&mut self, content: Value) -> Thunk {
        self.allocate(Cell::unnamed(content, Env::EMPTY))
    }

    fn find_free_group(&mut self) {
        while self.in_use[self.cursor] == u64::MAX {
            self.cursor += 1;
            if self.cursor == self.in_use.len() {
                self.grow();
            }
        }
    }

    fn grow(&mut self) {
        let cells = vec![Cell::unnamed(Value::Type(TypeId::UNKNOWN), Env::EMPTY); SEGMENT];
        self.segments.extend(cells.try_into());
        self.in_use.extend([0; SEGMENT / GROUP]);
    }

    /// Whether enough has been allocated since the last collection to pay for another.
    pub fn is_due(&self) -> bool {
        self.allowance < 0
    }

    /// Frees every cell that cannot be reached from `roots`.
    pub fn collect(&mut self, roots: impl Iterator<Item = Option<Thunk>>) {
        self.in_use.fill(0);
        self.mark(Env::EMPTY.0);
        let (mut pending, mut live, mut root_count) = (Vec::new(), 0, 0);
        roots.for_each(|root| {
            root_count += 1;
            pending.extend(root.filter(|&it| self.mark(it)));
            while let Some(address) = pending.pop() {
                live += 1;
                let Cell { content, parent, .. } = self[address];
                let mut reach = |cell| pending.extend(self.mark(cell).then_some(cell));
                content.for_each_reference(&mut reach);
                reach(parent.0);
            }
        });
        // The next collection waits for as much allocation as this one took work, which keeps the
        // total linear.
        let work = live + (root_count + self.in_use.len()) / ROOTS_PER_CELL;
        self.least_allowance = LEAST_ALLOWANCE.min(2 * self.least_allowance);
        (self.cursor, self.allowance) = (0, work.max(self.least_allowance) as isize);
    }

    /// Marks the cell at `address` as in use, and returns whether it was not yet.
    fn mark(&mut self, address: Thunk) -> bool {
        let is_new = !self.is_in_use(address);
        self.in_use[address.index() / GROUP] |= 1 << (address.index() % GROUP);
        is_new
    }

    fn is_in_use(&self, address: Thunk) -> bool {
        self.in_use[address.index() / GROUP] >> (address.index() % GROUP) & 1 == 1
    }
}

impl Index<Thunk> for Heap {
    type Output = Cell;

    fn index(&self, address: Thunk) -> &Cell {
        debug_assert!(self.is_in_use(address), "a cell was freed while it was still needed");
        &self.segments[address.index() / SEGMENT][address.index() % SEGMENT]
    }
}

impl IndexMut<Thunk> for Heap {
    fn index_mut(&mut self, address: Thunk) -> &mut Cell {
        debug_assert!(self.is_in_use(address), "a cell was freed while it was still needed");
        &mut self.segments[address.index() / SEGMENT][address.index() % SEGMENT]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LEAF: Value = Value::Type(TypeId::UNIT);

    #[test]
    fn a_long_chain_survives_until_its_root_is_dropped() {
        let mut heap = Heap::default();
        let first = heap.thunk(LEAF);
        let last = (0..100_000).fold(first, |before, _| heap.thunk(Value::Shared(before)));
        heap.collect([Some(last)].into_iter());
        assert!(heap.is_in_use(first));
        heap.collect([None].into_iter());
        assert!(heap.thunk(LEAF) == first);
    }

    #[test]
    fn dead_cycles_do_not_make_the_heap_grow() {
        let mut heap = Heap::default();
        for _ in 0..100 * LEAST_ALLOWANCE {
            let cycle = heap.thunk(LEAF);
            heap[cycle].content = Value::Shared(cycle);
            if heap.is_due() {
                heap.collect([Some(cycle)].into_iter());
            }
        }
        assert!(heap.segments.len() * SEGMENT < 2 * LEAST_ALLOWANCE);
    }
}
