//! Random queries on random documents, held against `serde_json_path`.

use std::path::Path;

use fastrand::Rng;
use serde_json::Value;
use serde_json_path::JsonPath;
use tdag::path::Scope;
use tdag::text::{Input, ReadOptions, Reader};
use tdag::{Kind, Node, Options, Tree};

use crate::{both, generate, nodes, written};

/// The value at each node, by the numbering of a tree. A key has none.
fn numbered<'a>(value: &'a Value, values: &mut Vec<Option<&'a Value>>) {
    values.push(Some(value));
    value.as_array().into_iter().flatten().for_each(|element| numbered(element, values));
    for (_, member) in value.as_object().into_iter().flatten() {
        values.push(None);
        numbered(member, values);
    }
}

/// Gives the number of queries that matched anything.
fn compare(document: &Value, trees: &[Tree], rng: &mut Rng, queries: usize) -> usize {
    let mut values = Vec::new();
    numbered(document, &mut values);
    let matching = |_: &usize| {
        let query = generate::query(rng);
        let right = JsonPath::parse(&query).unwrap_or_else(|error| panic!("{query}: {error}")).query(document).all();
        for tree in trees {
            let found = nodes(tree, &query, &Scope::new());
            let is_same =
                |(&x, &right): (&Node, &&Value)| values[x as usize].is_some_and(|own| std::ptr::eq(own, right));
            if found.len() != right.len() || !found.iter().zip(&right).all(is_same) {
                let (counts, packed) = ((found.len(), right.len()), tree.is_packed());
                panic!("{query} has {counts:?} results in {} nodes, packed: {packed}", tree.node_count());
            }
        }
        !right.is_empty()
    };
    (0..queries).filter(matching).count()
}

#[test]
fn small_documents() {
    let matched = (0..150).map(|seed| {
        let rng = &mut Rng::with_seed(seed);
        let document = generate::value(rng, 2 + seed as usize);
        compare(&document, &both(&document.to_string()), rng, 40)
    });
    assert!(matched.sum::<usize>() > 1500);
}

/// These span several windows of a sweep, and have arrays and objects too wide to walk.
#[test]
fn large_documents() {
    let matched = (0..8).map(|seed| {
        let rng = &mut Rng::with_seed(seed);
        let document = generate::value(rng, 6000);
        compare(&document, &both(&document.to_string()), rng, 100)
    });
    assert!(matched.sum::<usize>() > 250);
}

/// Few distinct records make a small DAG, so that selections take over early.
#[test]
fn json_lines_are_one_array() {
    let matched = (0..6).map(|seed| {
        let rng = &mut Rng::with_seed(seed);
        let kinds: Vec<_> = (0..1 + 4 * seed).map(|_| generate::value(rng, 8)).collect();
        let record =
            |_| if rng.u8(..10) == 0 { generate::value(rng, 8) } else { kinds[rng.usize(..kinds.len())].clone() };
        let records: Vec<_> = (0..700).map(record).collect();
        let lines: String = records.iter().map(|record| format!("{record}\n")).collect();
        compare(&Value::Array(records), &both(&lines), rng, 150)
    });
    assert!(matched.sum::<usize>() > 300);
}

#[test]
fn a_collection_is_an_object_keyed_by_path() {
    let rng = &mut Rng::with_seed(1);
    let mut paths: Vec<_> = (0..60).map(|number| format!("k{number}")).chain(["a", "b"].map(String::from)).collect();
    paths.sort();
    let files: Vec<_> = paths.iter().map(|_| Value::Array(vec![generate::value(rng, 30)])).collect();
    let mut streams: Vec<_> = files.iter().map(|file| std::io::Cursor::new(file.to_string())).collect();
    let inputs = streams.iter_mut().zip(&paths).map(|(stream, path)| Input::Stream(stream, Path::new(path)));
    let mut bytes = Vec::new();
    Reader::new(&ReadOptions::default(), &Options::new()).pack(&mut inputs.collect::<Vec<_>>(), &mut bytes).unwrap();
    let (tree, document) = (Tree::from_bytes(bytes).unwrap(), Value::Object(paths.into_iter().zip(files).collect()));
    assert_eq!(tree.kind(0).unwrap(), Kind::Collection);
    check_access(&tree, 0, &document);
    assert!(compare(&document, &[tree], rng, 400) > 100);
}

fn check_access(tree: &Tree, x: Node, value: &Value) {
    let length = value.as_array().map(Vec::len).or(value.as_object().map(|members| members.len())).unwrap_or(0);
    assert_eq!(tree.item_count(x).unwrap(), length as u64);
    assert_eq!((tree.member(x, "absent").unwrap(), tree.item(x, length as u64).unwrap()), (None, None));
    match value {
        Value::Array(elements) => (0..).zip(elements).for_each(|(index, element)| {
            check_access(tree, tree.item(x, index).unwrap().unwrap(), element);
        }),
        Value::Object(members) => {
            assert_eq!(tree.item(x, 0).unwrap(), None);
            members.iter().for_each(|(key, member)| check_access(tree, tree.member(x, key).unwrap().unwrap(), member));
        }
        _ => assert_eq!(written(tree, &[x]), [value.to_string()]),
    }
}

#[test]
fn members_items_and_counts() {
    let rng = &mut Rng::with_seed(2);
    let wide = (0..700).map(|number| (format!("k{number}"), generate::value(rng, 3))).collect();
    let document = Value::Array(vec![Value::Object(wide), (0..1500).collect(), generate::value(rng, 500)]);
    for tree in both(&document.to_string()) {
        check_access(&tree, 0, &document);
        assert!(tree.member(tree.node_count(), "a").is_err() && tree.item_count(u64::MAX).is_err());
    }
}
