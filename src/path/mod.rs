//! XPath 1.0 and JSONPath (RFC 9535), evaluated in place.

mod budget;
mod jsonpath;
mod query;
mod scope;
mod xpath;

pub use query::{Answer, Query};
pub use scope::{Scope, Variable};

/// The most bytes in a query.
const MAX_LENGTH: usize = 64 << 10;

/// The deepest nesting of brackets, parentheses and calls in a query.
const MAX_NESTING: usize = 64;

/// The evaluators are compiled once, for borrowed bytes.
type Borrowed<'a> = crate::Tree<&'a [u8]>;

/// Takes a result, and says whether more are wanted.
type Visit<'a> = &'a mut dyn FnMut(crate::Node) -> crate::Result<bool>;
