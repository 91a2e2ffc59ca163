//! XPath, held against libxml2 and against the standard.

#![cfg(feature = "xml")]

#[path = "../safety/allocator.rs"]
#[expect(dead_code, reason = "the tests of safety use the rest")]
mod allocator;

mod documents;
mod errors;
mod expressions;
#[cfg(unix)]
mod libxml2;
mod safety;
mod standard;
mod trees;
mod variables;
mod work;

use tdag::path::{Answer, Query, Scope};
use tdag::text::{self, ReadOptions};
use tdag::{Builder, Kind, Node, Options, Tree};

fn read(document: &str, values: bool, packed: bool) -> Tree {
    let mut options = ReadOptions::default();
    (options.values, options.packed) = (values, packed);
    text::read(document.as_bytes(), &options, &Options::new()).unwrap()
}

fn packed(document: &str) -> Tree {
    read(document, true, true)
}

fn with_values(document: &str) -> Tree {
    read(document, true, false)
}

fn structure(document: &str) -> Tree {
    read(document, false, false)
}

/// A tree from no document, with the elements of one. The text before an element's children is its value.
fn named(document: &str) -> Tree {
    let (tree, mut builder, mut open) = (with_values(document), Builder::new(&Options::new()).unwrap(), 0);
    for x in 0..tree.node_count() {
        while open > tree.depth(x).unwrap() {
            builder.close().unwrap();
            open -= 1;
        }
        match tree.kind(x).unwrap() {
            Kind::Text => builder.value(tree.value(x).unwrap().unwrap()).unwrap(),
            _ => {
                builder.open_named(tree.node_name(x).unwrap().unwrap()).unwrap();
                open += 1;
            }
        }
    }
    (0..open).for_each(|_| builder.close().unwrap());
    builder.finish().unwrap()
}

/// Also checks that the count agrees.
#[track_caller]
fn nodes(tree: &Tree, query: &str, scope: &Scope) -> Vec<Node> {
    let compiled = Query::xpath(query).unwrap_or_else(|error| panic!("{query}: {error}"));
    let answer = compiled.run(tree, 0, scope);
    let Ok(Answer::Nodes(nodes)) = answer else { panic!("{query}: {answer:?}") };
    assert_eq!(compiled.count(tree, 0, scope).unwrap(), nodes.len() as u64, "the count of {query}");
    nodes
}

/// `string()` of a query.
#[track_caller]
fn string(tree: &Tree, query: &str) -> String {
    match tree.evaluate(0, &format!("string({query})")) {
        Ok(Answer::String(text)) => text,
        other => panic!("{query}: {other:?}"),
    }
}

/// The name of each node of an answer, or its value if it has none, with a space between them.
#[track_caller]
fn names(tree: &Tree, query: &str) -> String {
    let shown = |x| tree.node_name(x).unwrap().or_else(|| tree.value(x).unwrap()).unwrap_or_default();
    let all: Vec<_> = nodes(tree, query, &Scope::new()).into_iter().map(shown).collect();
    String::from_utf8(all.join(&b' ')).unwrap()
}

/// `TDAG_XPATH_ROUNDS=100` tries a hundred times as many cases.
fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("TDAG_XPATH_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}
