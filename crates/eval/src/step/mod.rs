//! Reduction, one step at a time.
