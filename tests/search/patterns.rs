use fastrand::Rng;
use tdag::{Builder, Error, Options, Tree};

use crate::common::Plain;
use crate::compressed;

/// The tree whose nodes have these depths and names.
fn named<N: AsRef<[u8]>>(nodes: impl IntoIterator<Item = (usize, N)>) -> Tree {
    let (mut builder, mut open) = (Builder::new(&Options::new()).unwrap(), 0);
    for (depth, name) in nodes {
        (depth..open).for_each(|_| builder.close().unwrap());
        builder.open_named(name).unwrap();
        open = depth + 1;
    }
    (0..open).for_each(|_| builder.close().unwrap());
    builder.finish().unwrap()
}

fn find(tree: &Tree, pattern: impl AsRef<[u8]>) -> Vec<u64> {
    let selection = tree.select(pattern).unwrap();
    (0..selection.count()).map(|rank| selection.nth(rank).unwrap()).collect()
}

fn check(tree: &Tree, cases: &[(&str, &[u64])]) {
    for &(pattern, nodes) in cases {
        assert_eq!(find(tree, pattern), nodes, "{pattern}");
    }
}

#[test]
fn names_numbers_and_wildcards_mean_what_the_manual_says() {
    let tree = named([(0, "a"), (1, "x:é-1"), (2, "a"), (3, "1"), (1, "a"), (2, "@id"), (2, ".key"), (1, "*")]);
    check(
        &tree,
        &[
            ("/a", &[0]),
            ("//a", &[0, 2, 4]),
            ("a", &[0, 2, 4]),
            ("a/a", &[4]),
            ("/a//a", &[2, 4]),
            ("/a/*", &[1, 4, 7]),
            ("/a/'*'", &[7]),
            ("x:é-1//*", &[2, 3]),
            ("/x:é-1", &[]),
            ("1", &[1]),
            ("#1", &[1]),
            ("//1", &[3]),
            ("/#0/#0", &[4]),
            ("4294967295", &[]),
            ("@id", &[5]),
            ("@*", &[5]),
            ("a/.key", &[6]),
            (".*", &[6]),
            ("//unknown", &[]),
            ("//unknown//a", &[]),
        ],
    );
}

#[test]
fn quotes_spell_any_name() {
    let mut rng = Rng::with_seed(1);
    let mut names: Vec<Vec<u8>> = (0..=255).map(|byte| vec![byte]).collect();
    names.extend((0..200).map(|_| (0..rng.usize(..6)).map(|_| *rng.choice(b"/\\'\"x41 *#\xff").unwrap()).collect()));
    names.sort();
    names.dedup();
    let tree = named(names.iter().enumerate().map(|(x, name)| (x.min(1), name)));
    for (x, name) in (0..).zip(&names) {
        let hex: String = name.iter().map(|byte| format!("\\x{byte:02X}")).collect();
        assert_eq!(find(&tree, format!("//'{hex}'")), [x]);
        for quote in *b"'\"" {
            let escaped = name.iter().flat_map(|&byte| [(byte == quote || byte == b'\\').then_some(b'\\'), Some(byte)]);
            assert_eq!(find(&tree, [vec![quote], escaped.flatten().collect(), vec![quote]].concat()), [x]);
        }
    }
}

#[test]
fn a_syntax_error_gives_its_position_and_cause() {
    let tree = named([(0, "a")]);
    for (pattern, expected, word) in [
        ("", 0, "expected a name"),
        ("/", 1, "expected a name"),
        ("/a/", 3, "expected a name"),
        ("///a", 2, "expected a name"),
        ("/unknown//", 10, "expected a name"),
        ("//a[1]", 3, "predicates"),
        ("//*[1]", 3, "predicates"),
        ("a/text()", 6, "functions"),
        ("a|b", 1, "unions"),
        ("/child::a", 6, "axes"),
        ("a/../b", 2, "`..`"),
        (".//a", 0, "`.`"),
        ("x:*", 2, "wildcards"),
        ("*a", 1, "expected `/`"),
        ("a b", 1, "spaces"),
        ("a\\/b", 1, "escapes"),
        (".'a b'", 1, "whole name"),
        ("'a'b", 3, "expected `/`"),
        ("a/'b", 2, "never closed"),
        ("'a\\q'", 2, "escapes"),
        ("'\\x4'", 1, "escapes"),
        ("'\\", 1, "escapes"),
        ("/#", 2, "label number"),
        ("#1x", 2, "expected `/`"),
        ("/#4294967296", 2, "at most"),
        ("99999999999999999999999", 0, "at most"),
    ] {
        match tree.select(pattern) {
            Err(Error::PatternSyntax { position, cause }) => {
                assert!(position == expected && cause.contains(word), "{pattern}: at {position}, {cause}");
            }
            other => panic!("{pattern}: {other:?}"),
        }
    }
}

