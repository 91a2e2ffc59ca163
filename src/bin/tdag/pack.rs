//! `tdag pack`

use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};

use tdag::text::Summary;

use crate::build::Tuning;
use crate::common::{Failure, Outcome, is_standard_stream, note};
use crate::info::{format_title, rounded};
use crate::reading::{Reading, check_output, is_written_through, output_title};
use crate::signals;

/// Compress whole XML, JSON or JSON Lines documents, with all their values
///
/// The format, the encoding and any compression (gzip, zstd, xz, bzip2) are told from the content.
/// Several files, or a folder, become one collection. A failure leaves no output file.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tdag pack events.jsonl.gz                writes events.tdag
  tdag pack reports/ -o reports.tdag       every XML file under the folder
  curl -s https://example.org/api.json | tdag pack - -o api.tdag")]
pub struct Arguments {
    /// Documents, folders of them, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The file to write, or - for standard output [default: the input's name, ending in .tdag]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Replace the output if it exists
    #[arg(short, long)]
    force: bool,
    /// What to favour: a smaller file, or quicker reads
    #[arg(long, value_name = "GOAL", default_value = "balanced")]
    tune: Tuning,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments, out: &mut impl Write) -> Outcome {
    let Arguments { inputs, reading, .. } = arguments;
    let output = &arguments.output.clone().map_or_else(|| default_output(inputs), Ok)?;
    check_output(inputs, output)?;
    let is_replaced = !is_written_through(output);
    if is_replaced && !arguments.force && output.exists() {
        return Err(Failure::about(output, "the file exists; --force replaces it"));
    }
    let mut options = reading.options();
    options.1.set_tuning(arguments.tune.into());
    let mut pack = || {
        reading.run(inputs, &options, |reader, inputs| match is_standard_stream(output) {
            true => reader.pack(inputs, &mut *out),
            false => reader.pack_to_file(inputs, output),
        })
    };
    let summary = if is_replaced { signals::deferring(pack) } else { pack() };
    let summary = summary.map_err(|error| Failure::writing(output, error))?;
    out.flush()?;
    if !reading.quiet {
        report(&summary, output);
    }
    Ok(())
}

/// Beside the input, with `.tdag` in place of its endings.
fn default_output(inputs: &[PathBuf]) -> Outcome<PathBuf> {
    let [input] = inputs else { return Err(Failure::Usage("several inputs need an output; name it with -o".into())) };
    if is_standard_stream(input) {
        return Ok(input.clone());
    }
    let mut output = match input.file_name() {
        Some(_) => input.components().collect(),
        None => input.canonicalize().map_err(|error| Failure::about(input, error))?,
    };
    for endings in [&["gz", "zst", "xz", "bz2"][..], &["xml", "json", "jsonl", "ndjson"]] {
        let is_known = |own: &OsStr| endings.iter().any(|ending| own.eq_ignore_ascii_case(ending));
        if output.extension().is_some_and(is_known) {
            output.set_extension("");
        }
    }
    output.add_extension("tdag");
    Ok(output)
}

fn report(summary: &Summary, output: &Path) {
    let Summary { files, input_bytes, nodes, bytes, .. } = *summary;
    let format = format_title(summary.document);
    let what = if files == 1 { format.to_owned() } else { format!("{files} files of {format}") };
    let share =
        (input_bytes > 0).then(|| format!(" ({}% of the input)", rounded(100.0 * bytes as f64 / input_bytes as f64)));
    note(format_args!(
        "packed {what} into {}: {nodes} nodes, {bytes} bytes{}",
        output_title(output),
        share.unwrap_or_default()
    ));
}
