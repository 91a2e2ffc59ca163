//! The work that queries take, counted in their own steps.

use std::sync::atomic::{AtomicU32, Ordering};

use tdag::path::{Query, Scope};
use tdag::{Error, Tree};

use crate::{Form, get, nodes, read, written};

const RECORDS: u64 = 50_000;

/// Records that differ only in their ids, and one with more in it.
fn records() -> Tree {
    let more = |id| if id == 40_000 { r#", "rare": {"deep": "here"}"# } else { "" };
    let lines = (0..RECORDS).map(|id| format!("{{\"id\": {id}, \"tags\": [\"a\", \"b\"]{}}}\n", more(id)));
    read(&lines.collect::<String>(), Form::Packed)
}

fn within(steps: u64) -> Scope<'static> {
    let mut scope = Scope::new();
    scope.set_work_limit(steps);
    scope
}

#[test]
fn work_follows_the_compressed_size_and_the_results() {
    let tree = records();
    for (query, steps) in [("$[49999].id", 300), ("$[-1].tags[0]", 400), ("$[30000:30001].id", 400)] {
        assert_eq!(nodes(&tree, query, &within(steps)).len(), 1, "{query}");
    }
    for query in
        ["$..deep", "$[*].rare.deep", "$[?@.rare].id", "$..[?@.deep == 'here']", "$[?@.rare.deep == 'here' || @.no]"]
    {
        assert_eq!(nodes(&tree, query, &within(RECORDS / 10)).len(), 1, "{query}");
    }
    for (query, each) in [("$[*]", 1), ("$[*].tags[*]", 2), ("$..id", 1), ("$[::-1]", 1)] {
        assert_eq!(Query::jsonpath(query).unwrap().count(&tree, 0, &within(RECORDS / 10)).unwrap(), each * RECORDS);
    }
    assert_eq!(Query::jsonpath("$..*").unwrap().count(&tree, 0, &within(RECORDS / 10)).unwrap(), 5 * RECORDS + 2);
    // A path from the root is followed once, however many nodes are tested.
    assert_eq!(nodes(&tree, "$[?@.id == count($..tags) || @.id == $[7].id]", &within(4 * RECORDS)).len(), 1);

    for query in ["$..*", "$..id", "$[*].tags", "$[?@.id > 3]"] {
        let mut seen = 0;
        let stop_at_three = |_| {
            seen += 1;
            Ok(seen < 3)
        };
        Query::jsonpath(query).unwrap().for_each(&tree, 0, &within(RECORDS / 10), stop_at_three).unwrap();
        assert_eq!(seen, 3);
    }
}

#[test]
fn a_repeated_key_of_a_wide_object_is_found_without_a_walk() {
    let others = r#""b": {"a": 0},"#.repeat(RECORDS as usize);
    let tree = read(&format!(r#"[{{"a": 1, {others} "a": 2, {others} "a": 3}}, {{"a": 4}}]"#), Form::Packed);
    assert_eq!(written(&tree, &nodes(&tree, "$[0].a", &within(RECORDS / 10))), ["1", "2", "3"]);
}

#[test]
fn a_caller_can_bound_or_interrupt_a_run() {
    let (tree, query) = (records(), Query::jsonpath("$[?!(@.id != @.tags)]").unwrap());
    assert!(matches!(query.run(&tree, 0, &within(1000)), Err(Error::WorkLimit { limit: 1000 })));
    let polls = AtomicU32::new(0);
    let on_third_poll = || polls.fetch_add(1, Ordering::Relaxed) == 2;
    assert!(matches!(query.run(&tree, 0, Scope::new().set_interrupt(&on_third_poll)), Err(Error::Interrupted)));
    let doubling = Query::jsonpath(&format!("${}", "[0,0]".repeat(60))).unwrap();
    let nested = read(&format!("{}{}", "[".repeat(64), "]".repeat(64)), Form::Packed);
    assert!(matches!(doubling.count(&nested, 0, &within(100_000)), Err(Error::WorkLimit { .. })));
}

#[test]
fn depth_costs_no_stack() {
    const DEPTH: usize = 20_000;
    let chain = format!("{}7{}", r#"{"a":"#.repeat(DEPTH), "}".repeat(DEPTH));
    let tree = read(&format!("[{chain},{chain}]"), Form::Packed);
    let check = move || {
        assert_eq!(get(&tree, &format!("$[1]{}", ".a".repeat(DEPTH))), "7");
        assert_eq!(nodes(&tree, &format!("$[1]{}", ".a".repeat(100)), &within(300)).len(), 1);
        assert_eq!(nodes(&tree, "$..a", &within(20 * DEPTH as u64)).len(), 2 * DEPTH);
        assert_eq!(get(&tree, "$..[?@ == 7]"), "7 7");
        assert_eq!(nodes(&tree, "$[?@ == $[0]]", &Scope::new()).len(), 2);
        assert_eq!(nodes(&tree, &format!("${}{}", "[?@".repeat(64), "]".repeat(64)), &Scope::new()).len(), 2);
        let pattern = format!("{}a{}", "(b|c".repeat(64), ")*".repeat(64));
        assert_eq!(get(&tree, &format!("$[?match(@, '{pattern}')]")), "");
    };
    std::thread::Builder::new().stack_size(512 << 10).spawn(check).unwrap().join().unwrap();
}

#[test]
fn a_query_past_a_limit_is_refused() {
    let pattern = |pattern: &str| format!("$[?match(@, '{pattern}')]");
    for (query, words) in [
        (format!("${}", ".a".repeat(40_000)), "65536 bytes"),
        (format!("$[?{}", "(".repeat(60_000)), "nesting"),
        (format!("${}", "[?@".repeat(65)), "nesting"),
        (format!("$[?{}", "length(".repeat(9000)), "nesting"),
        (pattern(&"a".repeat(9000)), "in a regular expression"),
        (pattern(&format!("{}{}", "(".repeat(65), ")".repeat(65))), "nesting"),
        (pattern("((a{999}){999}){999}"), "compiled regular expression"),
    ] {
        let error = Query::jsonpath(&query).unwrap_err();
        assert!(matches!(error, Error::QueryLimit { .. }) && error.to_string().contains(words), "{error}");
    }
}

#[test]
fn long_texts_that_are_only_compared_count_as_work() {
    // Few bits stand for each text, and the keys are too many to be labels.
    let long = |n| format!("{}{n}", "ab".repeat(50_000));
    let short = (0..20_000).map(|n| format!(r#""k{n}": 0,"#)).collect::<String>();
    let members = (0..40).map(|n| format!(r#""{0}": "{0}","#, long(n))).collect::<String>();
    let tree = read(&format!(r#"[{{{members} "a": 1}}, {{{short} "a": "x"}}]"#), Form::Packed);
    for (query, matches) in [("$..[?@ == 'x']", 1), ("$..k19999", 1), ("$[0].k7", 0)] {
        assert_eq!(nodes(&tree, query, &Scope::new()).len(), matches, "{query}");
        let limited = Query::jsonpath(query).unwrap().run(&tree, 0, &within(30_000));
        assert!(matches!(limited, Err(Error::WorkLimit { .. })), "{query}");
    }
    let texts = written(&tree, &nodes(&tree, "$[0].*", &Scope::new()));
    assert!((0..40).all(|n| texts[n] == format!("\"{}\"", long(n))));
}
