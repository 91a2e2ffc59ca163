//! Holds every query against a plain tree, at a sample of nodes.

use std::collections::BTreeMap;

use fastrand::Rng;
use tdag::{NO_NODE, Selection};

use super::Borrowed;
use super::patterns::{Step, matches};
use crate::common::Plain;

pub fn check(tree: &Borrowed, plain: &Plain, samples: usize, rng: &mut Rng) {
    assert_eq!(tree.node_count(), plain.count());
    assert!(tree.decompress(0).unwrap() == plain.subtree(0), "the whole tree");
    let last = plain.count() - 1;
    let xs: Vec<u64> = [0, last].into_iter().chain((0..samples).map(|_| rng.u64(..=last))).collect();
    points(tree, plain, &xs, rng);
    relatives(tree, plain, &xs, rng);
    cursor(tree, plain, &xs, rng);
    selections(tree, plain, &xs, rng);
}

/// Single calls and batches.
fn points(tree: &Borrowed, plain: &Plain, xs: &[u64], rng: &mut Rng) {
    let last = plain.count() - 1;
    let near_or_far = |&x: &u64| if rng.bool() { rng.u64(..=last) } else { last.min(x + rng.u64(..20)) };
    let ys: Vec<u64> = xs.iter().map(near_or_far).collect();
    let distances: Vec<u64> = xs.iter().map(|&x| rng.u64(..plain.depths[x as usize] + 2)).collect();
    let (batched, labels) = batches(tree, xs, &ys, &distances);
    for (lane, &x) in xs.iter().enumerate() {
        let (at, y, distance) = (x as usize, ys[lane], distances[lane]);
        let answers = [
            ("depth", tree.depth(x).map(Some), Some(plain.depths[at])),
            ("height", tree.height(x).map(Some), Some(plain.heights[at])),
            ("size", tree.size(x).map(Some), Some(plain.sizes[at])),
            ("parent", tree.parent(x), plain.parent(x)),
            ("first child", tree.first_child(x), plain.first_child(x)),
            ("next sibling", tree.next_sibling(x), plain.next_sibling(x)),
            ("level ancestor", tree.level_ancestor(x, distance), plain.level_ancestor(x, distance)),
            ("nca", tree.nca(x, y).map(Some), Some(plain.nca(x, y))),
        ];
        for ((query, single, right), batch) in answers.into_iter().zip(&batched) {
            let expected = (right, right.unwrap_or(NO_NODE));
            assert_eq!((single.unwrap(), batch[lane]), expected, "{query} of {x}, with {y} or {distance}");
        }
        assert_eq!([tree.access(x).unwrap(), labels[lane]], [plain.labels[at]; 2], "label of {x}");
        if plain.sizes[at] < 200 {
            assert_eq!(tree.decompress(x).unwrap(), plain.subtree(x), "subtree of {x}");
        }
    }
}

/// The answers of the nine batch calls.
pub fn batches(tree: &Borrowed, xs: &[u64], ys: &[u64], distances: &[u64]) -> ([Vec<u64>; 8], Vec<u32>) {
    let (mut out, mut labels) = ([(); 8].map(|()| vec![0; xs.len()]), vec![0; xs.len()]);
    tree.depth_batch(xs, &mut out[0]).unwrap();
    tree.height_batch(xs, &mut out[1]).unwrap();
    tree.size_batch(xs, &mut out[2]).unwrap();
    tree.parent_batch(xs, &mut out[3]).unwrap();
    tree.first_child_batch(xs, &mut out[4]).unwrap();
    tree.next_sibling_batch(xs, &mut out[5]).unwrap();
    tree.level_ancestor_batch(xs, distances, &mut out[6]).unwrap();
    tree.nca_batch(xs, ys, &mut out[7]).unwrap();
    tree.access_batch(xs, &mut labels).unwrap();
    (out, labels)
}

fn relatives(tree: &Borrowed, plain: &Plain, xs: &[u64], rng: &mut Rng) {
    let index = tree.child_index().unwrap();
    let depth = |x: u64| plain.depths[x as usize];
    for &x in xs {
        let children: Vec<u64> = plain.children(x).collect();
        assert_eq!(tree.is_leaf(x).unwrap(), children.is_empty(), "whether {x} is a leaf");
        assert_eq!(tree.last_child(x).unwrap(), children.last().copied(), "last child of {x}");
        assert_eq!(index.child_count(x).unwrap(), children.len() as u64, "child count of {x}");
        let rank = rng.usize(..=children.len());
        assert_eq!(index.child(x, rank as u64).unwrap(), children.get(rank).copied(), "child {rank} of {x}");
        if let Some(&child) = children.get(rank) {
            assert_eq!(index.child_rank(child).unwrap(), rank as u64, "rank of {child}");
            assert_eq!(tree.prev_sibling(child).unwrap(), children[..rank].last().copied(), "sibling before {child}");
        }
        let label = plain.labels[*children.get(rank).unwrap_or(&x) as usize];
        let labelled = children.iter().copied().find(|&child| plain.labels[child as usize] == label);
        assert_eq!(tree.child_by_label(x, label).unwrap(), labelled, "child of {x} with {label}");

        let y = rng.u64(..plain.count());
        assert_eq!(tree.is_ancestor(x, y).unwrap(), plain.contains(x, y), "whether {x} is above {y}");
        assert_eq!(tree.distance(x, y).unwrap(), depth(x) + depth(y) - 2 * depth(plain.nca(x, y)), "{x} to {y}");
        let ended = x - depth(x) + plain.sizes[x as usize] - 1;
        assert_eq!((tree.postorder(x).unwrap(), tree.node_at_postorder(ended).unwrap()), (ended, x), "postorder");
    }
}

