//! Counts the values that the outputs of a circuit can take, by queries to the search.
//!
//! This is projected model counting, which is far harder than satisfiability. So each method proves
//! a bound, the cheapest first, and counting stops when the bounds meet or the fuel runs out.
//!
//! | Module | What it finds |
//! |---|---|
//! | `classes` | The greatest count over all public inputs and released values |
//! | `image` | One count: by independent groups, by the methods below, and by splitting |
//! | `enumeration` | The values themselves, if they are few |
//! | `support` | Upper bounds, from fewer bits that determine the outputs |
//! | `cube` | Lower bounds, from a set of inputs on which the circuit is injective |
//! | `interval` | Both bounds, from reading the outputs as a number |
//! | `simulation` | Values on many inputs at once, and the gates that are constant |
//! | `queries` | What these share: shares of the fuel, copies of a circuit, and models |

mod bounds;
mod channel;
mod classes;
mod cube;
mod enumeration;
mod image;
mod interval;
mod number;
mod queries;
mod simulation;
mod support;

pub(crate) use bounds::Bounds;
pub use bounds::Measure;
pub(crate) use channel::Channel;
pub(crate) use classes::capacity;
pub use number::Count;
