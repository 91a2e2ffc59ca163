//! What detection accepts beyond the formats, and a stated format refuses.

use tdag::text::{Input, Reader};

use crate::*;

fn warnings(document: &str) -> Vec<String> {
    let (mut read_options, options) = (ReadOptions::default(), Options::new());
    read_options.values = true;
    let mut reader = Reader::new(&read_options, &options);
    reader.read(&mut [Input::Stream(&mut document.as_bytes(), "".as_ref())]).unwrap();
    reader.warnings().iter().map(ToString::to_string).collect()
}

#[track_caller]
fn assert_refused_as(format: Document, document: &str, place: (u64, u64), words: &str) {
    match read_as(document, Some(format), true).map(|tree| shape(&tree)) {
        Err(Error::Syntax { line, column, cause }) if (line, column) == place && cause.contains(words) => {}
        other => panic!("{document}: expected {words:?} at {place:?}, got {other:?}"),
    }
}

#[test]
fn records_may_be_joined_in_any_way() {
    let records = ["{\n \"a\": 1\n}", "[]", "\"x\"", "2", "{}", "true"];
    let expected = with_values(records.join("\n"));
    let sequence = records.map(|record| format!("\u{1e}{record}\n")).concat();
    for document in ["", " ", "\t", "\u{1e}", "/**/"].map(|between| records.join(between)).iter().chain([&sequence]) {
        assert_eq!(with_values(document).as_bytes(), expected.as_bytes(), "{document}");
        assert!(read_as(document, Some(Document::JsonLines), true).is_err());
    }
    assert_eq!(shape(&structure("\u{1e}1\n")), "records(number)");
    assert!(warnings("{}{}").is_empty());
    assert_refused_as(Document::JsonLines, "[][]", (1, 3), "same line");
}

#[test]
fn json_may_have_comments_trailing_commas_and_numbers_that_are_not_finite() {
    for (document, meant, place, what) in [
        ("[1,\n NaN]", "[1,NaN]", (2, 2), "NaN"),
        ("Infinity", "Infinity", (1, 1), "Infinity"),
        ("{\"é\": [1, 2,\n],}", "{\"é\":[1,2]}", (2, 1), "trailing commas"),
        ("// one\n[\"//\"]", "[\"//\"]", (1, 1), "comments"),
        ("{/*/ */\"a\"/***/:#\n1//\r\n}//", "{\"a\":1}", (1, 2), "comments"),
    ] {
        assert_eq!(extract(&with_values(document), 0), format!("{meant}\n"));
        let [warning] = &warnings(document)[..] else { panic!("{document}") };
        assert!(warning.starts_with(&format!("line {}, column {}:", place.0, place.1)) && warning.contains(what));
        for format in [Document::Json, Document::JsonLines] {
            assert_refused_as(format, document, place, what);
        }
    }
    assert_eq!(shape(&structure("[NaN,-Infinity]")), "array(number number)");
    assert_eq!(
        warnings("[-Infinity,NaN,/**/]\n[1,]"),
        ["line 1, column 2: this is not strict JSON: it has NaN or Infinity (kept as written), comments (not kept), \
          trailing commas (not kept)"]
    );
}

#[test]
fn xml_may_have_several_roots_and_documents() {
    assert_eq!(shape(&structure("<a><b/></a>\n<c/><a/>")), "#document(a(b) c a)");
    let first = "<?xml version='1.0'?><!DOCTYPE a [<!ENTITY e '1'><!ATTLIST a k CDATA 'v'>]><a>&e;</a>\n";
    let second = "<!DOCTYPE a [<!ENTITY e '2'>]><a>&e;</a>";
    let stream = format!("{first}{second}{first}\u{feff}<?xml version='1.0'?><a/>");
    assert_eq!(shape(&with_values(&stream)), "#document(a(@k(\"v) \"1) a(\"2) a(@k(\"v) \"1) a)");
    for tree in [with_values(&stream), packed(&stream)] {
        assert_eq!(with_values(extract(&tree, 0)).as_bytes(), with_values(&stream).as_bytes());
    }
    assert_malformed(format!("{first}<?xml version='1.0'?><a>&e;</a>"), (2, 25), "not declared");

    assert_refused_as(Document::Xml, "<a/>\n<b/>", (2, 1), "second root");
    assert_refused_as(Document::Xml, &first.repeat(2), (2, 1), "second document");
    assert_refused_as(Document::Xml, &format!("{first}{second}"), (2, 1), "only once");
}

