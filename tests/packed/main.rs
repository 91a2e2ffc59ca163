//! Packed documents and attached values, held against a plain list of nodes and against `docs/format.md`.

#[path = "../format/spec"]
mod spec {
    pub mod container;
    pub mod store;
}

mod builder;
mod documents;
mod format;
mod generate;
mod segments;

use tdag::text::{self, ReadOptions};
use tdag::{Kind, Options, Tree, Tuning};

use spec::store::Store;

const TUNINGS: [Tuning; 3] = [Tuning::Balanced, Tuning::Small, Tuning::Fast];

#[derive(Clone, Debug, PartialEq)]
struct Plain {
    depth: u64,
    kind: Kind,
    name: Option<Vec<u8>>,
    value: Option<Vec<u8>>,
}

fn options(tuning: Tuning, threads: usize) -> Options {
    let mut options = Options::new();
    options.set_tuning(tuning).set_threads(threads);
    options
}

fn packed() -> ReadOptions {
    let mut read_options = ReadOptions::default();
    read_options.packed = true;
    read_options
}

/// Opens a tree's bytes again with every check.
fn verified(tree: Tree) -> Tree {
    let tree = Tree::from_bytes(tree.into_inner()).unwrap();
    tree.verify_values().unwrap();
    tree
}

fn pack(document: &str, options: &Options) -> Tree {
    verified(text::read(document.as_bytes(), &packed(), options).unwrap())
}

fn extract(tree: &Tree<impl AsRef<[u8]>>, x: u64) -> String {
    let mut written = Vec::new();
    text::write(tree, x, None, &mut written).unwrap();
    String::from_utf8(written).unwrap()
}

fn node(tree: &Tree<impl AsRef<[u8]>>, x: u64) -> Plain {
    let (name, value) = (tree.node_name(x).unwrap(), tree.value(x).unwrap());
    Plain { depth: tree.depth(x).unwrap(), kind: tree.kind(x).unwrap(), name, value }
}

fn assert_nodes(tree: &Tree, nodes: &[Plain]) {
    assert_eq!(tree.node_count(), nodes.len() as u64);
    (0..).zip(nodes).for_each(|(x, plain)| assert_eq!(&node(tree, x), plain, "node {x}"));
}

/// Reads the store as the specification says, and holds the library's answers against that.
fn assert_specified(tree: &Tree<impl AsRef<[u8]>>) -> Store {
    let store = Store::read(tree.as_bytes());
    for (&x, (label, value)) in &store.values {
        let own = if tree.kind(x).unwrap() == Kind::Key { tree.node_name(x) } else { tree.value(x) };
        assert!(tree.access(x).unwrap() == *label && own.unwrap().as_ref() == Some(value), "node {x}");
    }
    for (&x, (count, samples)) in &store.wide {
        let children: Vec<_> = std::iter::successors(Some(x + 1), |&child| tree.next_sibling(child).unwrap()).collect();
        assert_eq!(children.len() as u64, *count);
        assert!(children.iter().step_by(128).skip(1).eq(samples));
    }
    store
}
