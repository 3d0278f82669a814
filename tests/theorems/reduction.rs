//! Properties of reduction.
