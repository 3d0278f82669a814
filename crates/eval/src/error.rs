//! The errors that stop evaluation.

use sealc_ir::{Code, Diagnostic, Dialect, Limit, Module, Op, Rules, TermId, TypeId};

/// Why a reduction stopped before it reached a normal form.
#[derive(Clone, Copy, Debug)]
pub enum Halt {
    /// A limit was reached.
    Limit(Limit),
    /// The reductions of this calculus did not keep a term's type.
    LostType(&'static Dialect),
    /// A reduction rule that the calculus states for this form gave an ill-typed term.
    IllTypedReduct(&'static Dialect, Op),
}

impl From<Limit> for Halt {
    fn from(limit: Limit) -> Halt {
        Halt::Limit(limit)
    }
}

impl From<Halt> for Diagnostic {
    fn from(halt: Halt) -> Diagnostic {
        match halt {
            Halt::Limit(limit) => limit.into(),
            Halt::IllTypedReduct(dialect, op) => {
                let (name, form) = (dialect.name, dialect.form(op));
                let message = format!(
                    "the calculus `{name}` is faulty: a reduction of `{}` gives a term of the \
                     wrong type",
                    form.sketch("l")
                );
                let needs = if Rules(dialect).is_loaded() { "levels need" } else { "check_levels" };
                Diagnostic::error(code_of_fault(dialect), message).with_help(format!(
                    "the reduction disagrees with a typing rule of {name}, such as {}, or needs \
                     a join or meet that `{needs}` does not ask for",
                    form.name
                ))
            }
            Halt::LostType(dialect) => {
                let name = dialect.name;
                let message = format!(
                    "the calculus `{name}` is faulty: reduction gave a term of the wrong type"
                );
                let help = match Rules(dialect).is_loaded() {
                    true => format!("`sealc laws {name}` looks for the rule that is at fault"),
                    false => format!(
                        "a typing rule of {name} disagrees with the reduction that its form's \
                         role gives"
                    ),
                };
                Diagnostic::error(code_of_fault(dialect), message).with_help(help)
            }
        }
    }
}

fn code_of_fault(dialect: &Dialect) -> Code {
    if Rules(dialect).is_loaded() { Code::BrokenLaw } else { Code::Internal }
}

/// Checks subject reduction: `reduct` must be usable where a term of type `original` was.
pub(crate) fn check_type(
    module: &mut Module,
    reduct: TermId,
    original: TypeId,
) -> Result<(), Halt> {
    let is_kept =
        module[reduct].ty != TypeId::UNKNOWN && module.typing().expect(reduct, original).is_ok();
    if is_kept { Ok(()) } else { Err(Halt::LostType(module.dialect())) }
}
