//! The paper's claims about its merge order, and the seams between chunks and windows.

use std::collections::{BTreeSet, HashMap};

use super::ShapeBuilder;
use super::clusters::{ClusterStream, Dag, Kind, greedy_round};
use crate::common::{self, Plain};
use crate::format::Legend;
use crate::{MergeOrder, Options, Tree};

fn feed(plain: &Plain, stream: &mut ClusterStream) {
    plain.events().into_iter().for_each(|event| match event {
        Some(label) => stream.open(label).unwrap(),
        None => stream.close(),
    });
}

/// Runs the paper's rounds to the end, checking that each shrinks the tree by 8/7 or more.
fn top_dag(plain: &Plain) -> Dag {
    let mut stream = ClusterStream::new(Options::new().settings(usize::MAX));
    feed(plain, &mut stream);
    stream.end();
    let (mut length, mut room) = (stream.edges.len(), vec![0; stream.edges.len() + 2]);
    while length > 1 {
        let shorter = greedy_round(&mut stream.edges[..length], &mut stream.dag, &mut room).unwrap();
        assert!(8 * shorter <= 7 * length, "a round went from {length} edges to {shorter}");
        length = shorter;
    }
    assert_eq!(stream.dag[stream.edges[0].cluster].extent.size, plain.count());
    stream.dag
}

/// The nodes and edges of the DAG that shares equal subtrees.
fn minimal_dag_size(plain: &Plain) -> usize {
    let (mut ids, mut subtrees) = (vec![0; plain.parents.len()], HashMap::new());
    for x in (0..plain.count()).rev() {
        let children: Vec<usize> = plain.children(x).map(|child| ids[child as usize]).collect();
        let next = subtrees.len();
        ids[x as usize] = *subtrees.entry((plain.labels[x as usize], children)).or_insert(next);
    }
    subtrees.keys().map(|(_, children)| 1 + children.len()).sum()
}

#[test]
fn regular_shapes_take_logarithmically_many_clusters() {
    for shape in [common::path, common::star, common::caterpillar, common::comb, common::binary] {
        for log in [10, 20] {
            let clusters = top_dag(&shape(1 << log)).clusters.len();
            assert!(clusters <= 5 * log, "{clusters} clusters for 2^{log} nodes");
        }
    }
}

#[test]
fn the_top_dag_is_within_a_log_factor_of_the_minimal_dag() {
    // Each new subtree hangs copies of two earlier ones below its root, so the minimal DAG is tiny.
    let nested = (0..40).map(|seed| {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut subtrees = vec![vec![(0, 0)]];
        while subtrees.last().unwrap().len() < 20_000 {
            let children = [0, 1].map(|_| &subtrees[subtrees.len().saturating_sub(rng.usize(1..4))]);
            let below = children.into_iter().flatten().map(|&(depth, label)| (depth + 1, label));
            subtrees.push([(0, rng.u32(..3))].into_iter().chain(below).collect());
        }
        Plain::from_depths(subtrees.pop().unwrap())
    });
    for plain in nested.chain(common::assorted(200)) {
        let (top, minimal) = (top_dag(&plain).clusters.len(), minimal_dag_size(&plain));
        assert!(top <= minimal * (2 + plain.count().ilog2() as usize / 2), "{top} clusters against {minimal}");
    }
}

#[test]
fn both_orders_make_all_five_types_of_merge() {
    let plain = common::seeded(11, 50_000);
    for order in [MergeOrder::FrequentPairs, MergeOrder::Greedy] {
        let mut kinds = BTreeSet::new();
        for plain in
            [&plain, &common::comb(4000), &common::caterpillar(4000), &common::star(4000), &common::binary(4000)]
        {
            let mut stream = ClusterStream::new(Options::new().set_merge_order(order).settings(usize::MAX));
            feed(plain, &mut stream);
            let (parts, labels) = stream.finish().unwrap();
            let legend = Legend { labels, ..Legend::default() };
            let tree = Tree::from_bytes_trusted(parts.write(&legend).unwrap()).unwrap();
            kinds.extend(tree.merged_clusters().filter_map(|id| match tree.cluster(id)? {
                crate::Cluster::Merge { kind, .. } => Some(kind),
                crate::Cluster::Leaf { .. } => None,
            }));
        }
        assert_eq!(String::from_iter(kinds), "abcde", "{order:?}");
    }
}

