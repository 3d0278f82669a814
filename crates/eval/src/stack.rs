//! The machine's stack. It grows by segments, since a vector would be copied each time it doubled.

use std::mem::{replace, take};

/// Segments double in size up to this many items.
const LARGEST_SEGMENT: usize = 1 << 12;

pub(crate) struct Stack<T> {
    top: Vec<T>,
    full: Vec<Vec<T>>,
    /// How many items the full segments hold.
    below: usize,
    /// The segment that was emptied last. With it, pushing and popping at a boundary allocates
    /// nothing.
    spare: Vec<T>,
}

impl<T> Default for Stack<T> {
    fn default() -> Self {
        Stack { top: Vec::with_capacity(16), full: Vec::new(), below: 0, spare: Vec::new() }
    }
}

impl<T> Stack<T> {
    pub fn len(&self) -> usize {
        self.below + self.top.len()
    }

    #[inline(always)] // As a call, it takes 5% of a large evaluation.
    pub fn push(&mut self, item: T) {
        if self.top.len() == self.top.capacity() {
            self.start_segment();
        }
        self.top.push(item);
    }

    fn start_segment(&mut self) {
        self.below += self.top.len();
        self.full.push(replace(&mut self.top, take(&mut self.spare)));
        self.top.reserve(self.below.min(LARGEST_SEGMENT));
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.full.iter().flatten().chain(&self.top)
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        if self.top.is_empty() {
            self.spare = replace(&mut self.top, self.full.pop()?);
            self.below -= self.top.len();
        }
        self.top.pop()
    }
}

impl<T> Extend<T> for Stack<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        items.into_iter().for_each(|item| self.push(item));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_behaves_as_a_vector_across_segments() {
        let (mut stack, mut model) = (Stack::default(), Vec::new());
        for (pushes, pops) in [(16, 1), (2, 3), (200_000, 100_000), (70_000, 200_000), (17, 1)] {
            stack.extend(0..pushes);
            model.extend(0..pushes);
            for _ in 0..pops {
                assert_eq!((stack.pop(), stack.len()), (model.pop(), model.len()));
            }
        }
    }
}
