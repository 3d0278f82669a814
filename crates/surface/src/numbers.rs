//! Numbers as tuples of booleans, the highest bit first. So `2 : u2` is `(true, false)`.

use sealc_ir::{Module, Node, Side, Span, Term, TermId, Type, TypeId, Types, as_boolean};

/// How many bits a number has: from 1 to 128.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Width(u32);

impl Width {
    /// The greatest width, that of `u128`.
    pub const WIDEST: Width = Width(u128::BITS);

    /// Parses the name of a number type, such as `u8`.
    pub fn named(name: &str) -> Option<Width> {
        let bits = name.strip_prefix('u').filter(|it| !it.starts_with(['0', '+']))?.parse().ok()?;
        (bits <= Width::WIDEST.0).then_some(Width(bits))
    }

    /// Returns the width of `ty`, if it is a tuple of 1 to 128 booleans.
    pub fn of(types: &Types, mut ty: TypeId) -> Option<Width> {
        // During inference, types are not fully hash-consed, so `bool` may have several ids.
        let is_unit = |ty| types.view(ty) == Type::Unit;
        let is_bit = |ty| {
            ty == TypeId::BOOL
                || matches!(types.view(ty), Type::Sum(a, b) if is_unit(a) && is_unit(b))
        };
        for bits in 1..=Width::WIDEST.0 {
            match types.view(ty) {
                Type::Pair(first, rest) if is_bit(first) => ty = rest,
                _ => return is_bit(ty).then_some(Width(bits)),
            }
        }
        None
    }

    /// Returns the width of `ty` as [`Width::of`] does, but looks under a qualifier, as in `u8@H`.
    pub fn of_shape(module: &Module, ty: TypeId) -> Option<Width> {
        Width::of(&module.types, module.dialect().shape(&module.types, ty))
    }

    /// Returns the least width that can hold `value`.
    pub fn needed_by(value: u128) -> Width {
        Width(value.checked_ilog2().unwrap_or(0) + 1)
    }

    /// Returns the width as a count of bits.
    #[inline]
    pub fn bits(self) -> usize {
        self.0 as usize
    }

    /// Returns the largest number of this width.
    #[inline]
    pub fn largest(self) -> u128 {
        u128::MAX >> (u128::BITS - self.0)
    }

    /// Returns the tuple type of the numbers of this width.
    pub fn ty(self, types: &mut Types) -> TypeId {
        tuple_of(types, TypeId::BOOL, self.bits())
    }

    /// Returns the bits of `value`, the highest first. A 1 is `true`, which is the left side.
    pub fn digits(self, value: u128) -> impl DoubleEndedIterator<Item = Side> + ExactSizeIterator {
        (0..self.0)
            .rev()
            .map(move |bit| if value >> bit & 1 == 1 { Side::Left } else { Side::Right })
    }
}

impl std::fmt::Display for Width {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "u{}", self.0)
    }
}

/// Returns the type of a tuple of `count` values of the type `bit`.
pub(crate) fn tuple_of(types: &mut Types, bit: TypeId, count: usize) -> TypeId {
    (1..count).fold(bit, |rest, _| types.intern(Type::Pair(bit, rest)))
}

/// Builds the term for `value`, which must fit in `width`. Its bits share one `true` and one
/// `false`.
pub fn literal(module: &mut Module, value: u128, width: Width, span: Span) -> TermId {
    let unit = module.push(Node { term: Term::Unit, ty: TypeId::UNIT, span });
    let (mut constants, mut tuple) = ([None; 2], None);
    for side in width.digits(value).rev() {
        let term = Term::Inject(side, TypeId::BOOL, unit);
        let bit = *side
            .pick(constants.each_mut())
            .get_or_insert_with(|| module.push(Node { term, ty: TypeId::BOOL, span }));
        tuple = Some(tuple.map_or(bit, |rest| module.add(Term::Pair(bit, rest), span)));
    }
    tuple.unwrap_or(unit)
}

/// Reads the term `id` as a number, if it is a tuple of boolean constants.
pub fn value(module: &Module, mut id: TermId) -> Option<u128> {
    let digit = |id: TermId| as_boolean(module, module[id].term).map(|side| side.pick([1, 0]));
    let mut high = 0;
    for _ in 0..Width::WIDEST.0 {
        let Term::Pair(first, rest) = module[id].term else { return Some(high << 1 | digit(id)?) };
        (high, id) = (high << 1 | digit(first)?, rest);
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_u1_to_u128_are_predeclared() {
        let named = |name| Width::named(name).map(Width::bits);
        assert_eq!(["u1", "u17", "u128"].map(named), [Some(1), Some(17), Some(128)]);
        assert_eq!(["u0", "u08", "u129", "u", "u+8", "U8", "u8'"].map(named), [None; 7]);
    }

    #[test]
    fn a_type_has_its_width_and_a_wider_tuple_has_none() {
        let mut types = Types::default();
        for bits in 1..=129 {
            let ty = tuple_of(&mut types, TypeId::BOOL, bits);
            assert_eq!(Width::of(&types, ty).map(Width::bits), (bits <= 128).then_some(bits));
        }
    }
}
