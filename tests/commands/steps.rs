//! `sealc steps`
