//! Strings to columns and codes, and back.
//!
//! The [`writer`] takes a [`Batch`] of values at a time, and [`encode`] makes a segment of it. That
//! chooses each value's [`references`], each new entry's [`spelling`], and a [`grammar`] for the text.
//!
//! [`access`] reads one value and allocates nothing. A [`reader`] reads many, and keeps what it has
//! decoded in a [`dictionary`] until it is dropped.

mod access;
mod dictionary;
mod encode;
mod grammar;
mod reader;
mod references;
mod spelling;
mod strings;
mod usage;
mod writer;

pub(crate) use encode::{Batch, Values};
pub(crate) use reader::ValueReader;
pub(crate) use strings::{StringId, Strings};
pub use usage::{ColumnUsage, Usage};
pub(crate) use writer::{InMemory, StoreWriter};

pub(crate) fn knob(name: &str, default: f32) -> f32 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap())
}
