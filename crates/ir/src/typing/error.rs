//! The messages for type errors.

use std::mem::discriminant;

use crate::{
    Advice, Code, Connective, Diagnostic, Module, Role, ShowType, Suggestion, TermId, Type,
    TypeError, TypeId, advised,
};

impl TypeError {
    /// Returns the subterm to blame.
    pub fn at(self) -> TermId {
        let (TypeError::Mismatch { at, .. }
        | TypeError::NotA { at, .. }
        | TypeError::NotOwn { at, .. }
        | TypeError::Binder { at, .. }
        | TypeError::Rule { at, .. }
        | TypeError::NoBound { at }
        | TypeError::Computed { at, .. }
        | TypeError::Level { at, .. }) = self;
        at
    }

    /// Builds the message for the user. `show` prints the types in it.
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
            TypeError::Computed { expected, found, .. } => {
                let [expected, found] = [expected, found].map(show);
                let message =
                    format!("a rule works out the type `{found}`, but `{expected}` stands there");
                return Diagnostic::error(Code::TypeMismatch, message)
                    .with_label(node.span, "here");
            }
            TypeError::NoBound { .. } => {
                let message =
                    "this needs a join, a meet or an end of the order that the levels lack";
                return Diagnostic::error(Code::LevelOrder, message)
                    .with_label(node.span, "here")
                    .with_help("declare the missing level in a `levels` line");
            }
            TypeError::Level { expected, found, .. } => {
                let [expected, found] = [expected, found]
                    .map(|level| module.sugar.shared.joins.show(&module.levels, level));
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
            TypeError::Mismatch { expected, .. } => {
                advised(error, downward_flow(module, node.ty, expected))
            }
            _ => error,
        }
    }
}

/// Explains why `found` is not a subtype of `expected`, if the reason is that its qualifier is too
/// high.
fn downward_flow(module: &Module, found: TypeId, expected: TypeId) -> Option<Advice> {
    let Module { types, levels, dialect, .. } = module;
    let qualifier = |ty| match types.view(ty) {
        Type::Labelled(op, level, _) if dialect.role(op) == Role::Qualifier => Some((op, level)),
        _ => None,
    };
    let (op, high) = qualifier(found)?;
    let low = qualifier(expected).map(|(_, level)| level).or(levels.least())?;
    let [found, expected] = [found, expected].map(|ty| types.view(dialect.shape(types, ty)));
    // If the types differ in shape, no change of level can fix the mismatch.
    if levels.is_below(high, low) || discriminant(&found) != discriminant(&expected) {
        return None;
    }
    let [from, to] = [high, low].map(|level| levels.name(level));
    let flow = format!("this depends on data at {from}, which may not flow to {to}");
    let Some(join) = levels.join(high, low).map(|level| levels.name(level)) else {
        return Some(Advice::new(flow));
    };
    Some(Advice::new(format!("{flow}; raise the expected type to {join}")).with_suggestions([
        Suggestion::RelabelDeclared { from: to.to_owned(), to: join.to_owned() },
        Suggestion::WrapDeclared { sketch: dialect.form(op).sketch(join) },
    ]))
}
