//! The built-in calculi.
//!
//! Each is defined by a calculus file, which is compiled in, and which `sealc rules` prints. The
//! Rust types here only name a calculus and its forms, so that a pass in Rust can be typed by its
//! source and target. For the simplest pair, read `rules/seal.calculus` and `src/seal.rs`.
//!
//! ```
//! # use sealc_calculi::Seal;
//! # use sealc_ir::Dialect;
//! let forms = Dialect::of::<Seal>().forms().map(|(_, form)| form.name);
//! assert_eq!(Vec::from_iter(forms), ["Sealed", "Seal", "Unseal"]);
//! ```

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
