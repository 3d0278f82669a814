//! `sealc fmt`
