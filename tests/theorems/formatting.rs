//! Properties of formatting.
