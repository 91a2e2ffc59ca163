//! Regular expressions, held against the crate `regex`.

use fastrand::Rng;
use regex::Regex;
use tdag::path::{Query, Scope, Variable};
use tdag::{Error, Tree};

use crate::{Form, get, nodes, read};

fn pattern(rng: &mut Rng, depth: u32) -> String {
    let atoms = ["a", "a", "b", "é", "水", ".", "[ab]", "[^a]", "[b-é]", r"\p{Ll}", r"[\P{L}b]", r"\n", "^", "$"];
    let quantifiers = ["", "", "", "", "", "*", "+", "?", "{0}", "{2}", "{0,}", "{2,}", "{0,2}", "{1,3}"];
    let piece = |rng: &mut Rng| {
        let is_group = depth > 0 && rng.u8(..3) == 0;
        let atom = if is_group { format!("({})", pattern(rng, depth - 1)) } else { rng.choice(atoms).unwrap().into() };
        atom + rng.choice(quantifiers).unwrap()
    };
    let branches = 0..rng.choice([1, 1, 2, 3]).unwrap();
    branches.map(|_| (0..rng.u8(..4)).map(|_| piece(rng)).collect::<String>()).collect::<Vec<_>>().join("|")
}

/// Gives the number of matches.
#[track_caller]
fn compare(tree: &Tree, texts: &[String], pattern: &str) -> usize {
    let (mut scope, spelled) = (Scope::new(), pattern.replace('.', r"[^\n\r]"));
    scope.bind("pattern", Variable::String(pattern.into())).unwrap();
    let counts = [("match", format!("^({spelled})$")), ("search", spelled)].map(|(function, spelled)| {
        let model = Regex::new(&spelled).unwrap();
        let right: Vec<u64> = (1..).zip(texts).filter(|(_, text)| model.is_match(text)).map(|(x, _)| x).collect();
        assert_eq!(nodes(tree, &format!("$[?{function}(@, $pattern)]"), &scope), right, "{function} {pattern}");
        right.len()
    });
    counts.iter().sum()
}

fn array(texts: &[String]) -> Tree {
    read(&serde_json::to_string(texts).unwrap(), Form::Packed)
}

#[test]
fn random_patterns() {
    let rng = &mut Rng::with_seed(1);
    let text =
        |length| (0..length % 7).map(|_| rng.choice("aaabbé水\n😀".chars().collect::<Vec<_>>()).unwrap()).collect();
    let texts: Vec<String> = (0..70).map(text).collect();
    let tree = array(&texts);
    assert!((0..400).map(|_| compare(&tree, &texts, &pattern(rng, 2))).sum::<usize>() > 10_000);
}

#[test]
fn every_category() {
    let texts: Vec<String> = "Aaǅʰ水\u{301}\u{903}\u{20dd}1Ⅳ½_-()«»!+$^© \u{2028}\u{2029}\t\u{ad}\u{e000}\u{ffff}"
        .chars()
        .map(String::from)
        .collect();
    let tree = array(&texts);
    for name in "Lu Ll Lt Lm Lo Mn Mc Me Nd Nl No Pc Pd Ps Pe Pi Pf Po Sm Sc Sk So Zs Zl Zp Cc Cf Co Cn".split(' ') {
        assert_eq!(compare(&tree, &texts, &format!(r"\p{{{name}}}")), 2);
        compare(&tree, &texts, &format!(r"\P{{{}}}", &name[..1]));
    }
    assert_eq!(get(&read(r#"["\ud800", "ab"]"#, Form::Packed), "$[?match(@, '.')]"), r#""\ud800""#);
}

#[test]
fn a_pattern_with_too_many_states_to_keep_is_right_and_counts_its_work() {
    let rng = &mut Rng::with_seed(2);
    let texts: Vec<String> = (0..8).map(|_| (0..4000).map(|_| if rng.bool() { 'a' } else { 'é' }).collect()).collect();
    let (tree, pattern) = (array(&texts), ".*a.{16}$");
    assert!((1..16).contains(&compare(&tree, &texts, pattern)));
    let query = Query::jsonpath(&format!("$[?match($[0], '{pattern}')]")).unwrap();
    assert!(matches!(query.run(&tree, 0, Scope::new().set_work_limit(3000)), Err(Error::WorkLimit { .. })));
}
