use crate::*;

#[test]
fn structure_is_a_node_for_each_key_and_each_type() {
    let tree = structure(r#"{"a": [1, "x", true, null, {}], "object": {"": []}}"#);
    assert_eq!(shape(&tree), "object(.a(array(number string boolean null object)) .object(object(.(array))))");
    assert_eq!((tree.document(), tree.has_values()), (Document::Json, false));
    assert_eq!(extract(&tree, 0), "{\"a\":[0,\"\",false,null,{}],\"object\":{\"\":[]}}\n");
}

#[test]
fn values_come_back_as_written() {
    for document in [
        r#"{"b":1.0,"a":-0,"b":1E+400,"n":123456789012345678901234567890,"null":null,"s":"null"}"#,
        r#"["\u0000\u001f\"\\\n\r\t","é😀","","1",1,"records",[[]],{"":{}}]"#,
        r#"{"\ud800":["\udfff\ud800x","\ud83d"]}"#,
        "12",
        "true",
        r#""\udc00""#,
    ] {
        assert_eq!(extract(&with_values(document), 0), format!("{document}\n"));
    }
}

#[test]
fn escapes_and_the_characters_they_stand_for_share_a_label() {
    let tree = with_values(r#"["é😀/", "\u00E9\ud83d\ude00\/"]"#);
    assert_eq!(tree.access(1).unwrap(), tree.access(2).unwrap());
}

#[test]
fn strings_may_be_longer_than_any_buffer() {
    let (written, meant) = (r#"é\n\ud83d\ude00\b\f\/"#.repeat(20_000), "é\n😀\u{8}\u{c}/".repeat(20_000));
    let document = format!(r#"{{"{written}": "{written}"}}"#);
    assert!(shape(&with_values(&document)) == format!("object(.{meant}(\"{meant}))"));
    assert!(shape(&structure(&document)) == format!("object(.{meant}(string))"));
    assert_malformed(format!(r#"[1 "{written}"]"#), (1, 4), "comma");
}

#[test]
fn any_node_can_be_extracted() {
    let tree = with_values(r#"{"k":["v",2]}"#);
    assert_eq!([1, 2, 3, 4].map(|x| extract(&tree, x)), ["{\"k\":[\"v\",2]}\n", "[\"v\",2]\n", "\"v\"\n", "2\n"]);
}

#[test]
fn json_lines_become_one_root_over_the_records() {
    let tree = with_values("{\"a\":1}\n[2]\n\"x\"\n");
    assert_eq!(
        (shape(&tree).as_str(), tree.document()),
        ("records(object(.a(=1)) array(=2) \"x)", Document::JsonLines)
    );
    assert_eq!(extract(&tree, 0), "{\"a\":1}\n[2]\n\"x\"\n");
    assert_eq!(extract(&tree, 4), "[2]\n");
    assert_eq!(write_as(&tree, 0, Some(Document::Json)).unwrap(), "[{\"a\":1},[2],\"x\"]\n");

    // Blank lines, files joined with their byte-order marks, records over several lines.
    let untidy = "\r\n{\r\n  \"a\": 1\r\n}\r\n\r\n  \r\n\u{feff}[2] \r\n\"x\"";
    for format in [None, Some(Document::JsonLines)] {
        assert_eq!(read_as(untidy, format, true).unwrap().as_bytes(), tree.as_bytes());
    }
}

#[test]
fn a_stated_format_is_held_to() {
    assert_eq!(shape(&read_as("[]", Some(Document::JsonLines), false).unwrap()), "records(array)");
    assert_eq!(extract(&read_as("\n", Some(Document::JsonLines), false).unwrap(), 0), "");
    assert!(matches!(read_as("1\n2", Some(Document::Json), false), Err(Error::Syntax { line: 2, column: 1, .. })));
    assert!(matches!(read_as("<a/>", Some(Document::Json), false), Err(Error::Syntax { .. })));
    assert!(matches!(read_as("[]", Some(Document::Xml), false), Err(Error::Syntax { .. })));
}

#[test]
fn malformed_documents_are_refused_with_place_and_cause() {
    for (document, place, words) in [
        ("{\"a\" 1}", (1, 6), "colon"),
        ("{a: 1}", (1, 2), "'a'"),
        ("{1: 1}", (1, 2), "keys must be strings"),
        ("{'a': 1}", (1, 2), "double quotes"),
        ("[1 2]", (1, 4), "comma"),
        ("[1}", (1, 3), "comma"),
        ("[01]", (1, 3), "comma"),
        ("[1.]", (1, 4), "fractional"),
        ("[tru]", (1, 2), "true expected"),
        ("[“a”]", (1, 2), "'“'"),
        ("[\"a\nb\"]", (1, 4), "line ends inside a string"),
        ("[\"a\tb\"]", (1, 4), "\\u0009"),
        ("[\"C:\\dir\"]", (1, 5), "unknown escape"),
        ("[\"\\u12\"]", (1, 3), "four hexadecimal"),
        ("[1 \"\\ud800\"]", (1, 4), "comma"),
        ("{\"a\": [1,\n", (2, 1), "cut off"),
        ("{\"a\": \"bc", (1, 10), "cut off"),
        ("{}\n{},\n{}", (2, 3), "comma"),
        ("[1,,]", (1, 4), "comma"),
        ("[,]", (1, 2), "comma"),
        ("2024-01-01", (1, 5), "end of the value"),
        ("[None]", (1, 2), "Python"),
        ("[1] /* one", (1, 11), "comment on line 1 is not closed"),
        ("// one\n", (2, 1), "empty"),
        ("{}\n{\"a\":\n{}\n{}", (4, 1), "record that starts on line 2"),
    ] {
        assert_malformed(document, place, words);
    }
}

#[test]
fn a_stated_format_accepts_what_an_independent_parser_does() {
    let pieces =
        ["[", "]", "{", "}", ",", ":", " ", "\"a\"", "\"a\":", "\"", "\\", "0", "1", "-", ".", "e-", "true", "null"];
    let (mut rng, mut accepted) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..8000 {
        let inside: String = (0..rng.usize(..6)).map(|_| rng.choice(pieces).unwrap()).collect();
        let document = rng.choice(["?", "[?]", "{?}", "{\"a\":?}"]).unwrap().replace('?', &inside);
        let expected = serde_json::from_str::<serde_json::Value>(&document).ok();
        let tree = read_as(&document, Some(Document::Json), true).ok();
        assert_eq!(tree.map(|tree| serde_json::from_str(&extract(&tree, 0)).unwrap()), expected, "{document}");
        accepted += usize::from(expected.is_some());
    }
    assert!(accepted > 1000, "only {accepted} were JSON");
}
