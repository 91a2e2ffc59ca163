//! Trees of 2^60 nodes in a few kilobytes, held against formulas. Any step that took time in
//! proportion to the tree would never end.

use fastrand::Rng;
use tdag::{Document, Error, NO_NODE, Tree, text};

use crate::checks::answers::batches;
use crate::checks::buffer::repair;
use crate::spec::drafts::Draft;
use crate::spec::writer::write;

const NODES: u64 = 1 << 60;

/// A tree given by a formula.
trait Shape {
    /// A node's depth, height, size and label.
    fn measures(x: u64) -> (u64, u64, u64, u32);

    /// Its ancestor at a depth that is at most its own.
    fn ancestor(x: u64, depth: u64) -> u64;

    fn above(x: u64, distance: u64) -> Option<u64> {
        Some(Self::ancestor(x, Self::measures(x).0.checked_sub(distance)?))
    }

    fn contains(ancestor: u64, x: u64) -> bool {
        (ancestor..ancestor + Self::measures(ancestor).2).contains(&x)
    }

    /// Sets the bits of the answer's depth from the highest down.
    fn nca(x: u64, y: u64) -> u64 {
        let is_common = |depth| depth <= Self::measures(x).0 && Self::contains(Self::ancestor(x, depth), y);
        Self::ancestor(x, (0..60).rev().fold(0, |depth, bit| depth | u64::from(is_common(depth | 1 << bit)) << bit))
    }
}

struct Binary;

impl Binary {
    /// The nodes from the root down to `x`.
    fn path(x: u64) -> Vec<u64> {
        let mut path = vec![0];
        while let Some(&node) = path.last().filter(|&&node| node != x) {
            // Where its second child is. The root's would be past the end.
            let right = node + (NODES >> (path.len() - 1));
            path.push(if x >= right { right } else { node + 1 });
        }
        path
    }
}

impl Shape for Binary {
    fn measures(x: u64) -> (u64, u64, u64, u32) {
        match Self::path(x).len() as u64 - 1 {
            0 => (0, 60, NODES, 2),
            depth => (depth, 60 - depth, (1 << (61 - depth)) - 1, depth as u32 % 2),
        }
    }

    fn ancestor(x: u64, depth: u64) -> u64 {
        Self::path(x)[depth as usize]
    }
}

struct Comb;

impl Shape for Comb {
    fn measures(x: u64) -> (u64, u64, u64, u32) {
        match x {
            0 => (0, NODES / 2, NODES, 0),
            _ if x <= NODES / 2 => (x, NODES / 2 - x, (NODES - 2 * x).max(1), 0),
            _ => (NODES - x, 0, 1, 1),
        }
    }

    fn ancestor(x: u64, depth: u64) -> u64 {
        if depth == Self::measures(x).0 { x } else { depth }
    }
}

struct Star;

impl Shape for Star {
    fn measures(x: u64) -> (u64, u64, u64, u32) {
        if x == 0 { (0, 1, NODES, 1) } else { (1, 0, 1, 0) }
    }

    fn ancestor(x: u64, depth: u64) -> u64 {
        x * depth
    }
}

fn check<S: Shape>(draft: &Draft, leaves: u64) {
    let rng = &mut Rng::with_seed(1);
    let bytes = write(draft, rng);
    let tree = Tree::from_bytes(&bytes[..]).unwrap();
    assert!(tree.node_count() == NODES && bytes.len() < 8000, "{tree:?}");
    assert_eq!(tree.select_leaves().unwrap().count(), leaves);
    assert!(matches!(tree.decompress(0), Err(Error::OutOfMemory)));
    assert!(matches!(tree.decompress_into(0, None, Some(&mut [0; 9])), Err(Error::Capacity { needed: NODES })));

    let edges = [2, 1 << 31, 1 << 32, NODES / 2, NODES - 3].into_iter().flat_map(|edge| edge - 2..=edge + 2);
    let xs: Vec<u64> = edges.chain((0..400).map(|_| rng.u64(..NODES))).collect();
    let ys: Vec<u64> = xs.iter().map(|x| x ^ rng.u64(..NODES) >> rng.u8(..60)).collect();
    let distances: Vec<u64> = xs.iter().map(|&x| rng.u64(..S::measures(x).0 + 2)).collect();
    let ((batched, labels), mut cursor) = (batches(&tree, &xs, &ys, &distances), tree.cursor(0).unwrap());
    for (lane, ((&x, y), distance)) in xs.iter().zip(ys).zip(distances).enumerate() {
        let ((depth, height, size, label), parent) = (S::measures(x), S::above(x, 1));
        let sibling = parent.filter(|&parent| S::contains(parent, x + size)).map(|_| x + size);
        let relatives = [parent, (size > 1).then_some(x + 1), sibling, S::above(x, distance), Some(S::nca(x, y))];
        let asked = [tree.parent(x), tree.first_child(x), tree.next_sibling(x), tree.level_ancestor(x, distance)];
        assert_eq!(asked.map(Result::unwrap), relatives[..4], "node {x}, distance {distance}");
        assert_eq!(tree.nca(x, y).ok(), relatives[4], "nodes {x} and {y}");
        assert_eq!([tree.depth(x), tree.height(x), tree.size(x)].map(Result::unwrap), [depth, height, size]);
        assert_eq!([tree.access(x).unwrap(), labels[lane]], [label; 2]);
        let all = [depth, height, size].into_iter().chain(relatives.map(|node| node.unwrap_or(NO_NODE)));
        assert!(batched.iter().map(|answers| answers[lane]).eq(all), "the batches of node {x}");

        cursor.seek(x).unwrap();
        for next in x..NODES.min(x + 5) {
            let (depth, _, _, label) = S::measures(next);
            assert_eq!((cursor.node(), cursor.depth(), cursor.label()), (next, depth, label));
            assert_eq!(cursor.next_preorder(), next + 1 < NODES);
        }
        if size < 100 {
            let parents = (x + 1..x + size).map(|below| S::above(below, 1).unwrap() - x);
            assert!(tree.decompress(x).unwrap().0.into_iter().eq([NO_NODE].into_iter().chain(parents)));
        }
    }
}

#[test]
fn a_binary_tree() {
    check::<Binary>(&Draft::binary(), NODES / 2);
}

#[test]
fn a_comb() {
    check::<Comb>(&Draft::comb(), NODES / 2);
}

#[test]
fn a_star() {
    check::<Star>(&Draft::star(), NODES - 1);
}

#[test]
fn writing_one_element_ends_however_much_stands_above_it() {
    let (mut deep, mut wide) = (Draft::comb(), Draft::star());
    deep.names = vec![(0, "a"), (1, "b")];
    wide.names = vec![(0, "@a"), (1, "b")];
    wide.dag.top.push((2, 1));
    for (draft, x) in [(deep, NODES - (1 << 23)), (wide, NODES)] {
        let mut bytes = write(&draft, &mut Rng::with_seed(1));
        bytes[12..14].copy_from_slice(&[Document::Xml as u8, true.into()]);
        repair(&mut bytes);
        let tree = Tree::from_bytes(&bytes[..]).unwrap();
        assert_eq!(tree.size(x).unwrap(), 1);
        assert!(matches!(text::write(&tree, x, None, std::io::sink()), Err(Error::TooLarge { .. })));
    }
}
