//! What a host process relies on: damaged bytes, a lack of memory and a failed save do no harm, and
//! the format is the one that `docs/format.md` specifies.

#[path = "../common/mod.rs"]
mod common;
#[path = "../format/mod.rs"]
mod format;

mod allocator;
mod checks;
mod collisions;
mod huge;
mod memory;
mod mutation;
#[cfg(target_os = "linux")]
mod process;
mod values;

use common::Plain;
use format::spec;
use tdag::{MergeOrder, Tree};

fn build(plain: &Plain, order: MergeOrder) -> Tree {
    Tree::from_parents(&plain.parents, Some(&plain.labels), &checks::options(order)).unwrap()
}
