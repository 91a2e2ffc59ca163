//! Compresses an ordered, labelled tree, or a whole XML or JSON document, and answers queries directly
//! on one flat, relocatable buffer: navigation in O(log n), and XPath and JSONPath in [`path`].
//!
//! ```
//! use tdag::{NO_NODE, Options, Tree};
//!
//! //     0
//! //    / \
//! //   1   3
//! //   |
//! //   2
//! let tree = Tree::from_parents(&[NO_NODE, 0, 1, 0], Some(&[7, 8, 9, 8]), &Options::new())?;
//! let same = Tree::from_bytes(tree.as_bytes())?;
//! assert_eq!(same.access(2)?, 9);
//! assert_eq!(same.next_sibling(1)?, Some(3));
//! assert_eq!(same.nca(2, 3)?, 0);
//! # Ok::<(), tdag::Error>(())
//! ```
//!
//! A [`Tree`] comes from a parent array, from the events given to a [`Builder`], from a document
//! ([`text`]), or from stored bytes. Nodes are numbered in preorder.

#[cfg(test)]
#[path = "../tests/common/mod.rs"]
mod common;
mod compress;
mod error;
mod ffi;
mod file;
mod format;
mod hash;
mod host;
mod kind;
mod memory;
mod navigate;
mod pack;
pub mod path;
mod select;
mod sink;
pub mod text;
mod tree;
mod values;

pub use compress::{MergeOrder, Options, Tuning};
pub use error::{Error, Result};
pub use file::MappedFile;
#[doc(hidden)]
pub use file::write_atomically;
pub use format::FORMAT_VERSION;
pub use kind::{Document, Kind};
pub use navigate::{ChildIndex, Cursor};
pub use pack::{Builder, Event};
pub use select::Selection;
pub use tree::{Cluster, Stats, Tree};
pub use values::{ColumnUsage, Usage};

/// A node's preorder number. The root is 0.
pub type Node = u64;

/// A node's label. Any value will do; labels need not be dense.
pub type Label = u32;

/// In arrays, the root's parent and any other node that does not exist.
pub const NO_NODE: Node = u64::MAX;

/// The library's version.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Runs the manual's examples with those of the interface.
#[cfg(all(doctest, feature = "xml"))]
#[doc = include_str!("../docs/architecture.md")]
#[doc = include_str!("../docs/search.md")]
struct Manual;
