//! The C ABI. Each function checks its pointers, calls the safe API and maps the error.
//!
//! cbindgen turns this module into `include/tdag.h`, in the order of the modules below, so the
//! doc comments of public items are written for C programmers. A pointer to one value is taken as
//! an `Option` of a reference or a box, which has the same ABI and makes the NULL check impossible
//! to forget. Only functions that take arrays or strings are `unsafe`: they need each pointer to be
//! NULL or valid for the length that comes with it.
#![allow(non_camel_case_types)]

mod guard;
mod panic_filter;
mod pointers;
mod shown;

// The blank lines keep rustfmt from sorting the header's sections.
mod status;

mod options;

mod tree;

mod info;

mod query;

mod batch;

mod cursor;

mod navigation;

mod selection;

mod builder;

mod document;

mod reader;

mod node;

mod collection;

mod path;

mod scope;

mod result;

/// A node's preorder number. The root is 0.
pub type tdag_node = u64;

/// A node's label. Any value will do; labels need not be dense.
pub type tdag_label = u32;

/// The answer when there is no such node, and the root's parent in a parent array.
pub const TDAG_NO_NODE: tdag_node = u64::MAX;

/// A query's answer, as C receives it.
#[inline(always)]
fn or_no_node(node: Option<crate::Node>) -> tdag_node {
    node.unwrap_or(TDAG_NO_NODE)
}
