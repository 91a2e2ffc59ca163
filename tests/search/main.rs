//! Selections and the further navigation, held against a plain tree.

#[path = "../common/mod.rs"]
mod common;

mod allocation;
mod damage;
mod navigation;
mod patterns;
mod selections;

use common::Plain;
use tdag::{MergeOrder, Options, Tree, Tuning};

/// The tree in both merge orders. The default one takes the tunings in turn, by the tree's size.
fn compressed(plain: &Plain) -> [Tree; 2] {
    let tuning = [Tuning::Balanced, Tuning::Small, Tuning::Fast][plain.parents.len() % 3];
    [(MergeOrder::FrequentPairs, tuning), (MergeOrder::Greedy, Tuning::Balanced)].map(|(order, tuning)| {
        let mut options = Options::new();
        options.set_merge_order(order).set_tuning(tuning);
        Tree::from_parents(&plain.parents, Some(&plain.labels), &options).unwrap()
    })
}

/// Small trees of every kind, and a few whose tops have many blocks.
fn trees(seeds: u64) -> impl Iterator<Item = Plain> {
    common::assorted(seeds).chain((0..6).map(|seed| common::seeded(seed, 20_000 + seed as usize)))
}
