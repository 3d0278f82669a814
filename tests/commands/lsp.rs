//! `sealc lsp`
