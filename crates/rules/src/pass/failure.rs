//! The errors of running a pass. They quote the calculus file, since they are for its author.

use sealc_ir::{Code, Diagnostic, Fault, Module, Origin, Span, TypeId};
use sealc_print::TypePrinter;

use super::FilePass;

/// Shows `types` as a user writes them, separated by commas.
pub(super) fn show(module: &Module, types: &[TypeId]) -> String {
    TypePrinter::new(module).show_together(module, types).join(", ")
}

impl FilePass {
    /// Quotes the calculus file at `span` for a message, with the line number.
    pub(super) fn quote(&self, span: Span) -> String {
        let line = 1 + self.text[..span.start as usize].matches('\n').count();
        let lines = self.text[span.range()].lines().map(|it| it.split("--").next().unwrap_or(it));
        let words = Vec::from_iter(lines.flat_map(str::split_whitespace));
        format!("`{}`, in line {line} of {}.calculus,", words.join(" "), self.owner)
    }

    /// Returns a refusal if the pass is partial, and otherwise an error with this `code`.
    fn refusal_or_error(&self, code: Code, reason: String) -> Box<Diagnostic> {
        match code {
            _ if self.cases.is_partial => self.refusal(reason),
            // The report of an internal error already names the pass.
            Code::Internal => Diagnostic::error(code, reason).into(),
            _ => Diagnostic::error(code, format!("`{}` is incomplete: {reason}", self.name)).into(),
        }
    }

    pub(super) fn refusal(&self, reason: String) -> Box<Diagnostic> {
        let message = format!("`{}` cannot translate this program: {reason}", self.name);
        Diagnostic::error(Code::Untranslatable, message).into()
    }

    /// Returns the error that no case matches `subject`.
    pub(super) fn no_case(&self, subject: String) -> Box<Diagnostic> {
        self.refusal_or_error(
            Code::MissingCase,
            format!("no case in {}.calculus matches {subject}", self.owner),
        )
    }

    /// Returns the error for output that breaks a typing rule of the target.
    pub(super) fn ill_typed(&self, reason: String) -> Box<Diagnostic> {
        self.refusal_or_error(Code::Internal, reason)
    }

    /// Returns the error that the type of the right side's subterm at `span` cannot be inferred.
    pub(super) fn unknown_type(&self, span: Span) -> Box<Diagnostic> {
        let message = format!("`{}` cannot tell which type {} has", self.name, self.quote(span));
        let help = "annotate a variable, as in `\\x : t. e`, or ascribe a term, as in `(e : t)`";
        Diagnostic::error(Code::NeedsAnnotation, message).with_help(help).into()
    }

    /// Returns the refusal of a partial pass whose output `out` fails verification with `fault`.
    pub(super) fn rejected(&self, out: &Module, fault: Fault) -> Box<Diagnostic> {
        let Fault { declaration, diagnostic: mut cause, .. } = fault;
        if cause.code == Code::Limit {
            return cause;
        }
        // The fault may lie in a generated instance of a function. The next definition of the
        // user's is the one that needed the instance, so the message names that definition.
        let later = out.decls.iter().map(|it| it.var).skip_while(|&var| Some(var) != declaration);
        let subject = match later.into_iter().find(|&var| out[var].origin == Origin::User) {
            Some(var) => format!("`{}`", out.name(var)),
            None => "this program".to_owned(),
        };
        let (pass, target) = (self.name, self.target.dialect.name);
        let message = format!(
            "`{pass}` cannot translate {subject}, since {target} rejects the result: {cause}"
        );
        let mut refusal = Diagnostic::error(Code::Untranslatable, message);
        refusal
            .labels
            .extend(cause.labels.drain(..).take(1).map(|(span, _)| (span, String::new())));
        refusal.into()
    }
}
