//! Terms and types printed one by one.
