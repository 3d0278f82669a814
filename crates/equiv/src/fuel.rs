//! Fuel: the count of work that makes every search end at the same point on every machine.

use sealc_ir::{Limit, Limits, check_interrupt};

/// A result that the search limit may cut short.
pub(crate) type Limited<T> = Result<T, Limit>;

/// What is left of [`Limits::search`]. Work that keeps memory costs extra,
/// so fuel bounds memory too.
#[derive(Clone, Copy)]
pub(crate) struct Fuel {
    limit: u64,
    left: u64,
}

impl Fuel {
    /// The cost of an entry in a hash table, in steps.
    pub const ENTRY: u64 = 4;

    pub fn new(limits: &Limits) -> Fuel {
        Fuel { limit: limits.search, left: limits.search }
    }

    pub fn spend(&mut self, steps: u64) -> Limited<()> {
        check_interrupt();
        self.left = self.left.checked_sub(steps).ok_or(self.limit())?;
        Ok(())
    }

    /// Moves all the remaining fuel into the result, and leaves `self` empty.
    pub fn take(&mut self) -> Fuel {
        Fuel { left: std::mem::take(&mut self.left), ..*self }
    }

    /// Moves at most `steps` of the remaining fuel into the result.
    pub fn lend(&mut self, steps: u64) -> Fuel {
        let left = steps.min(self.left);
        self.left -= left;
        Fuel { left, ..*self }
    }

    /// Takes back what is left of the fuel that was lent.
    pub fn restore(&mut self, unused: Fuel) {
        self.left += unused.left;
    }

    pub fn left(self) -> u64 {
        self.left
    }

    pub fn limit(self) -> Limit {
        Limit::Search(self.limit)
    }
}
