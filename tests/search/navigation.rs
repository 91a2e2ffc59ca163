use std::collections::BTreeMap;

use fastrand::Rng;
use tdag::{Builder, Error, NO_NODE, Options, Tree};

use crate::common::{self, Plain};
use crate::{compressed, trees};

fn check_relatives(plain: &Plain, tree: &Tree, rng: &mut Rng) {
    let index = tree.child_index().unwrap();
    assert_eq!((index.child_rank(0).unwrap(), tree.prev_sibling(0).unwrap()), (0, None));
    for x in 0..plain.count() {
        let children: Vec<u64> = plain.children(x).collect();
        assert_eq!(tree.is_leaf(x).unwrap(), children.is_empty(), "is {x} a leaf");
        assert_eq!(tree.last_child(x).unwrap(), children.last().copied(), "last child of {x}");
        assert_eq!(index.child_count(x).unwrap(), children.len() as u64, "children of {x}");
        for rank in [children.len() as u64, u64::MAX] {
            assert_eq!(index.child(x, rank).unwrap(), None, "child {rank} of {x}");
        }
        let (mut previous, mut by_label) = (None, BTreeMap::new());
        for (rank, &child) in (0..).zip(&children) {
            assert_eq!(index.child(x, rank).unwrap(), Some(child), "child {rank} of {x}");
            assert_eq!(index.child_rank(child).unwrap(), rank, "rank of {child}");
            assert_eq!(tree.prev_sibling(child).unwrap(), previous.replace(child), "sibling before {child}");
            by_label.entry(plain.labels[child as usize]).or_insert(child);
        }
        let others = [*rng.choice(&plain.labels).unwrap(), 77_777];
        for label in by_label.keys().chain(&others) {
            assert_eq!(tree.child_by_label(x, *label).unwrap(), by_label.get(label).copied(), "{label} under {x}");
        }
    }
}

#[test]
fn children_and_siblings_agree_with_a_plain_tree() {
    let mut rng = Rng::with_seed(1);
    for plain in trees(300) {
        compressed(&plain).iter().for_each(|tree| check_relatives(&plain, tree, &mut rng));
    }
}

#[test]
fn postorder_agrees_with_the_tour() {
    for plain in trees(300) {
        let (mut open, mut entered, mut order) = (Vec::new(), 0.., Vec::new());
        for event in plain.events() {
            match event {
                Some(_) => open.extend(entered.next()),
                None => order.extend(open.pop()),
            }
        }
        for tree in compressed(&plain) {
            for (number, &x) in (0..).zip(&order) {
                assert_eq!((tree.postorder(x).unwrap(), tree.node_at_postorder(number).unwrap()), (number, x));
            }
        }
    }
}

#[test]
fn ancestry_distances_and_histograms_agree_with_a_plain_tree() {
    let mut rng = Rng::with_seed(2);
    for plain in trees(200) {
        let mut histogram = BTreeMap::new();
        plain.labels.iter().for_each(|&label| *histogram.entry(label).or_insert(0) += 1);
        for tree in compressed(&plain) {
            assert_eq!(tree.label_histogram().unwrap(), Vec::from_iter(histogram.clone()));
            for _ in 0..100 {
                let x = rng.u64(..plain.count());
                let y = if rng.bool() { rng.u64(..plain.count()) } else { (x + rng.u64(..9)).min(plain.count() - 1) };
                let apart = |x, y| plain.ancestors(x).take_while(|&above| !plain.contains(above, y)).count() as u64;
                assert_eq!(tree.distance(x, y).unwrap(), apart(x, y) + apart(y, x));
                assert_eq!(tree.is_ancestor(x, y).unwrap(), plain.contains(x, y));
            }
        }
    }
}

