//! Trees that are written in a format they did not come from.

use tdag::NO_NODE;

use crate::*;

#[test]
fn a_tree_without_names_shows_its_labels() {
    let tree = Tree::from_parents(&[NO_NODE, 0, 1, 0], Some(&[7, 8, 9, 8]), &Options::new()).unwrap();
    assert_eq!(
        extract(&tree, 0),
        "<node label=\"7\"><node label=\"8\"><node label=\"9\"/></node><node label=\"8\"/></node>\n"
    );
    assert_eq!(
        write_as(&tree, 1, Some(Document::Json)).unwrap(),
        "{\"label\":8,\"children\":[{\"label\":9,\"children\":[]}]}\n"
    );
}

#[test]
fn any_name_stays_text() {
    let mut options = Options::new();
    for (label, name) in [&b"plain"[..], b"<a b=\"&\n", b"\xff\x00", b"p:q"].into_iter().enumerate() {
        options.set_name(label as u32, name).unwrap();
    }
    let tree = Tree::from_parents(&[NO_NODE, 0, 0, 0], Some(&[0, 1, 2, 3]), &options).unwrap();
    assert_eq!(
        shape(&with_values(extract(&tree, 0))),
        "plain(node(@label(\"1) @name(\"<a b=\"&\n)) node(@label(\"2) @hex(\"ff00)) node(@label(\"3) @name(\"p:q)))"
    );
    let json = write_as(&tree, 0, Some(Document::Json)).unwrap();
    assert!(json.contains(r#"{"label":1,"name":"<a b=\"&\n","children":[]},{"label":2,"hex":"ff00","#), "{json}");
    assert_eq!(structure(json).document(), Document::Json);
}

#[test]
fn a_document_can_be_outlined_in_the_other_format() {
    assert_eq!(
        write_as(&structure(r#"{"k":1}"#), 0, Some(Document::Xml)).unwrap(),
        "<object><node label=\"1\" name=\".k\"><number/></node></object>\n"
    );
    assert_eq!(
        write_as(&structure("<a/>"), 0, Some(Document::Json)).unwrap(),
        "{\"label\":0,\"name\":\"a\",\"children\":[]}\n"
    );
}

#[test]
fn a_full_output_is_an_error() {
    let outcome = text::write(&structure("<abc/>"), 0, None, &mut [0; 4][..]);
    assert!(matches!(outcome, Err(Error::Io(_))));
}
