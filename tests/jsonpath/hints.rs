//! The reasons given for an empty result.

use tdag::Tree;
use tdag::path::{Query, Scope};

use crate::{Form, both, nodes, read};

const XML: &str =
    r#"<s:Envelope xmlns:s="u"><s:Body><order id="7"><price>3</price></order></s:Body><!--c--></s:Envelope>"#;
const JSON: &str = r#"{"user": {"id": 7, "userName": "ann", "tags": ["a"]}, "items": [{"price": 3}, {"price": 4}]}"#;

/// Empty `words` stand for no hint.
#[track_caller]
fn expect(query: &str, hint: Option<String>, words: &str) {
    assert!(
        hint.as_ref().map_or(words.is_empty(), |hint| !words.is_empty() && hint.contains(words)),
        "{query}: {hint:?}"
    );
}

#[track_caller]
fn check_queries(tree: &Tree, cases: &[(&str, &str)]) {
    for (query, words) in cases {
        assert!(nodes(tree, query, &Scope::new()).is_empty(), "{query}");
        expect(
            query,
            Query::new(query, tree.document()).unwrap().explain_empty(tree, 0, &Scope::new()).unwrap(),
            words,
        );
    }
}

#[track_caller]
fn check_patterns(tree: &Tree, cases: &[(&str, &str)]) {
    for (pattern, words) in cases {
        assert_eq!(tree.select(pattern).unwrap().count(), 0, "{pattern}");
        expect(pattern, tree.explain_pattern(pattern).unwrap(), words);
    }
}

#[test]
fn jsonpath() {
    let cases = [
        ("$.usre.id", "`$` has no key `usre`; the nearest is `user`"),
        ("$.user.username", "the nearest is `userName`"),
        ("$.user.zzz", "it has `id`, `userName`, `tags`"),
        ("$.id", "`$..id` finds it"),
        ("$..prize", "the nearest is `price`"),
        ("$.user..price", "not below `$.user`"),
        ("$.items.price", "try `$.items[*].price`"),
        ("$.user.id.x", "`$.user.id` gives a number"),
        ("$.user[0]", "no indices"),
        ("$.items[2]", "length 2"),
        ("$.items[?@.prize > 1]", "the nearest is `price`"),
        ("$.items[?@.price == '3']", "gives a number, and the filter wants a string"),
        ("$.user[?@.id == 7]", "in `$.user` itself"),
        (r"$.user[?match(@, '\\w+')]", "no I-Regexp"),
        ("$.items[?@.price > 9]", ""),
        ("$.items[?@.price > 9].x", ""),
    ];
    both(JSON).iter().for_each(|tree| check_queries(tree, &cases));
    let lines = read(&format!("{JSON}\n{JSON}\n"), Form::Packed);
    check_queries(&lines, &[("$.user.id", "the array of the records, which has no keys; try `$[*].user.id`")]);
    check_queries(&read(r#"{"a\u001b[2Jb": 1}"#, Form::Packed), &[("$.x", r"`a\u{1b}[2Jb`")]);
}

#[test]
fn xpath() {
    let cases = [
        ("//Body", "the file has no `Body`; the nearest is `s:Body`"),
        ("//order/id", "the nearest is `@id`"),
        ("//order[@ID = 7]", "the nearest is `@id`"),
        ("//order[prise]", "the nearest is `price`"),
        ("/order", "no `order` at `/`; the first is at `/s:Envelope/s:Body/order`"),
        ("//price/@id", "the first is at `/s:Envelope/s:Body/order/@id`"),
        ("//order[@id = 8]/price", ""),
    ];
    both(XML).iter().for_each(|tree| check_queries(tree, &cases));
    check_queries(&read(XML, Form::Values), &[("//comment()", "only `tdag pack`")]);
}

#[test]
fn patterns() {
    let cases = [
        ("//Body", "the nearest is `s:Body`"),
        ("//order/@id", "without values"),
        ("//order/@*", "without values"),
        ("//price/'\"3'", "without values"),
        ("/s:Envelope/'order'", "the first is at `/s:Envelope/s:Body/order`"),
        ("//price/*", ""),
        ("77", ""),
    ];
    check_patterns(&read(XML, Form::Structure), &cases);
    let cases = [
        ("$.user.id", "this is JSONPath"),
        ("//user", "the nearest is `.user`"),
        (".user.id", "steps of their own"),
        (".user/.id", "the first is at `/object/.user/object/.id`"),
    ];
    check_patterns(&read(JSON, Form::Structure), &cases);
    check_patterns(&read(JSON, Form::Packed), &[("//=7", "`tdag get`")]);
}
