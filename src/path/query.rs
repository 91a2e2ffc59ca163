//! A compiled query, and what it answers.

use super::{MAX_LENGTH, Scope, jsonpath, message, xpath};
use crate::memory::TryPush;
use crate::{Document, Error, Node, Result, Tree};

/// What a query gives.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Answer {
    /// Nodes: in document order from XPath, and in the order of the selectors from JSONPath.
    Nodes(Vec<Node>),
    /// An XPath string.
    String(String),
    /// An XPath number.
    Number(f64),
    /// An XPath boolean.
    Boolean(bool),
}

/// A query that has been checked once. It runs on any number of trees, from any number of threads.
///
/// ```
/// use tdag::path::{Query, Scope, Variable};
/// use tdag::text::{self, ReadOptions};
///
/// let mut packed = ReadOptions::default();
/// packed.packed = true;
/// let records = r#"{"id": 1, "name": "Ada"} {"id": 2, "name": "Grace"}"#;
/// let tree = text::read(records.as_bytes(), &packed, &tdag::Options::new())?;
///
/// let query = Query::jsonpath("$[?@.id == $id].name")?;
/// let mut scope = Scope::new();
/// scope.bind("id", Variable::Integer(2))?.set_work_limit(1_000_000);
/// let mut names = Vec::new();
/// query.for_each(&tree, 0, &scope, |x| {
///     names.extend(tree.value(x)?);
///     Ok(names.len() < 10)
/// })?;
/// assert_eq!(names, [b"Grace"]);
/// # Ok::<(), tdag::Error>(())
/// ```
#[derive(Debug)]
pub struct Query {
    pub(super) text: String,
    pub(super) program: Program,
}

#[derive(Debug)]
pub(super) enum Program {
    XPath(xpath::Program),
    JsonPath(jsonpath::Program),
}

impl Query {
    /// Compiles JSONPath for trees of JSON, and XPath for all others.
    pub fn new(text: &str, document: Document) -> Result<Self> {
        match document {
            Document::Json | Document::JsonLines => Self::jsonpath(text),
            _ => Self::xpath(text),
        }
    }

    /// Compiles XPath 1.0.
    pub fn xpath(text: &str) -> Result<Self> {
        Self::compile(text, |text| xpath::Program::parse(text).map(Program::XPath))
    }

    /// Compiles JSONPath.
    pub fn jsonpath(text: &str) -> Result<Self> {
        Self::compile(text, |text| jsonpath::Program::parse(text).map(Program::JsonPath))
    }

    fn compile(text: &str, parse: fn(&str) -> Result<Program>) -> Result<Self> {
        if text.len() > MAX_LENGTH {
            return Err(Error::QueryLimit { limit: MAX_LENGTH as u64, what: "bytes" });
        }
        Ok(Self { program: parse(text)?, text: message::copy(text)? })
    }

    /// The whole answer.
    pub fn run<B: AsRef<[u8]>>(&self, tree: &Tree<B>, context: Node, scope: &Scope<'_>) -> Result<Answer> {
        let mut nodes = Vec::new();
        let scalar = self.for_each(tree, context, scope, |node| nodes.try_push(node).map(|()| true))?;
        Ok(scalar.unwrap_or(Answer::Nodes(nodes)))
    }

    /// Gives `visit` each node of the answer as it is found, until it gives `false`. An answer that is a
    /// string, a number or a boolean is returned instead.
    pub fn for_each<B: AsRef<[u8]>>(
        &self,
        tree: &Tree<B>,
        context: Node,
        scope: &Scope<'_>,
        mut visit: impl FnMut(Node) -> Result<bool>,
    ) -> Result<Option<Answer>> {
        tree.buffer().check(context)?;
        match &self.program {
            Program::XPath(program) => program.run(&tree.borrowed(), context, scope, &mut visit),
            Program::JsonPath(program) => program.run(&tree.borrowed(), context, scope, &mut visit).map(|()| None),
        }
    }

    /// The number of nodes in the answer. Those of a plain path are counted without being listed. An
    /// answer that is a string, a number or a boolean is [`Error::InvalidArgument`].
    pub fn count<B: AsRef<[u8]>>(&self, tree: &Tree<B>, context: Node, scope: &Scope<'_>) -> Result<u64> {
        const NO_NODES: Error =
            Error::InvalidArgument { cause: "the query gives a string, a number or a boolean, and no nodes to count" };
        tree.buffer().check(context)?;
        match &self.program {
            Program::XPath(program) => program.count(&tree.borrowed(), context, scope)?.ok_or(NO_NODES),
            Program::JsonPath(program) => program.count(&tree.borrowed(), context, scope),
        }
    }
}

impl<B: AsRef<[u8]>> Tree<B> {
    /// Compiles and runs a query: JSONPath on a tree of JSON, and XPath on any other.
    pub fn evaluate(&self, context: Node, query: &str) -> Result<Answer> {
        Query::new(query, self.document())?.run(self, context, &Scope::new())
    }
}
