//! Any text as a query is refused with a position, or has one answer: from values that are labels and from
//! those in the store, and whether its nodes are listed, counted or cut short.

use std::sync::LazyLock;

use tdag::path::{Answer, Query, Scope, Variable};
use tdag::{Error, Node, Result, Tree};

use super::packing::pack;
use super::{Borrowed, documents, seeds};

const MOST_STEPS: u64 = 30_000;

/// A small document and one that is worth a pass over its columns, each with values as labels and packed.
type Trees = LazyLock<[[Tree; 2]; 2]>;

static XML: Trees = LazyLock::new(|| [3, 60].map(|records| both(&seeds::xml_records(records))));
static JSON: Trees = LazyLock::new(|| [3, 150].map(|records| both(&seeds::json_records(records))));

fn both(document: &str) -> [Tree; 2] {
    [documents::read(document.as_bytes(), None, true).unwrap(), pack(document.as_bytes()).unwrap()]
}

pub fn check_xpath(input: &[u8]) {
    check(input, Query::xpath, &XML);
}

pub fn check_jsonpath(input: &[u8]) {
    check(input, Query::jsonpath, &JSON);
}

fn check(input: &[u8], compile: fn(&str) -> Result<Query>, trees: &Trees) {
    let text = &String::from_utf8_lossy(input);
    let query = match compile(text) {
        Ok(query) => query,
        Err(error) => return check_refusal(text, &error),
    };
    let mut scope = Scope::new();
    let variables = [("s", Variable::String("a1".into())), ("n", Variable::Integer(2)), ("e", Variable::Null)];
    for (name, value) in variables {
        scope.bind(name, value).unwrap().set_work_limit(MOST_STEPS);
    }
    for [labelled, packed] in &**trees {
        // Packed XML has a node for the document, which shifts the others. The context is the root element in both.
        let shift = packed.node_count() - labelled.node_count();
        let answers = [(labelled, 0), (packed, shift)].map(|(tree, shift)| {
            let tree = Tree::from_bytes_trusted(tree.as_bytes()).unwrap();
            let answer = answer(&query, &tree, shift, &scope).inspect_err(|error| check_refusal(text, error));
            answer.map(|answer| match answer {
                Answer::Nodes(nodes) => {
                    let mut nodes: Vec<Node> = nodes.iter().map(|x| x.saturating_sub(shift)).collect();
                    nodes.dedup();
                    format!("{nodes:?}")
                }
                scalar => format!("{scalar:?}"),
            })
        });
        if let [Ok(labelled), Ok(packed)] = answers {
            assert_eq!(labelled, packed, "{text}");
        }
    }
}

fn check_refusal(text: &str, error: &Error) {
    match error {
        Error::QuerySyntax { position, cause } => {
            assert!(text.is_char_boundary(*position as usize) && !cause.is_empty())
        }
        Error::QueryLimit { .. } | Error::WorkLimit { .. } => {}
        other => panic!("{text}: {other:?}"),
    }
}

fn answer(query: &Query, tree: &Borrowed, context: Node, scope: &Scope) -> Result<Answer> {
    let answer = query.run(tree, context, scope)?;
    let Answer::Nodes(nodes) = &answer else { return Ok(answer) };
    assert!(nodes.iter().all(|&x| x < tree.node_count()));
    assert_eq!(query.count(tree, context, scope)?, nodes.len() as u64, "the count");
    let mut first = Vec::new();
    query.for_each(tree, context, scope, |x| {
        first.push(x);
        Ok(first.len() < 2)
    })?;
    assert_eq!(first, nodes[..nodes.len().min(2)], "the first two");
    if nodes.is_empty() {
        query.explain_empty(tree, context, scope)?;
    }
    Ok(answer)
}
