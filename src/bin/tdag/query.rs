//! `tdag query`

use std::ffi::{OsStr, OsString};
use std::fmt::Display;
use std::io::Write;
use std::str::FromStr;

use clap::ValueEnum;
use tdag::{Label, Node, Selection, text};

use crate::common::{Failure, Outcome, Tree, TreeFile};
use crate::shown::{Escaped, readings, show_label, show_node, spelled};

/// Ask one question about a tree
///
/// Nodes are numbered in document order, and the root is 0. The answer is "none" if there is no
/// such node. Labels are given and shown by name if they have one. The selection queries work on
/// the nodes that match the pattern ARG, or without one on the leaves.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tdag query catalog.tdag access 42                   the name of node 42
  tdag query catalog.tdag value 43
  tdag query catalog.tdag nca 42 97
  tdag query catalog.tdag child_by_label 42 title
  tdag query catalog.tdag selection_count_in 42       the leaves under node 42
  tdag query catalog.tdag selection_next 42 //book")]
pub struct Arguments {
    #[command(flatten)]
    tree: TreeFile,
    /// The query, named as in C but without tdag_
    op: Op,
    /// The node that it is about
    node: Option<OsString>,
    /// Its second argument, if it takes one
    arg: Option<OsString>,
    /// Give and show labels as numbers, even if they have names
    #[arg(short, long)]
    numeric: bool,
}

#[derive(Clone, Copy, ValueEnum)]
#[value(rename_all = "snake_case")]
enum Op {
    /// NODE's label
    Access,
    /// What NODE stands for: element, text, key, number and so on
    Kind,
    /// The name of the element, attribute or key NODE
    Name,
    /// The value of NODE
    Value,
    /// The path of the file that NODE is in, in a collection
    File,
    /// Edges from the root to NODE
    Depth,
    /// Edges from NODE to its deepest descendant
    Height,
    /// Nodes in NODE's subtree, with itself
    Size,
    /// NODE's parent
    Parent,
    /// NODE's first child
    FirstChild,
    /// NODE's last child
    LastChild,
    /// The sibling after NODE
    NextSibling,
    /// The sibling before NODE
    PrevSibling,
    /// The ancestor ARG edges above NODE
    LevelAncestor,
    /// The nearest common ancestor of NODE and ARG
    Nca,
    /// Edges between NODE and ARG
    Distance,
    /// Whether NODE has no children
    IsLeaf,
    /// Whether NODE is ARG or an ancestor of it
    IsAncestor,
    /// How many children NODE has
    ChildCount,
    /// NODE's child number ARG, from 0
    Child,
    /// How many siblings come before NODE
    ChildRank,
    /// NODE's first child with the label ARG
    ChildByLabel,
    /// NODE's number in postorder
    Postorder,
    /// The node whose number in postorder is NODE
    NodeAtPostorder,
    /// NODE's subtree, renumbered from 0: a line for each node, with its parent and label
    Decompress,
    /// How many nodes the tree has (takes no NODE)
    NodeCount,
    /// A line for each label, with how many nodes have it (takes no NODE)
    LabelHistogram,
    /// The name of the label NODE
    NameByLabel,
    /// The label whose name is NODE
    LabelByName,
    /// How many nodes are selected (takes no NODE)
    SelectionCount,
    /// Whether NODE is selected
    SelectionContains,
    /// How many nodes of NODE's subtree are selected
    SelectionCountIn,
    /// How many selected nodes come before NODE
    SelectionRank,
    /// The first selected node after NODE
    SelectionNext,
    /// The last selected node before NODE
    SelectionPrev,
    /// Selected node number NODE, from 0
    SelectionNth,
}

