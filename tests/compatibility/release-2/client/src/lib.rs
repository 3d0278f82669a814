//! A client of what release 2 added to the public interface. It is frozen: if it fails, a promise
//! was broken.
#![cfg(test)]

mod author;
mod embedder;
mod items;
