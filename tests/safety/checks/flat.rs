//! Any bytes as a shape of runs or of parentheses, in a buffer whose checksum holds: verified, and trusted.

use fastrand::Rng;
use tdag::{Error, Tree};

use super::buffer::{Outcome, call_everything, check_verified};
use crate::spec::container::{self, Section, TREE};
use crate::spec::flat::{Flat, Header};

pub fn check(input: &[u8]) {
    examine(input);
}

pub fn examine(input: &[u8]) -> Outcome {
    let rng = &mut Rng::with_seed(crc32fast::hash(input).into());
    let mut shape = input.to_vec();
    if let Some((_, length @ ..0x4000)) = Header::read(input).map(|header| header.sections()) {
        shape.resize(length as usize, 0);
    }
    let bytes = container::write(&[Section { kind: TREE, flags: 0, bytes: &shape }]);
    let (verdict, flat) = (Tree::from_bytes(&bytes[..]), Flat::open(&shape));
    assert!(!matches!(verdict, Err(Error::OutOfMemory)));
    assert!(
        verdict.is_ok() == flat.is_some() || shape.starts_with(b"TDAG"),
        "the specification disagrees: {verdict:?}"
    );
    let Ok(trusted) = Tree::from_bytes_trusted(&bytes[..]) else { return Outcome::Refused };
    call_everything(&trusted, rng);
    let (Ok(tree), Some(flat)) = (verdict, flat) else { return Outcome::OnlyTrusted };
    check_verified(&tree, |x| flat.node(x), &flat.names, rng);
    Outcome::Verified
}