pub fn run(arguments: &Arguments, out: &mut impl Write) -> Outcome {
    let tree = &arguments.tree.open()?;
    let mut given = Given { op: arguments.op, rest: [arguments.node.as_deref(), arguments.arg.as_deref()] };
    let numeric = arguments.numeric;
    let show = |x: Node, label: Label| Ok(if numeric { label.to_string() } else { show_node(tree, x, label)? });
    let show_text = |text: Option<Vec<u8>>| or_none(text.as_deref().map(Escaped));
    let answer = match arguments.op {
        Op::Access => given.node().and_then(|x| show(x, tree.access(x)?))?,
        Op::Kind => format!("{:?}", tree.kind(given.node()?)?).to_lowercase(),
        Op::Name => show_text(tree.node_name(given.node()?)?),
        Op::Value => show_text(tree.value(given.node()?)?),
        Op::File => show_text(text::file_of(tree, given.node()?)?.map_or(Ok(None), |file| tree.value(file))?),
        Op::Depth => tree.depth(given.node()?)?.to_string(),
        Op::Height => tree.height(given.node()?)?.to_string(),
        Op::Size => tree.size(given.node()?)?.to_string(),
        Op::Parent => or_none(tree.parent(given.node()?)?),
        Op::FirstChild => or_none(tree.first_child(given.node()?)?),
        Op::LastChild => or_none(tree.last_child(given.node()?)?),
        Op::NextSibling => or_none(tree.next_sibling(given.node()?)?),
        Op::PrevSibling => or_none(tree.prev_sibling(given.node()?)?),
        Op::LevelAncestor => or_none(tree.level_ancestor(given.node()?, given.number("a distance")?)?),
        Op::Nca => tree.nca(given.node()?, given.number("a second node")?)?.to_string(),
        Op::Distance => tree.distance(given.node()?, given.number("a second node")?)?.to_string(),
        Op::IsLeaf => tree.is_leaf(given.node()?)?.to_string(),
        Op::IsAncestor => tree.is_ancestor(given.node()?, given.number("a second node")?)?.to_string(),
        Op::ChildCount => tree.child_index()?.child_count(given.node()?)?.to_string(),
        Op::Child => or_none(tree.child_index()?.child(given.node()?, given.number("a child's number")?)?),
        Op::ChildRank => tree.child_index()?.child_rank(given.node()?)?.to_string(),
        Op::ChildByLabel => {
            let x = given.node()?;
            tree.access(x)?; // A node outside the tree is an error even if the label is unknown.
            or_none(match numeric {
                true => tree.child_by_label(x, given.number("a label")?)?,
                false => child_by_name(tree, x, given.text("a label")?)?,
            })
        }
        Op::Postorder => tree.postorder(given.node()?)?.to_string(),
        Op::NodeAtPostorder => tree.node_at_postorder(given.number("a postorder number")?)?.to_string(),
        Op::NodeCount => tree.node_count().to_string(),
        Op::NameByLabel => {
            let label = given.number("a label's number")?;
            or_none(tree.name(label).map(|_| show_label(tree, label)))
        }
        Op::LabelByName => or_none(label_by_name(tree, given.text("a name")?)),
        Op::SelectionCount => given.selection(tree)?.count().to_string(),
        Op::SelectionContains => given.with_selection(tree, |selection, x| selection.contains(x))?.to_string(),
        Op::SelectionCountIn => given.with_selection(tree, |selection, x| selection.count_in(x))?.to_string(),
        Op::SelectionRank => given.with_selection(tree, |selection, x| selection.rank(x))?.to_string(),
        Op::SelectionNext => or_none(given.with_selection(tree, |selection, x| selection.next(x))?),
        Op::SelectionPrev => or_none(given.with_selection(tree, |selection, x| selection.prev(x))?),
        Op::SelectionNth => or_none(given.with_selection(tree, |selection, rank| Ok(selection.nth(rank)))?),
        Op::Decompress => {
            let x = given.node()?;
            given.finish()?;
            return decompress(tree, x, show, out);
        }
        Op::LabelHistogram => {
            given.finish()?;
            let show = |label: Label| if numeric { label.to_string() } else { show_label(tree, label) };
            let mut lines = tree.label_histogram()?.into_iter();
            return Ok(lines.try_for_each(|(label, count)| writeln!(out, "{count}\t{}", show(label)))?);
        }
    };
    given.finish()?;
    Ok(writeln!(out, "{answer}")?)
}

