//! Documents that fill more than one segment.

use std::path::Path;

use tdag::text::{self, Input, Reader};
use tdag::{Options, Tuning};

use crate::{assert_specified, extract, options, pack, packed, verified};

/// More distinct values than a segment takes.
fn many_numbers() -> String {
    format!("[{}]\n", (0..540_000).map(|number| (7 * number).to_string()).collect::<Vec<_>>().join(","))
}

/// Longer than a piece.
fn long_text() -> String {
    (0..5000).map(|number| format!("{number:0430}")).collect()
}

#[test]
fn threads_give_the_same_bytes() {
    let document = format!("{}{{\"a\":\"{}\"}}\n[\"end\"]\n", many_numbers(), long_text());
    let tree = pack(&document, &Options::new());
    assert!(extract(&tree, 0) == document);
    assert!(pack(&document, &options(Tuning::Balanced, 3)).as_bytes() == tree.as_bytes());
}

#[test]
fn a_long_text_may_stand_anywhere() {
    let long = long_text();
    let tree = pack(&format!("{{\"{long}\":1,\"b\":\"short\"}}"), &Options::new());
    assert!(tree.node_name(1).unwrap() == Some(long.clone().into()));
    assert_eq!(tree.value(4).unwrap(), Some(b"short".into()));
    assert!(assert_specified(&tree).met.contains("pieces"));
    let document = format!("<a b=\"{long}\">x<?p {long}?><!--{long}--></a>\n");
    assert!(extract(&pack(&document, &Options::new()), 0) == document);
}

/// A file is known to hold records only when the second one starts.
#[test]
fn the_first_record_of_a_file_may_span_segments() {
    for first in [many_numbers(), format!("\"{}\"\n", long_text())] {
        let files = ["{\"a\":\"before\"}\n".to_string(), format!("{first}{{\"b\":2}}\n"), "1\n2\n".into()];
        let mut streams = files.each_ref().map(|file| file.as_bytes());
        let names = ["a", "b", "c"].map(Path::new);
        let mut inputs: Vec<_> =
            streams.iter_mut().zip(names).map(|(stream, name)| Input::Stream(stream, name)).collect();
        let tree = verified(Reader::new(&packed(), &Options::new()).read(&mut inputs).unwrap());
        let found: Vec<_> = text::files(&tree).map(|file| extract(&tree, file.unwrap())).collect();
        assert!(found == files);
    }
}
