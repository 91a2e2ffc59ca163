//! The directory of format 2, and files from the day that it was frozen. Users have files like them, so they are
//! never written again: if a test here fails, the library is wrong.

use std::collections::BTreeSet;

use crc32fast::hash;
use tdag::{Document, Error, Options, Tree};

use crate::spec::container::{self, SAMPLES, SEGMENTS, Section, TREE, VALUES};
use crate::{Plain, assert_specified, extract, node, pack};

macro_rules! golden {
    ($name:literal) => {
        include_bytes!(concat!("../format/golden/", $name, ".tdag"))
    };
}

/// Each with the checksum that it ends in, and the CRC-32 of a line for each node.
const FILES: [(&[u8], Document, u32, u32); 4] = [
    (golden!("packed-xml"), Document::Xml, 0xb8621bbb, 0x272ff8af),
    (golden!("packed-json-lines"), Document::JsonLines, 0xcdfdb52a, 0xed168a43),
    (golden!("packed-files"), Document::Json, 0xc0808ce2, 0xd3613153),
    (golden!("attached"), Document::None, 0x1ba35f5e, 0x698e7216),
];

fn digest(tree: &Tree<&[u8]>) -> u32 {
    let line = |Plain { depth, kind, name, value }| {
        let [name, value] = [name, value].map(|text| text.map_or(-1i64, |text| hash(&text).into()));
        format!("{depth} {} {name} {value}\n", kind as u8)
    };
    hash((0..tree.node_count()).map(|x| line(node(tree, x))).collect::<String>().as_bytes())
}

#[test]
fn each_golden_file_is_unchanged_and_together_they_use_the_whole_format() {
    let mut met = BTreeSet::new();
    for (bytes, document, file, nodes) in FILES {
        assert_eq!(hash(&bytes[..bytes.len() - 4]), file, "a file has been changed");
        let tree = Tree::from_bytes(bytes).unwrap();
        tree.verify_values().unwrap();
        assert_eq!((tree.document(), tree.stats().format_version, digest(&tree)), (document, 2, nodes));
        met.extend(assert_specified(&tree).met);
    }
    let all = "absolute, another column's entry, back, counted tokens, decimal, difference, digits left over, direct slot, \
        far prefix, first token, listed slot, lowercase, measured tokens, near prefix, new, next, no entries, number, pair, \
        pieces, plain decimal digits, plain hexadecimal digits, recent, relative, same, samples, several blocks, several runs, \
        several segments, uppercase";
    assert_eq!(met, all.split(", ").collect());
}

fn rewritten(document: &str, change: impl FnOnce(&mut Vec<Section<'_>>)) -> Vec<u8> {
    let tree = pack(document, &Options::new());
    let mut sections = container::sections(tree.as_bytes()).unwrap();
    change(&mut sections);
    container::write(&sections)
}

#[test]
fn sections_may_come_in_any_order_and_a_later_release_may_add_some() {
    let (document, later) = ("[\"a\",1]\n", |flags| Section { kind: 77, flags, bytes: b"later" });
    for bytes in [rewritten(document, |all| all.reverse()), rewritten(document, |all| all.insert(1, later(1)))] {
        assert_eq!(extract(&Tree::from_bytes(bytes).unwrap(), 0), document);
    }
    let needed = rewritten(document, |all| all.push(later(0)));
    assert!(matches!(Tree::from_bytes(needed), Err(Error::UnsupportedVersion { .. })));
}

#[test]
fn a_missing_or_repeated_section_is_refused() {
    for kind in [TREE, VALUES, SEGMENTS] {
        let missing = rewritten("[1]", |all| all.retain(|section| section.kind != kind));
        let twice = rewritten("[1]", |all| all.extend(all.clone().into_iter().filter(|section| section.kind == kind)));
        for bytes in [missing, twice] {
            assert!(matches!(Tree::from_bytes_trusted(bytes), Err(Error::Corrupt { .. })));
        }
    }
}

#[test]
fn a_section_from_another_tree_is_found_by_verifying_the_values() {
    let items = |before: &str| format!("[{before}{}]", (0..300).map(|n| n.to_string()).collect::<Vec<_>>().join(","));
    let (own, other) = (pack(&items("[],[],"), &Options::new()), pack(&items("[[]],"), &Options::new()));
    let shifted = pack(&items("[],\"x\",[],"), &Options::new());
    for (donor, kinds) in [(&other, &[SAMPLES][..]), (&shifted, &[VALUES, SEGMENTS])] {
        let mut sections = container::sections(own.as_bytes()).unwrap();
        for section in sections.iter_mut().filter(|section| kinds.contains(&section.kind)) {
            section.bytes = container::section(donor.as_bytes(), section.kind).unwrap();
        }
        let forged = Tree::from_bytes(container::write(&sections)).unwrap();
        assert!(matches!(forged.verify_values(), Err(Error::Corrupt { .. })));
    }
}
