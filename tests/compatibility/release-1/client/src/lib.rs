//! A client of release 1's public interface. It is frozen: if it fails, a promise was broken.
#![cfg(test)]

mod author;
mod embedder;
mod items;
