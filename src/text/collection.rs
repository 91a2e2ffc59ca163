//! Finds the files of a collection, and the paths that it knows them by.

use std::fs::{self, File};
use std::io;
use std::path::{Component, Path, PathBuf};

use super::file_name::{Promise, promise};
use super::read::starts_like_a_document;
use super::warning::Warning;
use crate::memory::TryPush;
use crate::{Error, Result};

pub struct Member {
    /// As the caller would write it.
    pub path: PathBuf,
    /// Its path in the collection, with `/` between the parts. Until the listing is finished, empty.
    pub name: Vec<u8>,
    /// Which input it is, if that is a stream.
    pub stream: Option<usize>,
    pub length: Option<u64>,
    /// Its path from the root of the file system, or a stream's name.
    absolute: PathBuf,
}

#[derive(Default)]
pub struct Listing {
    pub members: Vec<Member>,
    /// The deepest folder that holds every input. Names start from there.
    base: Option<PathBuf>,
    /// How many entries of folders were passed over, and the first of them by name.
    left_out: u64,
    example: Option<PathBuf>,
    first_folder: Option<PathBuf>,
}

impl Listing {
    pub fn add_stream(&mut self, index: usize, name: &Path) -> Result<()> {
        let Some(absolute) = name.file_name().map(PathBuf::from) else {
            return Err(Error::InvalidArgument { cause: "a stream in a collection needs a name" });
        };
        self.members.try_push(Member {
            path: name.into(),
            name: Vec::new(),
            stream: Some(index),
            length: None,
            absolute,
        })
    }

    /// Adds a file, whatever it holds, or the documents under a folder.
    pub fn add_path(&mut self, path: &Path, encoding: Option<&str>) -> Result<()> {
        let blame = |error: io::Error| Error::from(error).in_file(path);
        let found = fs::metadata(path).map_err(blame)?;
        let folder = if found.is_dir() { Some(path) } else { path.parent().filter(|path| *path != Path::new("")) };
        let folder = fs::canonicalize(folder.unwrap_or(Path::new("."))).map_err(blame)?;
        let base = self.base.get_or_insert_with(|| folder.clone());
        while !folder.starts_with(&base) && base.pop() {}
        if found.is_dir() {
            self.first_folder.get_or_insert_with(|| path.into());
            return self.add_folder(path.into(), folder, encoding);
        }
        self.add_file(path.into(), folder.join(path.file_name().unwrap_or_default()), &found)
    }

    fn add_file(&mut self, path: PathBuf, absolute: PathBuf, found: &fs::Metadata) -> Result<()> {
        let length = found.is_file().then_some(found.len());
        self.members.try_push(Member { path, name: Vec::new(), stream: None, length, absolute })
    }

    /// Links to files are followed. Links to folders are not, since they may lead in a circle.
    fn add_folder(&mut self, path: PathBuf, absolute: PathBuf, encoding: Option<&str>) -> Result<()> {
        let mut waiting = vec![(path, absolute)];
        while let Some((folder, absolute)) = waiting.pop() {
            let blame = |error: io::Error| Error::from(error).in_file(&folder);
            for entry in fs::read_dir(&folder).map_err(blame)? {
                let entry = entry.map_err(blame)?;
                let (path, name) = (entry.path(), entry.file_name());
                if name.as_encoded_bytes().starts_with(b".") {
                    self.leave_out(path);
                } else if entry.file_type().map_err(blame)?.is_dir() {
                    waiting.try_push((path, absolute.join(name)))?;
                } else if let Some(found) = document_at(&path, encoding).map_err(|error| error.in_file(&path))? {
                    self.add_file(path, absolute.join(name), &found)?;
                } else {
                    self.leave_out(path);
                }
            }
        }
        Ok(())
    }

    fn leave_out(&mut self, path: PathBuf) {
        self.left_out += 1;
        if self.example.as_ref().is_none_or(|example| path < *example) {
            self.example = Some(path);
        }
    }

    /// Names and sorts the members. A file that was given twice is kept once.
    pub fn finish(mut self) -> Result<Self> {
        let base = self.base.take().unwrap_or_default();
        for member in &mut self.members {
            let parts = member.absolute.strip_prefix(&base).unwrap_or(&member.absolute).components();
            let parts = parts.filter(|part| matches!(part, Component::Normal(_)));
            member.name = parts.map(|part| part.as_os_str().as_encoded_bytes()).collect::<Vec<_>>().join(&b'/');
        }
        self.members.sort_unstable_by(|a, b| a.name.cmp(&b.name));
        self.members.dedup_by(|a, b| a.name == b.name && a.stream == b.stream);
        if let Some([_, again]) = self.members.windows(2).find(|pair| pair[0].name == pair[1].name) {
            return Err(Error::InvalidArgument { cause: "two inputs have this name" }.in_file(&again.path));
        }
        match &self.first_folder {
            Some(folder) if self.members.is_empty() => {
                Err(Error::InvalidArgument { cause: "the folder holds no XML or JSON file" }.in_file(folder))
            }
            _ => Ok(self),
        }
    }

    pub fn warning(&self) -> Option<Warning> {
        let example = self.example.as_ref()?.display();
        let message = match self.left_out - 1 {
            0 => format!("left out {example}, which is hidden or no XML or JSON file"),
            more => format!("left out {example} and {more} more, which are hidden or no XML or JSON files"),
        };
        Some(Warning { path: None, place: None, message })
    }
}

/// The facts of a file in a folder, if it is to be packed: by its name where that says, or else by its start.
fn document_at(path: &Path, encoding: Option<&str>) -> Result<Option<fs::Metadata>> {
    let promise = promise(path);
    let found = match fs::metadata(path) {
        Ok(found) if found.is_file() => found,
        Err(error) if matches!(promise, Promise::Document | Promise::Records) => return Err(error.into()),
        _ => return Ok(None),
    };
    let is_document = match promise {
        Promise::Document | Promise::Records => true,
        Promise::Other => false,
        Promise::Nothing => starts_like_a_document(&mut File::open(path)?, encoding)?,
    };
    Ok(is_document.then_some(found))
}

/// Refuses an output that would replace an input, under whatever name.
pub fn check_not_an_input<'p>(output: &Path, mut inputs: impl Iterator<Item = &'p Path>) -> Result<()> {
    match identity(output) {
        Some(output) if inputs.any(|input| identity(input).as_ref() == Some(&output)) => {
            Err(Error::InvalidArgument { cause: "the output is an input, and those are never overwritten" })
        }
        _ => Ok(()),
    }
}

#[cfg(unix)]
fn identity(path: &Path) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;

    fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|found| (found.dev(), found.ino()))
}

#[cfg(not(unix))]
fn identity(path: &Path) -> Option<PathBuf> {
    fs::canonicalize(path).ok()
}
