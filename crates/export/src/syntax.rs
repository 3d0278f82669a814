//! The description of a host's syntax. One writer follows such a description for every host.

use crate::comments::CommentStyle;
use crate::identifiers::NameRules;

pub(crate) struct Syntax {
    pub values: NameRules,
    /// The rules for names of types, or `None` if types share the name space of values.
    pub types: Option<NameRules>,
    /// Names that a definition may take, but that a pattern would read as a constructor.
    pub constructors: &'static str,
    pub comments: CommentStyle,

    pub unit_type: &'static str,
    pub bool_type: &'static str,
    pub pair_type: TypeSyntax,
    pub sum_type: TypeSyntax,

    pub unit: &'static str,
    pub booleans: [&'static str; 2],
    pub injections: [&'static str; 2],
    /// What stands before and after the parameters of a lambda.
    pub lambda: [&'static str; 2],
    pub case: CaseSyntax,
    pub annotations: Annotations,
    /// Whether indentation ends a `let`, so that a `let` of several lines needs braces.
    pub has_offside_rule: bool,
    /// Whether an argument is evaluated only if it is used.
    pub is_lazy: bool,

    /// What stands between a name and its type.
    pub has_type: &'static str,
    /// What stands between a name and its value.
    pub equals: &'static str,
    /// What starts a definition.
    pub define: &'static str,
    /// What stands before and after the name of a type that is being defined.
    pub define_type: [&'static str; 2],
    /// What ends a declaration.
    pub end: &'static str,
}

/// How a host writes a type that is made of two others.
#[derive(Clone, Copy)]
pub(crate) enum TypeSyntax {
    /// `s * t`
    Infix(&'static str),
    /// `Either s t`
    Prefix(&'static str),
    /// `(s, t)` followed by this text, as in `(s, t) Either.t`
    Postfix(&'static str),
}

/// `START scrutinee WITH  BAR pattern ARROW body SEPARATOR  BAR pattern ARROW body  END`
pub(crate) struct CaseSyntax {
    pub start: &'static str,
    pub with: &'static str,
    pub bar: &'static str,
    pub arrow: &'static str,
    pub separator: &'static str,
    pub end: Option<&'static str>,
    pub indent: u8,
}

/// Which types are written inside a definition.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Annotations {
    /// No types are written inside a definition, since a signature stands above it.
    Signature,
    /// The types of the parameters and of the result are written.
    Parameters,
    /// The types of the parameters and of the result are written, and so is the type of each
    /// injection that its context does not determine.
    Injections,
}
