//! The built-in calculi.
//!
//! Each is a calculus file, which `sealc rules` prints. The types here only name it and its forms, so
//! that a pass in Rust can be typed by the calculi that it links.

mod dcc;
mod dccfix;
mod dccpc;
mod file;
mod lsec;
mod sdcc;
mod seal;
mod slam;
mod stlc;
mod sysf;

pub use dcc::{Dcc, DccOp};
pub use dccfix::{Dccfix, DccfixOp};
pub use dccpc::Dccpc;
pub use lsec::{Lsec, LsecOp};
pub use sdcc::{Sdcc, SdccOp};
pub use seal::{Seal, SealOp};
pub use slam::{Slam, SlamOp};
pub use stlc::{Stlc, StlcOp};
pub use sysf::{Sysf, SysfOp};
