//! The fuzzers' checks, on seeded mutations and on every input that has ever found a fault.

use std::path::Path;

use fastrand::Rng;
use tdag::{Error, Tree};

use crate::allocator::usage_of;
use crate::checks::buffer::{Outcome, examine};
use crate::checks::{TARGETS, flat, packed, seeds};
use crate::spec::layout::{HEADER_BYTES, Header};

/// Changes a few bytes, from `first` on.
pub fn mutate(bytes: &mut [u8], first: usize, rng: &mut Rng) {
    for _ in 0..rng.choice([1, 1, 1, 2, 5, 30]).unwrap() {
        let Some(at) = rng.choice(first..bytes.len()) else { return };
        let run = at..bytes.len().min(at + rng.usize(1..20));
        match rng.u8(..8) {
            0 => bytes[run].fill(0),
            1 => bytes[run].fill(0xff),
            2 => rng.fill(&mut bytes[run]),
            3 => bytes.copy_within(..run.len(), at),
            4 => bytes[at] = bytes[at].wrapping_add(rng.choice([1, 0xff]).unwrap()),
            _ => bytes[at] ^= 1 << rng.u8(..8),
        }
    }
}

/// Moves one count or width a little, or to the edge of a power of two.
pub fn mutate_header(bytes: &mut [u8], rng: &mut Rng) {
    let mut header = Header::read(bytes).unwrap();
    let (field, length) = rng.choice(header.fields().collect::<Vec<_>>()).unwrap();
    let near = if rng.bool() { *field } else { 1 << rng.usize(..8 * length) };
    *field = near.wrapping_add_signed(rng.i64(-2..=2));
    header.write(bytes);
}

#[test]
fn every_truncation_is_refused() {
    for bytes in [seeds::buffers(), seeds::packed()].concat() {
        for length in 0..bytes.len() {
            for opened in [Tree::from_bytes(&bytes[..length]), Tree::from_bytes_trusted(&bytes[..length])] {
                assert!(matches!(opened, Err(Error::Truncated { .. })), "{length} of {}: {opened:?}", bytes.len());
            }
        }
    }
}

#[test]
fn every_flipped_bit_is_refused() {
    for mut bytes in [seeds::buffers(), seeds::packed()].concat() {
        assert!(Tree::from_bytes(&bytes[..]).is_ok());
        for bit in 0..8 * bytes.len() {
            bytes[bit / 8] ^= 1 << (bit % 8);
            assert!(Tree::from_bytes(&bytes[..]).is_err(), "bit {bit} of {} bytes", bytes.len());
            bytes[bit / 8] ^= 1 << (bit % 8);
        }
    }
}

#[test]
fn a_mutated_buffer_is_refused_or_is_one_tree_and_never_does_harm() {
    let (rng, mut outcomes) = (&mut Rng::with_seed(1), Vec::new());
    for seed in seeds::buffers_of_format_1() {
        for round in 0..200 {
            let mut bytes = seed.clone();
            if round % 4 == 0 {
                mutate_header(&mut bytes, rng);
            } else {
                mutate(&mut bytes, HEADER_BYTES, rng);
            }
            outcomes.push(examine(&bytes));
        }
    }
    for outcome in [Outcome::Refused, Outcome::OnlyTrusted, Outcome::Verified] {
        let count = outcomes.iter().filter(|&&other| other == outcome).count();
        assert!(count > 300, "only {count} buffers were {outcome:?}");
    }
}

#[test]
fn a_mutated_flat_shape_is_refused_or_is_one_tree_and_never_does_harm() {
    let (rng, mut outcomes) = (&mut Rng::with_seed(1), Vec::new());
    for (round, mut shape) in seeds::flat_shapes().into_iter().cycle().take(2400).enumerate() {
        let end = if round % 5 == 0 { 52 } else { shape.len() };
        mutate(&mut shape[..end], 4, rng);
        outcomes.push(flat::examine(&shape));
    }
    for outcome in [Outcome::Refused, Outcome::OnlyTrusted, Outcome::Verified] {
        let count = outcomes.iter().filter(|&&other| other == outcome).count();
        assert!(count > 100, "only {count} shapes were {outcome:?}");
    }
}

#[test]
fn a_mutated_packed_buffer_is_refused_or_consistent_and_takes_bounded_memory() {
    let (rng, mut verified) = (&mut Rng::with_seed(1), 0);
    for mut bytes in seeds::packed().into_iter().cycle().take(1000) {
        mutate(&mut bytes, 8, rng);
        let usage = usage_of(|| verified += u32::from(packed::examine(&bytes) == Outcome::Verified));
        assert!(usage.bytes < 1 << 29, "{usage:?}");
    }
    assert!((100..900).contains(&verified), "{verified}");
}

#[test]
fn mutated_inputs_of_every_kind_pass_their_checks() {
    let rng = &mut Rng::with_seed(2);
    for target in TARGETS {
        for mut input in (target.seeds)().into_iter().cycle().take(300) {
            mutate(&mut input, 0, rng);
            (target.check)(&input);
        }
    }
}

#[test]
fn every_seed_passes_its_check() {
    for target in TARGETS {
        println!("{}", target.name);
        (target.seeds)().iter().for_each(|seed| (target.check)(seed));
    }
}

/// Each file's name starts with that of its target.
#[test]
fn past_findings_pass_their_checks() {
    let files = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/safety/findings").read_dir().unwrap();
    for file in files.map(Result::unwrap) {
        let name = file.file_name().into_string().unwrap();
        println!("{name}");
        let target = TARGETS.iter().find(|target| name.starts_with(target.name)).unwrap();
        (target.check)(&std::fs::read(file.path()).unwrap());
    }
}
