//! The built-in passes, one module each. `docs/calculi.md` states their rules.
//!
//! Most passes translate a well-typed program from one calculus to another. Such a pass says what
//! each type becomes, and has a case for each form of term that changes; all other terms are
//! copied. [`Normalize`] and [`Simplify`] instead work within any one calculus.
//!
//! For example, [`SealToStlc`] turns a seal into a function of a key, and an unseal into a call:
//!
//! ```text
//! \s : [bool]_L. [s^L]_H    ↦    \s : alpha[L] -> bool. \k_H : alpha[H]. s (c_H_L k_H)
//! ```
//!
//! Read `lsec_to_dcc.rs` first. It is short, and the other translations follow its pattern.

mod dcc_to_dccfix;
mod dcc_to_dccpc;
mod dcc_to_sdcc;
mod dccfix_to_dcc;
mod dccpc_to_dcc;
mod dccpc_to_seal;
mod erase;
mod lsec_to_dcc;
mod monad;
mod normalize;
mod sdcc_to_dcc;
mod seal_to_dccpc;
mod seal_to_stlc;
mod simplify;
mod slam_to_dcc;
mod stlc_to_seal;
mod stlc_to_sysf;

pub use dcc_to_dccfix::DccToDccfix;
pub use dcc_to_dccpc::DccToDccpc;
pub use dcc_to_sdcc::DccToSdcc;
pub use dccfix_to_dcc::DccfixToDcc;
pub use dccpc_to_dcc::DccpcToDcc;
pub use dccpc_to_seal::DccpcToSeal;
pub use erase::Erase;
pub use lsec_to_dcc::LsecToDcc;
pub use normalize::Normalize;
pub use sdcc_to_dcc::SdccToDcc;
pub use seal_to_dccpc::SealToDccpc;
pub use seal_to_stlc::SealToStlc;
pub use simplify::Simplify;
pub use slam_to_dcc::SlamToDcc;
pub use stlc_to_seal::StlcToSeal;
pub use stlc_to_sysf::StlcToSysf;