#[test]
fn a_later_document_is_never_read_in_the_wrong_encoding() {
    let declared = |encoding| format!("<?xml version='1.0' encoding='{encoding}'?><a/>\n");
    assert_eq!(structure(declared("latin1") + &declared("ISO-8859-1")).node_count(), 3);
    for (first, second) in [("latin1", "utf-8"), ("utf-8", "latin1"), ("utf-8", "us-ascii")] {
        let both = declared(first) + &declared(second);
        assert_eq!(structure(both.clone() + &declared(first) + "<b c='é'/>").node_count(), 5);
        assert_malformed(both + "<b c='é'/>", (3, 7), "another encoding");
    }
}

#[test]
fn xml_1_1_may_refer_to_control_characters() {
    let element = "<!DOCTYPE a [<!ENTITY e '&#2;'>]><a b='&#x1f;'>&#x1b;[31m&e;</a>";
    let document = format!("<?xml version='1.1'?>{element}");
    let expected = "a(@b(\"\u{1f}) \"\u{1b}[31m\u{2})";
    for tree in [with_values(&document), packed(&document)] {
        assert_eq!(shape(&with_values(extract(&tree, 0))), expected);
    }
    assert_malformed(element, (1, 26), "version 1.1 does");
    assert_malformed("<?xml version='1.1'?>\n<a>&#0;</a>", (2, 4), "&#0;");
    assert_malformed("<?xml version='1.1'?>\n<a>\u{1b}</a>", (2, 4), "U+001B");
}

#[test]
fn an_entity_of_an_unread_dtd_is_kept_as_written() {
    let doctype = "<!DOCTYPE a SYSTEM 'a.dtd' [<!ATTLIST b x CDATA '&far;'>]>";
    let document = format!("{doctype}<a k=\"&e;\">&amp;e; &e;<b/></a>");
    let element = "<a k=\"&e;\">&amp;e; &e;<b x=\"&far;\"/></a>\n";
    assert_eq!(extract(&with_values(&document), 0), element);
    assert_eq!(extract(&packed(&document), 0), format!("{doctype}{element}"));
    assert_eq!(shape(&structure(&document)), "a(b)");

    let [warning] = &warnings("<!DOCTYPE a SYSTEM 'a.dtd'>\n<a>&uuml;&e;&f;</a>")[..] else { panic!() };
    assert!(warning.starts_with("line 2, column 10: the entity &e;") && warning.contains("(2 in all) are kept"));
    assert_malformed("<?xml version='1.0' standalone='yes'?><!DOCTYPE a SYSTEM 'a'>\n<a>&e;</a>", (2, 4), "standalone");
}

#[test]
fn declarations_after_an_unread_parameter_entity_apply_only_if_standalone() {
    let document = "<!DOCTYPE a [<!ENTITY d '0'><!ENTITY % p SYSTEM 'p'>%p;<!ENTITY e '1'><!ATTLIST a x CDATA '&e;'>]>\
                    <a>&d;&e;</a>";
    assert_eq!(extract(&with_values(document), 0), "<a>0&e;</a>\n");
    assert_eq!(shape(&with_values(format!("<?xml version='1.0' standalone='yes'?>{document}"))), "a(@x(\"1) \"01)");
    assert_malformed("<!DOCTYPE a [%p;\n<!ENTITY e>]><a/>", (2, 11), "expected a space");
}