fn cursor(tree: &Borrowed, plain: &Plain, xs: &[u64], rng: &mut Rng) {
    let mut cursor = tree.cursor(0).unwrap();
    let exists = |x: &u64| *x < plain.count();
    for &start in xs {
        cursor.seek(start).unwrap();
        let mut x = start;
        for _ in 0..12 {
            let at = x as usize;
            assert_eq!((cursor.node(), cursor.label(), cursor.depth()), (x, plain.labels[at], plain.depths[at]));
            let (target, moved) = match rng.u8(..7) {
                0 => (plain.parent(x), cursor.parent()),
                1 => (plain.first_child(x), cursor.first_child()),
                2 => (plain.next_sibling(x), cursor.next_sibling()),
                3 => (Some(x + plain.sizes[at]).filter(exists), cursor.skip_subtree()),
                4 => {
                    let room = rng.choice([1, 2, 30, 400]).unwrap();
                    let (mut labels, mut depths) = (vec![0; room], vec![0; room]);
                    let count = cursor.advance(&mut labels, &mut depths);
                    let ahead = at + 1..plain.labels.len().min(at + 1 + room);
                    assert_eq!(labels[..count], plain.labels[ahead.clone()], "labels after {x}");
                    assert_eq!(depths[..count], plain.depths[ahead], "depths after {x}");
                    (Some(x + count as u64), true)
                }
                _ => (Some(x + 1).filter(exists), cursor.next_preorder()),
            };
            assert_eq!(moved, target.is_some(), "a move from {x}");
            x = target.unwrap_or(x);
        }
    }
}

fn selections(tree: &Borrowed, plain: &Plain, xs: &[u64], rng: &mut Rng) {
    let mut histogram = BTreeMap::new();
    for &label in &plain.labels {
        *histogram.entry(label).or_default() += 1;
    }
    assert_eq!(tree.label_histogram().unwrap(), Vec::from_iter(histogram));

    let leaves: Vec<u64> = (0..plain.count()).filter(|&x| plain.sizes[x as usize] == 1).collect();
    selection(&tree.select_leaves().unwrap(), plain, &leaves, xs);
    let label = *rng.choice(&plain.labels).unwrap();
    let labelled = matches(plain, &[Step { descendant: true, label: Some(label) }]);
    selection(&tree.select_label(label).unwrap(), plain, &labelled, xs);

    // The labels on the way down to a node, so that the pattern often matches. In XML, `*` is not any node.
    let (mut steps, mut pattern) = (Vec::new(), String::new());
    for x in plain.ancestors(rng.u64(..plain.count())).take(rng.usize(1..5)) {
        let label = (tree.has_values() || rng.u8(..3) > 0).then_some(plain.labels[x as usize]);
        let step = Step { descendant: rng.bool(), label };
        pattern.insert_str(0, &step.to_string());
        steps.insert(0, step);
    }
    selection(&tree.select(pattern).unwrap(), plain, &matches(plain, &steps), xs);
}

/// Holds a selection against the nodes that it should have.
pub fn selection(selection: &Selection, plain: &Plain, members: &[u64], xs: &[u64]) {
    let mut listed = vec![0; members.len() + 1];
    let length = selection.list(0, &mut listed);
    assert_eq!((selection.count(), &listed[..length]), (members.len() as u64, members));
    for &x in xs {
        let (before, rest) = members.split_at(members.partition_point(|&member| member < x));
        let inside = rest.partition_point(|&member| plain.contains(x, member));
        assert_eq!(selection.rank(x).unwrap(), before.len() as u64, "matches before {x}");
        assert_eq!(selection.contains(x).unwrap(), rest.first() == Some(&x), "whether {x} matches");
        assert_eq!(selection.count_in(x).unwrap(), inside as u64, "matches under {x}");
        assert_eq!(selection.nth(before.len() as u64), rest.first().copied(), "first match from {x}");
        assert_eq!(selection.next(x).unwrap(), rest.iter().copied().find(|&member| member > x), "match after {x}");
        assert_eq!(selection.prev(x).unwrap(), before.last().copied(), "match before {x}");
    }
}
