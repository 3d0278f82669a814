//! Exit codes. Scripts depend on them.

use std::panic::{AssertUnwindSafe, catch_unwind};

use sealc_ir::{Code, Diagnostic};

pub(super) const SUMMARY: &str = "\
Exit codes:
  0   done; for a question, yes
  1   the program is rejected, or the answer is no
  2   a wrong call, a file that cannot be read or written, or a program that
      equiv or leaks cannot take
  3   a limit was reached, or the answer is unknown
  70  a fault in sealc or in an added calculus";

/// Why a command did not succeed. With several files, the highest wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Exit {
    Rejected = 1,
    WrongCall = 2,
    Unknown = 3,
    Fault = 70,
}

/// The result of a command or a step of it. By the time of an `Err`, the user has been told why.
pub(super) type Run<T = ()> = Result<T, Exit>;

impl Exit {
    /// The exit code that `diagnostics` call for, if any is an error.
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

/// Turns a panic in `job` into the error that tells of it.
pub(super) fn guarded<T>(job: impl FnOnce() -> T) -> Result<T, Diagnostic> {
    catch_unwind(AssertUnwindSafe(job)).map_err(|panic| {
        let message = format!("sealc has a fault: {}", sealc_pipeline::panic_message(&*panic));
        Diagnostic::error(Code::Internal, message)
    })
}
