//! `sealc derive`