/// The counts are those of toptrees, by Hübschle-Schneider and Raman, with the paper's merges.
#[test]
#[ignore = "needs the benchmark's corpus in the folder that TDAG_CORPUS names"]
fn the_corpus_has_the_cluster_counts_of_an_independent_implementation() {
    let folder = std::env::var("TDAG_CORPUS").unwrap();
    let names = ["cldr", "gtk", "isocodes", "kanjidic", "mame", "opengl", "pyast", "words"];
    for (name, expected) in names.into_iter().zip([40_960, 5_655, 2_370, 26_449, 47_820, 5_396, 723_439, 502_526]) {
        let read = |ending| std::fs::read(format!("{folder}/{name}.{ending}")).unwrap();
        let parents = read("parents").as_chunks().0.iter().map(|&bytes| u64::from_le_bytes(bytes)).collect();
        let labels = read("labels").as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes)).collect();
        let dag = top_dag(&Plain::new(parents, labels));
        // That implementation has one leaf for each label, with or without a bottom boundary.
        let merges = dag.clusters.iter().filter(|cluster| matches!(cluster.kind(), Kind::Merge(_))).count();
        let clusters = merges + dag.labels().count();
        println!("{name}: {clusters} clusters against {expected}");
        assert!(clusters.abs_diff(expected) * 20 <= expected);
    }
}

#[test]
fn any_window_and_any_number_of_threads_give_the_same_tree() {
    for (seed, plain) in common::assorted(200).enumerate() {
        for order in [MergeOrder::FrequentPairs, MergeOrder::Greedy] {
            let build = |threads| {
                let mut options = Options::new();
                options.set_merge_order(order).set_threads(threads);
                let mut builder = ShapeBuilder::with_window(&options, [1, 7, 100, 1500][seed % 4]).unwrap();
                plain.events().into_iter().for_each(|event| match event {
                    Some(label) => builder.open(label).unwrap(),
                    None => builder.close().unwrap(),
                });
                builder.finish().unwrap().into_inner()
            };
            let tree = Tree::from_bytes(build(1)).unwrap();
            assert!(tree.decompress(0).unwrap() == plain.subtree(0), "tree {seed}, {order:?}");
            assert!(tree.as_bytes() == build(3), "tree {seed}, {order:?}");
        }
    }
}

#[test]
fn wrapping_gives_the_tree_and_the_labels_of_opening_first() {
    for (seed, plain) in common::assorted(60).enumerate() {
        let mut options = Options::new();
        options.set_name(5, "1").unwrap();
        let name = ["root", "0", "1", "2"][seed / 4 % 4];
        let build = |late: bool| {
            let mut builder = ShapeBuilder::with_window(&options, [1, 7, 100, 1500][seed % 4]).unwrap();
            let copy = |builder: &mut ShapeBuilder| {
                plain.events().into_iter().for_each(|event| match event {
                    Some(label) => builder.open_named(label.to_string()).unwrap(),
                    None => builder.close().unwrap(),
                });
            };
            if late {
                copy(&mut builder);
                builder.wrap_named(name).unwrap();
                builder.open(5).unwrap();
                (0..2).for_each(|_| copy(&mut builder));
                builder.wrap(5).unwrap();
            } else {
                builder.open_named(name).unwrap();
                copy(&mut builder);
                (0..2).for_each(|_| builder.open(5).unwrap());
                (0..2).for_each(|_| copy(&mut builder));
            }
            copy(&mut builder);
            (0..3).for_each(|_| builder.close().unwrap());
            Tree::from_bytes(builder.finish().unwrap().into_inner()).unwrap()
        };
        let (late, early) = (build(true), build(false));
        let (parents, labels) = early.decompress(0).unwrap();
        assert!(labels.iter().all(|&label| late.name(label) == early.name(label)), "tree {seed}");
        assert!(late.decompress(0).unwrap() == (parents, labels), "tree {seed}");
    }
}
