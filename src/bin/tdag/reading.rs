//! What `build` and `pack` share: their options, their inputs, and the checks on their output.

use std::fs::{self, File};
use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use tdag::text::{Input, ReadOptions, Reader};
use tdag::{Document, Options};

use crate::common::{Failure, Format, Outcome, is_standard_stream, note};
use crate::progress::ProgressLine;
use crate::signals;

#[derive(clap::Args)]
pub struct Reading {
    /// Read the input as this format, and hold it strictly to that
    #[arg(long)]
    format: Option<Format>,
    /// The input's encoding, such as windows-1252, whatever it declares
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Threads to compress with; the output is the same for any number
    #[arg(long, value_name = "N", default_value_t = 1)]
    threads: usize,
    /// Print nothing but errors
    #[arg(short, long)]
    pub quiet: bool,
}

impl Reading {
    pub fn options(&self) -> (ReadOptions, Options) {
        let (mut read_options, mut options) = (ReadOptions::default(), Options::new());
        read_options.format = self.format.map(Document::from);
        read_options.encoding = self.encoding.clone();
        options.set_threads(self.threads);
        (read_options, options)
    }

    /// Lets `work` read the inputs with progress shown, and then prints the warnings.
    pub fn run<T>(
        &self,
        paths: &[PathBuf],
        (read_options, options): &(ReadOptions, Options),
        work: impl FnOnce(&mut Reader, &mut [Input]) -> tdag::Result<T>,
    ) -> tdag::Result<T> {
        let mut streams: Vec<_> = paths.iter().map(|path| is_standard_stream(path).then(io::stdin)).collect();
        let inputs = paths.iter().zip(&mut streams).map(|(path, stream)| match stream {
            Some(stream) => Input::Stream(stream, path),
            None => Input::Path(path),
        });
        let mut line = ProgressLine::new(self.quiet);
        let mut watcher = |progress| {
            line.show(progress);
            if signals::is_caught() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let mut reader = Reader::new(read_options, options);
        let outcome = work(reader.watch(&mut watcher), &mut inputs.collect::<Vec<_>>())?;
        let warnings = reader.warnings().to_vec();
        drop(line);
        for mut warning in warnings.into_iter().filter(|_| !self.quiet) {
            if warning.place.is_some() && !is_standard_stream(&paths[0]) {
                warning.path.get_or_insert_with(|| paths[0].clone());
            }
            note(format_args!("tdag: warning: {warning}"));
        }
        Ok(outcome)
    }
}

/// Refuses, before the work is done, an output that must not or cannot be written.
pub fn check_output(inputs: &[PathBuf], output: &Path) -> Outcome {
    let is_input = || inputs.iter().any(|input| is_same_file(input, output));
    if is_terminal(output) {
        return Err(Failure::Usage("the output is binary, and would go to a terminal; name a file with -o".into()));
    }
    if is_standard_stream(output) {
        return if is_input() { Err(Failure::Usage("standard output is the input file".into())) } else { Ok(()) };
    }
    let folder = output.parent().filter(|folder| !folder.as_os_str().is_empty());
    let cause = match fs::metadata(output) {
        Ok(_) if is_input() => "this is the input, which is never overwritten; choose another output",
        Ok(found) if found.is_dir() => "this is a folder; name a file",
        Err(_) if folder.is_some_and(|folder| !folder.is_dir()) => "its folder does not exist",
        _ => return Ok(()),
    };
    Err(Failure::about(output, cause))
}

/// Whether the output is a device or an open descriptor, which is written to and never replaced.
pub fn is_written_through(output: &Path) -> bool {
    let names_descriptor =
        ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|start| output.starts_with(start));
    is_standard_stream(output) || names_descriptor || fs::metadata(output).is_ok_and(|found| !found.is_file())
}

fn is_terminal(output: &Path) -> bool {
    #[cfg(unix)]
    if !is_standard_stream(output) {
        use std::os::unix::fs::FileTypeExt;

        let is_device = fs::metadata(output).is_ok_and(|found| found.file_type().is_char_device());
        return is_device && File::options().write(true).open(output).is_ok_and(|device| device.is_terminal());
    }
    is_standard_stream(output) && io::stdout().is_terminal()
}

/// The output as a report names it.
pub fn output_title(output: &Path) -> std::path::Display<'_> {
    if is_standard_stream(output) { Path::new("standard output") } else { output }.display()
}

/// Sees through links, and through the redirection of standard input and output.
#[cfg(unix)]
fn is_same_file(input: &Path, output: &Path) -> bool {
    use std::os::fd::{AsFd, BorrowedFd};
    use std::os::unix::fs::MetadataExt;

    let identity = |path: &Path, stream: BorrowedFd| {
        let found = match is_standard_stream(path) {
            true => stream.try_clone_to_owned().and_then(|copy| File::from(copy).metadata()),
            false => fs::metadata(path),
        };
        found.ok().filter(fs::Metadata::is_file).map(|found| (found.dev(), found.ino()))
    };
    identity(input, io::stdin().as_fd()).is_some_and(|input| Some(input) == identity(output, io::stdout().as_fd()))
}

#[cfg(not(unix))]
fn is_same_file(input: &Path, output: &Path) -> bool {
    fs::canonicalize(input).is_ok_and(|input| fs::canonicalize(output).is_ok_and(|output| input == output))
}
