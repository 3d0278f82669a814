//! Reads programs, their imports and calculus files from the file system.
//!
//! A path goes in, and out comes a [`Source`](sealc_syntax::Source) that holds the program with all
//! that it imports. [`Loader`], in `imports.rs`, does that, and is the place to start.
//! [`CalculusFinder`] looks for the file of each calculus that is not built in.
//!
//! The command, the prompt and the language server all find imports here, so they agree on which
//! file an `import` line means. There are two rules:
//!
//! - A path is relative to the directory of the file that holds the line.
//! - A symbolic link is the file that it leads to. If `lib.dcc` is a link to `real/lib.dcc`, its
//!   line `import "dep.dcc"` means `real/dep.dcc`, and importing both names reads the file once.
//!
//! ```
//! use std::path::Path;
//!
//! use sealc_loader::{Loader, SearchBase};
//! use sealc_syntax::Source;
//!
//! let limits = Default::default();
//! let mut loader = Loader::new(&limits);
//! // An overlay stands in for the file on disk, as an editor's unsaved text does.
//! loader.overlay(Path::new("lib/flags.dcc"), "def yes = true");
//! let main = Source::new("lib/main.dcc", "import \"flags.dcc\"\ndef main = yes");
//! let loaded = loader.load(main, |_| SearchBase::File(Path::new("lib/main.dcc")));
//! assert!(loaded.imports.values().eq([Path::new("lib/flags.dcc")]));
//! ```

mod calculi;
mod imports;
mod io_error;
mod paths;
mod read;
mod storage;

pub use calculi::{CalculusFinder, FoundCalculi, Purpose, Request, calculi_in};
pub use imports::{Loaded, Loader, SearchBase};
pub use io_error::cannot;
pub use paths::{MAX_LINKS, link_target, real_path};
pub use read::{read_file, read_stream};
#[cfg(target_family = "wasm")]
pub use storage::memory;
