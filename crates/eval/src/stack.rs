//! The machine's stack. It grows by segments, since a vector would be copied each time it doubled.

use std::mem::{replace, take};

const SEGMENT: usize = 1 << 16;

pub(crate) struct Stack<T> {
    top: Vec<T>,
    full: Vec<Vec<T>>,
    /// The segment that was emptied last, so that going to and fro at an edge allocates nothing.
    spare: Vec<T>,
}

impl<T> Default for Stack<T> {
    fn default() -> Self {
        Stack { top: Vec::new(), full: Vec::new(), spare: Vec::new() }
    }
}

impl<T> Stack<T> {
    pub fn len(&self) -> usize {
        self.full.len() * SEGMENT + self.top.len()
    }

    #[inline]
    pub fn push(&mut self, item: T) {
        if self.top.len() == SEGMENT {
            self.start_segment();
        }
        self.top.push(item);
    }

    fn start_segment(&mut self) {
        self.full.push(replace(&mut self.top, take(&mut self.spare)));
        self.top.reserve_exact(SEGMENT);
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        if self.top.is_empty() {
            self.spare = replace(&mut self.top, self.full.pop()?);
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
        for (pushes, pops) in [(SEGMENT, 1), (2, 3), (2 * SEGMENT, SEGMENT), (5, 3 * SEGMENT)] {
            stack.extend(0..pushes);
            model.extend(0..pushes);
            for _ in 0..pops {
                assert_eq!((stack.pop(), stack.len()), (model.pop(), model.len()));
            }
        }
    }
}
