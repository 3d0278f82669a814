//! The error message for a flow violation, and the advice that goes with it.

use crate::schema::{EffectKind, TypingRule};
use crate::{
    Advice, Code, Diagnostic, FlowRule, Form, Idioms, Level, Module, Own, Proviso, Role, ShowType,
    Span, Suggestion, Term, Type, Violation, WrapperType, advised,
};

/// What the help asks for when a label at the level of one opened value turns out to be too low for
/// the other values that are opened.
const HIGH_ENOUGH: &str = "a label that is high enough for all that is opened";

impl Violation {
    /// Builds the standard error message, using the names and notation of the calculus's own forms.
    pub fn diagnose(&self, module: &Module, show: ShowType<'_>) -> Diagnostic {
        let node = module[self.at];
        let (op, operand, opening) = match node.term {
            Term::Binding(op, var, source, _) => (op, source, node.span.to(module[var].span)),
            // In `e^l`, the part that opens the value is written after the operand.
            Term::Unary(op, _, operand) if module[operand].span.start == node.span.start => {
                (op, operand, Span { start: module[operand].span.end, ..node.span })
            }
            Term::Unary(op, _, operand) => (op, operand, node.span),
            Term::Instance(op, tuple, _) => {
                let first = Own::of(node.term).and_then(|own| own.operands(module).next());
                (op, first.map_or(tuple, |it| it.body), node.span)
            }
            _ => unreachable!("only own forms have effects"),
        };
        let (dialect, level) = (module.dialect, self.level_as_written(module));
        let role = dialect.role(op).connective().map(Role::Constructor);
        let constructor =
            dialect.forms().map(|(_, form)| form).find(|form| Some(form.role) == role);
        let grants = |op| {
            matches!(
                module.rule_set.typing(op),
                Some(TypingRule { effect: Some((EffectKind::Grants, _)), .. })
            )
        };
        let constructor = constructor
            .or_else(|| dialect.forms().find(|&(op, _)| grants(op)).map(|(_, form)| form));
        let advice = self.advice(module, constructor);
        let message = format!(
            "cannot {} a value at level {level} here",
            dialect.form(op).name.to_lowercase()
        );

        if dialect.flow == FlowRule::Protected {
            let result = module[self.result];
            let error = Diagnostic::error(
                Code::NotProtected,
                format!("{message}: {}", self.why_unprotected(module, show)),
            )
            .with_label(opening, format!("this opens a value labelled {level}"))
            .with_label(result.span, format!("`{}` is not protected at {level}", show(result.ty)));
            return advised(error, [advice]);
        }
        let mut error = Diagnostic::error(Code::NotVisible, message)
            .with_label(
                opening,
                self.describe_observer(module, constructor.map_or("label", |form| form.name)),
            )
            .with_label(module[operand].span, format!("this value is labelled {level}"));
        error.labels.sort_by_key(|(span, _)| span.start);
        if dialect.flow == FlowRule::VisibleOrProtected {
            error = error.with_help(
                self.why_unprotected(module, show) + "; nor is that of any enclosing term",
            );
        }
        advised(error, [advice])
    }

    /// Advises how to give the result a label that is high enough. `constructor` is the form that
    /// adds a label, if the calculus has one.
    fn advice(&self, module: &Module, constructor: Option<Form>) -> Advice {
        let (flow, level) = (module.dialect.flow, module.levels.name(self.level));
        let or_observer = match flow.uses_observer() {
            true => format!(", or declare `observer {level}`"),
            false => String::new(),
        };
        let exposed =
            WrapperType::of(&module.types, self.exposed).filter(|_| flow != FlowRule::Visible);
        let granted = self.granted.first().copied().filter(|_| flow.uses_observer());
        let label = exposed.and_then(|it| it.level).or(granted);
        if let Some(label) = label.filter(|&it| !module.levels.is_below(self.level, it)) {
            return self.higher_label(module, label, &or_observer);
        }
        let sketch = constructor.map(|form| form.sketch(level));
        let wrap = sketch.as_ref().map_or(format!("a label at {level}"), |it| format!("`{it}`"));
        let (result, suggestion) = match flow {
            FlowRule::Protected => {
                let at = module[self.result].span;
                ("that part of the result", sketch.map(|sketch| Suggestion::Wrap { at, sketch }))
            }
            _ => {
                let at = module[self.at].span;
                ("the result", sketch.map(|sketch| Suggestion::Enclose { at, sketch }))
            }
        };
        Advice::new(format!(
            "wrap {result} in {wrap} and let any declared type say so{or_observer}"
        ))
        .provided(
            Proviso::HighEnough(level.to_owned()),
            format!("wrap {result} in {HIGH_ENOUGH}, and let any declared type say so"),
        )
        .with_suggestions(suggestion)
    }

    /// Advises how to raise the `label` that the result already has, which is too low.
    fn higher_label(&self, module: &Module, label: Level, or_observer: &str) -> Advice {
        let (levels, result) = (&module.levels, module[self.result]);
        let advice = Advice::explain_order(levels, [self.level, label]);
        let Some(join) = levels.join(self.level, label) else { return advice };
        let [from, to] = [label, join].map(|level| levels.name(level).to_owned());
        let advice = advice.and(format!(
            "label the result {to} in place of {from}, also in any declared type{or_observer}"
        ));
        let otherwise = format!("give the result {HIGH_ENOUGH}, also in any declared type");
        let advice = advice.provided(Proviso::HighEnough(to.clone()), otherwise);
        let idioms = Idioms::of(module);
        let raising = WrapperType::of(&module.types, result.ty)
            .filter(|it| it.level == Some(label))
            .and_then(|it| idioms.raising(module, it.former, [label, join]));
        let raising = raising.map(|sketch| Suggestion::Wrap { at: result.span, sketch });
        let suggestions =
            [Suggestion::Relabel { at: result.span, from, to }].into_iter().chain(raising);
        advice.with_suggestions(suggestions.map(Suggestion::into_choice))
    }

    /// Returns the opened level, spelled as it is in the types that the message shows.
    fn level_as_written(&self, module: &Module) -> String {
        module.sugar.shared.joins.show(&module.levels, self.level)
    }

    /// Explains why the type of the offending term is not protected at the opened level.
    fn why_unprotected(&self, module: &Module, show: ShowType<'_>) -> String {
        let (ty, level) = (module[self.at].ty, self.level_as_written(module));
        let reason = match module.types.view(self.exposed) {
            _ if self.exposed != ty => {
                format!(", because its part `{}` is not", show(self.exposed))
            }
            Type::Sum(..) => ": no sum is".to_owned(),
            _ => String::new(),
        };
        format!("the result type `{}` is not protected at {level}{reason}", show(ty))
    }

    /// Describes what the observer sees at the offending term. `granter` is the name of the form
    /// that grants levels, such as `Seal`.
    fn describe_observer(&self, module: &Module, granter: &str) -> String {
        let show = |set| module.sugar.shared.joins.show_set(&module.levels, set);
        let (declared, granter) = (show(&module.observer), granter.to_lowercase());
        if self.granted.is_empty() {
            return format!(
                "the observer here is {declared}: the file's, with no enclosing {granter}"
            );
        }
        let granted = show(&self.granted);
        format!(
            "the observer here is the file's {declared}, and {granted} from each enclosing \
             {granter}"
        )
    }
}
