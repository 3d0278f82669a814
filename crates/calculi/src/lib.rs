//! The built-in calculi. Each module holds only how its calculus differs from the shared core.

mod dcc;
mod dccpc;
mod seal;
mod slam;
mod stlc;
mod sysf;

pub use dcc::{Dcc, DccOp};
pub use dccpc::Dccpc;
pub use seal::{Seal, SealOp};
pub use slam::{Slam, SlamOp};
pub use stlc::{Stlc, StlcOp};
pub use sysf::{Sysf, SysfOp};
