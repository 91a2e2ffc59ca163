//! Any bytes as a packed buffer: verified with the checksums repaired, and trusted.

use std::hint::black_box;
use std::sync::LazyLock;

use fastrand::Rng;
use tdag::path::{Answer, Query, Scope, Variable};
use tdag::text::{self, Writer};
use tdag::{Document, Error, Kind, Node, Tree};

use super::Borrowed;
use super::buffer::{Outcome, sample};

/// The most nodes and bytes that are written out, and the most steps of a query. A small buffer may describe any number.
const MOST_NODES: u64 = 5000;
const MOST_BYTES: usize = 1 << 20;
const MOST_STEPS: u64 = 5000;

static XPATHS: LazyLock<[Query; 8]> = LazyLock::new(|| {
    [
        "//*[. = $v]",
        "//@*[. > 3]/..",
        "string(/)",
        "//b[contains(., 'a')][last()]/preceding-sibling::*[1]",
        "sum(//@n) + count(//comment() | //processing-instruction())",
        "//*[@n = ../@n or lang('en')]/namespace::*",
        "id('a')/following::text()[2]",
        "/*/*[140]/c[namespace-uri() = '']",
    ]
    .map(|text| Query::xpath(text).unwrap())
});

static JSONPATHS: LazyLock<[Query; 8]> = LazyLock::new(|| {
    [
        "$..[?@ == $v]",
        "$[?@.n > 3 || length(@.b) == 2].c",
        "$..k7",
        "$[*].*.b",
        "$[140, -1, ::-70]",
        "$[?@ == $[1]]",
        "$[?search(@.b, 'a.')]",
        "$.k200",
    ]
    .map(|text| Query::jsonpath(text).unwrap())
});

pub fn check(input: &[u8]) {
    examine(input);
}

/// Stores the checksums of the whole, and of each section that has one of its own.
pub fn repair(bytes: &mut [u8]) {
    let number = |bytes: &[u8]| bytes.iter().rfold(0, |number, &byte| number << 8 | usize::from(byte));
    let Some(trailer) = bytes.len().checked_sub(20) else { return };
    for entry in (1..=number(&bytes[trailer + 8..][..1])).map_while(|back| trailer.checked_sub(24 * back)) {
        let (offset, length) = (number(&bytes[entry + 8..][..3]), number(&bytes[entry + 16..][..3]));
        if let Some([b'T', b'D', b'A', b'G', _, _, _, _, a, b, c, d, rest @ ..]) =
            bytes.get_mut(offset..offset + length)
        {
            [*a, *b, *c, *d] = crc32fast::hash(rest).to_le_bytes();
        }
    }
    let (checked, checksum) = bytes.split_at_mut(trailer + 16);
    checksum.copy_from_slice(&crc32fast::hash(checked).to_le_bytes());
}

pub fn examine(input: &[u8]) -> Outcome {
    let rng = &mut Rng::with_seed(crc32fast::hash(input).into());
    let mut bytes = input.to_vec();
    repair(&mut bytes);
    let verdict = Tree::from_bytes(&bytes[..]);
    assert!(!matches!(verdict, Err(Error::OutOfMemory)));
    let Ok(trusted) = Tree::from_bytes_trusted(&bytes[..]) else {
        assert!(verdict.is_err(), "only the verified open accepts the buffer");
        return Outcome::Refused;
    };
    call_everything(&trusted, rng);
    let Ok(tree) = verdict else { return Outcome::OnlyTrusted };
    if tree.node_count() <= MOST_NODES {
        check_consistent(&tree, rng);
    }
    Outcome::Verified
}

/// An output that is full after `MOST_BYTES`.
#[derive(Default)]
struct Bounded(Vec<u8>);

impl std::io::Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.write(&bytes[..bytes.len().min(MOST_BYTES - self.0.len())])
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

fn is_json(tree: &Borrowed) -> bool {
    matches!(tree.document(), Document::Json | Document::JsonLines)
}

