//! The Rust interface of building, storing and querying, held against a plain tree.

#[path = "../common/mod.rs"]
mod common;

mod builder;
mod cursor;
mod inputs;
mod queries;
mod storage;

use common::Plain;
use tdag::{MergeOrder, Options, Tree};

const ORDERS: [MergeOrder; 2] = [MergeOrder::FrequentPairs, MergeOrder::Greedy];

fn options(order: MergeOrder) -> Options {
    let mut options = Options::new();
    options.set_merge_order(order);
    options
}

/// Builds a tree, and opens its bytes again with every check.
fn build(plain: &Plain, order: MergeOrder) -> Tree {
    let tree = Tree::from_parents(&plain.parents, Some(&plain.labels), &options(order)).unwrap();
    Tree::from_bytes(tree.into_inner()).unwrap()
}

/// Runs a test on assorted trees in both merge orders.
fn each_tree(seeds: u64, mut test: impl FnMut(&Plain, &Tree)) {
    for plain in common::assorted(seeds) {
        for order in ORDERS {
            test(&plain, &build(&plain, order));
        }
    }
}
