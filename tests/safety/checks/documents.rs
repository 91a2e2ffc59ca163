//! Any bytes as a document are refused with a place, or give a tree that is written out and read
//! back unchanged.
//!
//! The input is a byte of choices, and then the document.

use tdag::text::{self, ReadOptions};
use tdag::{Document, Error, Options, Result, Tree};

use super::verified;

/// The bytes that the reader takes in at a time.
const BLOCK: usize = 64 << 10;

fn read(input: &[u8], format: Option<Document>, values: bool) -> Result<Tree> {
    let mut read_options = ReadOptions::default();
    (read_options.format, read_options.values) = (format, values);
    text::read(input, &read_options, &Options::new())
}

pub fn check(input: &[u8]) {
    let Some((&choices, document)) = input.split_first() else { return };
    let format = [None, Some(Document::Xml), Some(Document::Json), Some(Document::JsonLines)];
    let (format, values) = (format[usize::from(choices >> 1 & 3)], choices & 1 == 1);
    let whole = read(document, format, values);
    // Blanks in front put the end of a block inside the document. They would hide another encoding than UTF-8.
    if choices >= 0x80 && str::from_utf8(document).is_ok_and(|text| !text.contains('\0') && !text.contains("encoding"))
    {
        let seam = crc32fast::hash(input) as usize % input.len().min(BLOCK);
        let shifted = read(&[&vec![b' '; BLOCK - seam], document].concat(), format, values);
        assert!(whole.as_ref().ok().map(Tree::as_bytes) == shifted.as_ref().ok().map(Tree::as_bytes), "seam {seam}");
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
    let again = read(&written, Some(tree.document()), values).unwrap();
    assert!(again.as_bytes() == tree.as_bytes(), "changed by writing {}", written.escape_ascii());
    for format in [Document::Xml, Document::Json, Document::JsonLines] {
        text::write(&tree, u64::from(choices) % tree.node_count(), Some(format), std::io::sink()).unwrap();
    }
}
