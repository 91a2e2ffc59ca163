//! Small inputs for mutation to start from.

use fastrand::Rng;
use tdag::text::{self, Input, ReadOptions, Reader};
use tdag::{Builder, Options, Tree, Tuning};

use super::packing::{expanded, pack};
use super::{ORDERS, options};
use crate::common;
use crate::spec::container;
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

pub fn buffers_of_format_1() -> Vec<Vec<u8>> {
    buffers().into_iter().filter(|bytes| bytes.starts_with(b"TDAG\x01")).collect()
}

/// Shapes of runs in each tuning, and of parentheses, without their containers.
pub fn flat_shapes() -> Vec<Vec<u8>> {
    let built =
        (0..36).zip([Tuning::Balanced, Tuning::Small, Tuning::Fast].into_iter().cycle()).map(|(seed, tuning)| {
            let (plain, mut options) = (common::seeded(seed, 1100 + 20 * seed as usize), Options::new());
            options.set_tuning(tuning).set_name(plain.labels[9], "a").unwrap();
            Tree::from_parents(&plain.parents, Some(&plain.labels), &options).unwrap()
        });
    built.filter_map(|tree| Some(container::section(tree.as_bytes(), container::TREE)?.to_vec())).collect()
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

/// Documents, and templates for records that fill columns of every sort.
pub fn templates() -> Vec<Vec<u8>> {
    let templates: [&[u8]; 6] = [
        b"\x01\x96{\"n\":\x01\x00,\"b\":\"\x01\x3c\",\"c\":[\x01\x27,\x01\x2c]}",
        b"\x01\x50{\"b\":\"\x01\x17\",\"c\":\"\x01\x30\",\"d\":\"id-\x01\x0c\",\"e\":\"\x01\x1d\"}",
        b"\x01\x8c{\"k\x01\x00\":\x01\x03,\"k\x01\x07\":\"\x01\x04\"}",
        b"\x01\x8c[\x01\x05,\"\x01\x05\",\x01\x02]",
        b"\x01\x3c<b n='\x01\x01' xmlns:p='\x01\x06'>\x01\x3c<!--\x01\x3b--><p:c>\x01\x24</p:c></b>",
        b"\x01\x3c<b xml:id='a\x01\x04'>\n <?p \x01\x10?>\n <c>\x01\x3e and \x01\x3d</c></b>",
    ];
    templates.map(Vec::from).into_iter().chain(texts()).collect()
}

/// Packed documents, a collection, and a builder's tree with values.
pub fn packed() -> Vec<Vec<u8>> {
    let documents = templates().into_iter().take(9).map(|template| expanded(&template));
    let documents = documents.chain([xml_records(150), json_records(40)].map(Vec::from));
    let mut buffers: Vec<_> = documents.map(|document| pack(&document).unwrap().into_inner()).collect();

    let (mut first, mut second, mut collection) = (JSON, JSON_LINES, Vec::new());
    let inputs = &mut [Input::Stream(&mut first, "a".as_ref()), Input::Stream(&mut second, "b".as_ref())];
    Reader::new(&ReadOptions::default(), &Options::new()).pack(inputs, &mut collection).unwrap();

    let mut builder = Builder::new(&Options::new()).unwrap();
    for number in 0..70u8 {
        builder.open_named(["b", "c"][usize::from(number % 2)]).unwrap();
        builder.value([number / 3, b'a', 0xff]).unwrap();
    }
    while builder.close().is_ok() {}
    buffers.extend([collection, builder.finish().unwrap().into_inner()]);
    buffers
}

/// A document that is the same with values as labels and packed: it has no comment or instruction.
pub fn xml_records(count: u32) -> String {
    let record = |n: u32| match n % 3 {
        0 => format!("<b n='{n}'>a{}<c>{}.5</c> <c/></b>", n % 7, n / 2),
        1 => format!("<b xml:lang='en' xml:id='a{n}'><p:c n='1'>é {n}</p:c><b><c>a1</c></b></b>"),
        _ => format!("<c xmlns='v' n='x'>{n}</c>\n"),
    };
    format!("<a xmlns:p='u'>{}</a>", (0..count).map(record).collect::<String>())
}

pub fn json_records(count: u32) -> String {
    let record = |n: u32| match n % 3 {
        0 => format!(r#"{{"n":{n},"b":"a{}","c":[{}.5,null,true]}}"#, n % 7, n / 2),
        1 => format!(r#"{{"b":{{"b":"é{n}","n":-1}},"k{n}":{{"k{}":1,"j{n}":2,"i{n}":[],"h{n}":0,"g{n}":0}}}}"#, n + 1),
        _ => format!(r#"[{n},"a1",{{"n":1,"n":2,"f{n}":"a.*"}}]"#),
    };
    (0..count).map(record).collect()
}

pub fn xpaths() -> Vec<Vec<u8>> {
    [
        "//b[@n > 3 and c = $n + .5]/c[last()]",
        "/a/*[position() mod 2 = 1]/following-sibling::c[1] | //p:*/@*",
        "count(//c[. = $s]/ancestor-or-self::*) div -sum(//b/@n)",
        "concat(substring(//b[2], 1, 3), translate(normalize-space(/), 'a', ''), name(id('a1')))",
        "(//text())[contains(., '1') or starts-with(.., 'a')][2]/preceding::node()[not(self::c)]",
        "//*[lang('en')][namespace-uri(*) != local-name(namespace::*)][string-length() < round(4.5)]",
        "//b[c = ../c][boolean(descendant::c)]/parent::*/following::*[@n = substring-after(., 'a')]",
    ]
    .map(Vec::from)
    .into()
}

pub fn jsonpaths() -> Vec<Vec<u8>> {
    [
        "$[?@.n > 3 && !(@.b == $s)].c[-1]",
        "$..[?match(@, '[^b-z]\\\\p{Nd}{1,2}|(é.)*')]",
        "$[1:140:3, ::-9, $n]['b', \"k\\u0034\"].*",
        "$[?length(@.c) >= count(@..n) || value(@..b) != null]",
        "$..k4.k5",
        "$[?search($[2][1], @[2].f2) || @ == $[0] || @.c[0] <= 1.5e0]",
        "@[*].b..n",
    ]
    .map(Vec::from)
    .into()
}
