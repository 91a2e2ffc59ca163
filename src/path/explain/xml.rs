//! Why an XPath query gives no nodes.

use super::labels::{absent, first_path};
use super::nearest::{Nearest, Shown};
use super::probe::Probe;
use crate::path::{Mention, message};
use crate::{Document, Kind, Result};

/// The most steps that are tried by themselves.
const TRIED: usize = 16;

pub fn explain(probe: &Probe<'_>, text: &str, mentions: &[Mention]) -> Result<Option<String>> {
    let tree = probe.tree;
    for (number, Mention { kind, span, outer }) in mentions.iter().enumerate() {
        let mark = if *kind == Kind::Attribute { "@" } else { "" };
        let name = message::text(format_args!("{mark}{}", &text[span.clone()]))?;
        let Some(label) = tree.label(&name) else { return absent(tree, name.as_bytes()) };
        if !outer || number >= TRIED || probe.matches(format_args!("{}", &text[..span.end]))? {
            continue;
        }
        // If the step is empty whatever its name, a predicate may have left it nothing to start from.
        let before = &text[..span.start];
        let others = probe.sample(format_args!("{before}*"))?;
        if others.is_empty() && before.contains('[') {
            continue;
        }
        let mut nearest = Nearest::to(name.as_bytes());
        for x in others {
            nearest.offer(tree.name(tree.access(x)?).unwrap_or_default())?;
        }
        let (name, before, path) =
            (Shown(name.as_bytes()), before.trim_end_matches('@'), first_path(tree, label, false)?);
        let place = if before.is_empty() { "./" } else { before };
        return match nearest.has_near() {
            true => hint!("there is no `{name}` at `{place}`{nearest}"),
            false => hint!("there is no `{name}` at `{place}`; the first is at `{path}`"),
        };
    }
    let wants_asides = ["comment()", "processing-instruction("].iter().any(|test| text.contains(test));
    if wants_asides && tree.document() == Document::Xml && !tree.is_packed() {
        return hint!("only `tdag pack` keeps comments and processing instructions");
    }
    Ok(None)
}
