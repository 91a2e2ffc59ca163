//! Selections and the further navigation, held against a plain tree.

#[path = "../common/mod.rs"]
mod common;

mod allocation;
mod damage;
mod navigation;
mod patterns;
mod selections;

use common::Plain;
use tdag::{MergeOrder, Options, Tree};

/// The tree in both merge orders.
fn compressed(plain: &Plain) -> [Tree; 2] {
    [MergeOrder::FrequentPairs, MergeOrder::Greedy].map(|order| {
        Tree::from_parents(&plain.parents, Some(&plain.labels), Options::new().set_merge_order(order)).unwrap()
    })
}

/// Small trees of every kind, and a few whose tops have many blocks.
fn trees(seeds: u64) -> impl Iterator<Item = Plain> {
    common::assorted(seeds).chain((0..6).map(|seed| common::seeded(seed, 20_000)))
}
