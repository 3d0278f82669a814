//! What to tell the user about a type error.

use crate::{
    Code, Connective, Diagnostic, Module, Role, ShowType, TermId, Type, TypeError, TypeId,
};

impl TypeError {
    /// The subterm to blame.
    pub fn at(self) -> TermId {
        let (TypeError::Mismatch { at, .. }
        | TypeError::NotA { at, .. }
        | TypeError::NotOwn { at, .. }
        | TypeError::Binder { at, .. }
        | TypeError::Rule { at, .. }
        | TypeError::NoBound { at }
        | TypeError::Level { at, .. }) = self;
        at
    }

    /// The message for the user.
    pub fn diagnose(self, module: &Module, show: ShowType<'_>) -> Diagnostic {
        let node = module[self.at()];
        let found = show(node.ty);
        let message = match self {
            TypeError::Mismatch { expected, .. } => {
                format!("expected `{}`, found `{found}`", show(expected))
            }
            TypeError::NotA { connective, .. } => {
                let wanted = match connective {
                    Connective::Fun => "a function",
                    Connective::Pair => "a pair",
                    Connective::Sum => "a sum",
                };
                format!("expected {wanted}, found `{found}`")
            }
            TypeError::NotOwn { former, .. } => {
                format!(
                    "expected a type `{}`, found `{found}`",
                    module.dialect.form(former).sketch("l")
                )
            }
            TypeError::Binder { var, expected, .. } => {
                let (name, declared) = (module.name(var), show(module[var].ty));
                format!("`{name}` is declared as `{declared}`, but receives `{}`", show(expected))
            }
            TypeError::Rule { reason, .. } => reason.to_owned(),
            TypeError::NoBound { .. } => {
                let message =
                    "this needs a join, a meet or an end of the order that the levels lack";
                return Diagnostic::error(Code::LevelOrder, message)
                    .with_label(node.span, "here")
                    .with_help("declare the missing level in a `levels` line");
            }
            TypeError::Level { expected, found, .. } => {
                let [expected, found] = [expected, found].map(|level| module.levels.name(level));
                return Diagnostic::error(
                    Code::TypeMismatch,
                    format!("expected the level {expected}, found {found}"),
                )
                .with_label(node.span, format!("the rule for this gives the level {found}"));
            }
        };
        let error = Diagnostic::error(Code::TypeMismatch, message)
            .with_label(node.span, format!("this has type `{found}`"));
        match self {
            TypeError::Mismatch { expected, .. }
                if let Some(advice) = downward_flow(module, node.ty, expected) =>
            {
                error.with_help(advice)
            }
            _ => error,
        }
    }
}

/// Why `found` is no subtype of `expected`, if its qualifier is too high.
fn downward_flow(module: &Module, found: TypeId, expected: TypeId) -> Option<String> {
    let level = |ty| match module.types.view(ty) {
        Type::Labelled(op, level, _) if module.dialect.role(op) == Role::Qualifier => Some(level),
        _ => None,
    };
    let (high, low) = (level(found)?, level(expected).or(module.levels.least())?);
    let [from, to] = [high, low].map(|level| module.levels.name(level));
    let advice = format!(
        "this depends on data at {from}, which may not flow to {to}; raise the expected type to {from}"
    );
    (!module.levels.is_below(high, low)).then_some(advice)
}
