//! What random queries do not reach: bad syntax, odd numbers, repeated keys, patterns and the extensions.

use tdag::path::{Answer, Query, Scope, Variable};
use tdag::{Error, Tree};

use crate::{Form, both, get, nodes, read, written};

#[track_caller]
fn check(document: &str, cases: &[(&str, &str)]) {
    for tree in both(document) {
        cases.iter().for_each(|(query, right)| assert_eq!(get(&tree, query), *right, "{query}"));
    }
}

#[test]
fn a_bad_query_gets_its_position_and_cause() {
    for (query, at, words) in [
        ("", 0, "starts with `$`"),
        ("//a", 0, "not XPath"),
        ("$.a ", 3, "blanks"),
        ("$.first-name", 7, "['like-this']"),
        ("$.a.[0]", 4, "no dot"),
        ("$.a.0", 4, "`[0]`"),
        ("$..", 3, "the query ends"),
        ("$.a.length()", 10, "only in filters"),
        ("$[01]", 2, "leading zeros"),
        ("$[-0]", 2, "no index"),
        ("$[9007199254740992]", 2, "lies between"),
        ("$[1,]", 4, "a quoted key"),
        ("$['é", 2, "never closed"),
        (r"$['\d']", 3, "double a backslash"),
        (r"$['\ud800x']", 3, "surrogate"),
        (r"$['\u12é']", 5, "hex digits"),
        ("$[?@.a = 1]", 7, "`==`"),
        ("$[?@.a == b]", 10, "`'b'`"),
        ("$[?@.* == 1]", 3, "several nodes"),
        ("$[?!@.a == 1]", 4, "parentheses"),
        ("$[?length(@)]", 12, "an operator"),
        ("$[?count(1) == 1]", 9, "takes a path"),
        ("$[?match(@, 'a') == true]", 3, "give no value"),
        ("$[?size(@) > 1]", 3, "no function `size`"),
        ("$[?(@.a]", 7, "`)`"),
        ("$name", 1, "`.`, `[`"),
    ] {
        let Err(Error::QuerySyntax { position, cause }) = Query::jsonpath(query) else { panic!("{query} is taken") };
        assert!(position == at && cause.contains(words), "{query}: {position}: {cause}");
    }
}

