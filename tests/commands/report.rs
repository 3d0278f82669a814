//! `sealc report`
