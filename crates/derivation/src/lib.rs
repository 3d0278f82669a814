//! Typing derivations.
