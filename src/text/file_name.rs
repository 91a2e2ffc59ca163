//! What the name of a file says of its content.

use std::path::Path;

const COMPRESSED: [&str; 6] = ["gz", "gzip", "zst", "zstd", "xz", "bz2"];

#[derive(Clone, Copy, PartialEq)]
pub enum Promise {
    /// XML or JSON.
    Document,
    /// JSON Lines.
    Records,
    /// Neither, although it may well start with a bracket.
    Other,
    Nothing,
}

pub fn promise(path: &Path) -> Promise {
    match uncompressed_name(path) {
        name if has_extension(name, &["jsonl", "ndjson"]) => Promise::Records,
        name if has_extension(name, &["xml", "json"]) => Promise::Document,
        name if has_extension(name, &["md", "markdown", "htm", "html", "php"]) => Promise::Other,
        _ => Promise::Nothing,
    }
}

/// The last part of a path, less an ending such as `.gz`.
pub fn uncompressed_name(path: &Path) -> &Path {
    Path::new(if has_extension(path, &COMPRESSED) { path.file_stem() } else { path.file_name() }.unwrap_or_default())
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}
