//! What the rest of an expression asks of a set of nodes in one context. The set may have been prepared with those of
//! other contexts, or kept from an earlier one; else it is read as far as the question needs.

use super::item::{self, Item};
use super::model::once;
use super::number;
use super::run::{Row, Run};
use super::stream::Stream;
use super::strings::Text;
use super::syntax::{Id, Type};
use super::text::BYTES_PER_STEP;
use crate::{Result, memory};

impl Run<'_> {
    /// The first `enough` nodes, or more.
    pub fn nodes(&self, id: Id, row: &Row<'_>, enough: usize) -> Result<Vec<Item>> {
        Stream::new(self, id, row, enough)?.collect(self, enough)
    }

    pub fn hoisted_nodes(&self, id: Id) -> Result<&[Item]> {
        Ok(once(&self.hoisted(id)?.nodes, || self.nodes(id, &Row::ONCE, usize::MAX))?)
    }

    /// The answer of a path for one row, if it has been prepared.
    pub fn prepared_nodes(&self, id: Id, row: &Row<'_>) -> Result<Option<Vec<Item>>> {
        let Some(path) = row.path(id) else { return Ok(None) };
        let members = path.groups.members(row.index, &self.model.budget)?;
        self.model.budget.spend(members.len() as u64)?;
        memory::collected(members.iter().map(|&at| path.groups.items[at])).map(Some)
    }

    pub fn first_node(&self, id: Id, row: &Row<'_>) -> Result<Option<Item>> {
        match row.path(id) {
            Some(path) => Ok(path.groups.first(row.index, &self.model.budget)?.map(|at| path.groups.items[at])),
            None if self.expr(id).is_context() => Ok(row.contexts.first().copied()),
            None => Ok(self.nodes(id, row, 1)?.first().copied()),
        }
    }

    pub fn count_nodes(&self, id: Id, row: &Row<'_>) -> Result<u64> {
        if let Some(path) = row.path(id) {
            return Ok(path.groups.count(row.index, &self.model.budget)? as u64);
        } else if !row.repeats
            && let Some(count) = self.count_plain(id, row)?
        {
            return Ok(count);
        }
        let (mut stream, mut count) = (Stream::new(self, id, row, usize::MAX)?, 0);
        while let Some(items) = stream.next(self)? {
            count += items.len() as u64;
        }
        Ok(count)
    }

    pub fn first_text<'r>(&self, id: Id, row: &Row<'r>) -> Result<Text<'r>> {
        let Some(path) = row.path(id) else {
            return Ok(self.names.values(self.first_node(id, row)?.as_slice())?.into_first());
        };
        let first = path.groups.first(row.index, &self.model.budget)?;
        first.map_or(Ok(Text::default()), |at| Ok(path.values(self)?.get(at).into()))
    }

    /// Gives `test` the string-value of each node in order, until one passes. What is no set is read as a string.
    pub fn any_text(&self, id: Id, row: &Row<'_>, test: &mut dyn FnMut(&[u8]) -> Result<bool>) -> Result<bool> {
        let mut passes =
            |text: &[u8]| self.model.budget.spend((1 + text.len() / BYTES_PER_STEP) as u64).and_then(|()| test(text));
        if let Some(path) = row.path(id) {
            for &at in &*path.groups.members(row.index, &self.model.budget)? {
                if passes(path.values(self)?.get(at))? {
                    return Ok(true);
                }
            }
            return Ok(false);
        } else if self.gives(id) != Type::Nodes || row.value.is_some() && !self.facts(id).is_free() {
            return passes(&self.text(id, row)?);
        }
        let mut stream = Stream::new(self, id, row, 1)?;
        while let Some(items) = stream.next(self)? {
            for value in self.names.values(&items)?.iter() {
                if passes(value)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// `sum()`.
    pub fn sum(&self, id: Id, row: &Row<'_>) -> Result<f64> {
        let latest = row.path(id).map(|path| (&path.sum, path.groups.way(row.index)));
        if let Some((cell, way)) = latest
            && let Some((_, sum)) = cell.get().filter(|&(own, _)| own == way)
        {
            return Ok(sum);
        }
        let mut sum = 0.0;
        self.any_text(id, row, &mut |text| {
            sum += number::parse(text);
            Ok(false)
        })?;
        latest.into_iter().for_each(|(cell, way)| cell.set(Some((way, sum))));
        Ok(sum)
    }

    /// `id()`.
    pub fn identified(&self, argument: Id, row: &Row<'_>) -> Result<Vec<Item>> {
        let mut found = Vec::new();
        self.any_text(argument, row, &mut |list| self.names.find_ids(self.roots, list, &mut found).map(|()| false))?;
        item::normalize(&mut found);
        Ok(found)
    }
}
