//! The name that a user most likely meant.

use std::fmt::{self, Display, Write};

use crate::Result;
use crate::memory::{self, TryPush};

/// The longest names whose spellings are compared, and the most characters of one that are shown.
const LONGEST: usize = 64;

/// The names that are listed when none is near.
const LISTED: usize = 6;

/// A name from a document, fit for one line of a terminal.
pub struct Shown<'a>(pub &'a [u8]);

impl Display for Shown<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut characters = self.0.utf8_chunks().flat_map(|chunk| {
            chunk.valid().chars().chain(chunk.invalid().first().map(|_| char::REPLACEMENT_CHARACTER))
        });
        for c in characters.by_ref().take(LONGEST) {
            if c.is_control() { c.escape_default().fmt(out) } else { out.write_char(c) }?;
        }
        characters.next().map_or(Ok(()), |_| out.write_str("..."))
    }
}

/// Shows as the end of a sentence: the nearest of the names offered, or else the first few.
pub struct Nearest<'a> {
    wanted: &'a [u8],
    best: Option<(usize, Vec<u8>)>,
    first: Vec<Vec<u8>>,
}

impl<'a> Nearest<'a> {
    pub fn to(wanted: &'a [u8]) -> Self {
        Self { wanted, best: None, first: Vec::new() }
    }

    pub fn offer(&mut self, name: &[u8]) -> Result<()> {
        if self.first.len() <= LISTED && !self.first.iter().any(|listed| listed == name) {
            self.first.try_push(memory::copied(name)?)?;
        }
        if let Some(distance) = distance(self.wanted, name)
            && self.best.as_ref().is_none_or(|best| distance < best.0)
        {
            self.best = Some((distance, memory::copied(name)?));
        }
        Ok(())
    }

    /// Whether the wanted name itself was offered.
    pub fn is_exact(&self) -> bool {
        matches!(self.best, Some((0, _)))
    }

    pub fn has_near(&self) -> bool {
        self.best.is_some()
    }
}

impl Display for Nearest<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((_, name)) = &self.best {
            return write!(out, "; the nearest is `{}`", Shown(name));
        }
        for (place, name) in self.first.iter().enumerate() {
            match place {
                0 => write!(out, "; it has `{}`", Shown(name)),
                LISTED => write!(out, " and more"),
                _ => write!(out, ", `{}`", Shown(name)),
            }?;
        }
        Ok(())
    }
}

/// A name without its mark or its prefix.
fn stem(name: &[u8]) -> &[u8] {
    name.rsplit(|&byte| byte == b':').next().map_or(name, |local| match local {
        [b'@' | b'.', rest @ ..] => rest,
        _ => local,
    })
}

/// `None` for names that have nothing to do with each other.
fn distance(wanted: &[u8], name: &[u8]) -> Option<usize> {
    let (left, right) = (stem(wanted), stem(name));
    let (short, long) = if left.len() < right.len() { (left, right) } else { (right, left) };
    let allowed = if long.len() < 3 { 0 } else { left.len().div_ceil(4) };
    if wanted == name || left == right {
        return Some(usize::from(wanted != name));
    } else if long.len() > LONGEST {
        return None;
    }
    let edits = (long.len() - short.len() <= allowed).then(|| edits(short, long)).filter(|&edits| edits <= allowed);
    let is_part = || short.len() >= 4 && long.windows(short.len()).any(|part| part.eq_ignore_ascii_case(short));
    edits.map(|edits| 2 + edits).or_else(|| is_part().then_some(LONGEST + long.len() - short.len()))
}

/// The bytes to add, drop, change or swap with the next, whatever their case.
fn edits(left: &[u8], right: &[u8]) -> usize {
    let same = |i: usize, j: usize| left[i - 1].eq_ignore_ascii_case(&right[j - 1]);
    let mut rows = [std::array::from_fn::<_, { LONGEST + 1 }, _>(|j| j as u8); 3];
    for i in 1..=left.len() {
        rows.rotate_left(1);
        let [before, above, row] = &mut rows;
        row[0] = i as u8;
        for j in 1..=right.len() {
            row[j] = (above[j - 1] + u8::from(!same(i, j))).min(above[j] + 1).min(row[j - 1] + 1);
            if i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j) {
                row[j] = row[j].min(before[j - 2] + 1);
            }
        }
    }
    rows[2][right.len()].into()
}
