use crate::*;

#[test]
fn structure_is_the_elements_by_name_as_written() {
    let tree = structure(r#"<?xml version="1.0"?><!-- c --><a xmlns:p="u" k="v">t<p:b/><?pi?><é><b>u</b></é ></a>"#);
    assert_eq!(shape(&tree), "a(p:b é(b))");
    assert_eq!((tree.document(), tree.has_values()), (Document::Xml, false));
}

#[test]
fn an_element_an_attribute_and_a_text_of_one_spelling_stay_distinct() {
    let tree = with_values(r#"<a a="a" b="">a<a/>@a</a>"#);
    assert_eq!(shape(&tree), r#"a(@a("a) @b(") "a a "@a)"#);
    assert_eq!(extract(&tree, 0), "<a a=\"a\" b=\"\">a<a/>@a</a>\n");
}

#[test]
fn text_runs_on_through_references_cdata_and_comments() {
    let tree = with_values("<a>1&lt;&#50;<![CDATA[<&]]]><!-- c -->]<?p?>&#x3e;<b><![CDATA[]]></b></a>");
    assert_eq!(shape(&tree), "a(\"1<2<&]]> b)");
    assert_eq!(extract(&tree, 0), "<a>1&lt;2&lt;&amp;]]&gt;<b/></a>\n");
}

#[test]
fn white_space_is_normalised_unless_it_is_escaped() {
    let tree = with_values("<a b='1\r\n2\t3&#9;&#10;&#13;\"'>4\r\n5\r6&#13;</a>");
    assert_eq!(shape(&tree), "a(@b(\"1 2 3\t\n\r\") \"4\n5\n6\r)");
    assert_eq!(extract(&tree, 0), "<a b=\"1 2 3&#9;&#10;&#13;&quot;\">4\n5\n6&#13;</a>\n");
}

#[test]
fn entities_may_hold_markup_and_other_entities() {
    let document = r#"<!DOCTYPE a [
        <!ELEMENT a (b, (c | d)*, e?)+> <!ELEMENT b (#PCDATA | c)*> <!NOTATION n PUBLIC "p"> <!-- ]> --> <?p ]>?>
        <!ENTITY item "<b k='&word;'>&word;</b>">
        <!ENTITY % declare "<!ENTITY word 'x&#38;#38;#60;y'>"> %declare;
        <!ENTITY word "the first declaration holds">
        <!ENTITY mark "&#xfeff;">
    ]><a>&item;-&word;&mark;&item;</a>"#;
    assert_eq!(shape(&structure(document)), "a(b b)");
    assert_eq!(shape(&with_values(document)), "a(b(@k(\"x<y) \"x<y) \"-x<y\u{feff} b(@k(\"x<y) \"x<y))");
}

#[test]
fn the_internal_subset_gives_attributes_their_defaults_and_types() {
    let tree = with_values(
        r#"<!DOCTYPE a [<!ATTLIST b d CDATA " 1 " t NMTOKENS #IMPLIED e (x|y) #FIXED "x"><!ATTLIST b d CDATA "2">]>
           <a><b t=" p  q "/><b d="3"/></a>"#,
    );
    assert_eq!(extract(&tree, 0), "<a><b t=\"p q\" d=\" 1 \" e=\"x\"/><b d=\"3\" e=\"x\"/></a>\n");
}

#[test]
fn external_entities_and_dtds_are_never_read() {
    let folder = tempfile::tempdir().unwrap();
    let [dtd, part] = ["a.dtd", "part.xml"].map(|name| folder.path().join(name).display().to_string());
    std::fs::write(&dtd, "<!ENTITY e 'read'><!ATTLIST a read CDATA 'yes'>").unwrap();
    std::fs::write(&part, "<read/>").unwrap();
    for doctype in [format!("<!DOCTYPE a SYSTEM '{dtd}'>"), format!("<!DOCTYPE a [<!ENTITY % p SYSTEM '{dtd}'>%p;]>")] {
        assert_eq!(shape(&with_values(format!("{doctype}<a>&uuml;&nbsp;&euro;</a>"))), "a(\"ü\u{a0}€)");
        assert_eq!(shape(&structure(format!("{doctype}<a b='&e;'>&e;</a>"))), "a");
        assert_eq!(shape(&with_values(format!("{doctype}<a b='&e;'>&e;</a>"))), "a(@b(\"\0e;) \"\0e;)");
    }
    assert_malformed(format!("<!DOCTYPE a [<!ENTITY e SYSTEM '{part}'>]>\n<a>&e;</a>"), (2, 4), "external entity");
}

#[test]
fn any_node_can_be_extracted() {
    let tree = with_values(r#"<a k='"&lt;'>x&amp;"<b/></a>"#);
    let parts = [1, 2, 3, 4].map(|x| extract(&tree, x));
    assert_eq!(parts, ["k=\"&quot;&lt;\"\n", "\"&lt;\n", "x&amp;\"\n", "<b/>\n"]);
    assert!(matches!(write_as(&tree, 5, None), Err(Error::NodeOutOfRange { node: 5, count: 5 })));
}

#[test]
fn a_subtree_takes_the_namespaces_in_scope_with_it() {
    let tree = with_values(r#"<a xmlns="1" xmlns:p="2" xmlns:q="3"><b k="v" xmlns:p="4"><p:c xmlns:q="5"/></b></a>"#);
    assert_eq!(extract(&tree, 12), "<p:c xmlns:p=\"4\" xmlns=\"1\" xmlns:q=\"5\"/>\n");
}

#[test]
fn without_values_prefixes_are_bound_to_stand_ins() {
    let tree = structure(r#"<a xmlns:p="u"><p:b><p:c/></p:b><p:d/><xml:e/></a>"#);
    let declaration = "xmlns:p=\"urn:tdag:prefix:p\"";
    assert_eq!(extract(&tree, 0), format!("<a><p:b {declaration}><p:c/></p:b><p:d {declaration}/><xml:e/></a>\n"));
}

#[test]
fn malformed_documents_are_refused_with_place_and_cause() {
    for (document, place, words) in [
        ("<a>\n  <b>é</c>\n</a>", (2, 7), "expected </b>, found </c>"),
        ("<a>\r\n\r<b>", (3, 4), "<b> is not closed"),
        ("\u{feff}<a/></a>", (1, 5), "no start tag"),
        ("<a/><?xml version='1.0'?>", (1, 26), "before its root"),
        ("<a/> x", (1, 6), "outside the root"),
        ("<![CDATA[]]><a/>", (1, 1), "outside the root"),
        ("<a/>&amp;", (1, 5), "outside the root"),
        ("<!-- only -->", (1, 14), "before its root"),
        ("<a>1 < 2</a>", (1, 6), "&lt;"),
        ("<a><1/></a>", (1, 4), "name of an element"),
        ("<a$/>", (1, 3), "found '$'"),
        ("<a>AT&T</a>", (1, 6), "&amp;"),
        ("<a>this & that;</a>", (1, 9), "&amp;"),
        ("<a>&nbsp;</a>", (1, 4), "&nbsp; is not declared"),
        ("<a>&#0;</a>", (1, 4), "&#0;"),
        ("<a>&#xD800;</a>", (1, 4), "&#xD800;"),
        ("<a>&#99999999999;</a>", (1, 4), "does not allow"),
        ("<a>&#x;</a>", (1, 4), "character reference"),
        ("<a>\u{1}</a>", (1, 4), "U+0001"),
        ("<a b='\u{ffff}'/>", (1, 7), "U+FFFF"),
        ("<a>]]></a>", (1, 4), "]]>"),
        ("<a b/>", (1, 5), "expected ="),
        ("<a b=1/>", (1, 6), "in quotes"),
        ("<a b='1'c='2'/>", (1, 9), "expected a space"),
        ("<a b='1' c='2' b='3'/>", (1, 16), "given twice"),
        ("<a 1='1'/>", (1, 4), "not a valid name"),
        ("<a b='<'/>", (1, 7), "&lt;"),
        ("<a b='&c'/>", (1, 7), "&amp;"),
        ("<a b='1>\n<c/></a>", (2, 1), "quote"),
        ("<a><!-- - -- --></a>", (1, 11), "--"),
        ("<a><!-- c", (1, 4), "comment is not closed"),
        ("<a><![CDATA[c", (1, 4), "CDATA section is not closed"),
        ("<a><![if x]></a>", (1, 4), "expected <!--"),
        ("<a><?1?></a>", (1, 6), "expected a name"),
        ("<a><?xml version='1.0'?></a>", (1, 4), "must come first"),
        ("<?xml encoding='utf-8'?><a/>", (1, 7), "expected version"),
        ("<?xml version='2.0'?><a/>", (1, 16), "version cannot be"),
        ("<?xml version='1.+0'?><a/>", (1, 16), "version cannot be"),
        ("<a><!DOCTYPE a></a>", (1, 4), "only once"),
        ("<!DOCTYPE a [\n<!ENTITY e>]><a/>", (2, 11), "expected a space"),
        ("<!DOCTYPE a [\n<!ELEMENT a (b|c,d)>]><a/>", (2, 17), "expected |"),
        ("<!DOCTYPE a [\n<!ENTITY e 'x'>", (2, 16), "expected ]"),
        ("<!DOCTYPE a [<!ENTITY e '<b>'>]>\n<a>&e;</b></a>", (2, 4), "<b> is not closed (in the entity e)"),
        ("<!DOCTYPE a [<!ENTITY e '</a>'>]>\n<a>&e;", (2, 4), "no start tag"),
        ("<!DOCTYPE a [<!ENTITY e '<b/>'>]>\n<a k='&e;'/>", (2, 7), "&lt;"),
        ("<!DOCTYPE a [<!ENTITY e '&f;'><!ENTITY f '&e;'>]>\n<a>&e;</a>", (2, 4), "refers to itself"),
        ("<!DOCTYPE a [<!ENTITY % p '&#37;p;'>\n%p;]><a/>", (2, 1), "refers to itself"),
    ] {
        assert_malformed(document, place, words);
    }
}
