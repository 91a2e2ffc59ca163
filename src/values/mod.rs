//! Strings to columns and codes, and back.

mod access;
mod reader;

pub(crate) use reader::ValueReader;
