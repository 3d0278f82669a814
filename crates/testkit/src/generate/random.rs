//! Random numbers that depend on the seed alone.

use std::ops::{Deref, DerefMut, RangeBounds};

/// A generator of random numbers, with which a seed gives the same programs on every machine.
///
/// fastrand draws a `usize` differently where that has 32 bits, as in a browser. So the methods here
/// hide the three of its own that do, and draw a `u64`.
pub(super) struct Rng(fastrand::Rng);

impl Rng {
    pub fn with_seed(seed: u64) -> Rng {
        Rng(fastrand::Rng::with_seed(seed))
    }

    /// Returns a number in `range`, which must have an end.
    pub fn usize(&mut self, range: impl RangeBounds<usize>) -> usize {
        let [start, end] = [range.start_bound(), range.end_bound()].map(|it| it.map(|&n| n as u64));
        self.0.u64((start, end)) as usize
    }

    /// Returns one of `items`, unless there is none.
    pub fn choice<I: IntoIterator<IntoIter: ExactSizeIterator>>(
        &mut self,
        items: I,
    ) -> Option<I::Item> {
        let mut items = items.into_iter();
        let count = Some(items.len()).filter(|&count| count > 0)?;
        items.nth(self.usize(..count))
    }

    /// Puts `items` in a random order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|last| items.swap(last, self.usize(..=last)));
    }
}

impl Deref for Rng {
    type Target = fastrand::Rng;

    fn deref(&self) -> &fastrand::Rng {
        &self.0
    }
}

impl DerefMut for Rng {
    fn deref_mut(&mut self) -> &mut fastrand::Rng {
        &mut self.0
    }
}
