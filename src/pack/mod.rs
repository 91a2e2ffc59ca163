//! Trees with values: the shape goes to `compress`, and the values to `values`.
//!
//! The [`packer`] gathers a segment's worth of a document. Only then does [`labels`] decide which keys
//! and values become labels, by what [`inline`] expects them to cost in the DAG, and which go to a column
//! of the store. [`shape`] builds the DAG. The [`builder`] takes a program's own trees, and [`attached`] their values.

mod attached;
mod builder;
mod inline;
mod labels;
mod packer;
mod part;
mod shape;

pub use builder::{Builder, Event};
pub(crate) use packer::Packer;
