//! Queries that are refused.

use tdag::Error;
use tdag::path::{Query, Scope};

use crate::packed;

#[test]
fn a_bad_query_gets_its_position_and_cause() {
    for (query, at, words) in [
        ("", 0, "expected an expression"),
        ("//", 2, "expected a name"),
        ("/a/", 3, "the end of the query"),
        ("//a[b", 5, "`]`"),
        ("//a[]", 4, "expected an expression"),
        ("(//a", 4, "`)`"),
        ("//a b", 4, "expected an operator"),
        ("//水[@x = 'y]", 11, "no closing '"),
        ("//a[@x == 1]", 8, "a single `=`"),
        ("//a[b && c]", 6, "`and`"),
        ("//a[b || c]", 6, "`or`"),
        ("//a[!b]", 4, "not(...)"),
        ("//a[@x = “y”]", 9, "plain quotes"),
        ("//a/sibling::b", 4, "no axis sibling"),
        ("//a[ends-with(., 'x')]", 4, "no function ends-with()"),
        ("//a/name()", 4, "a step cannot call name()"),
        ("//a/.[b]", 5, "take no predicate"),
        ("contains('a')", 0, "takes 2 arguments, not 1"),
        ("1 + concat('a')", 4, "at least 2"),
        ("count(1)", 6, "count() takes nodes, and this is a number"),
        ("//a | 'b'", 6, "takes nodes, and this is a string"),
        ("true()/a", 0, "takes nodes, and this is a boolean"),
        ("$ + 1", 2, "the name of a variable"),
    ] {
        match Query::xpath(query) {
            Err(Error::QuerySyntax { position, cause }) if position == at && cause.contains(words) => {}
            other => panic!("{query}: {other:?}"),
        }
    }
}

#[test]
fn a_query_past_a_limit_is_refused() {
    for (query, words) in [
        ("/a".repeat(32_769), "65536 bytes"),
        ("(".repeat(60_000), "64 levels"),
        (format!("{}a{}", "a[".repeat(65), "]".repeat(65)), "64 levels"),
        ("not(".repeat(9000), "64 levels"),
        (format!("1{}", "=1".repeat(9000)), "comparisons of comparisons"),
    ] {
        let error = Query::xpath(&query).unwrap_err();
        assert!(matches!(error, Error::QueryLimit { .. }) && error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_run_refuses_what_it_cannot_answer() {
    let (tree, scope) = (packed("<r/>"), Scope::new());
    assert!(matches!(tree.evaluate(9, "."), Err(Error::NodeOutOfRange { node: 9, .. })));
    assert!(matches!(Query::xpath("1").unwrap().count(&tree, 0, &scope), Err(Error::InvalidArgument { .. })));
}
