//! Equivalence and leaks.
