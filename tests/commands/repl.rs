//! `sealc repl`
