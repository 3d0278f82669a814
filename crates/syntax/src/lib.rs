//! Text to IR and back, for every calculus: decoding, lexing, parsing, inference and printing.

mod ast;
mod encoding;
pub mod format;
mod highlight;
pub mod index;
#[doc(hidden)]
pub mod layout;
mod lexer;
mod notation;
mod parse;
mod print;
mod read;
mod source;
mod vocabulary;

pub use encoding::Encoding;
pub use highlight::{TokenClass, highlight};
pub use lexer::canonical_name;
pub use notation::check_notation;
pub use parse::declared_calculus;
pub use print::fragment;
#[doc(hidden)]
pub use print::large_types;
pub use print::{
    Brief, Listing, Signatures, Spelling, inert, listing, print, print_term, signatures,
};
pub use read::{FlowCheck, Reader, Reading, check_flows, verify};
pub use source::{Position, Source};
pub use vocabulary::reserves;
