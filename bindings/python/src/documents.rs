//! XML and JSON in.

use std::ops::ControlFlow;
use std::path::PathBuf;

use pyo3::prelude::*;
use tdag::Document;
use tdag::text::{self, Input, Progress, ReadOptions};

use crate::build::Options;
use crate::errors::{Outcome, invalid};
use crate::files::{Output, Sink, Source};
use crate::handle::Handle;
use crate::interrupt::{Watch, watched};

const FORMATS: [(&str, Document); 3] =
    [("xml", Document::Xml), ("json", Document::Json), ("jsonl", Document::JsonLines)];

pub fn format_named(name: Option<&str>) -> Outcome<Option<Document>> {
    let find = |name| FORMATS.iter().find(|(own, _)| *own == name).map(|&(_, format)| format);
    name.map(|name| find(name).ok_or_else(|| invalid("the format is not 'xml', 'json' or 'jsonl'"))).transpose()
}

pub fn format_name(format: Document) -> Option<&'static str> {
    FORMATS.iter().find(|(_, own)| *own == format).map(|&(name, _)| name)
}

/// A path, or the name of a stream with the function that reads it.
type Named = (PathBuf, Option<Py<PyAny>>);

/// The format, and the counts of files, input bytes, nodes and output bytes.
type Summary = (Option<&'static str>, u64, u64, u64, u64);

/// One reading of some inputs. Its calls give their result and the warnings.
#[pyclass(frozen, module = "tdag._native")]
pub struct Reader {
    inputs: Vec<Named>,
    how: ReadOptions,
    options: Py<Options>,
    progress: Option<Py<PyAny>>,
}

impl Reader {
    fn run<T: Send>(
        &self,
        py: Python<'_>,
        how: &ReadOptions,
        work: impl FnOnce(&mut text::Reader, &mut [Input], &Watch) -> tdag::Result<T> + Send,
    ) -> Outcome<(T, Vec<String>)> {
        watched(py, |watch| {
            let mut sources: Vec<_> =
                self.inputs.iter().map(|(_, read)| read.as_ref().map(|read| Source::new(read, watch))).collect();
            let mut inputs: Vec<_> = std::iter::zip(&self.inputs, &mut sources)
                .map(|((name, _), source)| match source {
                    Some(source) => Input::Stream(source, name),
                    None => Input::Path(name),
                })
                .collect();
            let mut before = 0;
            let mut watcher = |Progress { done, total, .. }| {
                // With no bytes read since the last call, a signal has broken into a wait.
                let is_due = std::mem::replace(&mut before, done) == done || watch.is_due() || total == Some(done);
                let report = |py: Python<'_>| self.progress.as_ref().map(|f| f.call1(py, (done, total))).transpose();
                if is_due && watch.call(report).is_none() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            };
            let mut reader = text::Reader::new(how, &self.options.get().0);
            let result = work(reader.watch(&mut watcher), &mut inputs, watch)?;
            Ok((result, reader.warnings().iter().map(ToString::to_string).collect()))
        })
    }
}

#[pymethods]
impl Reader {
    #[new]
    fn new(
        inputs: Vec<Named>,
        format: Option<&str>,
        encoding: Option<String>,
        options: Py<Options>,
        progress: Option<Py<PyAny>>,
    ) -> Outcome<Self> {
        let mut how = ReadOptions::default();
        (how.format, how.encoding) = (format_named(format)?, encoding);
        Ok(Self { inputs, how, options, progress })
    }

    fn read(&self, py: Python<'_>, keep: &str) -> Outcome<(Handle, Vec<String>)> {
        let mut how = self.how.clone();
        match keep {
            "all" => how.packed = true,
            "values" => how.values = true,
            "structure" => {}
            _ => return Err(invalid("keep is not 'all', 'values' or 'structure'")),
        }
        let (tree, warnings) = self.run(py, &how, |reader, inputs, _| reader.read(inputs))?;
        Ok((Handle::built(py, tree)?, warnings))
    }

    fn pack(&self, py: Python<'_>, output: Output) -> Outcome<(Summary, Vec<String>)> {
        let (packed, warnings) = self.run(py, &self.how, |reader, inputs, watch| match &output {
            Output::Path(path) => reader.pack_to_file(inputs, path),
            Output::Function(write) => reader.pack(inputs, Sink(write, watch)),
        })?;
        Ok(((format_name(packed.document), packed.files, packed.input_bytes, packed.nodes, packed.bytes), warnings))
    }
}
