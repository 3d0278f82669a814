//! The language server.

use sealc_ir::Diagnostic;

pub(crate) fn serve(_: &crate::Compiler) -> Result<(), Diagnostic> {
    Err(crate::compiler::usage("`lsp` is not built yet"))
}
