//! Reads programs, their imports and calculus files from the file system.
//!
//! The command, the prompt and the language server all find imports here, so they agree on which
//! file an `import` line means. There are two rules:
//!
//! - A path is relative to the directory of the file that holds the line.
//! - A symbolic link is the file that it leads to. If `lib.dcc` is a link to `real/lib.dcc`, its
//!   line `import "dep.dcc"` means `real/dep.dcc`, and importing both names reads the file once.

mod calculi;
mod imports;
mod io_error;
mod paths;
mod read;

pub use calculi::{Finder, Found, Purpose, Request, calculi_in};
pub use imports::{Home, Loaded, Loader};
pub use io_error::cannot;
pub use paths::{MOST_LINKS, link_target, real_path};
pub use read::{read_file, read_stream};
