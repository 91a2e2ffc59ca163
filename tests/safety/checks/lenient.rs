//! Any text is read as JSON just if `serde_json` reads it once the accepted departures are taken out, and
//! then has the same values.

use serde_json::{Deserializer, Value};
use tdag::Document;

use super::documents::{extract, read};
use super::verified;

/// Strict JSON for a text with comments, trailing commas, numbers that are not finite and marks between records.
fn tidied(mut text: &str) -> String {
    let (mut tidy, mut depth) = (String::new(), 0);
    while let Some(c) = text.chars().next() {
        let word = ["NaN", "Infinity", "-Infinity"].into_iter().find(|word| text.starts_with(word));
        let (length, stand_in) = match c {
            '"' => {
                let mut is_escaped = true;
                let is_end = |c| {
                    let was_escaped = is_escaped;
                    is_escaped = !was_escaped && c == '\\';
                    !was_escaped && c == '"'
                };
                (text.find(is_end).map_or(text.len(), |at| at + 1), None)
            }
            _ if c == '#' || text.starts_with("//") => (text.find(['\n', '\r']).unwrap_or(text.len()), Some(" ")),
            _ if text.starts_with("/*") => text[2..].find("*/").map_or((1, None), |at| (at + 4, Some(" "))),
            '\u{1e}' | '\u{feff}' if depth == 0 => (c.len_utf8(), Some(" ")),
            _ => word.map_or((c.len_utf8(), None), |word| (word.len(), Some("null"))),
        };
        depth += i32::from(matches!(c, '[' | '{')) - i32::from(matches!(c, ']' | '}'));
        if matches!(c, ']' | '}')
            && let Some(before) = tidy.trim_ascii_end().strip_suffix(',')
            && !before.trim_ascii_end().ends_with(['[', '{', ','])
            && !tidy[before.len()..].contains('\u{c}')
        {
            tidy.truncate(before.len());
        }
        tidy += stand_in.unwrap_or(&text[..length]);
        text = &text[length..];
    }
    tidy
}

fn values(text: &str) -> serde_json::Result<Vec<Value>> {
    Deserializer::from_str(&tidied(text)).into_iter().collect()
}

pub fn check(input: &[u8]) {
    // A zero byte near the start shows a wide encoding.
    let Some(text) = str::from_utf8(input).ok().filter(|text| !text.contains('\0')) else { return };
    match (read(input, None, true), values(text)) {
        (Ok(tree), _) if tree.document() == Document::Xml => {}
        (Ok(tree), Ok(right)) => {
            assert_eq!(values(str::from_utf8(&extract(&verified(&tree))).unwrap()).unwrap(), right, "{text}");
        }
        // The grammar allows these, and the model does not.
        (Ok(_), Err(error)) => {
            let excuses = ["out of range", "recursion limit", "surrogate", "end of hex escape"];
            assert!(excuses.iter().any(|excuse| error.to_string().contains(excuse)), "{text}: {error}");
        }
        (Err(error), Ok(right)) => assert!(right.is_empty(), "{text}: {error}"),
        (Err(_), Err(_)) => {}
    }
}
