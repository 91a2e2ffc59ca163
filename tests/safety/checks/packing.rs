//! Any bytes are packed if they can be read at all, and are then extracted with nothing lost.

use tdag::text::{self, ReadOptions};
use tdag::{Options, Result, Tree};

use super::documents::{extract, read};
use super::verified;

fn pack(document: &[u8]) -> Result<Tree> {
    let mut read_options = ReadOptions::default();
    read_options.packed = true;
    text::read(document, &read_options, &Options::new())
}

pub fn check(document: &[u8]) {
    let (packed, plain) = match (pack(document), read(document, None, true)) {
        (Ok(packed), Ok(plain)) => (packed, plain),
        (packed, plain) => {
            let [packed, plain] = [packed, plain].map(|outcome| outcome.err().map(|error| error.to_string()));
            return assert_eq!(packed, plain);
        }
    };
    let tree = verified(&packed);
    let written = extract(&tree);
    let shown = written.escape_ascii();
    if tree.node_count() == 1 && written.is_empty() {
        return; // A sequence of no records.
    }
    assert!(extract(&verified(&pack(&written).unwrap())) == written, "changed by packing {shown}");
    assert!(extract(&verified(&read(&written, None, true).unwrap())) == extract(&verified(&plain)), "lost in {shown}");
    for x in (0..tree.node_count()).take(200) {
        tree.node_name(x).and(tree.value(x)).unwrap();
        text::write(&tree, x, None, std::io::sink()).unwrap();
    }
}
