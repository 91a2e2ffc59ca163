//! Parent arrays as other languages write them are refused with the cause and the remedy.

use tdag::NO_NODE;

use crate::*;

const NARROW: u64 = u32::MAX as u64;

/// The error's own message, and the one that knows the array.
fn messages(parents: &[u64]) -> [String; 2] {
    let error = Tree::from_parents(parents, None, &Options::new()).unwrap_err();
    [error.to_string(), error.explained_by(parents).to_string()]
}

#[test]
fn counting_from_one_is_named() {
    let names_it = |message: &String| message.contains("counted from 1") && message.contains("subtract 1");
    for parents in [&[NO_NODE, 1, 2, 2][..], &[0, 1, 1, 2], &[3, 3, 0], &[3, 3, 3], &[2, 3, NO_NODE]] {
        assert!(messages(parents).iter().all(names_it), "{parents:?}: {:?}", messages(parents));
    }
    for parents in [&[3, 1, 0][..], &[2, 0, 2, 3], &[NARROW, 1, 1]] {
        assert!(names_it(&messages(parents)[1]), "{parents:?}");
    }
    for parents in [&[NO_NODE, NO_NODE][..], &[NO_NODE, 2, 1], &[NO_NODE, 0, 7], &[NO_NODE, 3, 2, 5], &[1, 0]] {
        assert!(!names_it(&messages(parents)[1]), "{parents:?}");
    }
}

#[test]
fn a_root_mark_of_32_bits_is_named() {
    for parents in [&[NARROW, 0, 0][..], &[2, 2, NARROW], &[NARROW, 1, 1]] {
        let names_it = |message: &String| message.contains("4294967295") && message.contains("-1 in 32 bits");
        assert!(messages(parents).iter().all(names_it), "{:?}", messages(parents));
    }
}
