//! Trees of about 2^60 nodes in a few kilobytes. No builder could be fed one, so they are written
//! from their clusters, which only the crate itself can do.

use crate::Tree;
use crate::format::{ClusterParts, Extent, Legend, Merge};

const HUGE: u64 = 1 << 60;

/// Clusters over the labels 0 and 1.
struct Clusters(ClusterParts);

impl Clusters {
    const FIRST_MERGE: u64 = 4;

    fn new() -> Self {
        Self(ClusterParts::default())
    }

    fn leaf(label: u64, bottom: bool) -> u64 {
        2 * label + u64::from(bottom)
    }

    fn extent(&self, cluster: u64) -> Extent {
        cluster.checked_sub(Self::FIRST_MERGE).map_or(Extent::leaf(cluster % 2 == 1), |at| self.0.merges[at as usize].1)
    }

    /// Each merge must use the one before it, which makes the DAG's height their number.
    fn merge(&mut self, left: u64, right: u64, vertical: bool) -> u64 {
        let (merge, extent) = self.extent(left).merge(self.extent(right), vertical);
        self.0.merges.push((Merge { left, right, ..merge }, extent));
        self.0.dag_height += 1;
        Self::FIRST_MERGE + self.0.merges.len() as u64 - 1
    }

    /// 2^60 copies of a leaf cluster, in a row or in a column.
    fn repeat(&mut self, leaf: u64, vertical: bool) -> u64 {
        (0..60).fold(leaf, |half, _| self.merge(half, half, vertical))
    }

    /// The tree whose top has these heads and levels, fully verified.
    fn tree(mut self, top: &[(u64, u64)]) -> Tree {
        self.0.nodes = top.iter().map(|&(cluster, _)| self.extent(cluster).size).sum();
        top.iter().for_each(|&(cluster, level)| self.0.top.push(cluster as u32, level).unwrap());
        Tree::from_bytes(self.0.write(&Legend { labels: vec![0, 1], ..Legend::default() }).unwrap()).unwrap()
    }
}

/// A root with 2^60 children of label 0, and then one of label 1.
fn star() -> Tree {
    let mut clusters = Clusters::new();
    let row = clusters.repeat(Clusters::leaf(0, false), false);
    clusters.tree(&[(Clusters::leaf(1, true), 0), (row, 1), (Clusters::leaf(1, false), 1)])
}

/// A path of 2^60 nodes of label 0, with a leaf of label 1 below.
fn path() -> Tree {
    let mut clusters = Clusters::new();
    let column = clusters.repeat(Clusters::leaf(0, true), true);
    clusters.tree(&[(column, 0), (Clusters::leaf(1, false), HUGE)])
}

/// A complete binary tree of 2^60 - 1 nodes, whose labels are their depths' parities.
fn binary() -> Tree {
    let mut clusters = Clusters::new();
    let whole = (0..59).rev().fold(Clusters::leaf(1, false), |subtree, depth| {
        let pair = clusters.merge(subtree, subtree, false);
        clusters.merge(Clusters::leaf(depth % 2, true), pair, true)
    });
    clusters.tree(&[(whole, 0)])
}

#[test]
fn a_huge_star_answers() {
    let tree = star();
    let (index, zeros) = (tree.child_index().unwrap(), tree.select("/#1/#0").unwrap());
    assert_eq!(tree.label_histogram().unwrap(), [(0, HUGE), (1, 2)]);
    assert_eq!((zeros.count(), zeros.nth(HUGE - 1), zeros.next(HUGE).unwrap()), (HUGE, Some(HUGE), None));
    assert_eq!(index.child_count(0).unwrap(), HUGE + 1);
    assert_eq!((index.child(0, HUGE / 3).unwrap(), index.child_rank(HUGE + 1).unwrap()), (Some(HUGE / 3 + 1), HUGE));
    assert_eq!((tree.child_by_label(0, 1).unwrap(), tree.child_by_label(0, 2).unwrap()), (Some(HUGE + 1), None));
    assert_eq!(tree.node_at_postorder(HUGE / 3).unwrap(), HUGE / 3 + 1);
}

#[test]
fn a_huge_path_answers() {
    let tree = path();
    let below_two = tree.select("//#0//#0/*").unwrap();
    assert_eq!((below_two.count(), below_two.rank(HUGE / 3).unwrap()), (HUGE - 1, HUGE / 3 - 2));
    assert_eq!(tree.select("#0/#1").unwrap().next(0).unwrap(), Some(HUGE));
    assert_eq!(tree.child_by_label(HUGE - 1, 1).unwrap(), Some(HUGE));
    assert_eq!((tree.postorder(5).unwrap(), tree.node_at_postorder(5).unwrap()), (HUGE - 5, HUGE - 5));
    assert_eq!(tree.distance(HUGE, 1).unwrap(), HUGE - 1);
}

#[test]
fn a_huge_binary_tree_answers() {
    let tree = binary();
    let leaves = tree.select_leaves().unwrap();
    assert_eq!((leaves.count(), leaves.count_in(1).unwrap()), (HUGE / 2, HUGE / 4));
    let mut last = [0; 4];
    assert_eq!((leaves.list(HUGE / 2 - 3, &mut last), last), (3, [HUGE - 5, HUGE - 3, HUGE - 2, 0]));
    assert_eq!(tree.select("#0/#1").unwrap().count(), (1..60).step_by(2).map(|depth| 1 << depth).sum());
    assert_eq!(tree.child_index().unwrap().child(0, 1).unwrap(), Some(HUGE / 2));
    assert_eq!((tree.last_child(0).unwrap(), tree.prev_sibling(HUGE / 2).unwrap()), (Some(HUGE / 2), Some(1)));
}

/// Damage here makes counts overflow, and makes any walk that loses its bound endless.
#[test]
fn huge_trees_with_a_flipped_bit_still_answer() {
    let mut rng = fastrand::Rng::with_seed(1);
    for tree in [star(), path(), binary()] {
        for at in 0..tree.as_bytes().len() {
            let mut bytes = tree.as_bytes().to_vec();
            bytes[at] ^= 1 << rng.u8(..8);
            let Ok(tree) = Tree::from_bytes_trusted(bytes) else { continue };
            let (x, selection) = (rng.u64(..tree.node_count()), tree.select("//*/#0").unwrap());
            let index = tree.child_index().unwrap();
            let _ = (selection.count_in(x), selection.next(x), selection.list(x / 4, &mut [0; 50]));
            let _ = (index.child(0, x), index.child_rank(x), tree.child_by_label(0, 2), tree.label_histogram());
            let _ = (tree.node_at_postorder(x), tree.last_child(x), tree.prev_sibling(x), tree.distance(x, 1));
            assert!(selection.count() <= tree.node_count());
        }
    }
}
