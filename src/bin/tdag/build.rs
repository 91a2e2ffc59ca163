//! `tdag build`

use std::fs::{self, File};
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

use tdag::text::{self, ReadOptions};
use tdag::{Document, Options, Tree};

use crate::common::{Failure, Format, Outcome, is_standard_stream, note};
use crate::info::{format_title, rounded};
use crate::progress::Progress;

/// Compress an XML, JSON or JSON Lines document
///
/// The format, the encoding and gzip are told from the content. The output is written only if the
/// whole document is well formed, and replaces an older file in one step.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tdag build catalog.xml -o catalog.tdag               the structure only
  tdag build events.jsonl.gz -o events.tdag --values   all that extract needs to give it back
  xzcat dump.xml.xz | tdag build - -o dump.tdag")]
pub struct Arguments {
    /// The document, or - for standard input
    input: PathBuf,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Keep attributes, text and scalar values too
    #[arg(long)]
    values: bool,
    /// Read the input as this format, whatever it looks like
    #[arg(long)]
    format: Option<Format>,
    /// How clusters are chosen for merging
    #[arg(long, value_name = "ORDER", default_value = "frequent-pairs")]
    merge_order: MergeOrder,
    /// Threads to compress with; the output is the same for any number
    #[arg(long, value_name = "N", default_value_t = 1)]
    threads: usize,
    /// Print nothing but errors
    #[arg(short, long)]
    quiet: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum MergeOrder {
    /// The most frequent pairs first, which gives smaller files
    FrequentPairs,
    /// Greedy rounds over the whole tree
    Greedy,
}

pub fn run(arguments: &Arguments, out: &mut impl Write) -> Outcome {
    let Arguments { input, output, .. } = arguments;
    check_output(input, output)?;
    let tree = compress(arguments).map_err(|error| Failure::about(input, error))?;
    if is_standard_stream(output) {
        out.write_all(tree.as_bytes())?;
        out.flush()?;
    } else {
        tree.save(output).map_err(|error| Failure::about(output, error))?;
    }
    if !arguments.quiet {
        report(&tree, output);
    }
    Ok(())
}

fn compress(arguments: &Arguments) -> tdag::Result<Tree> {
    let mut options = Options::new();
    options.set_threads(arguments.threads);
    options.set_merge_order(match arguments.merge_order {
        MergeOrder::FrequentPairs => tdag::MergeOrder::FrequentPairs,
        MergeOrder::Greedy => tdag::MergeOrder::Greedy,
    });
    let mut read_options = ReadOptions::default();
    read_options.values = arguments.values;
    read_options.format = arguments.format.map(Document::from);

    let (mut reader, length): (Box<dyn Read>, _) = if is_standard_stream(&arguments.input) {
        (Box::new(io::stdin().lock()), 0)
    } else {
        let file = File::open(&arguments.input)?;
        let length = file.metadata()?.len();
        (Box::new(file), length)
    };
    if io::stderr().is_terminal() && !arguments.quiet {
        reader = Box::new(Progress::new(reader, length));
    }
    text::read_named(reader, &arguments.input, &read_options, &options)
}

/// Refuses, before the work is done, an output that must not or cannot be written.
fn check_output(input: &Path, output: &Path) -> Outcome {
    if is_standard_stream(output) {
        return match io::stdout().is_terminal() {
            true => Err(Failure::Usage("the output is binary, and standard output is a terminal".into())),
            false if is_same_file(input, output) => Err(Failure::Usage("standard output is the input file".into())),
            false => Ok(()),
        };
    }
    let folder = output.parent().filter(|folder| !folder.as_os_str().is_empty());
    let cause = match fs::metadata(output) {
        Ok(_) if is_same_file(input, output) => "this is the input, which is never overwritten; choose another output",
        Ok(found) if found.is_dir() => "this is a folder; name a file",
        Err(_) if folder.is_some_and(|folder| !folder.is_dir()) => "its folder does not exist",
        _ => return Ok(()),
    };
    Err(Failure::about(output, cause))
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

fn report(tree: &Tree, output: &Path) {
    let (kept, left_out) = match (tree.document(), tree.has_values()) {
        (Document::Xml, false) => (
            "the elements and their names",
            "attributes and text (--values keeps them), comments, processing instructions and the doctype",
        ),
        (Document::Xml, true) => ("elements, attributes and text", "comments, processing instructions and the doctype"),
        (_, false) => ("keys and the type of each value", "the values themselves (--values keeps them)"),
        (_, true) => ("keys and values", "only the white space between them"),
    };
    let format = format_title(tree.document());
    let stats = tree.stats();
    note(format_args!("read {format}, and kept {kept}\nleft out {left_out}"));
    note(format_args!(
        "wrote {}: {} nodes, {} bytes, {} bits per node",
        if is_standard_stream(output) { Path::new("standard output") } else { output }.display(),
        stats.nodes,
        stats.bytes,
        rounded(stats.bits_per_node)
    ));
}
