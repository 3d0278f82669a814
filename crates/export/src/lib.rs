//! Export to other languages.
