//! The Rust interface of building, storing and querying, held against a plain tree.

#[path = "../common/mod.rs"]
mod common;

mod builder;
mod codecs;
mod cursor;
mod inputs;
mod queries;
mod storage;

use common::Plain;
use tdag::{MergeOrder, Options, Tree, Tuning};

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

/// The tree in both merge orders and, if it is large enough for that to matter, in the other tunings.
fn variants(plain: &Plain) -> Vec<Tree> {
    let tuned = [Tuning::Small, Tuning::Fast].into_iter().filter(|_| plain.count() > 1024).map(|tuning| {
        let tree = Tree::from_parents(&plain.parents, Some(&plain.labels), Options::new().set_tuning(tuning));
        Tree::from_bytes(tree.unwrap().into_inner()).unwrap()
    });
    tuned.chain(ORDERS.map(|order| build(plain, order))).collect()
}

/// Runs a test on the variants of assorted trees.
fn each_tree(seeds: u64, mut test: impl FnMut(&Plain, &Tree)) {
    for plain in common::assorted(seeds) {
        variants(&plain).iter().for_each(|tree| test(&plain, tree));
    }
}
