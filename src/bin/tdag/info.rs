//! `tdag info`

use std::io::Write;

use tdag::{ColumnUsage, Document};

use crate::common::{Outcome, Tree, TreeFile, show_label};

/// The columns that are listed.
const LARGEST: usize = 10;

/// Show a file's size, shape and origin, and where a packed file's bytes go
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
        ("packed", tree.is_packed().to_string()),
        ("format_version", stats.format_version.to_string()),
    ];
    if arguments.json {
        write!(out, "{{{}", fields.map(|(key, value)| format!("\"{key}\":{value}")).join(","))?;
    } else {
        for (key, value) in fields {
            writeln!(out, "{:<16}{value}", key.replace('_', " "))?;
        }
    }
    if tree.is_packed() {
        show_usage(&tree, arguments.json, out)?;
    }
    if arguments.json {
        writeln!(out, "}}")?;
    }
    Ok(())
}

fn show_usage(tree: &Tree, json: bool, out: &mut impl Write) -> Outcome {
    let (usage, total) = (tree.usage()?, tree.stats().bytes);
    let columns = usage.columns.iter().map(|column| column.bytes).sum::<u64>();
    let listed = [usage.shape, usage.grammar, columns, usage.child_samples].into_iter().fold(0, u64::saturating_add);
    let sections = [
        ("shape", usage.shape),
        ("grammar", usage.grammar),
        ("columns", columns),
        ("child_samples", usage.child_samples),
        ("directories", total.saturating_sub(listed)),
    ];
    let largest = usage.columns.iter().take(LARGEST);
    if json {
        let column = |&ColumnUsage { label, values, bytes, .. }| {
            let name = show_label(tree, label).to_string().replace('\\', "\\\\").replace('"', "\\\"");
            format!(r#"{{"label":{label},"name":"{name}","values":{values},"bytes":{bytes}}}"#)
        };
        let sections = sections.map(|(name, bytes)| format!("\"{name}\":{bytes}")).join(",");
        let largest = largest.map(column).collect::<Vec<_>>().join(",");
        return Ok(write!(out, r#","sections":{{{sections}}},"largest_columns":[{largest}]"#)?);
    }
    let share = |bytes: u64| 100.0 * bytes as f64 / total as f64;
    writeln!(out, "\n{:>12}  {:>6}  section", "bytes", "share")?;
    for (name, bytes) in sections {
        writeln!(out, "{bytes:>12}  {:>5.1}%  {}", share(bytes), name.replace('_', " "))?;
    }
    writeln!(out, "\n{:>12}  {:>6}  {:>10}  column", "bytes", "share", "values")?;
    for &ColumnUsage { label, values, bytes, .. } in largest {
        writeln!(out, "{bytes:>12}  {:>5.1}%  {values:>10}  {}", share(bytes), show_label(tree, label))?;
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
