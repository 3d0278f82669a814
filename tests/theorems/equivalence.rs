//! Properties of equivalence.
