//! A client of what release 3 added to the public interface. It is frozen: if it fails, a promise
//! was broken.
#![cfg(test)]

mod embedder;
mod items;
