//! Each host's syntax, and the frame of its file: how it hides keys and takes assumptions.

pub(crate) mod coq;
pub(crate) mod haskell;
pub(crate) mod ocaml;

const BANNER: &str = "Exported by sealc.";

const ABOUT_KEYS: &str = "\
A value that is sealed at a level is a function of that level's key. The
types of keys are abstract: a client gets the observer's keys, if any, and
the coercions down the order of levels.";
