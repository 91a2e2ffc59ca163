//! Trees from parent arrays and from events.

use pyo3::prelude::*;
use tdag::{Builder, Event, NO_NODE, Tree, Tuning};

use crate::arrays::{Array, Number, Object, label};
use crate::errors::{Outcome, explained, invalid};
use crate::handle::Handle;
use crate::interrupt::{apart, watched};

#[pyclass(frozen, module = "tdag._native")]
pub struct Options(pub tdag::Options);

#[pymethods]
impl Options {
    #[new]
    fn new(names: Vec<(Number, Vec<u8>)>, threads: usize, tuning: &str) -> Outcome<Self> {
        let mut options = tdag::Options::new();
        options.set_threads(threads).set_tuning(match tuning {
            "small" => Tuning::Small,
            "balanced" => Tuning::Balanced,
            "fast" => Tuning::Fast,
            _ => return Err(invalid("the tuning is not 'small', 'balanced' or 'fast'")),
        });
        for (Number(number), name) in names {
            options.set_name(label(number)?, name)?;
        }
        Ok(Self(options))
    }
}

/// Gives the tree, and the node of each entry if `preorder` asks for them.
#[pyfunction]
pub fn from_parents<'py>(
    parents: &Object<'py>,
    labels: Option<&Object<'py>>,
    options: &Options,
    preorder: bool,
) -> Outcome<(Handle, Option<Object<'py>>)> {
    let (py, options) = (parents.py(), options.0.clone());
    let parents = Array::of(parents)?.to_vec(py, Ok)?;
    let labels = labels.map(|labels| Array::of(labels)?.to_vec(py, label)).transpose()?;
    let mut nodes = Vec::new();
    nodes.try_reserve_exact(if preorder { parents.len() } else { 0 })?;
    let built = apart(py, parents.len(), move || {
        let built = if preorder {
            nodes.resize(parents.len(), 0);
            Tree::from_parents_with_preorder(&parents, labels.as_deref(), &options, &mut nodes)
        } else {
            Tree::from_parents(&parents, labels.as_deref(), &options)
        };
        Ok(built.map(|tree| (tree, nodes)).map_err(|error| {
            let message = error.explained_by(&parents).to_string();
            (message, error)
        }))
    })?;
    let (tree, nodes) = built.map_err(|(message, error)| explained(&error, message))?;
    Ok((Handle::built(py, tree)?, preorder.then(|| Array::from_slice(py, &nodes)).transpose()?))
}

#[pyclass(module = "tdag._native")]
pub struct Events(Builder);

#[pymethods]
impl Events {
    #[new]
    fn new(options: &Options) -> Outcome<Self> {
        Ok(Self(Builder::new(&options.0)?))
    }

    fn open(&mut self, number: Number) -> Outcome {
        Ok(self.0.open(label(number.0)?)?)
    }

    fn intern(&mut self, name: &[u8]) -> Outcome<u32> {
        Ok(self.0.intern(name)?)
    }

    fn value(&mut self, value: &[u8]) -> Outcome {
        Ok(self.0.value(value)?)
    }

    fn close(&mut self) -> Outcome {
        Ok(self.0.close()?)
    }

    fn push(&mut self, events: &Object<'_>) -> Outcome {
        let (py, events) = (events.py(), Array::of(events)?);
        let decode = |event| if event == NO_NODE { Ok(Event::Close) } else { label(event).map(Event::Open) };
        watched(py, |watch| events.for_each(watch, |event| self.0.push(decode(event)?)))
    }

    fn finish(&mut self, py: Python<'_>) -> Outcome<Handle> {
        Handle::built(py, py.detach(|| self.0.finish())?)
    }
}