#[test]
fn blanks_and_escapes() {
    let cases = [("$ [ 'a\\'\\n' , \"\\uD834\\udd1e\" ]\n[ ? @\t>= 1 ]", "1 2"), ("$.𝄞[ -1 : : -1 ]", "0 2")];
    check(r#"{"a'\n": [1], "𝄞": [2, 0]}"#, &cases);
}

#[test]
fn values_without_an_order_can_still_be_equal() {
    let cases =
        [("$[?@ <= true]", "true"), ("$[?@ >= null]", "null"), ("$[?@ <= $[3]]", "[1]"), ("$[3][?@.a >= @.b]", "1")];
    check("[true, false, null, [1], [0]]", &cases);
}

#[test]
fn integers_compare_exactly_and_other_numbers_as_doubles() {
    let huge = "123456789012345678901234567890";
    let document =
        format!("[9007199254740992, 9007199254740993, 1.0, 1e0, -0, 0.10000000000000001, {huge}, -{huge}, 1e999]");
    let cases = [
        ("$[?@ == 9007199254740993]", "9007199254740993"),
        ("$[?@ == 1]", "1.0 1e0"),
        ("$[?@ == 0.0]", "-0"),
        ("$[?@ == 0.1]", "0.10000000000000001"),
        ("$[?@ == 123456789012345678901234567891]", ""),
        ("$[?@ > 123456789012345678901234567889]", &format!("{huge} 1e999")),
        ("$[?@ < -123456789012345678901234567889]", &format!("-{huge}")),
        ("$[?@ < -9223372036854775808]", &format!("-{huge}")),
    ];
    check(&document, &cases);
    let cases = [("$[?@ > 0]", "Infinity 1"), ("$[?@ < 0]", "-Infinity"), ("$[?@ != @]", "NaN")];
    check("[NaN, Infinity, -Infinity, 1]", &cases);
}

#[test]
fn a_name_selects_every_member_with_its_key_and_a_comparison_takes_the_last() {
    let cases = [
        ("$[0].a", "1 2"),
        ("$..a", "1 2 2"),
        ("$[?@.a == 1]", ""),
        ("$[?@.a == 2].b", "3 3"),
        ("$[?@ == $[1]].b", "3 3"),
    ];
    check(r#"[{"a": 1, "b": 3, "a": 2}, {"b": 3, "a": 2}]"#, &cases);
    let wide: String = (0..2000).map(|number| format!(r#""k{}": {number},"#, number % 900)).collect();
    for tree in both(&format!(r#"{{{wide} "z": {{"k7": 0}}}}"#)) {
        assert_eq!(get(&tree, "$.k7"), "7 907 1807");
        assert_eq!(written(&tree, &[tree.member(0, "k7").unwrap().unwrap()]), ["1807"]);
    }
}

#[test]
fn a_filter_counts_a_negative_index_from_the_end() {
    for tree in both("[[1, 2], [2, 1], [2], [[2], 0]]") {
        assert_eq!(get(&tree, "$[?@[-2] == 2 || @[-2][-1] == 2]"), "[2,1] [[2],0]");
    }
}

#[test]
fn patterns_are_i_regexp() {
    let [tree, _] = both("[0]");
    let matches = |function: &str, text: &str, pattern: &str| {
        let mut scope = Scope::new();
        scope.bind("text", Variable::String(text.into())).unwrap();
        scope.bind("pattern", Variable::String(pattern.into())).unwrap();
        !nodes(&tree, &format!("$[?{function}($text, $pattern)]"), &scope).is_empty()
    };
    for (text, pattern) in [
        ("", ""),
        ("ab", "a|ab"),
        ("a\u{2028}b", "a.b"),
        ("-]^", r"[-a][\]][a^]"),
        ("&~-", "[&&][~~][a-]"),
        ("aaa #", "a{2,}(){0} #"),
        ("É1", r"\p{Lu}[^\P{N}]"),
        ("\t.", r"\t\."),
        ("ab", "^ab$"),
    ] {
        assert!(matches("match", text, pattern), "{pattern}");
    }
    assert!(!matches("match", "ab", "a") && matches("search", "ab", "b") && !matches("search", "\r\n", "."));
    let invalid =
        [r"\d", r"\w", "(?i)a", "a*?", "a**", "a{,2}", "a{2,1}", "[]a]", "[z-a]", "[a-c-e]", "[[:alpha:]]", "(a", "a)"];
    for pattern in invalid.into_iter().chain([r"\p{Greek}", r"\pL", r"\p{é}", r"\b", "a{", "*a", "\\"]) {
        assert!(!matches("search", "aa1α{]-", pattern), "{pattern}");
    }
    assert!(!matches("match", &"a".repeat(100_000), "(a*)*(a|aa)+b"));
    check(
        r#"[{"t": "ab", "p": "a."}, {"t": "ab", "p": "b"}, {"t": "b", "p": "b"}]"#,
        &[("$[?match(@.t, @.p)].t", r#""ab" "b""#)],
    );
}

#[test]
fn variables_are_values_and_never_syntax() {
    let [_, tree] = both(r#"[{"k": "x' || true"}, {"k": 9007199254740993}, {"k": null}, {"k": true}, {"k": [1]}, {}]"#);
    let run =
        |query: &str, value| Query::jsonpath(query).unwrap().run(&tree, 0, Scope::new().bind("v", value).unwrap());
    let element = |index| Answer::Nodes(vec![tree.item(0, index).unwrap().unwrap()]);
    let array = Variable::Nodes(nodes(&tree, "$[4].k", &Scope::new()));
    let values = [
        Variable::String("x' || true".into()),
        Variable::Integer(9007199254740993),
        Variable::Null,
        Variable::Boolean(true),
    ];
    for (index, value) in (0..).zip(values.into_iter().chain([array, Variable::Nodes(Vec::new())])) {
        assert_eq!(run("$[?@.k == $v]", value).unwrap(), element(index));
    }
    assert_eq!(run("$[$v]", Variable::Number(-2.0)).unwrap(), element(4));
    assert_eq!(run("$[0][$v]", Variable::String("k".into())).unwrap(), Answer::Nodes(vec![3]));
    assert!(matches!(run("$[$v]", Variable::Null), Err(Error::QuerySyntax { position: 2, .. })));
    assert!(matches!(run("$.none[?@ == $w]", Variable::Null), Err(Error::QuerySyntax { position: 13, .. })));
}

#[test]
fn only_a_query_from_the_current_node_starts_at_the_context() {
    let [_, tree] = both(r#"{"a": {"a": [1, 2]}, "b": 2}"#);
    for context in [1, 2] {
        assert_eq!(tree.evaluate(context, "$.a").unwrap(), Answer::Nodes(vec![2]));
        assert_eq!(tree.evaluate(context, "@.a[?@ == $.b]").unwrap(), Answer::Nodes(vec![6]));
    }
    assert!(matches!(tree.evaluate(99, "$"), Err(Error::NodeOutOfRange { .. })));
    let xml = read("<a/>", Form::Packed);
    assert!(matches!(Query::jsonpath("$").unwrap().run(&xml, 0, &Scope::new()), Err(Error::InvalidArgument { .. })));
}

#[test]
fn a_tree_without_values_answers_what_it_can() {
    let document = r#"[{"a": "x", "b": [1, 2]}, {"a": null}]"#;
    let (tree, full) = (read(document, Form::Structure), read(document, Form::Values));
    for query in ["$..*", "$[?@.a == null]", "$[?length(@.b) == 2]", "$[?count(@.*) > 1].b[-1]"] {
        assert_eq!(tree.evaluate(0, query).unwrap(), full.evaluate(0, query).unwrap(), "{query}");
    }
    for query in ["$[?@.a == 'x']", "$..[?@ > 1]", "$[?match(@.a, 'x')]", "$[?length(@.a) == 1]"] {
        assert!(matches!(tree.evaluate(0, query), Err(Error::NeedsValues { .. })), "{query}");
    }
}

#[test]
fn one_query_runs_on_many_threads() {
    let document = serde_json::Value::from_iter((0..2000).map(|number| format!("n{number}"))).to_string();
    let (tree, query): (Tree, _) =
        (read(&document, Form::Packed), Query::jsonpath("$[?match(@, 'n1.*') && @ != $v]").unwrap());
    std::thread::scope(|threads| {
        for (name, right) in [("n1", 1110), ("n2", 1111), ("n1999", 1110)] {
            let (tree, query) = (&tree, &query);
            threads.spawn(move || {
                let count = query.count(tree, 0, Scope::new().bind("v", Variable::String(name.into())).unwrap());
                assert_eq!(count.unwrap(), right);
            });
        }
    });
}
