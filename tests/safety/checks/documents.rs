//! Any bytes as a document are refused with a place, or give a tree that is written out and read
//! back unchanged.
//!
//! The input is a byte of choices, and then the document.

use tdag::text::{self, ReadOptions};
use tdag::{Document, Error, Options, Result, Tree};

use super::{Borrowed, verified};

/// The bytes that the reader takes in at a time.
const BLOCK: usize = 64 << 10;

pub fn read(input: &[u8], format: Option<Document>, values: bool) -> Result<Tree> {
    read_named(input, "", format, values)
}

pub fn extract(tree: &Borrowed) -> Vec<u8> {
    let mut written = Vec::new();
    text::write(tree, 0, None, &mut written).unwrap();
    written
}

fn read_named(input: &[u8], name: &str, format: Option<Document>, values: bool) -> Result<Tree> {
    let mut read_options = ReadOptions::default();
    (read_options.format, read_options.values) = (format, values);
    text::read_named(input, name.as_ref(), &read_options, &Options::new())
}

pub fn check(input: &[u8]) {
    let Some((&choices, document)) = input.split_first() else { return };
    let format = [None, Some(Document::Xml), Some(Document::Json), Some(Document::JsonLines)];
    let (format, values) = (format[usize::from(choices >> 1 & 3)], choices & 1 == 1);
    let whole = read(document, format, values);
    // Blanks in front put the end of a block inside the document. They would hide another encoding than UTF-8.
    let is_compressed = document.starts_with(b"BZh") || document.get(1..4) == Some(b"*M\x18");
    if choices >= 0x80
        && !is_compressed
        && str::from_utf8(document).is_ok_and(|text| !text.contains('\0') && !text.contains("encoding"))
    {
        let seam = crc32fast::hash(input) as usize % input.len().min(BLOCK);
        let shifted = read(&[&vec![b' '; BLOCK - seam], document].concat(), format, values);
        assert!(whole.as_ref().ok().map(Tree::as_bytes) == shifted.as_ref().ok().map(Tree::as_bytes), "seam {seam}");
    }
    // Detection accepts all that a stated format does, and gives it the same tree.
    if let (Ok(strict), Some(Document::Xml | Document::Json)) = (&whole, format) {
        assert!(read(document, None, values).unwrap().as_bytes() == strict.as_bytes());
    }
    let built = match whole {
        Ok(built) => built,
        Err(Error::Syntax { line, column, cause } | Error::DocumentLimit { line, column, cause }) => {
            return assert!(line >= 1 && column >= 1 && !cause.is_empty());
        }
        Err(other) => panic!("{other:?}"),
    };

    let tree = verified(&built);
    let written = extract(&tree);
    // Only a file's name tells a lone record from a document. An unresolved reference needs the doctype,
    // which is not kept.
    let has_lone_record =
        tree.document() == Document::JsonLines && tree.child_index().unwrap().child_count(0).unwrap() < 2;
    let has_unresolved = tree.document() == Document::Xml
        && tree.label_histogram().unwrap().iter().any(|&(label, _)| tree.name(label).unwrap().contains(&0));
    if !has_unresolved {
        let again = read_named(&written, if has_lone_record { "a.jsonl" } else { "" }, format, values).unwrap();
        assert!(again.as_bytes() == tree.as_bytes(), "changed by writing {}", written.escape_ascii());
    }
    for format in [Document::Xml, Document::Json, Document::JsonLines] {
        text::write(&tree, u64::from(choices) % tree.node_count(), Some(format), std::io::sink()).unwrap();
    }
}
