//! Any bytes are packed if they can be read at all, and are then extracted with nothing lost.
//!
//! An input that starts with [`MARK`] has a count next, and then a template for that many records. In
//! that, `MARK` and a byte of choices stand for a value that changes from one record to the next.

use fastrand::Rng;
use tdag::text::{self, ReadOptions};
use tdag::{Options, Result, Tree};

use super::documents::{extract, read};
use super::verified;

pub const MARK: u8 = 1;

pub fn pack(document: &[u8]) -> Result<Tree> {
    let mut read_options = ReadOptions::default();
    read_options.packed = true;
    text::read(document, &read_options, &Options::new())
}

/// A value of one of the sorts that the store has a code for.
fn field(choices: u8, record: u64, rng: &mut Rng) -> String {
    let number = match choices % 8 {
        0 => record,
        1 => record / 7,
        2 => u64::MAX - 100 * record,
        3 => rng.u64(..4),
        4 => rng.u64(..300),
        5 => rng.u64(..) >> rng.u8(..64),
        6 => record % 5,
        _ => 1_700_000_000 + 60 * record + rng.u64(..60),
    };
    match choices / 8 % 8 {
        0 => number.to_string(),
        1 => format!("{number:04}"),
        2 => format!("{number:08x}"),
        3 => format!("{number:016X}{:016X}", rng.u64(..)),
        4 => format!("{}.{:02}", number / 100, number % 100),
        5 => format!("{}", number as i64 % 1000 - 500),
        6 => format!("20{:02}-{:02}-{:02}", number / 336 % 100, number / 28 % 12 + 1, number % 28 + 1),
        _ => ["the ", "théâtre ", "水", " "][number as usize % 4].repeat(number as usize % 9),
    }
}

pub fn expanded(input: &[u8]) -> Vec<u8> {
    let [MARK, count, template @ ..] = input else { return input.to_vec() };
    let (mut document, rng) = (Vec::new(), &mut Rng::with_seed(1));
    for record in 0..u64::from(*count).min((16 << 10) / input.len() as u64) {
        let mut bytes = template.iter().copied();
        while let Some(byte) = bytes.next() {
            match byte {
                MARK => document.extend(field(bytes.next().unwrap_or(0), record, rng).bytes()),
                _ => document.push(byte),
            }
        }
    }
    document
}

pub fn check(input: &[u8]) {
    let document = &expanded(input);
    let (packed, plain) = match (pack(document), read(document, None, true)) {
        (Ok(packed), Ok(plain)) => (packed, plain),
        (packed, plain) => {
            let [packed, plain] = [packed, plain].map(|outcome| outcome.err().map(|error| error.to_string()));
            return assert_eq!(packed, plain);
        }
    };
    let tree = verified(&packed);
    let written = extract(&tree);
    let shown = written.escape_ascii();
    if tree.node_count() == 1 && written.is_empty() {
        return; // A sequence of no records.
    }
    assert!(extract(&verified(&pack(&written).unwrap())) == written, "changed by packing {shown}");
    assert!(extract(&verified(&read(&written, None, true).unwrap())) == extract(&verified(&plain)), "lost in {shown}");
    // Where the store holds nothing that the labels lack, the two trees have the same nodes, but for a root.
    let extra = u64::from(tree.kind(0).unwrap() != plain.kind(0).unwrap());
    for x in (extra..tree.node_count()).step_by(1 + tree.node_count() as usize / 200) {
        let part = (tree.node_name(x).unwrap(), tree.value(x).unwrap());
        if tree.node_count() == plain.node_count() + extra {
            assert_eq!(part, (plain.node_name(x - extra).unwrap(), plain.value(x - extra).unwrap()), "node {x}");
        }
        if x % 8 == 0 || tree.node_count() < 50 {
            text::write(&tree, x, None, std::io::sink()).unwrap();
        }
    }
}
