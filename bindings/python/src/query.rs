//! XPath and JSONPath.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat, PyType};
use tdag::path::{self, Answer, Scope, Variable};

use crate::arrays::{Array, Number, Object};
use crate::errors::{Outcome, invalid};
use crate::handle::{Handle, Tree};
use crate::interrupt::watched;

/// A query that is checked once, and then runs on any number of trees and threads.
///
/// The language is 'xpath' or 'jsonpath'. Wherever a query is taken, a plain string will do too.
#[pyclass(frozen, module = "tdag")]
pub struct Query {
    compiled: path::Query,
    /// The query as it was written.
    #[pyo3(get)]
    text: String,
    /// 'xpath' or 'jsonpath'.
    #[pyo3(get)]
    language: String,
}

#[pymethods]
impl Query {
    #[new]
    fn new(text: String, language: String) -> Outcome<Self> {
        let compiled = match &*language {
            "xpath" => path::Query::xpath(&text)?,
            "jsonpath" => path::Query::jsonpath(&text)?,
            _ => return Err(invalid("the language is not 'xpath' or 'jsonpath'")),
        };
        Ok(Self { compiled, text, language })
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (&str, &str)) {
        (py.get_type::<Self>(), (&self.text, &self.language))
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("tdag.Query{}", (&self.text, &self.language).into_pyobject(py)?.repr()?))
    }
}

/// A query with all that one run of it needs.
#[pyclass(frozen, module = "tdag._native")]
pub struct Run {
    handle: Py<Handle>,
    query: Py<Query>,
    variables: Vec<(String, Variable)>,
    context: u64,
    work_limit: Option<u64>,
}

fn variable(value: &Object<'_>) -> Outcome<Variable> {
    Ok(if value.is_none() {
        Variable::Null
    } else if let Ok(text) = value.cast::<pyo3::types::PyString>() {
        Variable::String(text.to_str()?.into())
    } else if value.len().is_ok() {
        Variable::Nodes(Array::of(value)?.to_vec(value.py(), Ok)?)
    } else if value.is_instance_of::<PyBool>() {
        Variable::Boolean(value.is_truthy()?)
    } else if let (false, Ok(integer)) = (value.is_instance_of::<PyFloat>(), value.extract()) {
        Variable::Integer(integer)
    } else {
        Variable::Number(value.extract()?)
    })
}

impl Run {
    fn with<T: Send>(
        &self,
        py: Python<'_>,
        run: impl FnOnce(&path::Query, &Tree, &Scope<'_>) -> tdag::Result<T> + Send,
    ) -> Outcome<T> {
        let tree = self.handle.get().tree()?;
        watched(py, |watch| {
            let (interrupt, mut scope) = (|| watch.check().is_err(), Scope::new());
            for (name, value) in &self.variables {
                scope.bind(name, value.clone())?;
            }
            if let Some(steps) = self.work_limit {
                scope.set_work_limit(steps);
            }
            run(&self.query.get().compiled, &tree, scope.set_interrupt(&interrupt))
        })
    }
}

#[pymethods]
impl Run {
    #[new]
    fn new(
        handle: Py<Handle>,
        query: Py<Query>,
        variables: Vec<(String, Object<'_>)>,
        context: Number,
        work_limit: Option<u64>,
    ) -> Outcome<Self> {
        let variables = variables.into_iter().map(|(name, value)| Ok((name, variable(&value)?)));
        Ok(Self { handle, query, variables: variables.collect::<Outcome<_>>()?, context: context.0, work_limit })
    }

    /// The first `limit` nodes, as an array or a list, or else a string, a number or a boolean.
    fn answer<'py>(&self, py: Python<'py>, limit: Option<usize>, as_array: bool) -> Outcome<Object<'py>> {
        let (limit, mut nodes) = (limit.unwrap_or(usize::MAX), Vec::new());
        let scalar = self.with(py, |query, tree, scope| {
            query.for_each(tree, self.context, scope, |node| {
                nodes.try_reserve(1)?;
                nodes.push(node);
                Ok(nodes.len() < limit)
            })
        })?;
        nodes.truncate(limit);
        Ok(match scalar {
            Some(Answer::String(text)) => text.into_bound_py_any(py),
            Some(Answer::Number(number)) => number.into_bound_py_any(py),
            Some(Answer::Boolean(truth)) => truth.into_bound_py_any(py),
            _ if as_array => return Array::from_slice(py, &nodes),
            _ => nodes.into_bound_py_any(py),
        }?)
    }

    fn count(&self, py: Python<'_>) -> Outcome<u64> {
        self.with(py, |query, tree, scope| query.count(tree, self.context, scope))
    }
}
