//! What to tell the user about a broken flow.

use crate::schema::{Flow, TypingRule};
use crate::{
    Code, Diagnostic, FlowRule, Module, Phrase, Role, ShowType, Span, Term, Type, Violation,
};

impl Violation {
    /// The standard message, in the words of the calculus's own forms.
    pub fn diagnose(&self, module: &Module, show: ShowType<'_>) -> Diagnostic {
        let node = module[self.at];
        let (op, operand, opening) = match node.term {
            Term::Binding(op, var, source, _) => (op, source, node.span.to(module[var].span)),
            // In `e^l`, what opens the value comes after it.
            Term::Unary(op, _, operand) if module[operand].span.start == node.span.start => {
                (op, operand, Span { start: module[operand].span.end, ..node.span })
            }
            Term::Unary(op, _, operand) => (op, operand, node.span),
            Term::Instance(op, tuple, _) => {
                let first = Phrase::of(module, node.term)
                    .and_then(|it| it.operands.first().map(|it| it.body));
                (op, first.unwrap_or(tuple), node.span)
            }
            _ => unreachable!("only own forms have effects"),
        };
        let (dialect, level) = (module.dialect, module.levels.name(self.level));
        let role = dialect.role(op).connective().map(Role::Constructor);
        let constructor =
            dialect.forms().map(|(_, form)| form).find(|form| Some(form.role) == role);
        let grants = |op| {
            matches!(
                module.book.typing(op),
                Some(TypingRule { effect: Some((Flow::Grants, _)), .. })
            )
        };
        let constructor = constructor
            .or_else(|| dialect.forms().find(|&(op, _)| grants(op)).map(|(_, form)| form));
        let wrap = constructor
            .map_or(format!("a label at {level}"), |form| format!("`{}`", form.sketch(level)));
        let message = format!(
            "cannot {} a value at level {level} here",
            dialect.form(op).name.to_lowercase()
        );

        if dialect.flow == FlowRule::Protected {
            let result = module[self.result];
            return Diagnostic::error(
                Code::NotProtected,
                format!("{message}: {}", self.exposure(module, show)),
            )
            .with_label(opening, format!("this opens a value labelled {level}"))
            .with_label(result.span, format!("`{}` is not protected at {level}", show(result.ty)))
            .with_help(format!("wrap that part of the result in {wrap}"));
        }
        let mut error = Diagnostic::error(Code::NotVisible, message)
            .with_label(
                opening,
                self.observer(module, constructor.map_or("label", |form| form.name)),
            )
            .with_label(module[operand].span, format!("this value is labelled {level}"));
        error.labels.sort_by_key(|(span, _)| span.start);
        if dialect.flow == FlowRule::VisibleOrProtected {
            error = error
                .with_help(self.exposure(module, show) + "; nor is that of any enclosing term");
        }
        error.with_help(format!("wrap the result in {wrap}, or declare `observer {level}`"))
    }

    /// Why the term's type is not protected.
    fn exposure(&self, module: &Module, show: ShowType<'_>) -> String {
        let (ty, level) = (module[self.at].ty, module.levels.name(self.level));
        let reason = match module.types.view(self.exposed) {
            _ if self.exposed != ty => {
                format!(", because its part `{}` is not", show(self.exposed))
            }
            Type::Sum(..) => ": no sum is".to_owned(),
            _ => String::new(),
        };
        format!("the result type `{}` is not protected at {level}{reason}", show(ty))
    }

    /// What the observer sees at the term, where levels are granted by the form called `granter`.
    fn observer(&self, module: &Module, granter: &str) -> String {
        let (declared, granter) = (module.levels.show(&module.observer), granter.to_lowercase());
        if self.granted.is_empty() {
            return format!(
                "the observer here is {declared}: the file's, with no enclosing {granter}"
            );
        }
        let granted = module.levels.show(&self.granted);
        format!(
            "the observer here is the file's {declared}, and {granted} from each enclosing {granter}"
        )
    }
}
