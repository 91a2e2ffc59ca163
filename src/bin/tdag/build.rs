//! `tdag build`

use std::io::Write;
use std::path::{Path, PathBuf};
use std::slice;

use tdag::{Document, Tree};

use crate::common::{Failure, Outcome, is_standard_stream, note};
use crate::info::{format_title, rounded};
use crate::reading::{Reading, check_output, output_title};

/// Compress the structure of an XML, JSON or JSON Lines document
///
/// The format, the encoding and any compression are told from the content. The output is written only
/// if the whole document is well formed, and replaces an older file in one step.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tdag build catalog.xml -o catalog.tdag               the structure only
  tdag build events.jsonl.gz -o events.tdag --values   each distinct value as a label
  unzip -p dump.zip | tdag build - -o dump.tdag")]
pub struct Arguments {
    /// The document, or - for standard input
    input: PathBuf,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Keep attributes, text and scalar values too
    #[arg(long)]
    values: bool,
    /// How clusters are chosen for merging
    #[arg(long, value_name = "ORDER", default_value = "frequent-pairs")]
    merge_order: MergeOrder,
    /// What to favour: a smaller file, or quicker queries
    #[arg(long, value_name = "GOAL", default_value = "balanced")]
    tune: Tuning,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum MergeOrder {
    /// The most frequent pairs first, which gives smaller files
    FrequentPairs,
    /// Greedy rounds over the whole tree
    Greedy,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Tuning {
    /// The smallest file, with slower queries
    Small,
    /// Quick queries for a modest price in bytes
    Balanced,
    /// The quickest queries, in about twice the bytes
    Fast,
}

impl From<Tuning> for tdag::Tuning {
    fn from(tuning: Tuning) -> Self {
        match tuning {
            Tuning::Small => Self::Small,
            Tuning::Balanced => Self::Balanced,
            Tuning::Fast => Self::Fast,
        }
    }
}

pub fn run(arguments: &Arguments, out: &mut impl Write) -> Outcome {
    let Arguments { input, output, reading, .. } = arguments;
    let inputs = slice::from_ref(input);
    check_output(inputs, output)?;
    if input.is_dir() {
        return Err(Failure::about(input, "this is a folder; `tdag pack` takes those"));
    }
    let (mut read_options, mut options) = reading.options();
    read_options.values = arguments.values;
    options.set_tuning(arguments.tune.into()).set_merge_order(match arguments.merge_order {
        MergeOrder::FrequentPairs => tdag::MergeOrder::FrequentPairs,
        MergeOrder::Greedy => tdag::MergeOrder::Greedy,
    });
    let tree = reading.run(inputs, &(read_options, options), |reader, inputs| reader.read(inputs))?;
    if is_standard_stream(output) {
        out.write_all(tree.as_bytes())?;
        out.flush()?;
    } else {
        tree.save(output).map_err(|error| Failure::writing(output, error))?;
    }
    if !reading.quiet {
        report(&tree, output);
    }
    Ok(())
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
        output_title(output),
        stats.nodes,
        stats.bytes,
        rounded(stats.bits_per_node)
    ));
}
