//! Buffers from elsewhere may claim to hold a document and not hold one.

use crate::*;

/// Extracts the document's tree after the name `from` has been changed to `to` in its buffer.
fn extract_renamed(document: &str, from: &str, to: &[u8]) -> Result<String> {
    let mut bytes = with_values(document).into_inner();
    let at = bytes.windows(from.len()).rposition(|window| window == from.as_bytes()).unwrap();
    bytes[at..at + from.len()].copy_from_slice(to);
    write_as(&Tree::from_bytes_trusted(bytes).unwrap(), 0, None)
}

#[test]
fn a_name_that_would_break_the_document_is_refused() {
    let (xml, json) = ("<root key='v'><item/>text</root>", r#"{"key":[1234,"text"]}"#);
    for (document, from, to, node) in [
        (xml, "item", &b"a><b"[..], 3),
        (xml, "@key", b"@a b", 1),
        (xml, "\"text", b"@text", 4),
        (xml, "text", b"te\0t", 4),
        (xml, "root", b"\"abc", 1),
        (json, "1234", b"1,[]", 3),
        (json, "=1234", b".1234", 3),
        (json, ".key", b"\"key", 1),
        (json, "text", b"te\xfft", 4),
        (json, "array", b"other", 2),
    ] {
        let outcome = extract_renamed(document, from, to);
        assert!(matches!(outcome, Err(Error::Unwritable { node: found, .. }) if found == node), "{from}: {outcome:?}");
    }
}

#[test]
fn writing_from_a_damaged_trusted_buffer_ends_without_a_panic() {
    let xml = format!("<r xmlns:p='u'>{}</r>", "<p:a k='v'>t<b/></p:a>".repeat(40));
    let mut output = vec![0; 4096];
    let mut opened = 0;
    for whole in [with_values(&xml), structure(&xml), with_values("{\"k\":[1,\"v\"]}\n".repeat(40))] {
        for bit in 0..whole.as_bytes().len() * 8 {
            let mut bytes = whole.as_bytes().to_vec();
            bytes[bit / 8] ^= 1 << (bit % 8);
            let Ok(tree) = Tree::from_bytes_trusted(bytes) else { continue };
            opened += 1;
            for (x, format) in [(0, None), (3, None), (9, Some(Document::Xml)), (9, Some(Document::Json))] {
                let _ = text::write(&tree, x, format, &mut output[..]);
            }
        }
    }
    assert!(opened > 1000, "only {opened} damaged buffers were tried");
}
