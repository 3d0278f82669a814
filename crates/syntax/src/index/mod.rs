//! Where names are declared and used.
