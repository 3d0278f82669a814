//! The error message for a side condition that does not hold.

use super::{LevelOrType, SideCondition, rule_of};
use crate::schema::PROTECTED;
use crate::{
    Code, Diagnostic, Module, ShowType, Span, Term, TermId, Var, for_each_operand, own_form,
};

/// A side condition that fails, and the term at which it fails.
#[derive(Clone, Debug)]
pub struct BrokenCondition {
    /// The definition that contains the term.
    pub definition: Var,
    /// The term whose typing rule has the condition.
    pub at: TermId,
    /// The condition, with the actual levels and types filled in.
    pub condition: SideCondition,
    /// The variable, if the term is the use of a local one. The message points at the binder only
    /// of a local variable, since a declaration may be in another file.
    pub(super) local: Option<Var>,
}

impl BrokenCondition {
    /// Builds the error message, with any help that the rule supplies.
    pub fn diagnose(&self, module: &Module, show: ShowType<'_>) -> Diagnostic {
        let (term, (code, need)) = (module[self.at].term, self.requirement(module, show));
        let rule = rule_of(module, term);
        let name = rule.map_or("", |rule| rule.name);
        let error = match (term, &self.condition) {
            (Term::Var(var), SideCondition::Other(_)) => {
                self.variable_error(module, var, code, &need)
            }
            (Term::Var(var), _) => {
                self.variable_error(module, var, code, &format!("the rule {name} needs {need}"))
            }
            _ => self.form_error(module, show, (code, &need), name),
        };
        rule.and_then(|rule| rule.help).into_iter().fold(error, Diagnostic::with_help)
    }

    /// Returns the error's code, and what the rule requires, worded to follow "needs".
    fn requirement(&self, module: &Module, show: ShowType<'_>) -> (Code, String) {
        let name = |level| module.sugar.shared.joins.show(&module.levels, level);
        let lacks = |ty, property| format!("`{}` to be {property}, which it is not", show(ty));
        let unmet = || {
            let condition = self.condition.show(&mut |mention| match mention {
                LevelOrType::Level(level) => name(level),
                LevelOrType::Type(ty) => format!("`{}`", show(ty)),
            });
            format!("{condition}, which does not hold")
        };
        match self.condition {
            SideCondition::Below(..) | SideCondition::NotBelow(..) => (Code::NotBelow, unmet()),
            SideCondition::Protected(at, ty) | SideCondition::Has(PROTECTED, Some(at), ty) => {
                (Code::NotProtected, lacks(ty, format!("protected at {}", name(at))))
            }
            SideCondition::Has(property, Some(at), ty) => {
                (Code::SideCondition, lacks(ty, format!("{property} at {}", name(at))))
            }
            SideCondition::Has(property, None, ty) => {
                (Code::SideCondition, lacks(ty, property.to_owned()))
            }
            SideCondition::Other(text) => (Code::SideCondition, text.to_owned()),
            _ => (Code::SideCondition, unmet()),
        }
    }

    /// Builds the message for a term that is not a variable.
    fn form_error(
        &self,
        module: &Module,
        show: ShowType<'_>,
        (code, need): (Code, &str),
        rule: &str,
    ) -> Diagnostic {
        let (node, mut operands) = (module[self.at], Vec::new());
        for_each_operand(module, node.term, |bound, body| {
            operands.push((bound.last().copied(), body))
        });
        // Underline the form only up to its first operand, since the whole term may be long.
        let end = operands.first().map(|&(var, body)| match var {
            Some(var) => module[var].span.end,
            None => module[body].span.start.saturating_sub(1),
        });
        let head = match end.filter(|&end| end > node.span.start) {
            Some(end) => Span { end, ..node.span },
            None => node.span,
        };
        let word = own_form(node.term).and_then(|op| module.dialect.form(op).notation.word());
        let subject = word.map_or(format!("the rule {rule}"), |word| format!("`{}`", word.ascii));
        let error = Diagnostic::error(code, format!("{subject} needs {need}"))
            .with_label(head, format!("by the rule {rule}, this has type `{}`", show(node.ty)));
        let sources = operands.iter().filter(|(var, _)| code == Code::NotBelow && var.is_none());
        sources.map(|&(_, body)| module[body]).fold(error, |error, operand| {
            error.with_label(operand.span, format!("this has type `{}`", show(operand.ty)))
        })
    }

    /// Builds the message for a variable that may not be used where it is.
    fn variable_error(&self, module: &Module, var: Var, code: Code, reason: &str) -> Diagnostic {
        let written = module.sugar.generic_of(var).unwrap_or(var);
        let message = format!("`{}` cannot be used here: {reason}", module.name(written));
        let error = Diagnostic::error(code, message).with_label(module[self.at].span, "used here");
        self.local
            .iter()
            .fold(error, |error, &var| error.with_label(module[var].span, "bound here"))
    }
}
