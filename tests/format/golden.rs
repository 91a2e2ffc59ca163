//! Files from the day that format 1 was frozen. Users have files like them, so they are never written
//! again: if a test here fails, the library is wrong. A new format version adds files of its own.

use crc32fast::hash;
use fastrand::Rng;
use tdag::{Document, Tree, text};

use super::spec::layout::Header;
use super::spec::reader::Reader;
use crate::checks::buffer::{check_verified, unfold};
use crate::checks::{Borrowed, answers};

struct Golden {
    name: &'static str,
    bytes: &'static [u8],
    /// The CRC-32 of the whole file.
    file: u32,
    nodes: u64,
    /// The [`digest`] of its tree.
    tree: u32,
}

macro_rules! golden {
    ($name:literal, $file:literal, $nodes:expr, $tree:literal) => {{
        let bytes = include_bytes!(concat!("golden/", $name, ".tdag"));
        Golden { name: $name, bytes, file: $file, nodes: $nodes, tree: $tree }
    }};
}

const FILES: [Golden; 11] = [
    // Parent arrays, in the default merge order but for `greedy`.
    golden!("one-node", 0xa5489029, 1, 0xd6b1beb0),
    golden!("frequent-pairs", 0xe1102f56, 2275, 0xbcf5fca4),
    golden!("greedy", 0x74fea52b, 2248, 0x807f1460),
    golden!("deep", 0xd3f9b172, 5600, 0x9021ac9f),
    // The builder in the greedy order: a root of label 9 over copies of 0(1 2(3)).
    golden!("streamed", 0x89ae047d, (1 << 31) + 13, 0x36fdb7f4),
    // Documents.
    golden!("xml", 0x809f82b2, 4, 0x42e5608d),
    golden!("xml-values", 0x1a159663, 10, 0x5fd86cd3),
    golden!("json-values", 0x02f7e237, 9, 0x8bfaa863),
    golden!("json-lines", 0xf1b7a764, 8, 0xda659bf4),
    // The specification's writer: spare widths and noise in the ignored bits, and `Draft::comb`.
    golden!("unusual", 0x7ac595df, 1227, 0x8bb79c6d),
    golden!("huge", 0x36b1bc0f, 1 << 60, 0x31e8ae2b),
];

/// The CRC-32 of a line with the depth and the label of every node, or of 10,000 evenly spaced ones.
fn digest(nodes: u64, node: impl Fn(u64) -> (u64, u32)) -> u32 {
    let count = u128::from(nodes.min(10_000));
    let sampled = (1..=count).map(|step| node((u128::from(nodes) * step / count) as u64 - 1));
    hash(sampled.map(|(depth, label)| format!("{depth} {label}\n")).collect::<String>().as_bytes())
}

fn open(name: &str) -> Borrowed<'static> {
    Tree::from_bytes(FILES.iter().find(|golden| golden.name == name).unwrap().bytes).unwrap()
}

#[test]
fn each_file_is_unchanged_and_still_answers_with_its_tree() {
    let rng = &mut Rng::with_seed(1);
    for Golden { name, bytes, file, nodes, tree: expected } in FILES {
        assert_eq!(hash(bytes), file, "{name} has been changed");
        let (tree, reader) = (open(name), Reader::open(bytes).unwrap());
        assert_eq!((tree.node_count(), tree.stats().format_version), (nodes, 1), "{name}");
        assert_eq!(digest(nodes, |x| (tree.depth(x).unwrap(), tree.access(x).unwrap())), expected, "{name}");
        assert_eq!(digest(nodes, |x| reader.node(x)), expected, "{name}");
        (0..20).for_each(|_| check_verified(&tree, |x| reader.node(x), &reader.names, rng));
        if nodes < 10_000 {
            answers::check(&tree, &unfold(&tree, 0), 2000, rng);
        }
    }
}

#[test]
fn the_names_are_still_there() {
    let listed: &[(u32, &[u8])] = &[(0, b"root"), (5, b""), (0x9e37_79b9, b"record"), (u32::MAX, b"\xff\0unused")];
    let counted: &[(u32, &[u8])] = &[(0, b"root"), (1, b"record"), (2, b"id"), (3, b"body")];
    for (tree, names) in [(open("frequent-pairs"), listed), (open("greedy"), counted)] {
        assert_eq!((tree.stats().names, tree.name(4)), (4, None));
        for &(label, name) in names {
            assert_eq!((tree.name(label), tree.label(name)), (Some(name), Some(label)));
        }
    }
}

#[test]
fn the_documents_are_still_the_same() {
    let with_values = r#"<list xmlns:p="urn:p"><p:item id="1">café &amp; tea</p:item><p:item id="2"/></list>"#;
    for (name, document, values, expected) in [
        ("xml", Document::Xml, false, "<list><item><name/></item><item/></list>"),
        ("xml-values", Document::Xml, true, with_values),
        ("json-values", Document::Json, true, r#"{"a":[1.50,"x\n",true,null],"b":{}}"#),
        ("json-lines", Document::JsonLines, false, "{\"a\":0}\n[\"\",false,null]"),
    ] {
        let (tree, mut written) = (open(name), Vec::new());
        assert_eq!((tree.document(), tree.has_values()), (document, values));
        text::write(&tree, 0, None, &mut written).unwrap();
        assert_eq!(String::from_utf8(written).unwrap(), format!("{expected}\n"));
    }
}

#[test]
fn the_files_use_every_part_of_the_format() {
    let headers = FILES.map(|golden| Header::read(golden.bytes).unwrap());
    let any = |uses: fn(&Header) -> bool| headers.iter().any(uses);
    assert!(any(|header| header.label_width > 0) && any(|header| header.label_width == 0));
    assert!(any(|header| header.named_width > 0) && any(|header| header.named_width == 0 && header.names > 0));
    assert!(any(|header| 0 < header.literals && header.literals < header.merges && header.tails > 0));
    assert!(any(|header| 0 < header.steep_blocks && header.steep_blocks < header.blocks()));
    assert!(any(|header| header.tiers().len() >= 3));
    assert!(any(|header| header.nodes >= 1 << 31) && any(|header| header.size_width > 57));
    assert!((0..4).all(|document| headers.iter().any(|header| header.document == document)));
}
