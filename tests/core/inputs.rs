use fastrand::Rng;
use tdag::{Error, NO_NODE, Options, Tree};

use crate::{ORDERS, build, common};

fn refusal(parents: &[u64]) -> Error {
    Tree::from_parents(parents, None, &Options::new()).unwrap_err()
}

#[test]
fn each_bad_parent_array_has_its_error_and_position() {
    assert!(matches!(refusal(&[]), Error::EmptyTree));
    assert!(matches!(refusal(&[1, 0]), Error::NoRoot));
    assert!(matches!(refusal(&[NO_NODE, 0, NO_NODE]), Error::MultipleRoots { position: 2 }));
    assert!(matches!(refusal(&[0, 1]), Error::MultipleRoots { position: 1 }));
    assert!(matches!(refusal(&[NO_NODE, 0, 3]), Error::ParentOutOfRange { index: 2, parent: 3 }));
    // Entries 1 and 2 hang from the cycle, and are not on it.
    assert!(matches!(refusal(&[NO_NODE, 2, 3, 4, 3]), Error::Cycle { index: 3 | 4 }));
    assert!(matches!(Tree::from_parents(&[0, 0], Some(&[1]), &Options::new()), Err(Error::InvalidArgument { .. })));
}

#[test]
fn entries_in_any_order_give_the_bytes_of_preorder() {
    let mut rng = Rng::with_seed(1);
    for plain in common::assorted(60) {
        // A random order in which siblings keep theirs.
        let mut indices: Vec<u64> = (0..plain.count()).collect();
        rng.shuffle(&mut indices);
        for x in 0..plain.count() {
            let mut sorted: Vec<u64> = plain.children(x).map(|child| indices[child as usize]).collect();
            sorted.sort_unstable();
            plain.children(x).zip(sorted).for_each(|(child, index)| indices[child as usize] = index);
        }
        let (mut parents, mut labels, mut preorder) = (indices.clone(), plain.labels.clone(), indices.clone());
        for (x, &index) in (0..).zip(&indices) {
            let root_mark = if rng.bool() { index } else { NO_NODE };
            parents[index as usize] = plain.parent(x).map_or(root_mark, |parent| indices[parent as usize]);
            labels[index as usize] = plain.labels[x as usize];
        }
        let tree = Tree::from_parents_with_preorder(&parents, Some(&labels), &Options::new(), &mut preorder).unwrap();
        assert_eq!(tree.as_bytes(), build(&plain, ORDERS[0]).as_bytes());
        assert!(indices.iter().map(|&index| preorder[index as usize]).eq(0..plain.count()));
    }
}

#[test]
fn the_bytes_depend_on_neither_the_run_nor_the_threads() {
    for seed in [1, 4] {
        let plain = common::seeded(seed, 450_000);
        let alone = build(&plain, ORDERS[0]);
        for threads in [1, 2, 3, usize::MAX] {
            let tree = Tree::from_parents(&plain.parents, Some(&plain.labels), Options::new().set_threads(threads));
            assert!(tree.unwrap().as_bytes() == alone.as_bytes(), "seed {seed}, {threads} threads");
        }
    }
}

#[test]
fn large_regular_shapes_are_tiny_in_both_orders() {
    for shape in [common::caterpillar, common::comb, common::binary] {
        let plain = shape(1 << 19);
        for tree in ORDERS.map(|order| build(&plain, order)) {
            assert!(tree.stats().bytes < 2000, "{tree:?}");
        }
    }
}

#[test]
fn names_are_found_both_ways() {
    let dense: &[(u32, &[u8])] = &[(1, b"b"), (0, b"\xff\0"), (2, b"")];
    let sparse: &[(u32, &[u8])] = &[(u32::MAX, b"a"), (7, b"ab"), (90, b"B")];
    for names in [dense, sparse, &[]] {
        let mut options = Options::new();
        names.iter().for_each(|&(label, name)| options.set_name(label, name).unwrap());
        let built = Tree::from_parents(&[0, 0], Some(&[7, u32::MAX]), &options).unwrap();
        let tree = Tree::from_bytes(built.as_bytes()).unwrap();
        assert_eq!((tree.access(1).unwrap(), tree.stats().names), (u32::MAX, names.len() as u64));
        for &(label, name) in names {
            assert_eq!((tree.name(label), tree.label(name)), (Some(name), Some(label)));
        }
        assert_eq!((tree.name(3), tree.label("c")), (None, None));
    }
}

#[test]
fn a_label_has_one_name_and_a_name_one_label() {
    let mut options = Options::new();
    options.set_name(1, "a").unwrap();
    options.set_name(1, "a").unwrap();
    assert!(matches!(options.set_name(1, "b"), Err(Error::DuplicateName { label: 1 })));
    assert!(matches!(options.set_name(2, "a"), Err(Error::DuplicateName { label: 2 })));
}
