//! `sealc leaks`
