//! `tdag draw`

use std::collections::{HashSet, VecDeque};
use std::io::Write;

use tdag::{Cluster, Kind, Node};

use crate::common::{Outcome, Tree, TreeFile, note};
use crate::shown::{Escaped, show_label, show_node};

/// Characters of a name that fit in a box.
const LABEL_WIDTH: usize = 40;

/// Draw a subtree, or the shared clusters, as Graphviz DOT
///
/// A subtree is drawn level by level. What passes the limit is summed up in dashed boxes.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tdag draw catalog.tdag 42 | dot -Tsvg > book.svg
  tdag draw catalog.tdag --clusters --limit 50 | dot -Tpdf > clusters.pdf")]
pub struct Arguments {
    #[command(flatten)]
    tree: TreeFile,
    /// The root of the subtree
    #[arg(default_value_t = 0, conflicts_with = "clusters")]
    node: Node,
    /// Draw the clusters that the file stores, and how they are merged from each other
    #[arg(long)]
    clusters: bool,
    /// The most nodes or clusters to draw
    #[arg(long, value_name = "N", default_value_t = 200, value_parser = clap::value_parser!(u64).range(1..))]
    limit: u64,
}

pub fn run(arguments: &Arguments, out: &mut impl Write) -> Outcome {
    let tree = &arguments.tree.open()?;
    let size = tree.size(arguments.node)?;
    writeln!(out, "digraph tdag {{\n  ordering=out;\n  node [shape=box];")?;
    let (drawn, all, what) = if arguments.clusters && tree.run(0).is_some() {
        (draw_runs(tree, arguments.limit, out)?, tree.stats().clusters, "runs")
    } else if arguments.clusters {
        let merges = tree.merged_clusters();
        (draw_clusters(tree, arguments.limit, out)?, merges.end - merges.start, "merged clusters")
    } else {
        (draw_subtree(tree, arguments.node, arguments.limit, out)?, size, "nodes")
    };
    writeln!(out, "}}")?;
    out.flush()?;
    if drawn < all {
        note(format_args!("drew {drawn} of {all} {what}; --limit allows more"));
    } else if all == 0 {
        note(format_args!("the file stores no merged clusters: too little of the tree repeats"));
    }
    Ok(())
}

/// Gives the number of nodes drawn.
fn draw_subtree(tree: &Tree, root: Node, limit: u64, out: &mut impl Write) -> Outcome<u64> {
    let mut waiting = VecDeque::from([root]);
    let mut drawn = 1;
    while let Some(x) = waiting.pop_front() {
        writeln!(out, "  n{x} [label=\"{}\\n{x}\"];", node_text(tree, x)?)?;
        let mut next = tree.first_child(x)?;
        while let Some(child) = next.filter(|_| drawn < limit) {
            writeln!(out, "  n{x} -> n{child};")?;
            waiting.push_back(child);
            drawn += 1;
            next = tree.next_sibling(child)?;
        }
        if let Some(first_hidden) = next {
            let hidden = tree.size(x)?.saturating_sub(first_hidden.saturating_sub(x));
            writeln!(out, "  more{x} [label=\"{hidden} more\", style=dashed];\n  n{x} -> more{x} [style=dashed];")?;
        }
    }
    Ok(drawn)
}

/// Goes depth first from the largest clusters, so that a drawing cut short still reaches labels.
/// Gives the number of merged clusters drawn.
fn draw_clusters(tree: &Tree, limit: u64, out: &mut impl Write) -> Outcome<u64> {
    let mut roots = tree.merged_clusters().rev();
    let mut waiting = Vec::new();
    let mut seen = HashSet::new();
    let mut merges = 0;
    while let Some(id) = waiting.pop().or_else(|| roots.next().filter(|_| (seen.len() as u64) < limit)) {
        if !seen.insert(id) {
            continue;
        }
        match tree.cluster(id).filter(|_| seen.len() as u64 <= limit) {
            Some(Cluster::Leaf { label, bottom }) => {
                writeln!(
                    out,
                    "  c{id} [label=\"{}\", peripheries={}];",
                    quoted(&show_label(tree, label)),
                    1 + u8::from(bottom)
                )?;
            }
            Some(Cluster::Merge { kind, left, right }) => {
                let direction = if matches!(kind, 'a' | 'b') { "vertical" } else { "horizontal" };
                writeln!(out, "  c{id} [label=\"{direction} ({kind})\", shape=ellipse];")?;
                writeln!(out, "  c{id} -> c{left};\n  c{id} -> c{right};")?;
                waiting.extend([right, left]);
                merges += 1;
            }
            None => writeln!(out, "  c{id} [label=\"...\", style=dashed];")?,
        }
    }
    Ok(merges)
}

/// Draws whole runs, each under an ellipse, until there are `limit` boxes. Gives their number.
fn draw_runs(tree: &Tree, limit: u64, out: &mut impl Write) -> Outcome<u64> {
    let (mut id, mut boxes) = (0, 0);
    while let Some(nodes) = tree.run(id).filter(|_| boxes < limit) {
        writeln!(out, "  r{id} [label=\"run {id}\", shape=ellipse];")?;
        let mut path = vec![format!("r{id}")];
        for (label, depth) in nodes {
            path.truncate(depth as usize + 1);
            writeln!(out, "  c{boxes} [label=\"{}\"];", quoted(&show_label(tree, label)))?;
            writeln!(out, "  {} -> c{boxes};", path[path.len() - 1])?;
            path.push(format!("c{boxes}"));
            boxes += 1;
        }
        id += 1;
    }
    Ok(id)
}

/// The label, and under it any value that the label does not show.
fn node_text(tree: &Tree, x: Node) -> Outcome<String> {
    let label = quoted(&show_node(tree, x, tree.access(x)?)?);
    let is_shown = matches!(
        tree.kind(x)?,
        Kind::Attribute | Kind::Text | Kind::String | Kind::Number | Kind::Boolean | Kind::Null
    );
    Ok(match if is_shown { None } else { tree.value(x)? } {
        Some(value) => format!("{label}\\n{}", quoted(&Escaped(&value).to_string())),
        None => label,
    })
}

/// Text as the inside of a quoted DOT string. Graphviz reads HTML entities even there.
fn quoted(shown: &str) -> String {
    let (kept, ellipsis) = shown.char_indices().nth(LABEL_WIDTH).map_or((shown, ""), |(end, _)| (&shown[..end], "..."));
    kept.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;") + ellipsis
}
