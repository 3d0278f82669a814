//! Persistent environments for evaluators, in a bump arena.

use std::cell::Cell;

use bumpalo::Bump;

use crate::Var;

/// A map from variables to values that closures can share.
///
/// It is a list with skew-binary skip links (Myers, 1983) over each run of ascending variables.
/// Binders are numbered from the outside in, so a lookup takes logarithmic time.
pub struct Env<'a, V>(Option<&'a Entry<'a, V>>);

/// Tells environments apart by the order in which they were first asked, which every run repeats.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct EnvId(u32);

struct Entry<'a, V> {
    /// The default, which is that of the empty environment, until it is asked for.
    id: Cell<EnvId>,
    value: V,
    var: Var,
    /// `skip` lies 2^height − 1 entries away. Zero starts a run, and nothing skips over that.
    height: u8,
    parent: Env<'a, V>,
    skip: Env<'a, V>,
}

impl<'a, V> Env<'a, V> {
    /// The environment that binds nothing.
    pub const EMPTY: Self = Env(None);

    /// This environment with `var` bound to `value`. The arena never drops the value.
    pub fn bind(self, arena: &'a Bump, var: Var, value: V) -> Self {
        let (height, skip) = match self.0 {
            Some(parent) if parent.var < var => match parent.skip.0 {
                Some(far) if parent.height > 0 && parent.height == far.height => {
                    (parent.height + 1, far.skip)
                }
                _ => (1, self),
            },
            _ => (0, self),
        };
        Env(Some(arena.alloc(Entry {
            id: Cell::default(),
            value,
            var,
            height,
            parent: self,
            skip,
        })))
    }

    /// An id that no other environment has. `last` is the last that was given out.
    pub fn id(self, last: &mut EnvId) -> EnvId {
        let Some(entry) = self.0 else { return EnvId::default() };
        if entry.id.get() == EnvId::default() {
            last.0 += 1;
            entry.id.set(*last);
        }
        entry.id.get()
    }

    /// The value of `var`.
    pub fn get(self, var: Var) -> Option<&'a V> {
        let mut entry = self.0?;
        while entry.var != var {
            entry = match entry.skip.0 {
                Some(far) if far.var >= var || entry.var < var => far,
                _ => entry.parent.0?,
            };
        }
        Some(&entry.value)
    }
}

impl<V> Clone for Env<'_, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V> Copy for Env<'_, V> {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_newest_binding_in_any_order() {
        let arena = Bump::new();
        let order: Vec<u32> =
            (0..300).chain(100..150).chain((0..40).rev()).chain(400..500).collect();
        let mut env = Env::EMPTY;
        for (place, &var) in order.iter().enumerate() {
            env = env.bind(&arena, Var::from_u32(var), place);
        }
        for var in 0..510 {
            let newest = order.iter().rposition(|&bound| bound == var);
            assert_eq!(env.get(Var::from_u32(var)).copied(), newest);
        }
    }
}
