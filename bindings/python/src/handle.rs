//! A tree's bytes, and the share in them that can be closed.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use tdag::MappedFile;

use crate::errors::{Outcome, closed, in_file};
use crate::interrupt::apart;

pub enum Storage {
    Mapped(MappedFile),
    Built(Vec<u8>),
    Python(PyBackedBytes),
}

impl AsRef<[u8]> for Storage {
    #[inline]
    fn as_ref(&self) -> &[u8] {
        match self {
            Self::Mapped(file) => file.as_ref(),
            Self::Built(bytes) => bytes,
            Self::Python(bytes) => bytes,
        }
    }
}

pub type Tree = tdag::Tree<Storage>;

/// Each call takes a share of its own, so closing never pulls the bytes from under one.
#[pyclass(frozen, module = "tdag._native")]
pub struct Handle(Mutex<Option<Arc<Tree>>>);

impl Handle {
    fn new(py: Python<'_>, storage: Storage, trusted: bool) -> Outcome<Self> {
        let tree = match trusted {
            true => Tree::from_bytes_trusted(storage)?,
            false => apart(py, storage.as_ref().len() / 16, || Tree::from_bytes(storage))?,
        };
        Ok(Self(Mutex::new(Some(Arc::new(tree)))))
    }

    pub fn built(py: Python<'_>, tree: tdag::Tree) -> Outcome<Self> {
        Self::new(py, Storage::Built(tree.into_inner()), true)
    }

    pub fn tree(&self) -> Outcome<Arc<Tree>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone().ok_or_else(closed)
    }

    pub fn close(&self) {
        // Freeing Python's bytes may run Python code, so the lock goes first.
        let share = self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
        drop(share);
    }
}

#[pyfunction]
pub fn open(py: Python<'_>, path: PathBuf, trusted: bool) -> Outcome<Handle> {
    let file = py.detach(|| tdag::Tree::open_trusted(&path)).map_err(in_file(&path))?;
    Handle::new(py, Storage::Mapped(file.into_inner()), trusted)
}

#[pyfunction]
pub fn from_bytes(py: Python<'_>, data: PyBackedBytes, trusted: bool) -> Outcome<Handle> {
    Handle::new(py, Storage::Python(data), trusted)
}
