//! The bytes of a top DAG.
//!
//! A buffer holds the clusters that are used often enough to pay for a record, and *the top*: the
//! rest of the tree as a flat sequence of those clusters, in preorder, each with its depth.
//!
//! ```text
//!        top boundary         A cluster's nodes exclude its top boundary. If it has a bottom
//!         /   |   \           boundary, the nodes below that one form its *hole*. The nodes
//!        1    2    5          before the hole in preorder are its *head* (1, 2, 3), those after
//!            / \              it its *tail* (4, 5). A cluster without a hole is all head.
//!   bottom  3   4
//!         (hole)
//! ```
//!
//! A *symbol* names a head or a tail. Symbols count the leaf clusters first (twice the label's
//! rank, plus one for a bottom boundary), then the merges, then the tails that the top uses. A
//! symbol's *weight* is its number of nodes; its *level* in the top is the depth of the children
//! of its cluster's top boundary.
//!
//! The first merges are *literals*: their nodes are also spelled out in the *pool*, where a query
//! reads its answer instead of descending further.
//!
//! [`write`] turns [`Parts`] into bytes. [`Layout`] finds the sections from the header, in constant
//! time. A [`View`] reads them through a [`Kernel`], and [`verify`] checks them.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod bits;
mod blocks;
mod cluster;
mod header;
mod kernel;
mod layout;
mod names;
mod pool;
mod verify;
mod view;
mod write;

#[cfg(target_arch = "x86_64")]
pub(crate) use avx2::Avx2;
pub(crate) use bits::width_of;
pub(crate) use blocks::Tier;
pub(crate) use cluster::{Extent, Merge};
pub(crate) use kernel::{Kernel, KernelChoice, Narrow, SCAN, Wide, with_view};
pub(crate) use layout::{
    BLOCK, LITERAL_START_SHIFT, Layout, MAX_LITERAL, MAX_NODES, MAX_POOL_DEPTH, POOL_DEPTH_WIDTH, max_dag_height,
    record_bytes, weight_width,
};
pub(crate) use pool::Literal;
pub(crate) use verify::verify;
pub(crate) use view::{Buffer, View};
pub(crate) use write::{Parts, write};
