//! Compressed ordered labelled trees that answer navigation queries in place.

mod error;

pub use error::{Error, Result};

/// A node's preorder number. The root is 0.
pub type Node = u64;
/// A node's label. Any value will do; labels need not be dense.
pub type Label = u32;
