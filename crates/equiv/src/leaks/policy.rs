//! Checks that a definition can be the policy of another, and names the inputs that cause trouble.

use sealc_ir::{Code, Diagnostic, Span, Term, Var};

use super::Analysis;
use crate::program;
use crate::shape::ShapeFacts;

impl Analysis<'_> {
    /// Checks that `policy` has the parameters of `target`, and that its result is data.
    pub(super) fn check_policy(&self, policy: Var, target: Var) -> Result<(), Diagnostic> {
        let (program, module) = (&self.program, self.program.module);
        let [(ours, result), (theirs, _)] = [policy, target].map(|var| program.signature(var));
        let [name, other] = [policy, target].map(|var| module.name(var));
        let error = |message: String, [first, second]: [Span; 2]| {
            let error = Diagnostic::error(Code::Usage, message).with_label(first, "in the policy");
            Err(if first == second {
                error
            } else {
                error.with_label(second, format!("in `{other}`"))
            }
            .with_help("a policy has the same parameters as the definition, and gives data"))
        };
        let both = [policy, target].map(|var| module[var].span);
        if let Some(index) = ours.iter().zip(&theirs).position(|(a, b)| a != b) {
            let spans =
                [policy, target].map(|var| module[self.parameter(var, index).unwrap_or(var)].span);
            let message = format!(
                "{} of the policy `{name}` does not have the type that it has in `{other}`",
                self.describe_parameter(policy, index)
            );
            return error(message, spans);
        }
        if ours.len() != theirs.len() {
            let (count, wanted) = (ours.len(), theirs.len());
            let plural = if count == 1 { "" } else { "s" };
            let excess = if count > wanted { ", so its result is a function" } else { "" };
            let message = format!(
                "the policy `{name}` has {count} parameter{plural} where `{other}` has {wanted}{excess}"
            );
            return error(message, both);
        }
        if self.shapes.facts(program.shape(result)).order > 0 {
            return error(
                format!("the result of the policy `{name}` holds a function"),
                [both[0]; 2],
            );
        }
        Ok(())
    }

    /// Describes the first input of `target` or of a policy whose shape `is_wanted`.
    pub(super) fn find_input(
        &self,
        target: Var,
        is_wanted: impl Fn(ShapeFacts) -> bool,
    ) -> Option<String> {
        let (program, module) = (&self.program, self.program.module);
        let is_wanted = |ty| is_wanted(self.shapes.facts(program.shape(ty)));
        let used = program.reach(&[self.policies, &[target]].concat());
        let mut assumed = program::inputs(module).filter(|var| used.contains(var));
        if let Some(var) = assumed.find(|&var| is_wanted(module[var].ty)) {
            return Some(format!("the assumption `{}`", module.name(var)));
        }
        let index = program.signature(target).0.into_iter().position(is_wanted)?;
        Some(format!("{} of `{}`", self.describe_parameter(target, index), module.name(target)))
    }

    fn describe_parameter(&self, definition: Var, index: usize) -> String {
        match self.parameter(definition, index) {
            Some(var) => format!("the parameter `{}`", self.program.module.name(var)),
            None => format!("parameter {}", index + 1),
        }
    }

    /// Returns the variable of the parameter at `index`, if `definition` starts with enough
    /// lambdas.
    fn parameter(&self, definition: Var, mut index: usize) -> Option<Var> {
        let (module, mut term) = (self.program.module, self.program.body(definition)?);
        loop {
            term = match module[term].term {
                Term::Lam(var, body) if self.program.is_irrelevant(module[var].ty) => body,
                Term::Lam(var, _) if index == 0 => return Some(var),
                Term::Lam(_, body) => {
                    index -= 1;
                    body
                }
                Term::Ascribe(inner, _) | Term::Unary(_, _, inner) => inner,
                _ => return None,
            };
        }
    }
}
