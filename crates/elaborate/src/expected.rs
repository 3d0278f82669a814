//! What the place of a term says about its type, in bidirectional typing.

use sealc_print::Spelled;

/// The type that is passed down to a term.
#[derive(Clone, Copy)]
pub(crate) enum Expected {
    /// Nothing is known, so the term's type is inferred.
    Nothing,
    /// A term that has no type by itself, such as `1` or `inl e`, may take it from this one. No term
    /// has to fit it. Under subtyping the first branch of a `case` gives the second such a hint.
    Hint(Spelled),
    /// The term must fit this type.
    Type(Spelled),
}

impl Expected {
    /// Returns the type, whether it is required or only a hint.
    pub fn ty(self) -> Option<Spelled> {
        match self {
            Expected::Nothing => None,
            Expected::Hint(ty) | Expected::Type(ty) => Some(ty),
        }
    }

    /// Returns the expectation for a subterm whose type is `part`, which is as strict as this one.
    pub fn of_part(self, part: Option<Spelled>) -> Expected {
        match (self, part) {
            (Expected::Hint(_), Some(part)) => Expected::Hint(part),
            (Expected::Type(_), Some(part)) => Expected::Type(part),
            (Expected::Nothing, _) | (_, None) => Expected::Nothing,
        }
    }

    /// Returns this expectation, or the result of `other` if this is [`Expected::Nothing`].
    pub fn or_else(self, other: impl FnOnce() -> Expected) -> Expected {
        if let Expected::Nothing = self { other() } else { self }
    }
}

impl From<Option<Spelled>> for Expected {
    fn from(ty: Option<Spelled>) -> Expected {
        ty.map_or(Expected::Nothing, Expected::Type)
    }
}
