//! Makes valid names that resemble a hint.

use sealc_grammar::{is_name, reserves};
use sealc_ir::Dialect;

/// Checks whether `name` can name a term or a type in `dialect`.
pub(crate) fn is_valid(dialect: &Dialect, name: &str) -> bool {
    is_name(name) && !reserves(dialect, name)
}

/// Returns a name as close to `hint` as the lexer allows. The name may still be reserved.
pub(crate) fn stem(hint: &str) -> String {
    let spelled = hint.replace('⊥', "bot").replace('⊤', "top");
    if hint == "_" || !is_name(&format!("{spelled}'")) { "x".to_owned() } else { spelled }
}

/// Returns the name with this `number` in the sequence `x`, `x'`, `x2`, `x3`, … for the stem `x`.
pub(crate) fn with_suffix(stem: &str, number: usize) -> String {
    match number {
        0 => stem.to_owned(),
        1 => format!("{stem}'"),
        _ if stem.ends_with(char::is_numeric) => format!("{stem}_{number}"),
        _ => format!("{stem}{number}"),
    }
}
