//! The message for a failure to read or write.

use std::fmt::Display;
use std::io;

use sealc_ir::{Code, Diagnostic};

/// Returns the error "cannot `verb` `what`", with the cause that the system gave.
pub fn cannot(verb: &str, what: impl Display, error: &io::Error) -> Diagnostic {
    let cause = match error.kind() {
        io::ErrorKind::IsADirectory => "it is a directory, not a file".to_owned(),
        _ => error.to_string(),
    };
    Diagnostic::error(Code::Io, format!("cannot {verb} {what}: {cause}"))
}
