//! From the library's errors to the package's exceptions.

use pyo3::prelude::*;
use tdag::Error;

/// An error of either side. Only when Python gets it does it need the GIL.
pub enum Failure {
    Library(Error),
    Python(PyErr),
}

pub type Outcome<T = ()> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Library(error)
    }
}

impl From<std::collections::TryReserveError> for Failure {
    fn from(_: std::collections::TryReserveError) -> Self {
        Error::OutOfMemory.into()
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Library(error) => explained(&error, error.to_string()),
            Failure::Python(error) => error,
        }
    }
}

pub fn invalid(cause: &'static str) -> Failure {
    Error::InvalidArgument { cause }.into()
}

/// The use of a closed tree.
pub fn closed() -> Failure {
    pyo3::import_exception!(tdag._errors, ClosedError);
    ClosedError::new_err("the tree is closed").into()
}

/// Names the file that an error is about.
pub fn in_file(path: &std::path::Path) -> impl Fn(Error) -> Error {
    move |error| Error::InFile { path: path.into(), error: Box::new(error) }
}

/// The exception for an error, with this message.
pub fn explained(error: &Error, message: String) -> PyErr {
    Python::attach(|py| exception(py, error, message).unwrap_or_else(|error| error))
}

fn exception(py: Python<'_>, error: &Error, mut message: String) -> PyResult<PyErr> {
    let (cause, path) = match error {
        Error::InFile { path, error } => (&**error, Some(path.as_os_str())),
        _ => (error, None),
    };
    let (mut position, mut column, mut errno) = (error.position().map(i128::from), None, None);
    match *cause {
        // Python's negative numbers arrive as huge ones.
        Error::NodeOutOfRange { node: number, .. } | Error::ParentOutOfRange { parent: number, .. } => {
            message = message.replacen(&number.to_string(), &(number as i64).to_string(), 1);
            position = position.map(|position| (position as i64).into());
        }
        Error::Syntax { column: found, .. } | Error::DocumentLimit { column: found, .. } => column = Some(found),
        Error::Io(ref error) => errno = error.raw_os_error(),
        _ => {}
    }
    let facts = (error.status(), message, position, column, errno, path);
    Ok(PyErr::from_value(py.import("tdag._errors")?.call_method1("make", facts)?))
}
