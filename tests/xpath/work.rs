//! The work that queries take, counted in their own steps.

use std::sync::atomic::{AtomicU32, Ordering};

use tdag::path::{Query, Scope};
use tdag::{Error, Result, Tree};

use crate::{nodes, packed, string};

/// Records that differ in their ids, and one with more in it.
fn records(count: u64) -> Tree {
    let more = |id| if id == count / 2 { "<rare mark='1'><deep>here</deep></rare>" } else { "" };
    let record = |id| format!("<a id='{id}' to='{}'><b>x</b><b>y</b>{}</a>", id * 7 % count, more(id));
    packed(&format!("<r>{}</r>", (0..count).map(record).collect::<String>()))
}

fn chain(depth: usize) -> Tree {
    packed(&format!("{}7{}", "<a id='1'>".repeat(depth), "</a>".repeat(depth)))
}

fn within(steps: u64) -> Scope<'static> {
    let mut scope = Scope::new();
    scope.set_work_limit(steps);
    scope
}

/// A work limit that a run keeps to, at most a quarter above the least.
fn steps<T>(run: impl Fn(&Scope) -> Result<T>) -> u64 {
    let mut limits = std::iter::successors(Some(4), |limit| Some(limit + limit / 4));
    let suffices = |&limit: &u64| match run(&within(limit)) {
        Err(Error::WorkLimit { .. }) => false,
        other => other.map(|_| true).unwrap(),
    };
    limits.find(suffices).unwrap()
}

fn steps_of(tree: &Tree, query: &str) -> u64 {
    let query = Query::xpath(query).unwrap();
    steps(|scope| query.run(tree, 0, scope))
}

#[test]
fn a_path_of_child_steps_takes_logarithmic_work() {
    let (shallow, deep) = (chain(500), chain(50_000));
    for query in ["/a/a/a/a/a/a/a/a/@id", "string(/a/a[1]/a[@id = 1]/@id)"] {
        let (few, more) = (steps_of(&shallow, query), steps_of(&deep, query));
        assert!(more <= 3 * few && more < 2000, "{query}: {few}, {more}");
    }
}

#[test]
fn work_follows_the_compressed_size_and_the_results() {
    const RECORDS: u64 = 40_000;
    let (tree, scope) = (records(RECORDS), within(RECORDS / 10));
    for query in
        ["//deep", "//rare/../@id", "/r/a[3]/b[2]", "//*[@mark = 1]", "(//b)[5]", "//deep[. = 'here']/ancestor::a"]
    {
        assert_eq!(nodes(&tree, query, &scope).len(), 1, "{query}");
    }
    for (query, count) in [("//b", 2 * RECORDS), ("/r/a/@id", RECORDS), ("//a//text()", 2 * RECORDS + 1)] {
        assert_eq!(Query::xpath(query).unwrap().count(&tree, 0, &scope).unwrap(), count, "{query}");
    }
    for query in ["//*", "//a/@id", "/r/a[@id > 3]/b", "//a[b = 'y']", "//a | //b", "//a/b[1]"] {
        let mut seen = 0;
        let stop_at_three = |_| {
            seen += 1;
            Ok(seen < 3)
        };
        Query::xpath(query).unwrap().for_each(&tree, 0, &scope, stop_at_three).expect(query);
    }
}

/// Each of these is quadratic if it is evaluated for one context after another.
#[test]
fn joins_and_long_axes_take_linear_work() {
    let wide = [
        "//a[@to = //a/@id]",
        "//a[@id = ../a/@to]",
        "//a[not(@id < ../a/@id)]",
        "//a[@id > sum(../a/@id) div count(../a/b)]",
        "//b[not(. = preceding::b)]",
        "//a[@to = following-sibling::a/@id]",
        "//a[@id > sum(//@id) div count(//a)]",
        "//a[following-sibling::a/rare]",
        "//a[count(preceding-sibling::a) = 9]",
        "//a/following::b[1]",
        "//b/preceding::a[2]",
        "//a[@to = following-sibling::a[1]/@id]",
    ];
    let deep = [
        "//a//a",
        "//a[.//a/@id = 2]",
        "//a[count(ancestor::a) = 9]",
        "//a/ancestor::a[1]",
        "//a[1]//a[last()]",
        "//a[. = 7]",
    ];
    for (queries, small, large) in [(&wide[..], records(1000), records(10_000)), (&deep[..], chain(300), chain(3000))] {
        for query in queries {
            let (few, more) = (steps_of(&small, query), steps_of(&large, query));
            assert!(more <= 16 * few, "{query}: {few}, {more}");
        }
    }
}

#[test]
fn a_caller_can_bound_or_interrupt_a_run() {
    let tree = records(3000);
    for query in ["//a[count(following::*[position() mod 2 = 0]) = 1]", "//*[string-length(concat(/, .)) = 1]"] {
        let query = Query::xpath(query).unwrap();
        assert!(matches!(query.run(&tree, 0, &within(100_000)), Err(Error::WorkLimit { limit: 100_000 })));
        let polls = AtomicU32::new(0);
        let on_third_poll = || polls.fetch_add(1, Ordering::Relaxed) == 2;
        assert!(matches!(query.run(&tree, 0, Scope::new().set_interrupt(&on_third_poll)), Err(Error::Interrupted)));
    }
}

#[test]
fn depth_and_length_cost_no_stack() {
    const DEPTH: usize = 20_000;
    let tree = chain(DEPTH);
    let nested = |open: &str, inner: &str, close: &str| format!("{}{inner}{}", open.repeat(63), close.repeat(63));
    let check = move || {
        assert_eq!(string(&tree, &"/a".repeat(DEPTH)), "7");
        assert_eq!(string(&tree, "count(//text()/ancestor::a)"), DEPTH.to_string());
        assert_eq!(string(&tree, &nested("a[", "@id", "]")), "7");
        assert_eq!(string(&tree, &nested("a[position() = 1 and 0 or 2 > 1 + -", "@id", "]")), "7");
        assert_eq!(string(&tree, &nested("concat('', ", "/", ")")), "7");
        assert_eq!(string(&tree, &format!("0{}", "+1".repeat(DEPTH))), DEPTH.to_string());
        assert_eq!(string(&tree, &format!("{}1", "-".repeat(DEPTH))), "1");
        assert_eq!(string(&tree, &format!("b{} or a", " or b".repeat(9000))), "true");
        assert_eq!(string(&tree, &format!("a{}", "|b".repeat(9000))), "7");
        assert_eq!(string(&tree, &format!("a{}", "[a]".repeat(9000))), "7");
    };
    std::thread::Builder::new().stack_size(512 << 10).spawn(check).unwrap().join().unwrap();
}
