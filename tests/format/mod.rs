//! Holds the library against `docs/format.md`, in both directions, and against files that were
//! written when the format was frozen. These tests are part of the `safety` test program.

mod golden;
pub mod spec;

use fastrand::Rng;

use crate::checks::ORDERS;
use crate::checks::buffer::{Outcome, examine};
use crate::{build, common};
use spec::drafts::Draft;
use spec::reader::Reader;

#[test]
fn the_specification_reads_what_the_library_writes() {
    for plain in common::assorted(150) {
        for tree in ORDERS.map(|order| build(&plain, order)) {
            let reader = Reader::open(tree.as_bytes()).unwrap();
            let nodes = (0..reader.header.nodes).map(|x| reader.node(x));
            assert!(nodes.eq(plain.depths.iter().copied().zip(plain.labels.iter().copied())));
        }
    }
}

#[test]
fn the_library_reads_whatever_the_specification_allows() {
    for seed in 0..3000 {
        let rng = &mut Rng::with_seed(seed);
        let draft = match seed % 10 {
            0..4 => Draft::random(rng.usize(..12), 40, rng.usize(..20), rng),
            4..7 => Draft::random(rng.usize(..60), 300, rng.usize(..40), rng),
            7 => Draft::random(rng.usize(..30), 12, rng.usize(250..600), rng),
            _ => Draft::random(rng.usize(..300), 1 << rng.u8(20..55), rng.usize(..100), rng),
        };
        println!("seed {seed}");
        assert_eq!(examine(&spec::writer::write(&draft, rng)), Outcome::Verified);
    }
}