#[test]
fn any_bytes_are_a_pattern_or_a_syntax_error() {
    let (tree, mut rng) = (named([(0, "a"), (1, "a")]), Rng::with_seed(2));
    for _ in 0..50_000 {
        let pattern: Vec<u8> = (0..rng.usize(..9)).map(|_| *rng.choice(b"///aa*@.:#01'\"\\x\0\xff").unwrap()).collect();
        match tree.select(&pattern) {
            Ok(selection) => assert!(selection.count() <= 2),
            Err(Error::PatternSyntax { position, .. }) => assert!(position <= pattern.len() as u64),
            Err(other) => panic!("{pattern:?}: {other}"),
        }
    }
}

#[test]
fn the_limits_on_steps_and_states_are_exact() {
    let mut rng = Rng::with_seed(3);
    let [path, _] = compressed(&Plain::from_depths((0..100_000).map(|x| (x, rng.u32(..2)))));
    assert_eq!(find(&path, "/*".repeat(64)), [63]);
    assert!(matches!(path.select("/*".repeat(65)), Err(Error::PatternTooComplex { limit: 64, what: "steps" })));

    // The automaton has to remember which of the last `distance` nodes had label 0.
    let below_zero = |distance| path.select(format!("//#0{}", "/*".repeat(distance)));
    assert_eq!(below_zero(12).unwrap().count(), path.select_label(0).unwrap().rank(100_000 - 12).unwrap());
    assert!(matches!(below_zero(13), Err(Error::PatternTooComplex { limit: 4096, .. })));
}

#[cfg(any(feature = "xml", feature = "json"))]
fn read_with_values(document: &str) -> Tree {
    let mut options = tdag::text::ReadOptions::default();
    options.values = true;
    tdag::text::read(document.as_bytes(), &options, &Options::new()).unwrap()
}

#[cfg(feature = "xml")]
#[test]
fn in_xml_the_wildcards_tell_elements_from_attributes_and_text() {
    // 0 a, 1 @xmlns, 3 @xmlns:p, 5 @id, 7 the text b, 8 b, 9 @p:id, 11 the text @id; values are between.
    let tree = read_with_values(r#"<a xmlns="u" xmlns:p="v" id="1">b<b p:id="2">@id</b></a>"#);
    check(
        &tree,
        &[
            ("//*", &[0, 8]),
            ("/a/*", &[8]),
            ("//@*", &[5, 9]),
            ("/a/@*", &[5]),
            ("/a//@id", &[5]),
            ("@xmlns:p", &[3]),
            ("b", &[8]),
            (r#"'"b'"#, &[7]),
            (r#"@p:id/'"2'"#, &[10]),
        ],
    );
}

#[cfg(feature = "json")]
#[test]
fn in_json_keys_and_values_are_steps() {
    let tree = read_with_values(r#"{"a b": {"id": 7}, "id": ["x", 7]}"#);
    let names = |pattern| {
        let name = |x| String::from_utf8_lossy(tree.name(tree.access(x).unwrap()).unwrap()).into_owned();
        find(&tree, pattern).into_iter().map(name).collect::<Vec<_>>()
    };
    assert_eq!(names("/object/.*"), [".a b", ".id"]);
    assert_eq!(names("'.a b'//.id//=7"), ["=7"]);
    assert_eq!(names(".id//=7"), ["=7", "=7"]);
    assert_eq!(find(&tree, "*").len() as u64, tree.node_count());
}
