//! What a whole tree shows about one name.

use std::fmt::Write;

use super::nearest::{Nearest, Shown};
use crate::kind::{ATTRIBUTE, Source};
use crate::memory::TryPush;
use crate::path::{Borrowed, message};
use crate::values::ValueReader;
use crate::{Document, Kind, Label, Result};

/// The most steps of a path that are shown.
const SHOWN_STEPS: usize = 8;

/// Why no label of an element, an attribute or a key has this name.
pub fn absent(tree: &Borrowed<'_>, name: &[u8]) -> Result<Option<String>> {
    if name.first() == Some(&ATTRIBUTE) && tree.document() == Document::Xml && !tree.has_values() {
        return without_values("attributes");
    } else if tree.stats().names == 0 {
        return hint!("the labels of this tree have no names");
    }
    let mut nearest = Nearest::to(name);
    for (label, _) in tree.label_histogram()? {
        if let (Source::Label(_), Some(other)) = (tree.meaning(label).name, tree.name(label)) {
            nearest.offer(other)?;
        }
    }
    hint!("the file has no `{}`{nearest}", Shown(name))
}

pub fn without_values(what: &str) -> Result<Option<String>> {
    hint!("the tree was built without values, so it has no {what}; `tdag pack` keeps them")
}

/// Offers every key of a tree of JSON, or only those in the store.
pub fn offer_keys(tree: &Borrowed<'_>, only_stored: bool, nearest: &mut Nearest<'_>) -> Result<()> {
    let mut values = ValueReader::new(tree);
    for (label, _) in tree.label_histogram()? {
        let meaning = tree.meaning(label);
        match (meaning.kind, meaning.name) {
            (Kind::Key, Source::Label(key)) if !only_stored => nearest.offer(key)?,
            (Kind::Key, Source::Store) => {
                let mut offer = |key: &[u8]| nearest.offer(key).map(|()| false);
                values.scan(label, 0..tree.node_count(), &mut offer, &mut |_| Ok(false))?;
            }
            _ => {}
        }
    }
    Ok(())
}

/// The names on the way to the first node with a label, as a pattern or else as XPath.
pub fn first_path(tree: &Borrowed<'_>, label: Label, as_pattern: bool) -> Result<String> {
    let (mut next, mut names) = (tree.select_label(label)?.nth(0), Vec::new());
    while let Some(x) = next.filter(|_| names.len() < SHOWN_STEPS) {
        let label = tree.access(x)?;
        if matches!(tree.meaning(label).kind, Kind::Document | Kind::Collection | Kind::File) {
            next = next.filter(|_| as_pattern);
            break;
        }
        names.try_push(tree.name(label).unwrap_or(b"*"))?;
        next = tree.parent(x)?;
    }
    let mut path = message::Growing::default();
    let start = if next.is_some() { "/" } else { "" };
    let written = path.write_str(start).and(names.iter().rev().try_for_each(|name| write!(path, "/{}", Shown(name))));
    path.finish(written)
}
