//! Why a pattern of labels matches nothing.

use super::labels::{absent, first_path, offer_keys, without_values};
use super::nearest::{Nearest, Shown};
use crate::kind::{KEY, LITERAL, TEXT};
use crate::path::Borrowed;
use crate::{Document, Result};

pub fn explain(tree: &Borrowed<'_>, pattern: &[u8]) -> Result<Option<String>> {
    if matches!(pattern, [b'$'] | [b'$', b'.', ..]) && tree.label(pattern).is_none() {
        return hint!(
            "this is JSONPath, which `tdag get` takes; a pattern is a path of labels, such as `.a/object/.b`"
        );
    }
    let mut start = 0;
    while start < pattern.len() {
        start += pattern[start..].iter().take_while(|&&byte| byte == b'/').count();
        let end = start + step_length(&pattern[start..]);
        if tree.select(&pattern[..end])?.count() == 0 {
            return explain_step(tree, &pattern[..start], &pattern[start..end]);
        }
        start = end;
    }
    Ok(None)
}

fn step_length(text: &[u8]) -> usize {
    let mut length = 0;
    if let Some(&quote @ (b'\'' | b'"')) = text.first() {
        length = 1;
        while text.get(length).is_some_and(|&byte| byte != quote) {
            length += if text[length] == b'\\' { 2 } else { 1 };
        }
    }
    (length..text.len()).find(|&at| text[at] == b'/').unwrap_or(text.len())
}

/// `step` is the first that matches nothing, and `before` all that stands before it.
fn explain_step(tree: &Borrowed<'_>, before: &[u8], step: &[u8]) -> Result<Option<String>> {
    let is_json = matches!(tree.document(), Document::Json | Document::JsonLines);
    let is_number = before.is_empty() && step.iter().all(u8::is_ascii_digit);
    let name = match step {
        b"@*" if tree.document() == Document::Xml && !tree.has_values() => return without_values("attributes"),
        [b'*' | b'#', ..] | b"@*" | b".*" => return Ok(None),
        _ if is_number || step.contains(&b'\\') => return Ok(None),
        [b'\'' | b'"', name @ .., _] => name,
        name => name,
    };
    if let Some(label) = tree.label(name) {
        let path = first_path(tree, label, true)?;
        let hint = || hint!("there is no `{}` at `{}`; the first is at `{path}`", Shown(name), Shown(before));
        return if path.is_empty() { Ok(None) } else { hint() };
    }
    match name {
        [TEXT | LITERAL, ..] if tree.document() != Document::None => match (tree.has_values(), tree.is_packed()) {
            (false, _) => without_values("texts or scalars"),
            (true, true) => hint!("most values of a packed file are no labels; `tdag get` can compare them"),
            (true, false) => hint!("the file has no such value"),
        },
        [KEY, key @ ..] if is_json => {
            let mut stored = Nearest::to(key);
            offer_keys(tree, true, &mut stored)?;
            if stored.is_exact() {
                hint!("the key `{}` is too rare to be a label of this packed file; `tdag get` finds it", Shown(key))
            } else if key.contains(&KEY) {
                hint!("the file has no key `{}`; keys are steps of their own, as in `.a/object/.b`", Shown(key))
            } else {
                absent(tree, name)
            }
        }
        _ => absent(tree, name),
    }
}
