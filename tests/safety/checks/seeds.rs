//! Small inputs for mutation to start from.

use fastrand::Rng;
use tdag::Tree;
use tdag::text::{self, ReadOptions};

use super::{ORDERS, options};
use crate::common;
use crate::spec::drafts::Draft;
use crate::spec::writer::write;

const XML: &[u8] = br#"<?xml version="1.0"?>
<!DOCTYPE a [<!ENTITY e "<b>x</b>"><!ENTITY f 'y'><!ATTLIST a c CDATA "d&f;">]>
<a xmlns:p="u" p:b="1&amp;">t&e;<![CDATA[<]]><!--c--><?p q?><p:c/></a>"#;
const JSON: &[u8] = br#"{"a": [1, -2.5e3, "x\u00e9\n", true, null], "b": {}}"#;
const JSON_LINES: &[u8] = b"{\"a\":1}\n[2]\r\n\"x\"\n";

/// Buffers from both merge orders, from documents, and from the specification's writer, which makes
/// wide fields and huge trees too.
pub fn buffers() -> Vec<Vec<u8>> {
    let rng = &mut Rng::with_seed(1);
    let shapes = [common::path(1), common::comb(300), common::binary(300)];
    let plains = shapes.into_iter().chain((0..24).map(|seed| common::seeded(seed, 30 << (seed % 6))));
    let built = plains.zip(ORDERS.into_iter().cycle()).map(|(plain, order)| {
        Tree::from_parents(&plain.parents, Some(&plain.labels), &options(order)).unwrap().into_inner()
    });
    let mut with_values = ReadOptions::default();
    with_values.values = true;
    let read = [XML, JSON, JSON_LINES]
        .map(|document| text::read(document, &with_values, &options(ORDERS[0])).unwrap().into_inner());
    let mut drafts = vec![Draft::binary(), Draft::comb()];
    drafts.extend((0..24).map(|number| match number % 3 {
        0 => Draft::random(8, 30, 10, rng),
        1 => Draft::random(20, 60, 10 * number, rng),
        _ => Draft::random(90, 1 << 54, 20, rng),
    }));
    built.chain(read).chain(drafts.iter().map(|draft| write(draft, rng))).collect()
}

pub fn noise() -> Vec<Vec<u8>> {
    let mut rng = Rng::with_seed(1);
    (0..60).map(|length| (0..length * 3).map(|_| rng.u8(..240)).collect()).collect()
}

pub fn patterns() -> Vec<Vec<u8>> {
    ["//a/b", "/a//*/#1", r#"'a b'/"\x61""#, "@*/.*", "12", "a/*/*/*/*/*/*/*/*/*"].map(Vec::from).into()
}

pub fn documents() -> Vec<Vec<u8>> {
    texts().iter().flat_map(|text| [0, 1, 0x81].map(|choices| [&[choices][..], text].concat())).collect()
}

pub fn texts() -> Vec<Vec<u8>> {
    let lenient = b"\x1e/* a */[NaN, -Infinity, // b\n{\"a\":1,},]{} 2";
    let several =
        b"<?xml version='1.1'?><!DOCTYPE a SYSTEM 'a' [%p;]><a b='&c;'>&#1;&d;</a><?xml version='1.0'?><b/><c/>";
    let legacy = b"<?xml version='1.0' encoding='windows-1252'?><a>\xe4\r\n</a>";
    let utf16 = b"\xff\xfe<\0a\0/\0>\0";
    // `[1]` in one stored block.
    let gzip = b"\x1f\x8b\x08\0\0\0\0\0\0\x03\x01\x03\0\xfc\xff[1]\xb8\x32\x2f\x4c\x03\0\0\0";
    let zstd = b"\x28\xb5\x2f\xfd\0\x58\x19\0\0[1]";
    [XML, JSON, JSON_LINES, lenient, several, legacy, utf16, gzip, zstd].map(Vec::from).into()
}
