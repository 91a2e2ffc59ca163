//! The files of a collection: finding them, and writing them back into a folder.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};

use super::file_name::uncompressed_name;
use crate::{Error, Kind, Node, Result, Tree};

/// The file of a collection that `x` is, or is in. Its [`Tree::value`] is its path.
pub fn file_of<B: AsRef<[u8]>>(tree: &Tree<B>, x: Node) -> Result<Option<Node>> {
    match tree.depth(x)?.checked_sub(1) {
        Some(distance) if tree.kind(0)? == Kind::Collection => tree.level_ancestor(x, distance),
        _ => Ok(None),
    }
}

/// The file of a collection that has this path.
pub fn find_file<B: AsRef<[u8]>>(tree: &Tree<B>, path: impl AsRef<[u8]>) -> Result<Option<Node>> {
    let mut own = Vec::new();
    for file in files(tree) {
        let file = file?;
        if tree.value_into(file, &mut own)? && own == path.as_ref() {
            return Ok(Some(file));
        }
    }
    Ok(None)
}

/// The files of a collection, in the order of their paths. Any other tree has none.
pub fn files<B: AsRef<[u8]>>(tree: &Tree<B>) -> impl Iterator<Item = Result<Node>> {
    let first = tree.kind(0).and_then(|kind| if kind == Kind::Collection { tree.first_child(0) } else { Ok(None) });
    // Each step goes forward, so a damaged buffer cannot make it loop.
    let next = |file: Node| tree.next_sibling(file).map(|next| next.filter(|&next| next > file)).transpose();
    std::iter::successors(first.transpose(), move |file| next(*file.as_ref().ok()?))
}

/// Writes the file `x` of a collection under `folder`, or all of them if `x` is the root. Gives their number.
///
/// Folders are made as needed. A path loses an ending such as `.gz`, since its text is written plain.
/// Nothing is written if any path would lead out of `folder`, through a symbolic link in it, or, unless
/// `overwrite` is set, onto a file that exists.
pub fn write_files<B: AsRef<[u8]>>(tree: &Tree<B>, x: Node, folder: impl AsRef<Path>, overwrite: bool) -> Result<u64> {
    let (tree, folder) = (&tree.borrowed(), folder.as_ref());
    if tree.kind(0)? != Kind::Collection || x != 0 && file_of(tree, x)? != Some(x) {
        return Err(Error::InvalidArgument { cause: "the node is neither a collection nor one of its files" });
    }
    let mut targets = Vec::new();
    for file in files(tree).filter(|file| x == 0 || file.as_ref().map_or(true, |&file| file == x)) {
        let node = file?;
        let path = tree.value(node)?.and_then(inner_path);
        targets.try_reserve(1)?;
        targets.push((node, path.ok_or(Error::Unwritable { node, cause: "its path is not one inside a folder" })?));
    }
    drop_compressed_endings(&mut targets);
    for (_, path) in &targets {
        check_way(folder, path, overwrite)?;
    }
    for (node, path) in &targets {
        // Checked again, in case an earlier file took its place.
        check_way(folder, path, overwrite)?;
        let path = folder.join(path);
        write_file(tree, *node, &path).map_err(|error| error.in_file(&path))?;
    }
    Ok(targets.len() as u64)
}

/// The path, if each of its parts is an ordinary name.
fn inner_path(bytes: Vec<u8>) -> Option<PathBuf> {
    let parts = bytes.split(|&byte| byte == b'/').count();
    #[cfg(unix)]
    let path = PathBuf::from(<std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes));
    #[cfg(not(unix))]
    let path = PathBuf::from(String::from_utf8(bytes).ok().filter(|text| !text.contains(':'))?);
    let is_ordinary = |part| matches!(part, Component::Normal(name) if !name.as_encoded_bytes().contains(&0));
    (path.components().all(is_ordinary) && path.components().count() == parts).then_some(path)
}

/// Leaves an ending where two files would otherwise have one path.
fn drop_compressed_endings(targets: &mut [(Node, PathBuf)]) {
    let mut taken: BTreeSet<_> = targets.iter().flat_map(|(_, path)| path.ancestors()).map(Path::to_owned).collect();
    for (_, path) in targets {
        let name = uncompressed_name(path);
        let plain = path.with_file_name(name);
        // What is left of `...gz` is `..`.
        if name.file_name().is_some() && taken.insert(plain.clone()) {
            *path = plain;
        }
    }
}

fn check_way(folder: &Path, inner: &Path, overwrite: bool) -> Result<()> {
    let mut path = folder.to_owned();
    let mut parts = inner.components();
    while let Some(part) = parts.next() {
        path.push(part);
        let is_last = parts.as_path().as_os_str().is_empty();
        let error = match fs::symlink_metadata(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
            Err(error) => error,
            Ok(found) if found.is_symlink() => io::Error::other("this is a symbolic link, and those are not followed"),
            Ok(found) if is_last && found.is_dir() => ErrorKind::IsADirectory.into(),
            Ok(_) if is_last && !overwrite => io::Error::new(ErrorKind::AlreadyExists, "the file exists"),
            Ok(found) if !is_last && !found.is_dir() => ErrorKind::NotADirectory.into(),
            Ok(_) => continue,
        };
        return Err(Error::from(error).in_file(&path));
    }
    Ok(())
}

/// An old file is replaced and not written through, since it may be a hard link to one elsewhere.
fn write_file(tree: &Tree<&[u8]>, node: Node, path: &Path) -> Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let temporary = path.with_file_name(format!(".tdag-{}-{node}.tmp", std::process::id()));
    let written = super::write(tree, node, None, File::create_new(&temporary)?);
    written.and_then(|()| Ok(fs::rename(&temporary, path)?)).inspect_err(|_| drop(fs::remove_file(&temporary)))
}

/// No reader gives a file such a path, so these need the packer itself.
#[cfg(all(test, feature = "json"))]
mod tests {
    use super::*;
    use crate::pack::Packer;
    use crate::sink::Sink;
    use crate::{Document, Options};

    fn crafted(paths: &[&str]) -> Result<Tree> {
        let mut bytes = Vec::new();
        let mut packer = Packer::new(&Options::new(), &mut bytes)?;
        packer.open(Kind::Collection, b"")?;
        for path in paths {
            packer.open(Kind::File, path.as_bytes())?;
            packer.leaf(Kind::Number, b"1")?;
            packer.close()?;
        }
        packer.close()?;
        packer.finish(Document::Json)?;
        Tree::from_bytes(bytes)
    }

    #[test]
    fn no_path_leads_out_of_the_folder() {
        let outer = tempfile::tempdir().unwrap();
        let (folder, absolute) = (outer.path().join("inner"), outer.path().join("x"));
        for path in ["../x", "a/../../x", absolute.to_str().unwrap(), "", ".", "..", "a/./x", "a//x", "a/", "a\0"] {
            let outcome = write_files(&crafted(&["fine", path]).unwrap(), 0, &folder, true);
            assert!(matches!(outcome, Err(Error::Unwritable { node: 3, .. })), "{path}: {outcome:?}");
            assert_eq!(outer.path().read_dir().unwrap().count(), 0);
        }
        assert_eq!(write_files(&crafted(&["...gz", "..gz", "a.gz", "a/b"]).unwrap(), 0, &folder, false).unwrap(), 4);
        assert_eq!([outer.path(), &folder].map(|folder| folder.read_dir().unwrap().count()), [1, 4]);
    }
}
