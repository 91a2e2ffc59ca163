//! NumPy's arrays, and questions about one node or about an array of them.

use std::{array, ptr};

use pyo3::IntoPyObjectExt;
use pyo3::buffer::PyBuffer;
use pyo3::exceptions::PyOverflowError;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyTuple};
use tdag::{NO_NODE, Result};

use crate::errors::{Outcome, invalid};
use crate::interrupt::{Watch, watched};

pub type Object<'py> = Bound<'py, PyAny>;

/// The numbers that are copied in, answered and copied out at a time. They stay in the cache.
const CHUNK: usize = 4096;

/// A contiguous array of `int64`, whose -1 is [`NO_NODE`]. Python code may change it at any time, so
/// the library only ever sees copies.
pub struct Array(PyBuffer<i64>);

fn helper<'py>(py: Python<'py>, name: &str) -> PyResult<Object<'py>> {
    py.import("tdag._arrays")?.getattr(name)
}

impl Array {
    fn over(array: &Object<'_>) -> Outcome<Self> {
        let buffer = PyBuffer::get(array)?;
        if buffer.is_c_contiguous() { Ok(Self(buffer)) } else { Err(invalid("an array is not contiguous")) }
    }

    /// Any one-dimensional sequence of integers.
    pub fn of(numbers: &Object<'_>) -> Outcome<Self> {
        Self::over(&helper(numbers.py(), "row")?.call1((numbers,))?)
    }

    /// A new array, which `fill` gives its numbers by chunks, knowing where each one starts.
    pub fn filled<'py>(
        py: Python<'py>,
        length: u64,
        mut fill: impl FnMut(usize, &mut [u64]) -> Result<()> + Send,
    ) -> Outcome<Object<'py>> {
        let object = helper(py, "empty")?.call1((length,))?;
        let array = Self::over(&object)?;
        assert!(!array.0.readonly());
        watched(py, |watch| {
            array.by_chunks(watch, |start, chunk| {
                fill(start, chunk)?;
                // SAFETY: the buffer is writable, stays in place while it is held, and has this chunk's range.
                unsafe { ptr::copy(chunk.as_ptr(), array.0.buf_ptr().cast::<u64>().add(start), chunk.len()) };
                Ok(())
            })
        })?;
        Ok(object)
    }

    /// A new array of these numbers.
    pub fn from_slice<'py, T: Copy + Into<u64> + Sync>(py: Python<'py>, numbers: &[T]) -> Outcome<Object<'py>> {
        Self::filled(py, numbers.len() as u64, |start, chunk| {
            chunk.iter_mut().zip(&numbers[start..]).for_each(|(slot, &number)| *slot = number.into());
            Ok(())
        })
    }

    fn by_chunks(&self, watch: &Watch, mut work: impl FnMut(usize, &mut [u64]) -> Result<()>) -> Result<()> {
        let (length, mut chunk) = (self.0.item_count(), vec![0; CHUNK.min(self.0.item_count())]);
        (0..length).step_by(CHUNK).try_for_each(|start| {
            watch.check()?;
            work(start, &mut chunk[..CHUNK.min(length - start)])
        })
    }

    fn read(&self, start: usize, chunk: &mut [u64]) {
        assert!(start + chunk.len() <= self.0.item_count());
        // SAFETY: the buffer stays in place while it is held, and has this range.
        unsafe { ptr::copy(self.0.buf_ptr().cast::<u64>().add(start), chunk.as_mut_ptr(), chunk.len()) };
    }

    /// Gives `take` each number.
    pub fn for_each(&self, watch: &Watch, mut take: impl FnMut(u64) -> Result<()>) -> Result<()> {
        self.by_chunks(watch, |start, chunk| {
            self.read(start, chunk);
            chunk.iter().try_for_each(|&number| take(number))
        })
    }

    /// A copy, with each number converted.
    pub fn to_vec<T: Send>(&self, py: Python<'_>, convert: impl Fn(u64) -> Result<T> + Send + Sync) -> Outcome<Vec<T>> {
        let mut copy = Vec::new();
        copy.try_reserve_exact(self.0.item_count())?;
        watched(py, |watch| self.for_each(watch, |number| convert(number).map(|number| copy.push(number))))?;
        Ok(copy)
    }
}

/// A node, a rank or a distance. One that is negative or too large stays outside every tree.
pub struct Number(pub u64);

impl<'py> FromPyObject<'_, 'py> for Number {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        match object.extract::<i64>() {
            Err(error) if error.is_instance_of::<PyOverflowError>(object.py()) => Ok(Self(i64::MAX as u64)),
            number => number.map(|number| Self(number as u64)),
        }
    }
}

/// What a question gives: itself for one node, and a number in an array.
pub trait Answer: for<'py> IntoPyObject<'py> {
    const IS_TRUTH: bool = false;
    fn number(self) -> u64;
}

impl Answer for u64 {
    fn number(self) -> u64 {
        self
    }
}

impl Answer for Option<u64> {
    fn number(self) -> u64 {
        self.unwrap_or(NO_NODE)
    }
}

impl Answer for bool {
    const IS_TRUTH: bool = true;
    fn number(self) -> u64 {
        self.into()
    }
}

/// Answers with `one` if all arguments are integers, and otherwise with `many` on their broadcast arrays.
pub fn ask_batch<'py, const N: usize, A: Answer>(
    arguments: [&Object<'py>; N],
    one: impl FnOnce([u64; N]) -> Result<A>,
    many: impl Fn([&[u64]; N], &mut [u64]) -> Result<()> + Send + Sync,
) -> Outcome<Object<'py>> {
    let py = arguments[0].py();
    if arguments.iter().all(|argument| argument.is_instance_of::<PyInt>() || argument.len().is_err()) {
        let mut numbers = [0; N];
        for (number, argument) in numbers.iter_mut().zip(arguments) {
            *number = argument.extract::<Number>()?.0;
        }
        return Ok(one(numbers)?.into_bound_py_any(py)?);
    }
    let (shape, rows): (Object, Vec<Object>) =
        helper(py, "broadcast")?.call1(PyTuple::new(py, arguments)?)?.extract()?;
    let rows = rows.iter().map(Array::over).collect::<Outcome<Vec<_>>>()?;
    let length = rows[0].0.item_count();
    let mut chunks: [_; N] = array::from_fn(|_| vec![0; CHUNK.min(length)]);
    let answers = Array::filled(py, length as u64, |start, answers| {
        rows.iter().zip(&mut chunks).for_each(|(row, chunk)| row.read(start, &mut chunk[..answers.len()]));
        many(chunks.each_ref().map(|chunk| &chunk[..answers.len()]), answers)
    })?;
    let answers = answers.call_method1("reshape", (shape,))?;
    Ok(if A::IS_TRUTH { answers.call_method1("astype", ("bool",))? } else { answers })
}

/// [`ask_batch`] for a question that the library has no batch for.
pub fn ask<'py, const N: usize, A: Answer>(
    arguments: [&Object<'py>; N],
    one: impl Fn([u64; N]) -> Result<A> + Sync,
) -> Outcome<Object<'py>> {
    ask_batch(arguments, &one, |rows, answers| {
        for (index, answer) in answers.iter_mut().enumerate() {
            *answer = one(rows.map(|row| row[index]))?.number();
        }
        Ok(())
    })
}

pub fn label(number: u64) -> Result<tdag::Label> {
    number.try_into().map_err(|_| tdag::Error::InvalidArgument { cause: "a label is not between 0 and 2**32 - 1" })
}
