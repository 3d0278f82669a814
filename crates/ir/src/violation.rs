//! A broken flow, and what to tell the user about it.

use crate::{
    Code, Diagnostic, FlowRule, Level, Module, Op, Role, ShowType, Span, Term, TermId, Type,
    TypeId, Var,
};

/// A term that opens a value at a level which the flow rule does not allow there.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Violation {
    /// The definition that holds the term.
    pub definition: Var,
    /// The term.
    pub at: TermId,
    /// The level that it opens.
    pub level: Level,
    /// The levels that enclosing terms add to the observer.
    pub granted: Vec<Level>,
    /// The part of the term's type that is not protected at the level.
    pub exposed: TypeId,
    /// The innermost part of the term's result whose type is not protected at the level.
    pub result: TermId,
}

impl Violation {
    /// The standard message, in the words of the calculus's own forms.
    pub fn diagnose(&self, module: &Module, show: ShowType<'_>) -> Diagnostic {
        let (dialect, levels, node) = (module.dialect, &module.levels, module[self.at]);
        let level = levels.name(self.level);
        let (op, operand) = match node.term {
            Term::Unary(op, _, operand) | Term::Binding(op, _, operand, _) => (op, operand),
            _ => unreachable!("only own forms have effects"),
        };
        let verb = dialect.form(op).name.to_lowercase();
        let wrap = constructor(module, op, level);
        let here = match node.term {
            Term::Binding(_, var, ..) => node.span.to(module[var].span),
            _ => node.span,
        };
        let held = format!("this value is labelled {level}");
        let exposure = format!(
            "the result type `{}` is not protected at {level}{}",
            show(node.ty),
            match module.types.view(self.exposed) {
                Type::Sum(..) if self.exposed == node.ty => ": no sum is".to_owned(),
                _ if self.exposed == node.ty => String::new(),
                _ => format!(", because its part `{}` is not", show(self.exposed)),
            }
        );

        if dialect.flow == FlowRule::Protected {
            let message = format!("cannot {verb} a value at level {level} here: {exposure}");
            let result = self.result;
            return Diagnostic::error(Code::NotProtected, message)
                .with_label(here, format!("this opens a value labelled {level}"))
                .with_label(
                    module[result].span,
                    format!("`{}` is not protected at {level}", show(module[result].ty)),
                )
                .with_help(format!("wrap that part of the result in `{wrap}`"));
        }
        let declared = levels.show(&module.observer);
        let observer = match &self.granted[..] {
            [] => format!("the observer here is {declared}: the file's, with no enclosing label"),
            granted => format!(
                "the observer here is the file's {declared}, and {} from enclosing labels",
                levels.show(granted)
            ),
        };
        let message = format!("cannot {verb} a value at level {level} here");
        // A form as short as `x^l` has room for one label, on the value, and one on its level.
        let value = module[operand].span;
        let here = if here.start == value.start { Span { start: value.end, ..here } } else { here };
        let diagnostic = Diagnostic::error(Code::NotVisible, message);
        let mut diagnostic = match here.start < value.start {
            true => diagnostic.with_label(here, observer).with_label(value, held),
            false => diagnostic.with_label(value, held).with_label(here, observer),
        };
        if dialect.flow == FlowRule::VisibleOrProtected {
            diagnostic =
                diagnostic.with_help(format!("{exposure}; nor is that of any enclosing term"));
        }
        diagnostic.with_help(format!("wrap the result in `{wrap}`, or declare `observer {level}`"))
    }
}

/// How to write the constructor that the `eliminator` takes apart.
fn constructor(module: &Module, eliminator: Op, level: &str) -> String {
    let role = module.dialect.role(eliminator).connective().map(Role::Constructor);
    let form = module.dialect.forms().find(|(_, form)| Some(form.role) == role);
    form.map_or_else(|| format!("a label {level}"), |(_, form)| form.sketch(level))
}
