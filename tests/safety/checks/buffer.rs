//! Any bytes as a buffer of format 1: verified with the checksum repaired, and trusted.

use std::hint::black_box;

use fastrand::Rng;
use tdag::{Document, Error, NO_NODE, Tree, text};

use super::{Borrowed, answers};
use crate::common::Plain;
use crate::spec::layout::Header;
use crate::spec::reader::Reader;

/// The most nodes that are decompressed. A small buffer may describe any number.
const MOST_NODES: u64 = 5000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    Refused,
    OnlyTrusted,
    Verified,
}

pub fn check(input: &[u8]) {
    examine(input);
}

/// Gets damaged bytes past the first checks: cuts or pads them to the length that their sections add
/// up to, if that is short, and then stores their length and checksum.
pub fn repair(bytes: &mut Vec<u8>) {
    if let Some((_, length @ ..0x8000)) = Header::read(bytes).map(|header| header.sections()) {
        bytes.resize(length as usize, 0);
    }
    if bytes.len() >= 24 {
        let length = bytes.len() as u64;
        bytes[16..24].copy_from_slice(&length.to_le_bytes());
        let checksum = crc32fast::hash(&bytes[12..]);
        bytes[8..12].copy_from_slice(&checksum.to_le_bytes());
    }
}

pub fn examine(input: &[u8]) -> Outcome {
    let rng = &mut Rng::with_seed(crc32fast::hash(input).into());
    let mut bytes = input.to_vec();
    // Format 2 keeps its checksum elsewhere, and has checks of its own.
    if bytes.starts_with(b"TDAG\x02") {
        bytes[4] = 1;
    }
    repair(&mut bytes);
    let verdict = Tree::from_bytes(&bytes[..]);
    assert!(!matches!(verdict, Err(Error::OutOfMemory | Error::Checksum { .. })), "{verdict:?}");
    let reader = Reader::open(&bytes);
    assert_eq!(verdict.is_ok(), reader.is_some(), "the specification disagrees with {verdict:?}");
    let Ok(trusted) = Tree::from_bytes_trusted(&bytes[..]) else {
        assert!(verdict.is_err(), "only the verified open accepts the buffer");
        return Outcome::Refused;
    };
    call_everything(&trusted, rng);
    let (Ok(tree), Some(reader)) = (verdict, reader) else { return Outcome::OnlyTrusted };
    check_verified(&tree, |x| reader.node(x), &reader.names, rng);
    Outcome::Verified
}

/// Holds a tree against the nodes and the names that the specification gives, and all its queries against each other.
pub fn check_verified(tree: &Borrowed, node: impl Fn(u64) -> (u64, u32), names: &[(u32, &[u8])], rng: &mut Rng) {
    for x in sample(tree, 30, rng) {
        assert_eq!((tree.depth(x).unwrap(), tree.access(x).unwrap()), node(x), "node {x}");
    }
    for &(label, name) in names {
        assert_eq!((tree.name(label), tree.label(name)), (Some(name), Some(label)));
    }
    if tree.node_count() <= MOST_NODES {
        answers::check(tree, &unfold(tree, 0), 12, rng);
    } else {
        sample(tree, 12, rng).into_iter().for_each(|x| check_neighbours(tree, x));
    }
}

/// What a subtree decompresses to, which must be a tree in preorder.
pub fn unfold(tree: &Borrowed, x: u64) -> Plain {
    let (parents, labels) = tree.decompress(x).unwrap();
    assert_eq!(parents[0], NO_NODE);
    let mut path = vec![0];
    for (y, parent) in (1..).zip(&parents[1..]) {
        path.truncate(1 + path.iter().rposition(|open| open == parent).expect("the parent is open"));
        path.push(y);
    }
    Plain::new(parents, labels)
}

/// The first and the last node, and others at every scale of distance from them.
pub fn sample(tree: &Borrowed, count: usize, rng: &mut Rng) -> Vec<u64> {
    let last = tree.node_count() - 1;
    let draw = |_| match (rng.u8(..4), rng.u64(..=last)) {
        (0, x) => x >> rng.u32(..=last.max(1).ilog2()),
        (1, x) => last - (x >> rng.u32(..=last.max(1).ilog2())),
        (_, x) => x,
    };
    [0, last].into_iter().chain((0..count).map(draw)).collect()
}

