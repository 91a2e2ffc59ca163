//! What the standard fixes at its edges, and where libxml2 cannot be the oracle.

use crate::{names, packed, string, with_values};

#[track_caller]
fn check(document: &str, cases: &[(&str, &str)]) {
    for tree in [packed(document), with_values(document)] {
        for (query, answer) in cases {
            assert_eq!(string(&tree, query), *answer, "{query}");
        }
    }
}

/// libxml2 leaves out the children of the element.
#[test]
fn an_elements_children_follow_its_attributes() {
    let tree = packed("<r><p/><a xmlns:n='urn:n' x='1' y='2'>t<b/></a><c/></r>");
    assert_eq!(names(&tree, "//@x/following::node()"), "t b c");
    assert_eq!(names(&tree, "//a/namespace::n/following::*"), "b c");
    assert_eq!(names(&tree, "//@*[following::*[1][self::b]]"), "x y");
    assert_eq!(names(&tree, "//@y/preceding::*"), "p");
    assert_eq!(names(&tree, "//@x/following-sibling::node() | //@y/preceding-sibling::node()"), "");
}

/// libxml2 leaves it out of this one query.
#[test]
fn the_context_is_among_its_descendants_or_self() {
    assert_eq!(names(&with_values("<r><a/></r>"), ".//."), "r a");
}

/// libxml2 writes 15 digits, and exponents.
#[test]
fn numbers_are_written_with_the_digits_that_tell_them_apart() {
    check(
        "<r/>",
        &[
            ("1 div 3", "0.3333333333333333"),
            ("0.1 + 0.2", "0.30000000000000004"),
            ("1000000 * 1000000 * 1000000 * 1000", "1000000000000000000000"),
            ("1 div 1000000000", "0.000000001"),
            ("-0", "0"),
            ("1 div -0", "-Infinity"),
            ("0 div 0", "NaN"),
            ("2.50", "2.5"),
        ],
    );
}

/// libxml2 reads exponents.
#[test]
fn only_plain_decimals_are_numbers() {
    for text in ["1e3", "+1", "0x10", "", "-", ".", "1 2", "Infinity", "- 1", "1,5"] {
        check(&format!("<r>{text}</r>"), &[("number(/r)", "NaN"), ("count(/r[. < 0 or . >= 0])", "0")]);
    }
    for (text, number) in [(" -1. ", "-1"), (".5", "0.5"), ("007", "7"), ("9007199254740993", "9007199254740992")] {
        check(&format!("<r>{text}</r>"), &[("number(/r)", number), (&format!("count(/r[. = {number}])"), "1")]);
    }
}

/// libxml2 makes a namespace node for `xmlns=""`.
#[test]
fn namespaces_are_inherited_and_undeclared() {
    check(
        "<r xmlns='urn:d' xmlns:p='urn:p'><p:a p:x='1' y='2' xmlns:p='urn:q'><b xmlns=''/></p:a></r>",
        &[
            ("count(/r/namespace::*)", "3"),
            ("count(//b/namespace::*)", "2"),
            ("//b/namespace::p", "urn:q"),
            ("/r/namespace::xml", "http://www.w3.org/XML/1998/namespace"),
            ("name(//b/namespace::*[. = 'urn:q'])", "p"),
            ("namespace-uri(/r)", "urn:d"),
            ("namespace-uri(//b)", ""),
            ("namespace-uri(//@p:x)", "urn:q"),
            ("namespace-uri(//@y)", ""),
            ("local-name(//p:a)", "a"),
            ("count(//@*)", "2"),
            ("count(//a)", "0"),
        ],
    );
}

#[test]
fn functions_keep_to_the_standard_at_their_edges() {
    check(
        "<r>水𝄞é</r>",
        &[
            ("substring('abcde', 1.5, 2.6)", "bcd"),
            ("substring('abcde', 0, 3)", "ab"),
            ("substring('abcde', 0 div 0, 3)", ""),
            ("substring('abcde', -42, 1 div 0)", "abcde"),
            ("substring('abcde', -1 div 0, 1 div 0)", ""),
            ("string-length(/r)", "3"),
            ("substring(/r, 2, 1)", "𝄞"),
            ("translate(/r, 'é𝄞é水', 'exy')", "xe"),
            ("substring-after('ab', '')", "ab"),
            ("normalize-space(' a \t\n b\u{a0} ')", "a b\u{a0}"),
            ("round(2.5)", "3"),
            ("round(-2.5)", "-2"),
            ("1 div round(-0.2)", "-Infinity"),
            ("round(0.49999999999999994)", "0"),
            ("-5 mod 2", "-1"),
            ("5 mod -2", "1"),
            ("3 > 2 > 1", "false"),
            ("/none < true()", "true"),
            ("/none != /r or /none = /none", "false"),
        ],
    );
}

#[test]
fn operators_can_be_names() {
    check(
        "<div><div>8</div><mod>2</mod><or/><text>1</text><a-b>5</a-b></div>",
        &[
            ("/div/div div /div/mod", "4"),
            ("/*/mod * /*/*", "16"),
            ("count(/div[or or or])", "1"),
            ("//text + count(//text())", "5"),
            ("//a-b -1", "4"),
            ("count( / div / child :: * [ 1 ] )", "1"),
        ],
    );
}

#[test]
fn text_is_whole_across_references_and_sections() {
    check(
        "<!DOCTYPE r [<!ENTITY e 'E'>]><r x='&lt;&e;'>a&amp;<![CDATA[<b>]]>&e;</r>",
        &[("count(/r/node())", "1"), ("/r", "a&<b>E"), ("/r/@x", "<E"), ("count(/r[. = 'a&<b>E'])", "1")],
    );
    let unresolved = packed("<!DOCTYPE r SYSTEM 'r.dtd'><r><a>&own;</a><a>&amp;own;</a></r>");
    assert_eq!(string(&unresolved, "count(//a[. = '&own;'])"), "2");
}