/// The same shape as a trie: each label is a step above that of the sibling before, by what its own was.
fn with_ascending_siblings(plain: &Plain) -> Plain {
    let mut labels = plain.labels.clone();
    for x in 0..plain.count() {
        plain.children(x).fold(0, |before, child| {
            labels[child as usize] = before + 1 + plain.labels[child as usize] % 200;
            labels[child as usize]
        });
    }
    Plain::new(plain.parents.clone(), labels)
}

#[test]
fn paths_in_a_sorted_trie_agree_with_a_plain_tree() {
    let mut rng = Rng::with_seed(3);
    for plain in trees(100).map(|plain| with_ascending_siblings(&plain)) {
        let step = |x, &label: &u32| plain.children(x).find(|&child| plain.labels[child as usize] == label);
        for tree in compressed(&plain) {
            for _ in 0..200 {
                let way: Vec<u64> = plain.ancestors(rng.u64(..plain.count())).take(rng.usize(1..12)).collect();
                let (&from, below) = way.split_last().unwrap();
                let mut labels: Vec<u32> = below.iter().rev().map(|&x| plain.labels[x as usize]).collect();
                assert_eq!(tree.find_sorted_path(from, &labels).unwrap(), Some(way[0]), "{labels:?} from {from}");

                labels.push(1);
                let changed = rng.usize(..labels.len());
                labels[changed] = labels[changed].wrapping_add_signed(rng.i32(-2..3));
                labels.truncate(rng.usize(changed..labels.len()) + 1);
                let expected = labels.iter().try_fold(from, step);
                assert_eq!(tree.find_sorted_path(from, &labels).unwrap(), expected, "{labels:?} from {from}");
            }
        }
    }
}

#[test]
fn a_node_with_ten_million_children_answers_by_position() {
    const CHILDREN: u64 = 10_000_000;
    let mut builder = Builder::new(&Options::new()).unwrap();
    builder.open(0).unwrap();
    for child in 1..=CHILDREN {
        builder.open(if child == CHILDREN - 5 { 9 } else { child as u32 % 3 }).unwrap();
        builder.close().unwrap();
    }
    builder.close().unwrap();
    let tree = builder.finish().unwrap();
    let index = tree.child_index().unwrap();
    assert_eq!(index.child_count(0).unwrap(), CHILDREN);
    assert_eq!(tree.last_child(0).unwrap(), Some(CHILDREN));
    for child in (2..=CHILDREN).step_by(997) {
        assert_eq!((index.child(0, child - 1).unwrap(), index.child_rank(child).unwrap()), (Some(child), child - 1));
        assert_eq!(tree.prev_sibling(child).unwrap(), Some(child - 1));
    }
    assert_eq!(tree.child_by_label(0, 9).unwrap(), Some(CHILDREN - 5));
    assert_eq!(tree.child_by_label(0, 8).unwrap(), None);
}

#[test]
fn nodes_outside_the_tree_are_refused() {
    let [tree, _] = compressed(&common::path(3));
    let (index, leaves) = (tree.child_index().unwrap(), tree.select_leaves().unwrap());
    for x in [3, NO_NODE] {
        let errors = [
            tree.is_leaf(x).err(),
            tree.is_ancestor(x, 0).err(),
            tree.is_ancestor(0, x).err(),
            tree.last_child(x).err(),
            tree.prev_sibling(x).err(),
            tree.child_by_label(x, 0).err(),
            tree.find_sorted_path(x, &[]).err(),
            tree.distance(x, 0).err(),
            tree.distance(0, x).err(),
            tree.postorder(x).err(),
            tree.node_at_postorder(x).err(),
            index.child_count(x).err(),
            index.child(x, 0).err(),
            index.child_rank(x).err(),
            leaves.contains(x).err(),
            leaves.count_in(x).err(),
            leaves.rank(x).err(),
            leaves.next(x).err(),
            leaves.prev(x).err(),
        ];
        for (call, error) in errors.into_iter().enumerate() {
            assert!(matches!(error, Some(Error::NodeOutOfRange { node, count: 3 }) if node == x), "call {call}");
        }
    }
}
