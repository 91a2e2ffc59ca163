//! XPath 1.0 and JSONPath (RFC 9535), evaluated in place.

mod budget;
mod explain;
mod jsonpath;
mod message;
mod query;
mod scope;
mod xpath;

pub use query::{Answer, Query};
pub use scope::{Scope, Variable};

/// The most bytes in a query.
const MAX_LENGTH: usize = 64 << 10;

/// The deepest nesting of brackets, parentheses and calls in a query.
const MAX_NESTING: usize = 64;

const TOO_DEEP: crate::Error = crate::Error::QueryLimit { limit: MAX_NESTING as u64, what: "levels of nesting" };

/// The name of an element or an attribute in an XPath query.
#[derive(Debug)]
struct Mention {
    kind: crate::Kind,
    /// Its bytes in the query, without `@` or an axis.
    span: std::ops::Range<usize>,
    /// Whether it stands outside all brackets and parentheses, so that the text up to its end is a query.
    outer: bool,
}

/// The evaluators are compiled once, for borrowed bytes.
type Borrowed<'a> = crate::Tree<&'a [u8]>;

/// Takes a result, and says whether more are wanted.
type Visit<'a> = &'a mut dyn FnMut(crate::Node) -> crate::Result<bool>;
