//! These macros define a calculus for a test in a few lines.

/// Defines an enum that is both a calculus and its operator.
///
/// It takes the type's name, the calculus's name, the forms as `Variant: role, notation("word");`,
/// and the items of `Calculus` that are to differ from the defaults.
#[macro_export]
macro_rules! calculus {
    (
        $calculus:ident $name:literal
        [$($op:ident: $role:expr, $notation:ident $(($word:literal $(or $unicode:literal)?))?;)*]
        $($rules:item)*
    ) => {
        $crate::calculus! {
            @forms $calculus $name
            [$($op: sealc::ir::Form::new(
                stringify!($op),
                $role,
                sealc::ir::Notation::$notation $((sealc::ir::Word::new($word) $(.or($unicode))?))?,
            );)*]
            $($rules)*
        }
    };
    (@forms $calculus:ident $name:literal [$($op:ident: $form:expr;)*] $($rules:item)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub(crate) enum $calculus {
            $($op,)*
        }

        impl sealc::ir::Operator for $calculus {
            const FORMS: &[(Self, sealc::ir::Form<Self>)] = &[$((Self::$op, $form),)*];
        }

        impl sealc::ir::Calculus for $calculus {
            type Op = Self;

            const NAME: &str = $name;
            const ABOUT: &str = "a calculus for a test";

            $($rules)*
        }
    };
}

/// Defines a calculus as `calculus!` does, but with forms that are phrases.
///
/// Each form is written `Variant: ty("word", pieces);` or `Variant: term("word", pieces);`.
#[macro_export]
macro_rules! phrases {
    (
        $calculus:ident $name:literal
        [$($op:ident: $sort:ident($word:literal, $pieces:expr);)*]
        $($rules:item)*
    ) => {
        $crate::calculus! {
            @forms $calculus $name
            [$($op: sealc::ir::Form::$sort(stringify!($op), sealc::ir::Word::new($word), $pieces);)*]
            $($rules)*
        }
    };
}
