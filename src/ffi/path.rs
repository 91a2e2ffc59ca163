//! XPath and JSONPath.

use std::mem::MaybeUninit;

use libc::{c_char, size_t};

use super::guard::{create, free, reporting};
use super::pointers::{bytes, required};
use super::result::tdag_result;
use super::scope::tdag_scope;
use super::shown::shown;
use super::status::{Failure, Outcome, tdag_error, tdag_status};
use super::tdag_node;
use super::tree::tdag_tree;
use crate::Error;
use crate::memory::TryPush;
use crate::path::{Answer, Query};

/// XPath 1.0, for XML and any other tree with names.
pub const TDAG_LANGUAGE_XPATH: u32 = 1;
/// JSONPath (RFC 9535), for JSON and JSON Lines.
pub const TDAG_LANGUAGE_JSONPATH: u32 = 2;

/// A compiled query. It runs on any number of trees, from any number of threads.
pub struct tdag_query(Query);

/// # Safety
/// Unless NULL, `text` has `length` bytes that stay unchanged for `'a`.
unsafe fn query_text<'a>(text: *const c_char, length: size_t) -> Outcome<&'a str> {
    // SAFETY: the caller's promise.
    str::from_utf8(unsafe { bytes(text, length, "query") }?).or_else(|error| {
        Err(Error::QuerySyntax { position: error.valid_up_to() as u64, cause: shown("the query is not UTF-8")? }.into())
    })
}

fn run(query: &Query, tree: &tdag_tree, context: tdag_node, scope: Option<&tdag_scope>) -> Outcome<tdag_result> {
    let unlimited = tdag_scope::default();
    let tdag_scope { scope, node_limit } = scope.unwrap_or(&unlimited);
    let mut nodes = Vec::new();
    let scalar = query.for_each(&tree.0, context, scope, |node| {
        if *node_limit > 0 {
            nodes.try_push(node)?;
        }
        Ok((nodes.len() as u64) < *node_limit)
    })?;
    Ok(tdag_result(scalar.unwrap_or(Answer::Nodes(nodes))))
}

/// Answers a query in UTF-8: JSONPath on a tree of JSON, and XPath on any other. A relative path
/// starts at `context`, and an absolute one ignores it. JSON Lines is one array of its records.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_evaluate(
    tree: Option<&tdag_tree>,
    context: tdag_node,
    query: *const c_char,
    length: size_t,
    out: Option<&mut MaybeUninit<*mut tdag_result>>,
    error: Option<&mut MaybeUninit<tdag_error>>,
) -> tdag_status {
    create(out, error, || {
        // SAFETY: the caller passes `length` bytes.
        let (tree, text) = (required(tree, "tree")?, unsafe { query_text(query, length) }?);
        run(&Query::new(text, tree.0.document())?, tree, context, None)
    })
}

/// Compiles a query in a TDAG_LANGUAGE_*, to run it many times or with variables.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_query_new(
    text: *const c_char,
    length: size_t,
    language: u32,
    out: Option<&mut MaybeUninit<*mut tdag_query>>,
    error: Option<&mut MaybeUninit<tdag_error>>,
) -> tdag_status {
    create(out, error, || {
        let compile = match language {
            TDAG_LANGUAGE_XPATH => Query::xpath,
            TDAG_LANGUAGE_JSONPATH => Query::jsonpath,
            value => return Err(Failure::UnknownOption { what: "query language", value }),
        };
        // SAFETY: the caller passes `length` bytes.
        Ok(tdag_query(compile(unsafe { query_text(text, length) }?)?))
    })
}

/// Runs a compiled query, as tdag_evaluate does. A NULL `scope` has no variables and no limits.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_query_run(
    query: Option<&tdag_query>,
    tree: Option<&tdag_tree>,
    context: tdag_node,
    scope: Option<&tdag_scope>,
    out: Option<&mut MaybeUninit<*mut tdag_result>>,
    error: Option<&mut MaybeUninit<tdag_error>>,
) -> tdag_status {
    create(out, error, || run(&required(query, "query")?.0, required(tree, "tree")?, context, scope))
}

/// Counts the nodes that tdag_query_run would give with no node limit. Those of a plain path are
/// counted without being listed. A string, a number or a boolean is TDAG_ERR_INVALID_ARGUMENT.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_query_count(
    query: Option<&tdag_query>,
    tree: Option<&tdag_tree>,
    context: tdag_node,
    scope: Option<&tdag_scope>,
    out: Option<&mut MaybeUninit<u64>>,
    error: Option<&mut MaybeUninit<tdag_error>>,
) -> tdag_status {
    reporting(error, || {
        let (query, tree, out) = (required(query, "query")?, required(tree, "tree")?, required(out, "out")?);
        out.write(query.0.count(&tree.0, context, &scope.unwrap_or(&tdag_scope::default()).scope)?);
        Ok(())
    })
}

/// Frees a query. Its results live on.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_query_free(query: Option<Box<tdag_query>>) {
    free(query);
}
