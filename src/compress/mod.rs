//! Tree in, clusters out.
//!
//! Both inputs, [`parents`] and [`builder`], feed open and close events to a [`stream::Stream`]. It
//! keeps the tree as a list of [`edges`], each one a cluster of the [`dag`], and contracts the list
//! in one of two merge orders, [`frequent`] or [`greedy`]. At the end the [`cut`] chooses which
//! clusters get a record, [`literals`] which of those are spelled out too, and [`emit`]
//! writes the rest of the tree as the top.

mod builder;
mod cut;
mod dag;
mod edges;
mod emit;
mod frequent;
mod greedy;
mod labels;
mod literals;
mod names;
mod options;
mod parents;
mod shard;
mod stream;
#[cfg(test)]
mod tests;
mod threads;

pub(crate) use builder::ShapeBuilder;
pub use options::{MergeOrder, Options, Tuning};
pub(crate) use threads::for_each;
