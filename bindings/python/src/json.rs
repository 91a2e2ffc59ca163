//! From packed JSON to plain Python values.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyDict, PyList, PyString};
use tdag::{Document, Error, Kind, Node};

use crate::arrays::Object;
use crate::errors::Outcome;
use crate::handle::Tree;

/// A subtree up to this size and height is written as text for Python's own parser, which is the
/// faster way. That parser recurses, and hears no signal, so larger ones are taken apart first.
const WHOLE_NODES: u64 = 1 << 15;
const WHOLE_HEIGHT: u64 = 64;

/// Text as a `str`. JSON may hold half of a surrogate pair, and a builder's names any bytes.
pub fn string<'py>(py: Python<'py>, text: &[u8]) -> PyResult<Object<'py>> {
    if let Ok(text) = str::from_utf8(text) {
        return Ok(PyString::new(py, text).into_any());
    }
    let decode = |errors| PyBytes::new(py, text).call_method1("decode", ("utf-8", errors));
    decode("surrogatepass").or_else(|_| decode("surrogateescape"))
}

fn parse<'py>(py: Python<'py>, text: &[u8]) -> PyResult<Object<'py>> {
    static LOADS: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    LOADS.import(py, "json", "loads")?.call1((string(py, text)?,))
}

/// The values of `nodes`.
pub fn plain<'py>(py: Python<'py>, tree: &Tree, nodes: &[Node]) -> Outcome<Bound<'py, PyList>> {
    if !tree.has_values() {
        return Err(Error::NeedsValues { what: "values to give" }.into());
    }
    let (values, mut reader) = (PyList::empty(py), Reader { py, tree, text: Vec::new(), open: Vec::new(), work: 0 });
    for &x in nodes {
        values.append(reader.start(x)?)?;
        while let Some((container, child)) = reader.open.pop() {
            reader.add(&container, child)?;
        }
    }
    Ok(values)
}

struct Reader<'py, 'a> {
    py: Python<'py>,
    tree: &'a Tree,
    text: Vec<u8>,
    /// The lists and dicts that are not yet full, each with its next child.
    open: Vec<(Object<'py>, Node)>,
    /// Nodes read since other threads and signal handlers had their turn.
    work: u64,
}

impl<'py> Reader<'py, '_> {
    /// The value of `x`. A large one is still empty, and has joined the open ones.
    fn start(&mut self, x: Node) -> Outcome<Object<'py>> {
        let (py, tree, kind) = (self.py, self.tree, self.tree.kind(x)?);
        self.work += 1;
        if self.work > WHOLE_NODES {
            self.work = 0;
            py.detach(|| ());
            py.check_signals()?;
        }
        if !matches!(kind, Kind::Object | Kind::Array | Kind::Collection) {
            return self.scalar(x, kind);
        }
        let size = tree.size(x)?;
        if kind != Kind::Collection && size <= WHOLE_NODES && (size <= WHOLE_HEIGHT || tree.height(x)? <= WHOLE_HEIGHT)
        {
            self.work += size;
            self.text.clear();
            tdag::text::write(tree, x, Some(Document::Json), &mut self.text)?;
            return Ok(parse(py, &self.text)?);
        }
        let container = if kind == Kind::Array { PyList::empty(py).into_any() } else { PyDict::new(py).into_any() };
        self.open.extend(tree.first_child(x)?.map(|child| (container.clone(), child)));
        Ok(container)
    }

    fn add(&mut self, container: &Object<'py>, child: Node) -> Outcome {
        // Only a damaged tree leads backwards.
        let next = self.tree.next_sibling(child)?.filter(|&next| next > child);
        self.open.extend(next.map(|next| (container.clone(), next)));
        if let Ok(list) = container.cast::<PyList>() {
            return Ok(list.append(self.start(child)?)?);
        }
        // A key has a name, and a file's value is its path.
        let _ = self.tree.node_name_into(child, &mut self.text)? || self.tree.value_into(child, &mut self.text)?;
        Ok(container.set_item(string(self.py, &self.text)?, self.start(child + 1)?)?)
    }

    fn scalar(&mut self, x: Node, kind: Kind) -> Outcome<Object<'py>> {
        let py = self.py;
        self.tree.value_into(x, &mut self.text)?;
        let number = str::from_utf8(&self.text).unwrap_or_default();
        Ok(match kind {
            Kind::String => string(py, &self.text),
            Kind::Boolean => (self.text == b"true").into_bound_py_any(py),
            Kind::Null => Ok(py.None().into_bound(py)),
            Kind::Number => match (number.parse::<i64>(), number.parse::<f64>()) {
                (Ok(integer), _) => integer.into_bound_py_any(py),
                (_, Ok(real)) if number.contains(['.', 'e', 'E']) => real.into_bound_py_any(py),
                _ => parse(py, &self.text),
            },
            _ => return Err(Error::InvalidArgument { cause: "the node is no JSON value" }.into()),
        }?)
    }
}
