//! Exit codes. Scripts depend on them.

use std::panic::{AssertUnwindSafe, catch_unwind};

use sealc_ir::{Code, Diagnostic};

pub(super) const SUMMARY: &str = "\
Exit codes:
  0   done; for a question, `equivalent` or `no-leak`
  1   the program is rejected, or the answer is `different` or `leak`
  2   a wrong call, a file that cannot be read or written, or a program that
      equiv, leaks or repair cannot take
  3   a limit was reached, or the answer is unknown
  70  a fault in sealc or in an added calculus";

/// The exit code of a command that did not succeed. A command on several files exits with the
/// highest of their codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Exit {
    Rejected = 1,
    WrongCall = 2,
    Unknown = 3,
    Fault = 70,
}

/// The result of a command, or of one step in it. An `Err` holds only the exit code, because its
/// message has already been shown.
pub(super) type Run<T = ()> = Result<T, Exit>;

impl Exit {
    /// Returns the exit code for `diagnostics`, or `None` if none of them is an error.
    pub fn of(diagnostics: &[Diagnostic]) -> Option<Exit> {
        let exit = |error: &Diagnostic| match error.code {
            Code::Usage | Code::Io => Exit::WrongCall,
            Code::UnknownCalculus if error.span().is_none() => Exit::WrongCall,
            Code::Limit => Exit::Unknown,
            Code::Internal | Code::BrokenLaw => Exit::Fault,
            _ => Exit::Rejected,
        };
        diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).map(exit).max()
    }
}

/// Runs `job`, and turns a panic into an internal error.
pub(super) fn guarded<T>(job: impl FnOnce() -> T) -> Result<T, Diagnostic> {
    catch_unwind(AssertUnwindSafe(job)).map_err(|panic| {
        let message = format!("sealc has a fault: {}", sealc_pipeline::panic_message(&*panic));
        Diagnostic::error(Code::Internal, message)
    })
}
