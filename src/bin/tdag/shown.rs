//! Names and values as the command shows them, on one line, and as it takes them back.

use std::borrow::Cow;
use std::fmt::{self, Display, Write};

use tdag::{Document, Label, Node, Result, Tree};

/// Shows backslashes, control characters and bytes that are not UTF-8 as escapes.
pub struct Escaped<'a>(pub &'a [u8]);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for chunk in self.0.utf8_chunks() {
            for c in chunk.valid().chars() {
                let is_shown = !c.is_control() && !matches!(c, '\\' | '\u{fffe}' | '\u{ffff}');
                if is_shown { f.write_char(c) } else { c.escape_default().fmt(f) }?;
            }
            chunk.invalid().iter().try_for_each(|byte| write!(f, "\\x{byte:02x}"))?;
        }
        Ok(())
    }
}

/// What an argument may mean, in order: the name that is shown so, and the name that is spelled so.
pub fn readings(given: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let shown_so = str::from_utf8(given).ok().and_then(unescaped);
    let shown_so = shown_so.filter(|name| name != given && Escaped(name).to_string().as_bytes() == given);
    shown_so.into_iter().chain([given.to_vec()])
}

fn unescaped(mut text: &str) -> Option<Vec<u8>> {
    let mut name = Vec::new();
    while let Some((plain, escape)) = text.split_once('\\') {
        name.extend(plain.bytes());
        text = escape.get(1..)?;
        match escape.as_bytes()[0] {
            b'n' => name.push(b'\n'),
            b'r' => name.push(b'\r'),
            b't' => name.push(b'\t'),
            b'x' => {
                name.push(u8::from_str_radix(text.get(..2)?, 16).ok()?);
                text = &text[2..];
            }
            b'u' => {
                let (digits, rest) = text.strip_prefix('{')?.split_once('}')?;
                name.extend(char::from_u32(u32::from_str_radix(digits, 16).ok()?)?.to_string().bytes());
                text = rest;
            }
            other => name.push(other),
        }
    }
    name.extend(text.bytes());
    Some(name)
}

/// A label's name, or its number if it has none.
pub fn show_label(tree: &Tree<impl AsRef<[u8]>>, label: Label) -> String {
    tree.name(label).map_or_else(|| label.to_string(), |name| Escaped(name).to_string())
}

/// [`show_label`] for the label of `x`, with text from the store in place of the column that holds it.
pub fn show_node(tree: &Tree<impl AsRef<[u8]>>, x: Node, label: Label) -> Result<String> {
    Ok(spelled(tree, x, label)?.map_or_else(|| label.to_string(), |name| Escaped(&name).to_string()))
}

/// The name that the label of `x` would have if the tree held every text as a label.
pub fn spelled(tree: &Tree<impl AsRef<[u8]>>, x: Node, label: Label) -> Result<Option<Cow<'_, [u8]>>> {
    Ok(match tree.name(label) {
        Some([b'*', mark, ..]) if tree.is_packed() && tree.document() != Document::None => {
            let text = if *mark == b'.' { tree.node_name(x) } else { tree.value(x) }?;
            Some([&[*mark][..], &text.unwrap_or_default()].concat().into())
        }
        name => name.map(Cow::from),
    })
}
