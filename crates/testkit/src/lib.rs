//! The standard laws of a calculus and its passes, over generated programs.
//!
//! The generator follows a calculus's own forms and rules, so a new calculus needs no code here.

mod canonical;
mod generate;
mod laws;
mod observe;
mod shrink;

pub use canonical::{Keys, canonical};
pub use generate::Generator;
pub use laws::Laws;
pub use observe::observe;
pub use shrink::shrink;
