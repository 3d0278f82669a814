//! `sealc equiv`
