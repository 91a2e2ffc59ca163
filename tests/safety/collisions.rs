//! Labels and names that collide under common hash functions with fixed keys. The build's own is
//! keyed anew each time, so equal bytes also show that nothing depends on the order in a table.

use std::collections::HashMap;

use fastrand::Rng;
use tdag::{Builder, Options, Tree};

use crate::build;
use crate::checks::{ORDERS, answers, verified};
use crate::common::{self, Plain};

/// The inverse of an odd number modulo 2^32, by Newton's method.
fn inverse(odd: u32) -> u32 {
    (0..5).fold(odd, |guess, _| guess.wrapping_mul(2u32.wrapping_sub(odd.wrapping_mul(guess))))
}

#[test]
fn colliding_labels_build_the_right_tree_and_always_the_same_bytes() {
    const GOLDEN_RATIO: u32 = 0x9e37_79b9;
    assert_eq!(inverse(GOLDEN_RATIO).wrapping_mul(GOLDEN_RATIO), 1);
    // Multiples that share their low bits, their remainder by a prime, or the high bits of a Fibonacci hash.
    for step in [1 << 17, 49_157, inverse(GOLDEN_RATIO)] {
        let labels = (0..60_000u32).map(|x| (x % 20_000).wrapping_mul(step)).collect();
        let plain = Plain { labels, ..common::binary(60_000) };
        for order in ORDERS {
            let tree = build(&plain, order);
            answers::check(&verified(&tree), &plain, 50, &mut Rng::with_seed(1));
            assert!(tree.as_bytes() == build(&plain, order).as_bytes());
        }
    }
}

/// Takes a hash function's state past one byte.
type Hash = fn(u32, &u8) -> u32;

/// 2^12 names with one hash value: each is a choice from twelve pairs of blocks that collide.
fn colliding_names(start: u32, hash: Hash, rng: &mut Rng) -> Vec<Vec<u8>> {
    let (mut names, mut state) = (vec![Vec::new()], start);
    for _ in 0..12 {
        let mut seen = HashMap::new();
        let pair = loop {
            let block = rng.u64(..).to_le_bytes();
            if let Some(earlier) = seen.insert(block.iter().fold(state, hash), block) {
                break [earlier, block];
            }
        };
        state = pair[0].iter().fold(state, hash);
        names = names.iter().flat_map(|name| pair.map(|block| [&name[..], &block].concat())).collect();
    }
    assert!(names.iter().all(|name| name.iter().fold(start, hash) == state));
    names
}

#[test]
fn colliding_names_stay_apart_and_always_give_the_same_bytes() {
    let java: Hash = |state, &byte| state.wrapping_mul(31).wrapping_add(byte.into());
    let djb2: Hash = |state, &byte| state.wrapping_mul(33).wrapping_add(byte.into());
    let fnv1a: Hash = |state, &byte| (state ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    for (start, hash) in [(0, java), (5381, djb2), (0x811c_9dc5, fnv1a)] {
        let names = colliding_names(start, hash, &mut Rng::with_seed(1));
        let nested = || -> Tree {
            let mut builder = Builder::new(&Options::new()).unwrap();
            names.iter().chain(&names).for_each(|name| builder.open_named(name).unwrap());
            while builder.close().is_ok() {}
            builder.finish().unwrap()
        };
        let built = nested();
        let tree = verified(&built);
        for (x, name) in (0..).zip(names.iter().chain(&names)) {
            let label = (x % names.len() as u64) as u32;
            assert_eq!(
                (tree.access(x).unwrap(), tree.name(label), tree.label(name)),
                (label, Some(&name[..]), Some(label))
            );
        }
        assert!(tree.as_bytes() == nested().as_bytes());
    }
}
