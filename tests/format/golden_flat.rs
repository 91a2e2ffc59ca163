//! Shapes of runs and of parentheses from the day that format 2 was frozen. They are never written again.

use std::collections::BTreeSet;

use crc32fast::hash;
use fastrand::Rng;
use tdag::Tree;

use super::spec::container::{self, TREE};
use super::spec::flat::Flat;
use crate::checks::buffer::check_verified;

/// Each with the checksum that it ends in, and the CRC-32 of a line for each node.
const FILES: [(&str, u32, u32); 4] = [
    ("runs", 0x4a79b097, 0xdf0a45e4),
    ("runs-joined", 0xdd32c7fb, 0xdf0a45e4),
    ("runs-marked", 0x01a2eeb1, 0xdf0a45e4),
    ("parentheses", 0xa533f6a1, 0x1a53a396),
];

#[test]
fn each_file_is_unchanged_and_together_they_use_every_section() {
    let (rng, mut used) = (&mut Rng::with_seed(1), BTreeSet::new());
    for (name, file, nodes) in FILES {
        let bytes = std::fs::read(format!("{}/tests/format/golden/{name}.tdag", env!("CARGO_MANIFEST_DIR"))).unwrap();
        assert_eq!(hash(&bytes[..bytes.len() - 4]), file, "{name} has been changed");
        let tree = Tree::from_bytes(&bytes[..]).unwrap();
        let line = |x| format!("{} {}\n", tree.depth(x).unwrap(), tree.access(x).unwrap());
        assert_eq!(hash((0..tree.node_count()).map(line).collect::<String>().as_bytes()), nodes, "{name}");
        let flat = Flat::open(container::section(&bytes, TREE).unwrap()).unwrap();
        (0..10).for_each(|_| check_verified(&tree, |x| flat.node(x), &flat.names, rng));
        used.extend(flat.used());
    }
    let shared = "labels, lows, highs, steep levels, named labels, name ends, name order, name text";
    let runs = "sizes, literals, joins, pool ranks, pool depths, blocks, starts, bases, buckets, marks, steep flags";
    let all = [("RUNS", shared), ("RUNS", runs), ("PARS", shared), ("PARS", "ranks, parentheses, leads, steep list")];
    let all = all.into_iter().flat_map(|(tag, names)| names.split(", ").map(move |name| format!("{tag} {name}")));
    assert_eq!(used, all.collect());
}