fn scope(text: &[u8]) -> Scope<'static> {
    let mut scope = Scope::new();
    scope.bind("v", Variable::String(String::from_utf8_lossy(text).into())).unwrap().set_work_limit(MOST_STEPS);
    scope
}

/// Any answer will do, and any error, as long as each call returns and names only nodes of the tree.
pub fn call_everything(tree: &Borrowed, rng: &mut Rng) {
    let (xs, mut text) = (sample(tree, 12, rng), Vec::new());
    for &x in &xs {
        let _ = black_box((tree.kind(x), tree.node_name(x), tree.value_into(x, &mut text), text::file_of(tree, x)));
    }
    let _ = black_box(tree.usage());
    if tree.node_count() <= MOST_NODES {
        let _ = black_box((tree.item_count(0), tree.item(0, xs[2]), tree.member(0, "k7"), text::find_file(tree, "b")));
        let _ = black_box(tree.explain_pattern(".k7/.a"));
        for (x, format) in [(0, None), (xs[3], None), (xs[4], Some(Document::Xml)), (xs[5], Some(Document::Json))] {
            let _ = black_box(text::write(tree, x, format, Bounded::default()));
        }
    }
    let scope = scope(&text);
    let queries = if is_json(tree) { JSONPATHS.iter() } else { XPATHS.iter() };
    for query in rng.choose_multiple(queries, 3) {
        let in_tree = |x| if x < tree.node_count() { Ok(true) } else { panic!("{query:?} gives {x}") };
        let _ = black_box((query.for_each(tree, 0, &scope, in_tree), query.count(tree, 0, &scope)));
    }
}

/// A damaged block of values is an error when it is read. Wherever there is none, all ways to a value agree.
fn check_consistent(tree: &Borrowed, rng: &mut Rng) {
    let written = |nodes: &[Node]| -> tdag::Result<Vec<u8>> {
        let mut bytes = Bounded::default();
        let mut writer = Writer::new(tree, None, &mut bytes)?;
        nodes.iter().try_for_each(|&x| writer.write(x)).and_then(|()| writer.flush())?;
        drop(writer);
        Ok(bytes.0)
    };
    // A writer reads its first values one by one, and later ones from blocks that it keeps.
    let leaves: Vec<Node> = (rng.u64(..tree.node_count())..tree.node_count()).take(80).collect();
    let leaves: Vec<Node> = leaves.into_iter().filter(|&x| tree.is_leaf(x).unwrap()).collect();
    if let Ok(together) = written(&leaves)
        && let Ok(one_by_one) = leaves.iter().map(|&x| written(&[x])).collect::<Result<Vec<_>, _>>()
    {
        assert!(together == one_by_one.concat(), "the values of {leaves:?}");
    }
    if !is_json(tree) {
        return;
    }
    let children: Vec<Node> =
        std::iter::successors(tree.first_child(0).unwrap(), |&x| tree.next_sibling(x).unwrap()).collect();
    // Forged samples of children are left to `verify_values`, as forged blocks are.
    if tree.kind(0).unwrap() == Kind::Array && tree.verify_values().is_ok() {
        let rank = rng.usize(..=children.len());
        assert_eq!(tree.item_count(0).unwrap(), children.len() as u64);
        assert_eq!(tree.item(0, rank as u64).unwrap(), children.get(rank).copied(), "element {rank}");
    }
    // A search finds only what a read gives.
    let is_string = |x: &Node| tree.kind(*x).unwrap() == Kind::String;
    if let Some(Ok(Some(text))) = leaves.into_iter().find(is_string).map(|x| tree.value(x))
        && str::from_utf8(&text).is_ok()
        && let Ok(Answer::Nodes(found)) = JSONPATHS[0].run(tree, 0, &scope(&text))
    {
        for x in found.into_iter().filter(is_string) {
            assert!(tree.value(x).is_err() || tree.value(x).unwrap().unwrap_or_default() == text, "node {x}");
        }
    }
}
