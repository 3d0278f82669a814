//! Reads a calculus file into the value that every command uses.

mod ast;
