//! `sealc export`
