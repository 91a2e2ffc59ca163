//! JSONPath, the interface that it shares with XPath, and `tdag get`.
#![cfg(feature = "cli")]

#[path = "../safety/allocator.rs"]
#[expect(dead_code, reason = "the tests of safety use the rest")]
mod allocator;

mod command;
mod generate;
mod hints;
mod language;
mod model;
mod patterns;
mod safety;
mod work;

use tdag::path::{Answer, Query, Scope};
use tdag::text::{self, ReadOptions, Writer};
use tdag::{Document, Node, Options, Tree};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Form {
    Structure,
    Values,
    Packed,
}

fn read(document: &str, form: Form) -> Tree {
    let mut options = ReadOptions::default();
    (options.values, options.packed) = (form == Form::Values, form == Form::Packed);
    text::read(document.as_bytes(), &options, &Options::new()).unwrap()
}

/// The document with its values as labels, and in the store.
fn both(document: &str) -> [Tree; 2] {
    [Form::Values, Form::Packed].map(|form| read(document, form))
}

/// Also checks that the count agrees.
#[track_caller]
fn nodes(tree: &Tree, query: &str, scope: &Scope) -> Vec<Node> {
    let compiled = Query::new(query, tree.document()).unwrap_or_else(|error| panic!("{query}: {error}"));
    let answer = compiled.run(tree, 0, scope);
    let Ok(Answer::Nodes(nodes)) = answer else { panic!("{query}: {answer:?}") };
    assert_eq!(compiled.count(tree, 0, scope).unwrap(), nodes.len() as u64, "the count of {query}");
    nodes
}

fn written(tree: &Tree, nodes: &[Node]) -> Vec<String> {
    let mut bytes = Vec::new();
    let mut writer = Writer::new(tree, Some(Document::Json), &mut bytes).unwrap();
    nodes.iter().for_each(|&x| writer.write(x).unwrap());
    writer.flush().unwrap();
    drop(writer);
    String::from_utf8(bytes).unwrap().lines().map(str::to_owned).collect()
}

/// The results, with a space between them.
#[track_caller]
fn get(tree: &Tree, query: &str) -> String {
    written(tree, &nodes(tree, query, &Scope::new())).join(" ")
}
