//! What can be wrong with the scope or the type of a term.

use crate::{Code, Module, ShowType, TypeError, TypeId, Var};

#[derive(Clone, Copy)]
pub(super) enum Problem {
    /// The term breaks its typing rule.
    Rule(TypeError),
    /// The term's rule gives another type than this one, which is recorded in its node.
    WrongRecordedType(TypeId),
    /// The variable is used outside its scope.
    Unbound(Var),
    /// The variable is bound again within its own scope.
    Rebound(Var),
    /// A written type has an unknown part, or a de Bruijn index that nothing binds.
    Unfinished,
}

impl Problem {
    pub fn describe(self, module: &Module, show: ShowType<'_>) -> (Code, String) {
        match self {
            Problem::Rule(error) => (Code::TypeMismatch, error.diagnose(module, show).message),
            Problem::WrongRecordedType(ty) => (
                Code::TypeMismatch,
                format!("the term does not have its recorded type `{}`", show(ty)),
            ),
            Problem::Unbound(var) => {
                (Code::UnknownName, format!("`{}` is used outside its scope", module.name(var)))
            }
            Problem::Rebound(var) => (
                Code::Duplicate,
                format!("`{}` is bound again within its own scope", module.name(var)),
            ),
            Problem::Unfinished => (Code::NeedsAnnotation, "a type is not fully known".to_owned()),
        }
    }
}
