//! `tdag info`

use std::io::Write;

use tdag::Document;

use crate::common::{Outcome, TreeFile};

/// Show a file's size, shape and origin
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tdag info catalog.tdag
  tdag info catalog.tdag --json | jq .bits_per_node")]
pub struct Arguments {
    #[command(flatten)]
    tree: TreeFile,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments, out: &mut impl Write) -> Outcome {
    let tree = arguments.tree.open()?;
    let stats = tree.stats();
    let document = match tree.document() {
        document if !arguments.json => format_title(document),
        Document::Xml => "\"xml\"",
        Document::Json => "\"json\"",
        Document::JsonLines => "\"jsonl\"",
        _ => "null",
    };
    let fields = [
        ("nodes", stats.nodes.to_string()),
        ("bytes", stats.bytes.to_string()),
        ("bits_per_node", if arguments.json { stats.bits_per_node.to_string() } else { rounded(stats.bits_per_node) }),
        ("height", tree.height(0)?.to_string()),
        ("names", stats.names.to_string()),
        ("clusters", stats.clusters.to_string()),
        ("dag_height", stats.dag_height.to_string()),
        ("top_symbols", stats.top_symbols.to_string()),
        ("document", document.to_owned()),
        ("values", tree.has_values().to_string()),
        ("format_version", stats.format_version.to_string()),
    ];
    if arguments.json {
        writeln!(out, "{{{}}}", fields.map(|(key, value)| format!("\"{key}\":{value}")).join(","))?;
    } else {
        for (key, value) in fields {
            writeln!(out, "{:<16}{value}", key.replace('_', " "))?;
        }
    }
    Ok(())
}

/// Two decimals, or as many as it takes to show two digits of a small number.
pub fn rounded(number: f64) -> String {
    let decimals = (1.0 - number.log10().floor()).clamp(2.0, 20.0) as usize;
    format!("{number:.decimals$}")
}

pub fn format_title(document: Document) -> &'static str {
    match document {
        Document::Xml => "XML",
        Document::Json => "JSON",
        Document::JsonLines => "JSON Lines",
        _ => "none",
    }
}
