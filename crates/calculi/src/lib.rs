//! The built-in calculi. Each module holds only how its calculus differs from the shared core.

mod dcc;
mod dccfix;
mod dccpc;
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
