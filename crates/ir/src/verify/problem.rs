//! What can be wrong with the scope or the type of a term.

use crate::{Code, Module, ShowType, TypeError, TypeId, Var};

#[derive(Clone, Copy)]
pub(super) enum Problem {
    Rule(TypeError),
    Claim(TypeId),
    Unbound(Var),
    Rebound(Var),
    Unfinished,
}

impl Problem {
    pub fn describe(self, module: &Module, show: ShowType<'_>) -> (Code, String) {
        match self {
            Problem::Rule(error) => (Code::TypeMismatch, error.diagnose(module, show).message),
            Problem::Claim(ty) => (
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
