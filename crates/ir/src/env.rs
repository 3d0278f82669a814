//! Persistent environments for evaluators, in a bump arena.

use bumpalo::Bump;

use crate::Var;

/// A persistent map from variables to values, which closures can share.
///
/// It is a linked list with skew-binary skip links (Myers, 1983). Each link records bounds on the
/// variables that it skips. Binders are mostly numbered from the outside in, so a lookup usually
/// takes logarithmic time.
pub struct Env<'a, V>(Option<&'a Entry<'a, V>>);

struct Entry<'a, V> {
    value: V,
    var: Var,
    /// `skip` lies 2^height − 1 entries away.
    height: u8,
    /// The least variable from this entry up to, but not including, `skip`.
    least: Var,
    /// Whether `var` is known to be the greatest variable from this entry up to `skip`.
    is_greatest: bool,
    parent: Env<'a, V>,
    skip: Env<'a, V>,
}

impl<'a, V> Env<'a, V> {
    /// The environment that binds nothing.
    pub const EMPTY: Self = Env(None);

    /// Returns this environment extended with `var` bound to `value`. The arena never drops
    /// `value`.
    pub fn bind(self, arena: &'a Bump, var: Var, value: V) -> Self {
        let (height, skip, least, is_greatest) = match self.0.and_then(|it| Some((it, it.skip.0?)))
        {
            Some((parent, far)) if parent.height == far.height => {
                let is_above = |it: &Entry<'_, V>| it.is_greatest && it.var < var;
                let least = var.min(parent.least).min(far.least);
                (parent.height + 1, far.skip, least, is_above(parent) && is_above(far))
            }
            _ => (1, self, var, true),
        };
        Env(Some(arena.alloc(Entry { value, var, height, least, is_greatest, parent: self, skip })))
    }

    /// Returns the value of the newest binding of `var`.
    pub fn get(self, var: Var) -> Option<&'a V> {
        let mut entry = self.0?;
        while entry.var != var {
            let is_beyond = var < entry.least || (entry.is_greatest && entry.var < var);
            entry = if is_beyond { entry.skip.0? } else { entry.parent.0? };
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