/// For a tree too large to unfold: the answers around one node fit together.
fn check_neighbours(tree: &Borrowed, x: u64) {
    let (depth, size, height) = (tree.depth(x).unwrap(), tree.size(x).unwrap(), tree.height(x).unwrap());
    if size <= 500 {
        let plain = unfold(tree, x);
        assert_eq!((plain.count(), plain.heights[0], plain.labels[0]), (size, height, tree.access(x).unwrap()));
        assert_eq!(tree.depth(x + size - 1).unwrap(), depth + plain.depths[size as usize - 1]);
    }
    assert_eq!(tree.first_child(x).unwrap(), (size > 1).then_some(x + 1));
    assert_eq!(tree.level_ancestor(x, depth).unwrap(), Some(0));
    assert_eq!(tree.nca(x, x + size - 1).unwrap(), x);
    assert_eq!(tree.node_at_postorder(x + size - 1 - depth).unwrap(), x);
    let Some(parent) = tree.parent(x).unwrap() else { return assert_eq!((x, size), (0, tree.node_count())) };
    assert_eq!(tree.depth(parent).unwrap() + 1, depth);
    assert!(parent < x && tree.height(parent).unwrap() > height);
    let is_last = x + size == parent + tree.size(parent).unwrap();
    assert_eq!(tree.next_sibling(x).unwrap(), (!is_last).then_some(x + size));
    assert!(is_last || tree.nca(x + size - 1, x + size).unwrap() == parent);
}

/// Any answer will do, and any error, as long as each call returns.
pub fn call_everything(tree: &Borrowed, rng: &mut Rng) {
    let (xs, ys) = (sample(tree, 10, rng), sample(tree, 10, rng));
    let distances: Vec<u64> = xs.iter().map(|_| rng.u64(..) >> rng.choice([0, 32, 58, 62, 63]).unwrap()).collect();
    black_box(answers::batches(tree, &xs, &ys, &distances));
    let label = tree.access(ys[2]).unwrap_or(0);
    let selections = [tree.select_leaves(), tree.select_label(label), tree.select(format!("//*/#{label}//*/*"))];
    let index = tree.child_index().unwrap();
    let _ = black_box((tree.label_histogram(), tree.stats(), tree.label("a"), tree.select("//@*/.*")));

    let (mut parents, mut labels) = ([0; 300], [0; 300]);
    for ((&x, &y), &distance) in xs.iter().zip(&ys).zip(&distances) {
        let _ = black_box((tree.access(x), tree.depth(x), tree.height(x), tree.size(x), tree.parent(x)));
        let _ = black_box((tree.first_child(x), tree.next_sibling(x), tree.level_ancestor(x, distance)));
        let _ = black_box((tree.nca(x, y), tree.nca(x, x + 1), tree.distance(x, y), tree.is_ancestor(x, y)));
        let _ = black_box((tree.last_child(x), tree.prev_sibling(x), tree.child_by_label(x, label)));
        let _ = black_box((tree.postorder(x), tree.node_at_postorder(x), tree.cluster(distance)));
        let _ = black_box(tree.find_sorted_path(x, &[label; 3]));
        black_box(tree.run(distance).map(Iterator::count));
        let _ = black_box((index.child_count(x), index.child(x, distance), index.child_rank(x)));
        let _ = black_box(tree.decompress_into(x, Some(&mut parents), Some(&mut labels)));
        black_box(tree.name(labels[0]).map(|name| tree.label(name)));
        for selection in selections.iter().flatten() {
            let _ = black_box((selection.count_in(x), selection.next(x), selection.prev(x), selection.contains(x)));
            assert!(selection.list(distance, &mut parents[..8]) <= 8);
        }
    }
    if tree.node_count() <= MOST_NODES {
        let _ = black_box(tree.decompress(0));
    }
    walk(tree, xs[2], rng);
    for (x, format) in [(0, None), (xs[2], None), (xs[3], Some(Document::Xml)), (xs[4], Some(Document::JsonLines))] {
        // In a huge tree, the search for an element's namespaces may take seconds.
        let is_quick = tree.node_count() < 100_000 || tree.document() != Document::Xml || !tree.has_values();
        if is_quick && tree.size(x).is_ok_and(|size| size <= 300) {
            let _ = black_box(text::write(tree, x, format, std::io::sink()));
        }
    }
}

/// Even on damaged bytes each move goes the right way, so that a caller's walk ends.
fn walk(tree: &Borrowed, start: u64, rng: &mut Rng) {
    let mut cursor = tree.cursor(start).unwrap();
    for _ in 0..100 {
        let from = cursor.node();
        let expected = match rng.u8(..8) {
            0 if cursor.parent() => 0..from,
            1 if cursor.first_child() => from + 1..from + 2,
            2 if cursor.next_sibling() => from + 1..tree.node_count(),
            3 if cursor.skip_subtree() => from + 1..tree.node_count(),
            4 => {
                let count = cursor.advance(&mut [0; 300], &mut [0; 300][..rng.choice([0, 3, 9, 300]).unwrap()]) as u64;
                from + count..tree.node_count().min(from + count + 1)
            }
            5.. if cursor.next_preorder() => from + 1..from + 2,
            _ => from..from + 1,
        };
        black_box((cursor.label(), cursor.depth()));
        assert!(expected.contains(&cursor.node()), "a move from {from} to {}", cursor.node());
    }
}
