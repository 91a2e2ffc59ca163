//! XML and JSON, in and out, through the library and through the command.

mod collection;
mod command;
mod compressed;
mod damaged;
mod folder;
mod generated;
mod input;
mod json;
mod lenient;
mod limits;
mod outline;
mod pack;
mod parents;
mod xml;

use std::io::Write;

use flate2::{Compression, write::GzEncoder};
use tdag::text::{self, ReadOptions};
use tdag::{Document, Error, Node, Options, Result, Tree};

/// How many bytes the reader takes at a time.
const BLOCK: usize = 64 << 10;

fn read_as(document: impl AsRef<[u8]>, format: Option<Document>, values: bool) -> Result<Tree> {
    let mut read_options = ReadOptions::default();
    read_options.format = format;
    read_options.values = values;
    text::read(document.as_ref(), &read_options, &Options::new())
}

#[track_caller]
fn structure(document: impl AsRef<[u8]>) -> Tree {
    read_as(document, None, false).unwrap()
}

#[track_caller]
fn with_values(document: impl AsRef<[u8]>) -> Tree {
    read_as(document, None, true).unwrap()
}

fn packing() -> ReadOptions {
    let mut read_options = ReadOptions::default();
    read_options.packed = true;
    read_options
}

#[track_caller]
fn packed(document: impl AsRef<[u8]>) -> Tree {
    text::read(document.as_ref(), &packing(), &Options::new()).unwrap()
}

/// The tree as `parent(child child)`, by names.
fn shape(tree: &Tree) -> String {
    let mut shape = String::new();
    let mut previous_depth = 0;
    for x in 0..tree.node_count() {
        let depth = tree.depth(x).unwrap() as usize;
        if depth > previous_depth {
            shape += "(";
        } else if x > 0 {
            shape += &(")".repeat(previous_depth - depth) + " ");
        }
        shape += &String::from_utf8_lossy(tree.name(tree.access(x).unwrap()).unwrap());
        previous_depth = depth;
    }
    shape + &")".repeat(previous_depth)
}

fn write_as(tree: &Tree, x: Node, format: Option<Document>) -> Result<String> {
    let mut output = Vec::new();
    text::write(tree, x, format, &mut output)?;
    Ok(String::from_utf8(output).unwrap())
}

#[track_caller]
fn extract(tree: &Tree, x: Node) -> String {
    write_as(tree, x, None).unwrap()
}

/// Checks that the document is refused as malformed, with or without values.
#[track_caller]
fn assert_malformed(document: impl AsRef<[u8]>, place: (u64, u64), words: &str) {
    let shown = String::from_utf8_lossy(document.as_ref());
    for values in [false, true] {
        match read_as(&document, None, values).map(|tree| shape(&tree)) {
            Err(Error::Syntax { line, column, cause }) if (line, column) == place && cause.contains(words) => {}
            other => panic!("{:.300}: expected {words:?} at {place:?}, got {other:?}", shown.trim()),
        }
    }
}

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}