fn or_none(answer: Option<impl Display>) -> String {
    answer.map_or_else(|| "none".to_owned(), |answer| answer.to_string())
}

fn label_by_name(tree: &Tree, given: &OsStr) -> Option<Label> {
    readings(given.as_encoded_bytes()).find_map(|name| tree.label(name))
}

/// Takes a label as it is shown: a number only for a label without a name.
fn child_by_name(tree: &Tree, x: Node, given: &OsStr) -> Outcome<Option<Node>> {
    if tree.is_packed() && matches!(given.as_encoded_bytes(), [b'.' | b'"' | b'=', ..]) {
        // The same key or value may be a label at one node and in the store at another.
        for name in readings(given.as_encoded_bytes()) {
            let mut next = tree.first_child(x)?;
            while let Some(child) = next {
                if spelled(tree, child, tree.access(child)?)?.as_deref() == Some(&name) {
                    return Ok(Some(child));
                }
                next = tree.next_sibling(child)?.filter(|&next| next > child);
            }
        }
        return Ok(None);
    }
    let unnamed = || given.to_str()?.parse().ok().filter(|&label| tree.name(label).is_none());
    Ok(label_by_name(tree, given).or_else(unnamed).map_or(Ok(None), |label| tree.child_by_label(x, label))?)
}

/// Walks with a cursor, since the subtree may be far larger than memory.
fn decompress(tree: &Tree, x: Node, show: impl Fn(Node, Label) -> Outcome<String>, out: &mut impl Write) -> Outcome {
    let mut cursor = tree.cursor(x)?;
    let top = cursor.depth();
    let mut ancestors = Vec::new();
    for node in 0..tree.size(x)? {
        ancestors.truncate(cursor.depth().saturating_sub(top) as usize);
        writeln!(out, "{}\t{}", or_none(ancestors.last()), show(cursor.node(), cursor.label())?)?;
        ancestors.push(node);
        if !cursor.next_preorder() {
            break;
        }
    }
    Ok(())
}

/// The arguments that the query has not yet taken.
struct Given<'a> {
    op: Op,
    rest: [Option<&'a OsStr>; 2],
}

impl<'a> Given<'a> {
    fn next(&mut self) -> Option<&'a OsStr> {
        self.rest.iter_mut().find_map(Option::take)
    }

    fn misuse(&self, complaint: impl Display) -> Failure {
        let op = self.op.to_possible_value().unwrap_or_default();
        Failure::Usage(format!("{} {complaint}; see `tdag query --help`", op.get_name()))
    }

    fn text(&mut self, what: &str) -> Outcome<&'a OsStr> {
        self.next().ok_or_else(|| self.misuse(format_args!("needs {what}")))
    }

    fn number<T: FromStr>(&mut self, what: &str) -> Outcome<T> {
        let text = self.text(what)?;
        let number = text.to_str().and_then(|text| text.parse().ok());
        number.ok_or_else(|| self.misuse(format_args!("needs {what}, as a whole number, and not {text:?}")))
    }

    fn node(&mut self) -> Outcome<Node> {
        self.number("a node")
    }

    fn selection<'t>(&mut self, tree: &'t Tree) -> Outcome<Selection<'t>> {
        Ok(self.next().map_or_else(|| tree.select_leaves(), |pattern| tree.select(pattern.as_encoded_bytes()))?)
    }

    fn with_selection<T>(&mut self, tree: &Tree, ask: impl Fn(&Selection, u64) -> tdag::Result<T>) -> Outcome<T> {
        let x = self.node()?;
        Ok(ask(&self.selection(tree)?, x)?)
    }

    fn finish(mut self) -> Outcome {
        self.next().map_or(Ok(()), |extra| Err(self.misuse(format_args!("has no use for {extra:?}"))))
    }
}
