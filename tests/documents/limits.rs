//! Extreme documents work, or are refused at a stated limit.

use crate::*;

#[track_caller]
fn assert_over_limit(document: &str, words: &str) {
    match read_as(document, None, false).map(|tree| tree.node_count()) {
        Err(Error::DocumentLimit { cause, .. }) if cause.contains(words) => {}
        other => panic!("expected {words:?}, got {other:?}"),
    }
}

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}

#[test]
fn nesting_a_million_deep_needs_no_stack() {
    const DEPTH: usize = 1_000_000;
    on_a_small_stack(|| {
        for (open, inner, close) in [("<a>", "x", "</a>"), ("[", "1", "]")] {
            let document = open.repeat(DEPTH) + inner + &close.repeat(DEPTH) + "\n";
            let tree = with_values(&document);
            assert_eq!(tree.height(0).unwrap(), DEPTH as u64);
            assert!(extract(&tree, 0) == document && extract(&packed(&document), 0) == document);
        }
    });
}

#[test]
fn json_is_checked_at_every_depth() {
    let (open, close) = ("{\"a\":[[],".repeat(1500), ",1],\"b\":{}}".repeat(1500));
    for around in [("", "\n"), ("[", "]\n")] {
        let document = format!("{}{open}0{close}{}", around.0, around.1);
        assert!(extract(&with_values(&document), 0) == document);
    }
    for depth in 1020..1028 {
        let (open, close) = ("[".repeat(depth), "]".repeat(depth - 1));
        assert_malformed(format!("{open}\n,1"), (2, 1), "comma");
        assert_malformed(format!("{open}{{\n1"), (2, 1), "keys must be strings");
        assert_malformed(format!("{open}{close}\n1]"), (2, 1), "comma");
        assert_malformed(format!("{open}{close}\n}}"), (2, 1), "comma");
        assert_malformed(format!("{open}{close}\n"), (2, 1), "cut off");
    }
}

#[test]
fn a_tag_may_have_very_many_attributes() {
    let attributes: String = (0..100_000).map(|index| format!(" a{index}=''")).collect();
    assert_eq!(structure(format!("<a{attributes}/>")).node_count(), 1);
    assert_malformed(format!("<a{attributes}\na7=''/>"), (2, 1), "given twice");
}

/// Declares `e0` as `innermost`, and each further entity as `width` references to the one before.
fn entity_tower(innermost: &str, levels: usize, width: usize) -> String {
    let upper = (1..=levels).map(|level| format!("<!ENTITY e{level} '{}'>", format!("&e{};", level - 1).repeat(width)));
    format!("<!DOCTYPE a [<!ENTITY e0 '{innermost}'>{}]>", upper.collect::<String>())
}

#[test]
fn entity_expansion_is_limited() {
    let long = "x".repeat(100_000);
    assert_over_limit(&(entity_tower("", 9, 10) + "<a>&e9;</a>"), "expansion");
    assert_over_limit(&(entity_tower(&long[..100], 9, 10) + "<a b='&e9;'/>"), "expansion");
    assert_over_limit(&format!("{}<a>{}</a>", entity_tower(&long, 0, 0), "&e0;".repeat(100_000)), "expansion");
    let defaults = format!("<!DOCTYPE a [<!ATTLIST b c CDATA '{long}'>]><a>{}</a>", "<b/>".repeat(1000));
    assert!(matches!(read_as(defaults, None, true), Err(Error::DocumentLimit { .. })));
    let parameters = format!("<!DOCTYPE a [<!ENTITY % p '<!--{long}-->'>{}]><a/>", "%p;".repeat(1000));
    assert_over_limit(&parameters, "expansion");
}

#[test]
fn a_long_document_may_expand_in_proportion() {
    let document = format!("{}<a>{}</a>", entity_tower(&"x".repeat(300), 0, 0), "<b>&e0;</b>".repeat(70_000));
    assert_eq!(structure(document).node_count(), 70_001);
}

#[test]
fn entities_nest_up_to_a_limit() {
    on_a_small_stack(|| {
        assert_eq!(shape(&with_values(entity_tower("x", 31, 1) + "<a b='&e31;'>&e31;</a>")), "a(@b(\"x) \"x)");
        assert_over_limit(&(entity_tower("x", 32, 1) + "<a>&e32;</a>"), "32 deep");
    });
}

#[test]
fn markup_and_numbers_have_a_longest_length() {
    assert_over_limit(&format!("<a><?p {}?></a>", "x".repeat(64 << 20)), "64 MiB");
    assert_over_limit(&format!("[{}]", "1".repeat(64 << 10)), "64 KiB");
    assert_eq!(structure(format!("[{}]", "1".repeat((64 << 10) - 1))).node_count(), 2);
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "takes minutes; run it with --release -- --ignored"]
fn the_largest_documents_are_packed_within_caps_on_memory_and_time() {
    let folder = crate::folder::Folder::new();
    let check = |document: String, megabytes: u32, query: &str, answer: &str| {
        let run = |line: &str| {
            let output = folder.under(&format!("-v {} -t 300", megabytes << 10), line).output().unwrap();
            assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
            output.stdout
        };
        folder.write("in", &document);
        run("pack in -o t --force");
        assert!(run("extract t").strip_suffix(b"\n") == Some(document.as_bytes()));
        assert_eq!(run(&format!("get t {query}")).trim_ascii_end(), answer.as_bytes());
    };
    let each = |count: u32, part: fn(u32) -> String| (0..count).map(part).collect::<String>();
    check("<a>".repeat(1_000_000) + "x" + &"</a>".repeat(1_000_000), 300, "count(//a)", "1000000");
    check(format!("<a{}/>", each(1_000_000, |n| format!(" a{n}=\"{n}\""))), 600, "string(/a/@a999999)", "999999");
    check(format!("{{{}\"\":0}}", each(10_000_000, |n| format!("\"k{n}\":{n},"))), 400, "$.k9999999", "9999999");
    let long = each(100_000, |n| format!("{:09} ", n * 7919)).repeat(1000);
    check(format!("<a>{long}</a>"), 2500, "string-length(/a)", "1000000000");
    check(format!("[\"{long}\",1]"), 2500, "$[?length(@)==1000000000] --nodes", "1");
}
