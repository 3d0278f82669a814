//! Where files are kept: on the disk, or in memory when sealc runs in a browser.
//!
//! Both modules have the same four functions, and the rest of this crate reads only through them.

#[cfg(not(target_family = "wasm"))]
mod disk;
#[cfg(target_family = "wasm")]
pub mod memory;

#[cfg(not(target_family = "wasm"))]
pub(crate) use disk::{entries, has_entry, is_regular, open};
#[cfg(target_family = "wasm")]
pub(crate) use memory::{entries, has_entry, is_regular, open};
