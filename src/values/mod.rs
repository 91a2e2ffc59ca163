//! Strings to columns and codes, and back.
//!
//! The [`writer`] takes a [`Batch`] of values at a time, and [`encode`] makes a segment of it. That
//! chooses each value's [`references`], each new entry's [`spelling`], and a [`grammar`] for the text.
//!
//! [`access`] reads one value and allocates nothing. A [`reader`] reads many, and keeps what it has
//! decoded in a [`dictionary`] until it is dropped.

mod access;
mod dictionary;
mod effort;
mod encode;
mod grammar;
mod pairing;
mod reader;
mod references;
mod spelling;
mod strings;
mod usage;
mod verify;
mod writer;

pub(crate) use encode::{Batch, Values};
pub(crate) use reader::ValueReader;
pub(crate) use strings::{StringId, Strings};
pub use usage::{ColumnUsage, Usage};
pub(crate) use writer::StoreWriter;
