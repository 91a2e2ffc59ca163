//! Holds the library against `docs/format.md`, in both directions, and against files that were
//! written when the format was frozen. These tests are part of the `safety` test program.

mod golden;
mod golden_flat;
pub mod spec;

use std::collections::BTreeSet;

use fastrand::Rng;
use tdag::{Error, Tree};

use crate::checks::ORDERS;
use crate::checks::buffer::{Outcome, examine};
use crate::{build, common};
use spec::container::{self, TREE};
use spec::drafts::Draft;
use spec::flat::Flat;
use spec::reader::Reader;

#[test]
fn the_specification_reads_what_the_library_writes() {
    for plain in common::assorted(150) {
        for tree in ORDERS.map(|order| build(&plain, order)) {
            let flat = container::section(tree.as_bytes(), TREE).map(|shape| Flat::open(shape).unwrap());
            let dag = flat.is_none().then(|| Reader::open(tree.as_bytes()).unwrap());
            let node = |x| flat.as_ref().map_or_else(|| dag.as_ref().unwrap().node(x), |flat| flat.node(x));
            let nodes = (0..tree.node_count()).map(node);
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

/// Makes one change that may break a rule, and that the writer then makes all samples agree with.
fn bend(Draft { dag, labels, names, .. }: &mut Draft, rng: &mut Rng) {
    let (place, other) = (rng.usize(..dag.top.len()), rng.usize(..dag.top.len()));
    let (cluster, symbol) = (rng.u64(..dag.first_tail()), rng.u64(..dag.first_tail() + dag.tails.len() as u64));
    match rng.u8(..10) {
        0 => dag.top[place].0 = symbol,
        1 => dag.top[place].1 = dag.top[place].1.saturating_add_signed(rng.i64(-2..=2)),
        2 => dag.top.insert(place + 1, dag.top[other]),
        3 => drop(dag.top.remove(place)),
        4 => dag.top.truncate(place + 1),
        5 => dag.top.swap(place, other),
        6 => dag.top = vec![(cluster, 0)],
        7 => dag.tails.iter_mut().take(1).for_each(|owner| *owner = cluster),
        8 if labels.len() > 1 => labels[0] = labels[1],
        _ if names.len() > 1 && rng.bool() => names[0].1 = names[1].1,
        _ => dag.top.push(dag.top[0]),
    }
}

/// Damage to bytes is mostly caught by a count that no longer agrees. This reaches the other rules.
#[test]
fn the_library_refuses_just_what_the_specification_does() {
    let (rng, mut causes) = (&mut Rng::with_seed(1), BTreeSet::new());
    for _ in 0..10_000 {
        let mut draft = Draft::random(rng.usize(..10), 30, rng.usize(..20), rng);
        bend(&mut draft, rng);
        let bytes = spec::writer::write(&draft, rng);
        examine(&bytes);
        if let Err(Error::Corrupt { cause, .. }) = Tree::from_bytes(&bytes[..]) {
            causes.insert(cause);
        }
    }
    assert!(causes.len() >= 9, "{causes:#?}");
}

#[test]
fn the_library_checks_the_tiers_as_the_specification_does() {
    let rng = &mut Rng::with_seed(1);
    let bytes = spec::writer::write(&Draft::random(10, 12, 300, rng), rng);
    let header = Reader::open(&bytes).unwrap().header;
    let (sections, _) = header.sections();
    let refused = (sections.lows.bit..sections.steep_flags.bit).step_by(header.depth_width as usize).filter(|bit| {
        let mut bytes = bytes.clone();
        bytes[*bit as usize / 8] ^= 1 << (bit % 8);
        examine(&bytes) != Outcome::Verified
    });
    assert!(header.tiers().len() > 1);
    assert_eq!(refused.count() as u64, 2 * header.tiers().iter().sum::<u64>());
}
