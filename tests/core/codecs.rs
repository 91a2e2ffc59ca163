//! Each kind of tree gets the codec that suits it.

use fastrand::Rng;
use tdag::{Builder, Event, Options, Tree};

use crate::common::{self, Plain};
use crate::queries::check_node;
use crate::{ORDERS, build, variants};

/// The tag that the shape starts with.
fn codec(tree: &Tree) -> &[u8] {
    &tree.as_bytes()[if tree.stats().format_version == 1 { 0 } else { 8 }..][..4]
}

/// A root over records, each a copy of one of a few random trees.
fn records(count: usize, kinds: usize, labels: u32) -> Plain {
    let mut rng = Rng::with_seed(1);
    let mut record = |_| (0..rng.usize(5..60)).map(|x| (1 + rng.u64(..=x.min(4) as u64), rng.u32(..labels))).collect();
    let kinds: Vec<Vec<_>> = (0..kinds).map(&mut record).collect();
    Plain::from_depths([(0, 0)].into_iter().chain((0..count).flat_map(|_| rng.choice(&kinds).unwrap().clone())))
}

fn random(count: usize, labels: u32) -> Plain {
    let mut rng = Rng::with_seed(1);
    Plain::from_depths((0..count).map(|_| (rng.u64(1..9), rng.u32(..labels))))
}

#[test]
fn records_become_runs_and_the_tunings_order_their_sizes() {
    let trees = variants(&records(3000, 200, 30));
    assert!(trees[..3].iter().all(|tree| codec(tree) == b"RUNS"));
    let [small, fast, balanced, dag] = [0, 1, 2, 3].map(|index| trees[index].stats().bytes);
    assert!(small <= balanced && balanced < fast && balanced < dag, "{small} {balanced} {fast} {dag}");
}

#[test]
fn a_tree_without_repeats_takes_little_more_than_its_parentheses_and_labels() {
    for width in [4, 8, 12] {
        let tree = build(&random(100_000, 1 << width), ORDERS[0]);
        assert_eq!(codec(&tree), b"PARS");
        assert!(tree.stats().bits_per_node < f64::from(width) + 3.5, "{tree:?}");
    }
}

#[test]
fn long_repeats_and_small_trees_become_a_top_dag_of_format_1() {
    let large =
        [common::path, common::star, common::comb, common::caterpillar, common::binary].map(|shape| shape(1 << 18));
    for plain in large.iter().chain(&[random(1024, 9)]) {
        let tree = build(plain, ORDERS[0]);
        assert!(codec(&tree) == b"TDAG" && tree.stats().bytes < 2000, "{tree:?}");
    }
}

/// Symbols of more than 15 bits are read in another way.
#[test]
fn a_large_dictionary_of_runs_agrees_with_a_plain_tree() {
    let mut rng = Rng::with_seed(1);
    let mut nodes: Vec<_> = (0..40_000).map(|label| (rng.u64(1..4), 100 + label)).collect();
    let repeats = records(20_000, 50, 100);
    nodes.extend(repeats.depths.iter().copied().zip(repeats.labels));
    let plain = Plain::from_depths(nodes);
    for tree in &variants(&plain)[..3] {
        assert!(codec(tree) == b"RUNS" && tree.stats().clusters > 1 << 15, "{tree:?}");
        (0..2000).for_each(|_| check_node(&plain, tree, rng.u64(1..80_000), &mut rng));
    }
}

/// The streaming builder sees 2^22 nodes at a time.
#[test]
fn a_stream_of_several_windows_is_about_as_small_as_its_array() {
    let (plain, mut builder) = (records(300_000, 100, 30), Builder::new(&Options::new()).unwrap());
    for event in plain.events() {
        builder.push(event.map_or(Event::Close, Event::Open)).unwrap();
    }
    let (streamed, whole) = (builder.finish().unwrap(), build(&plain, ORDERS[0]));
    assert!(plain.count() > 2 << 22 && codec(&streamed) == b"RUNS");
    assert!(streamed.stats().bytes < whole.stats().bytes * 11 / 10, "{streamed:?} against {whole:?}");
    assert!(streamed.decompress(0).unwrap() == (plain.parents, plain.labels));
}
