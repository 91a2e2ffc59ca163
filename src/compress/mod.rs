//! Tree in, shape out.
//!
//! Both inputs, [`parents`] and [`builder`], feed open and close events to a [`stream`], which chooses
//! the codec. It merges nodes into [`runs`] or into the [`clusters`] of a top DAG. Both merge the
//! [`frequent`] pairs first, in rounds that threads can share.

mod builder;
mod clusters;
mod frequent;
mod labels;
mod names;
mod options;
mod parents;
mod runs;
mod shard;
mod stream;
#[cfg(test)]
mod tests;
mod threads;

pub(crate) use builder::ShapeBuilder;
pub use options::{MergeOrder, Options, Tuning};
pub(crate) use threads::for_each;
