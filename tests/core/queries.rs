use fastrand::Rng;
use tdag::{Error, NO_NODE, Tree};

use crate::common::{self, Plain};
use crate::{ORDERS, build, each_tree, options, variants};

pub fn check_node(plain: &Plain, tree: &Tree, x: u64, rng: &mut Rng) {
    let (index, count) = (x as usize, plain.count());
    assert_eq!(tree.access(x).unwrap(), plain.labels[index], "access {x}");
    assert_eq!(tree.depth(x).unwrap(), plain.depths[index], "depth {x}");
    assert_eq!(tree.height(x).unwrap(), plain.heights[index], "height {x}");
    assert_eq!(tree.size(x).unwrap(), plain.sizes[index], "size {x}");
    assert_eq!(tree.parent(x).unwrap(), plain.parent(x), "parent {x}");
    assert_eq!(tree.first_child(x).unwrap(), plain.first_child(x), "first child {x}");
    assert_eq!(tree.next_sibling(x).unwrap(), plain.next_sibling(x), "next sibling {x}");
    for distance in [rng.u64(..4), rng.u64(..plain.depths[index] + 2)] {
        assert_eq!(
            tree.level_ancestor(x, distance).unwrap(),
            plain.level_ancestor(x, distance),
            "{distance} above {x}"
        );
    }
    for y in [rng.u64(..count), (x + rng.u64(..40)).min(count - 1)] {
        assert_eq!(tree.nca(x, y).unwrap(), plain.nca(x, y), "nca {x} {y}");
    }
    if plain.sizes[index] < 100 || rng.u32(..50) == 0 {
        assert_eq!(tree.decompress(x).unwrap(), plain.subtree(x), "decompress {x}");
    }
}

#[test]
fn every_node_of_seeded_trees_agrees_with_a_plain_tree() {
    let mut rng = Rng::with_seed(1);
    each_tree(400, |plain, tree| {
        assert_eq!(tree.node_count(), plain.count());
        assert_eq!(tree.decompress(0).unwrap(), plain.subtree(0));
        (0..plain.count()).for_each(|x| check_node(plain, tree, x, &mut rng));
    });
}

#[test]
fn large_seeded_trees_agree_with_a_plain_tree() {
    let mut rng = Rng::with_seed(2);
    for seed in 0..8 {
        let plain = common::seeded(seed, 300_000);
        for tree in variants(&plain) {
            assert!(tree.decompress(0).unwrap() == plain.subtree(0));
            (0..300).for_each(|_| check_node(&plain, &tree, rng.u64(..plain.count()), &mut rng));
        }
    }
}

#[test]
fn batches_agree_with_a_plain_tree() {
    let mut rng = Rng::with_seed(3);
    each_tree(150, |plain, tree| {
        let length = rng.usize(..300);
        let mut draw = |bound: u64| (0..length).map(|_| rng.u64(..bound)).collect::<Vec<_>>();
        let (xs, ys, distances) = (draw(plain.count()), draw(plain.count()), draw(plain.heights[0] + 2));
        let check = |batch: &dyn Fn(&mut [u64]) -> tdag::Result<()>, right: &dyn Fn(usize) -> Option<u64>| {
            let mut answers = vec![7; length];
            batch(&mut answers).unwrap();
            assert_eq!(answers, (0..length).map(|i| right(i).unwrap_or(NO_NODE)).collect::<Vec<_>>());
        };
        check(&|out| tree.depth_batch(&xs, out), &|i| Some(plain.depths[xs[i] as usize]));
        check(&|out| tree.height_batch(&xs, out), &|i| Some(plain.heights[xs[i] as usize]));
        check(&|out| tree.size_batch(&xs, out), &|i| Some(plain.sizes[xs[i] as usize]));
        check(&|out| tree.parent_batch(&xs, out), &|i| plain.parent(xs[i]));
        check(&|out| tree.first_child_batch(&xs, out), &|i| plain.first_child(xs[i]));
        check(&|out| tree.next_sibling_batch(&xs, out), &|i| plain.next_sibling(xs[i]));
        check(&|out| tree.level_ancestor_batch(&xs, &distances, out), &|i| plain.level_ancestor(xs[i], distances[i]));
        check(&|out| tree.nca_batch(&xs, &ys, out), &|i| Some(plain.nca(xs[i], ys[i])));
        let mut labels = vec![7; length];
        tree.access_batch(&xs, &mut labels).unwrap();
        assert!(labels.iter().eq(xs.iter().map(|&x| &plain.labels[x as usize])));
    });
}

