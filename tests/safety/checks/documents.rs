//! Any bytes as a document are refused with a place, or give a tree that is written out and read
//! back unchanged.
//!
//! The input is a byte of choices, and then the document.

use std::io::Read;

use tdag::text::{self, ReadOptions};
use tdag::{Document, Error, Options, Result, Tree};

use super::verified;

/// Hands out a few bytes at a time, so that every token gets cut somewhere.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let length = buffer.len().min(self.1);
        self.0.read(&mut buffer[..length])
    }
}

fn read(input: Trickle, format: Option<Document>, values: bool) -> Result<Tree> {
    let mut read_options = ReadOptions::default();
    (read_options.format, read_options.values) = (format, values);
    text::read(input, &read_options, &Options::new())
}

pub fn check(input: &[u8]) {
    let Some((&choices, document)) = input.split_first() else { return };
    let format = [None, Some(Document::Xml), Some(Document::Json), Some(Document::JsonLines)];
    let (format, values) = (format[usize::from(choices >> 1 & 3)], choices & 1 == 1);
    let whole = read(Trickle(document, usize::MAX), format, values);
    if choices >= 0x80 {
        let in_pieces = read(Trickle(document, 1 + usize::from(choices >> 3 & 7)), format, values);
        assert!(whole.as_ref().ok().map(Tree::as_bytes) == in_pieces.as_ref().ok().map(Tree::as_bytes));
    }
    let built = match whole {
        Ok(built) => built,
        Err(Error::Syntax { line, column, cause } | Error::DocumentLimit { line, column, cause }) => {
            return assert!(line >= 1 && column >= 1 && !cause.is_empty());
        }
        Err(other) => panic!("{other:?}"),
    };

    let (tree, mut written) = (verified(&built), Vec::new());
    text::write(&tree, 0, None, &mut written).unwrap();
    let again = read(Trickle(&written, usize::MAX), Some(tree.document()), values).unwrap();
    assert!(again.as_bytes() == tree.as_bytes(), "changed by writing {}", written.escape_ascii());
    for format in [Document::Xml, Document::Json, Document::JsonLines] {
        text::write(&tree, u64::from(choices) % tree.node_count(), Some(format), std::io::sink()).unwrap();
    }
}
