//! What the rest of an expression asks of a set of nodes in one context. The set may have been prepared with those of
//! other contexts, or kept from an earlier one; else it is read as far as the question needs.

use super::groups::Groups;
use super::item::{self, Item};
use super::model::once;
use super::run::{Prepared, Row, Run};
use super::stream::Stream;
use super::strings::Text;
use super::syntax::{Id, Type};
use super::text::Origin;
use crate::Result;

impl<'a> Run<'a> {
    fn groups<'r>(&self, id: Id, row: &Row<'r>) -> Option<&'r Groups> {
        if let Some(Prepared::Nodes(groups, _)) = row.prepared(id) { Some(groups) } else { None }
    }

    /// The first `enough` nodes, or more.
    pub fn nodes(&self, id: Id, row: &Row<'_>, enough: usize) -> Result<Vec<Item>> {
        Stream::new(self, id, row, enough)?.collect(self, enough)
    }

    pub fn hoisted_nodes(&self, id: Id) -> Result<&[Item]> {
        Ok(once(&self.hoisted(id)?.nodes, || self.nodes(id, &Row::ONCE, usize::MAX))?)
    }

    pub fn first_node(&self, id: Id, row: &Row<'_>) -> Result<Option<Item>> {
        match self.groups(id, row) {
            Some(groups) => Ok(groups.first(row.index, &self.model.budget)?.map(|at| groups.items[at])),
            None if self.expr(id).is_context() => Ok(row.contexts.first().copied()),
            None => Ok(self.nodes(id, row, 1)?.first().copied()),
        }
    }

    /// Whether it is known to be a single node, which compares as its string-value does.
    pub fn is_one_node(&self, id: Id, row: &Row<'_>) -> Result<bool> {
        match self.groups(id, row) {
            Some(groups) => Ok(groups.count(row.index, &self.model.budget)? == 1),
            None => Ok(row.value.is_some() && !self.facts(id).is_free()),
        }
    }

    pub fn count_nodes(&self, id: Id, row: &Row<'_>) -> Result<u64> {
        if let Some(groups) = self.groups(id, row) {
            return Ok(groups.count(row.index, &self.model.budget)? as u64);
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

    /// The items of a prepared path, with their origins.
    fn prepared_values<'r>(&self, id: Id, row: &Row<'r>) -> Result<Option<(&'r Groups, &'r [Origin])>> {
        let Some(Prepared::Nodes(groups, origins)) = row.prepared(id) else { return Ok(None) };
        Ok(Some((groups, once(origins, || self.model.origins(&groups.items))?)))
    }

    pub fn first_text(&self, id: Id, row: &Row<'_>) -> Result<Text<'a>> {
        let first = match self.prepared_values(id, row)? {
            Some((groups, origins)) => {
                groups.first(row.index, &self.model.budget)?.map(|at| (groups.items[at], Some(origins[at])))
            }
            None => self.first_node(id, row)?.map(|item| (item, None)),
        };
        first.map_or(Ok(Text::default()), |(item, origin)| self.names.string_value(&item, origin))
    }

    /// Gives `test` the string-value of each node in order, until one passes.
    pub fn any_text(&self, id: Id, row: &Row<'_>, test: &mut dyn FnMut(Text<'a>) -> Result<bool>) -> Result<bool> {
        let mut passes = |item: &Item, origin| test(self.names.string_value(item, Some(origin))?);
        if let Some((groups, origins)) = self.prepared_values(id, row)? {
            for at in groups.members(row.index, &self.model.budget)? {
                if passes(&groups.items[at], origins[at])? {
                    return Ok(true);
                }
            }
            return Ok(false);
        }
        let mut stream = Stream::new(self, id, row, 1)?;
        while let Some(items) = stream.next(self)? {
            for (item, origin) in items.iter().zip(self.model.origins(&items)?) {
                if passes(item, origin)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// `id()`.
    pub fn identified(&self, argument: Id, row: &Row<'_>) -> Result<Vec<Item>> {
        let mut found = Vec::new();
        if self.gives(argument) == Type::Nodes {
            self.any_text(argument, row, &mut |list| {
                self.names.find_ids(self.roots, &list, &mut found).map(|()| false)
            })?;
        } else {
            self.names.find_ids(self.roots, &self.text(argument, row)?, &mut found)?;
        }
        item::normalize(&mut found);
        Ok(found)
    }
}
