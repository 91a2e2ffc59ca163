//! The bytes of a tree's shape and labels, which `docs/shape.md` specifies.
//!
//! A shape is *the top*, the whole tree in preorder as a flat sequence of *symbols*, and a table of what
//! the symbols stand for. A symbol's *weight* is its number of nodes, and its *level* in the top is added
//! to their depths. There are three codecs:
//!
//! | codec | a symbol is | for |
//! | --- | --- | --- |
//! | clusters | a leaf, or the head or the tail of a cluster of the top DAG | long repeats, and small trees |
//! | runs | up to 255 nodes in preorder, none above the first | most real trees |
//! | parentheses | a leaf | trees in which nothing repeats |
//!
//! ```text
//!        top boundary         A cluster's nodes exclude its top boundary. If it has a bottom
//!         /   |   \           boundary, the nodes below that one form its *hole*. The nodes
//!        1    2    5          before the hole in preorder are its *head* (1, 2, 3), those after
//!            / \              it its *tail* (4, 5). A cluster without a hole is all head.
//!   bottom  3   4             A run is a head that leaves its tail, whatever that is, to
//!         (hole)              the symbols after it.
//! ```
//!
//! A *literal* is a symbol whose nodes are spelled out in the *pool*, where a query reads its answer.
//! Every run is one, and so are the most used clusters.
//!
//! [`write`] turns parts into bytes, at the [`cost`] that it foretells. [`Layout`] finds the sections
//! from the header, in constant time. A [`View`] reads them through a [`Kernel`], and [`verify`] checks them.

mod bits;
mod cluster;
mod cost;
mod header;
mod kernel;
mod layout;
mod literal;
mod marks;
mod names;
mod search;
mod spelled;
mod top;
mod verify;
mod view;
mod write;

pub(crate) use bits::width_of;
pub(crate) use cluster::{Extent, Merge};
pub(crate) use cost::{ClusterCensus, RunCensus, cluster_literal_bits, fits_literal, parentheses_bits};
pub(crate) use kernel::{Kernel, KernelChoice, Portable};
pub(crate) use layout::{Layout, MAX_NODES, MAX_SHORT_NODES, max_dag_height};
pub(crate) use literal::{LITERAL_DEPTHS, LITERAL_NODES, Literal, SPELLED};
pub(crate) use spelled::Spelled;
pub(crate) use top::{Block, Placed, Sample, last_that};
pub(crate) use verify::verify;
pub(crate) use view::{Buffer, Leaf, View, inline_if_tuned, out_of_line, with_view};
pub(crate) use write::{ClusterParts, Legend, ParenthesesWriter, Run, RunParts, Spelling, Top};
