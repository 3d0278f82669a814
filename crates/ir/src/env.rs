//! Persistent environments for evaluators, in a bump arena.

use bumpalo::Bump;

use crate::Var;

/// A map from variables to values that closures can share.
///
/// It is a list with skew-binary skip links (Myers, 1983) over each run of ascending variables.
/// Binders are numbered from the outside in, so a lookup takes logarithmic time.
pub struct Env<'a, V>(Option<&'a Entry<'a, V>>);

struct Entry<'a, V> {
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
    #[inline(always)]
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
        Env(Some(arena.alloc(Entry { value, var, height, parent: self, skip })))
    }

    /// A number that no other live environment has.
    pub fn identity(self) -> usize {
        self.0.map_or(0, |entry| std::ptr::from_ref(entry).addr())
    }

    /// The value of `var`.
    #[inline(always)]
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