#[test]
fn a_refused_batch_writes_nothing() {
    let tree = build(&common::star(5), ORDERS[0]);
    let mut answers = [7; 2];
    assert!(matches!(tree.depth_batch(&[1, 5], &mut answers), Err(Error::NodeOutOfRange { node: 5, count: 5 })));
    assert!(matches!(tree.nca_batch(&[1, 2], &[1, 9], &mut answers), Err(Error::NodeOutOfRange { node: 9, .. })));
    assert!(matches!(tree.size_batch(&[1], &mut answers), Err(Error::InvalidArgument { .. })));
    assert!(matches!(tree.level_ancestor_batch(&[1, 2], &[0], &mut answers), Err(Error::InvalidArgument { .. })));
    assert_eq!(answers, [7; 2]);
}

#[test]
fn nodes_outside_the_tree_are_refused() {
    let tree = build(&common::path(3), ORDERS[0]);
    for x in [3, NO_NODE] {
        let errors = [
            tree.access(x).err(),
            tree.height(x).err(),
            tree.level_ancestor(x, 0).err(),
            tree.nca(0, x).err(),
            tree.nca(x, 0).err(),
            tree.decompress(x).err(),
            tree.cursor(x).err(),
        ];
        assert!(
            errors.iter().all(|error| matches!(error, Some(Error::NodeOutOfRange { node, count: 3 }) if *node == x))
        );
    }
    assert_eq!(tree.level_ancestor(2, u64::MAX).unwrap(), None);
}

#[test]
fn decompress_fills_only_what_it_is_given() {
    let plain = common::seeded(5, 2000);
    let tree = build(&plain, ORDERS[0]);
    let (mut parents, mut labels) = (vec![7; 2100], vec![7; 2100]);
    let short = tree.decompress_into(0, Some(&mut parents), Some(&mut labels[..1999]));
    assert!(matches!(short, Err(Error::Capacity { needed: 2000 })));
    assert!(parents.iter().all(|&parent| parent == 7) && labels.iter().all(|&label| label == 7));

    assert_eq!(tree.decompress_into(0, None, None).unwrap(), 2000);
    assert_eq!(tree.decompress_into(0, Some(&mut parents), None).unwrap(), 2000);
    assert_eq!(tree.decompress_into(0, None, Some(&mut labels)).unwrap(), 2000);
    assert_eq!(parents, [plain.parents, vec![7; 100]].concat());
    assert_eq!(labels, [plain.labels, vec![7; 100]].concat());
}

#[test]
fn a_path_and_a_star_of_ten_million_nodes_need_no_deep_stack() {
    const COUNT: u64 = 10_000_000;
    let work = || {
        for (order, is_path) in ORDERS.into_iter().flat_map(|order| [(order, true), (order, false)]) {
            let parents: Vec<u64> = (0..COUNT).map(|x| if is_path { x.saturating_sub(1) } else { 0 }).collect();
            let built = Tree::from_parents(&parents, None, &options(order)).unwrap();
            let tree = Tree::from_bytes(built.as_bytes()).unwrap();
            let (last, depth) = (COUNT - 1, if is_path { COUNT - 1 } else { 1 });
            assert!(tree.stats().bytes < 2000, "{tree:?}");
            assert_eq!((tree.depth(last).unwrap(), tree.height(0).unwrap()), (depth, depth));
            assert_eq!(tree.size(0).unwrap(), COUNT);
            assert_eq!(tree.parent(last).unwrap(), Some(parents[last as usize]));
            assert_eq!(tree.level_ancestor(last, depth).unwrap(), Some(0));
            assert_eq!(tree.nca(77, last).unwrap(), if is_path { 77 } else { 0 });
            assert_eq!(tree.next_sibling(77).unwrap(), (!is_path).then_some(78));
            assert!(tree.decompress(0).unwrap().0[1..] == parents[1..]);
        }
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn eight_threads_share_one_tree() {
    let plain = common::seeded(3, 20_000);
    let tree = build(&plain, ORDERS[0]);
    std::thread::scope(|scope| {
        for seed in 0..8 {
            let (plain, tree, mut rng) = (&plain, &tree, Rng::with_seed(seed));
            scope.spawn(move || (0..1000).for_each(|_| check_node(plain, tree, rng.u64(..plain.count()), &mut rng)));
        }
    });
}
