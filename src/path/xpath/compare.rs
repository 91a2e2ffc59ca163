//! Comparisons in one context.

use super::comparand::Comparand;
use super::join::Join;
use super::model::once;
use super::number;
use super::run::{Row, Run};
use super::syntax::{Comparison, Id, Type};
use crate::Result;
use crate::memory::{self, TryPush};

impl Run<'_> {
    pub fn compare(&self, comparison: Comparison, left: Id, right: Id, row: &Row<'_>) -> Result<bool> {
        let has = |wanted| self.gives(left) == wanted || self.gives(right) == wanted;
        if has(Type::Boolean) && (comparison.is_equality() || has(Type::Nodes)) {
            return Ok(comparison.holds(self.boolean(left, row)?, self.boolean(right, row)?));
        }
        let as_numbers = self.compares_numbers(comparison, left, right);
        if comparison == Comparison::Equal && !as_numbers {
            for (path, other) in [(right, left), (left, right)] {
                if let Some(holds) = self.equals_by_join(path, other, row)? {
                    return Ok(holds);
                }
            }
        }
        match (self.known_size(left, row)?, self.known_size(right, row)?) {
            (Some(0), _) | (_, Some(0)) => Ok(false),
            (Some(1), Some(1)) if as_numbers => Ok(comparison.holds(self.number(left, row)?, self.number(right, row)?)),
            (Some(1), Some(1)) => Ok(comparison.holds(self.text(left, row)?, self.text(right, row)?)),
            (size, _) => {
                // The side that is made ready is the one that lasts, or else one that is no set.
                let lasts = |id| 2 * u8::from(self.hoists(id, row)) + u8::from(self.facts(id).is_wide());
                let is_set = |id| self.gives(id) == Type::Nodes;
                let is_left = match (is_set(left), is_set(right)) {
                    (true, true) => lasts(left) > lasts(right) || lasts(left) == lasts(right) && size == Some(1),
                    (is_left_set, _) => (lasts(if is_left_set { left } else { right }) > 0) == is_left_set,
                };
                match is_left {
                    true => self.compare_with_ready(comparison.mirrored(), right, left, row),
                    false => self.compare_with_ready(comparison, left, right, row),
                }
            }
        }
    }

    /// Unless a side is a boolean.
    pub fn compares_numbers(&self, comparison: Comparison, left: Id, right: Id) -> bool {
        !comparison.is_equality() || self.gives(left) == Type::Number || self.gives(right) == Type::Number
    }

    /// The number of a side's values, if that takes no reading.
    #[inline]
    fn known_size(&self, id: Id, row: &Row<'_>) -> Result<Option<usize>> {
        match row.path(id) {
            Some(path) => path.groups.count(row.index, &self.model.budget).map(Some),
            None if self.gives(id) != Type::Nodes => Ok(Some(1)),
            None => Ok((row.value.is_some() && !self.facts(id).is_free()).then_some(1)),
        }
    }

    /// `None` if `id` has no [`Join`].
    #[inline]
    fn equals_by_join(&self, id: Id, other: Id, row: &Row<'_>) -> Result<Option<bool>> {
        let Some(path) = self.facts(id).is_wide().then(|| row.path(id)).flatten() else { return Ok(None) };
        let steps = self.relative_steps(id).unwrap_or_default();
        let Some(join) = once(&path.join, || Join::new(self, path, steps))? else { return Ok(None) };
        let values = path.values(self)?;
        self.any_text(other, row, &mut |value| join.has(&path.groups, values, row.index, value, &self.model.budget))
            .map(Some)
    }

    fn compare_with_ready(&self, comparison: Comparison, left: Id, right: Id, row: &Row<'_>) -> Result<bool> {
        let as_numbers = self.compares_numbers(comparison, left, right);
        let holds = |comparand: &Comparand| match self.gives(left) {
            Type::Number => Ok(comparand.holds_for_number(comparison, self.number(left, row)?)),
            _ => self.any_text(left, row, &mut |text| Ok(comparand.holds_for_text(comparison, text))),
        };
        match row.path(right) {
            Some(path) => {
                let (way, latest) = (path.groups.way(row.index), &mut *path.comparand.borrow_mut());
                match latest {
                    Some((own, comparand)) if *own == way => holds(comparand),
                    _ => holds(&latest.insert((way, self.comparand(right, as_numbers, row)?)).1),
                }
            }
            None if self.hoists(right, row) => holds(self.hoisted_comparand(right, as_numbers)?),
            None => holds(&self.comparand(right, as_numbers, row)?),
        }
    }

    pub fn hoisted_comparand(&self, id: Id, as_numbers: bool) -> Result<&Comparand> {
        once(&self.hoisted(id)?.comparand, || self.comparand(id, as_numbers, &Row::ONCE))
    }

    fn comparand(&self, id: Id, as_numbers: bool, row: &Row<'_>) -> Result<Comparand> {
        let (mut texts, mut numbers) = (Vec::new(), Vec::new());
        if self.gives(id) == Type::Number {
            numbers.try_push(self.number(id, row)?)?;
        } else {
            self.any_text(id, row, &mut |text| {
                if as_numbers { numbers.try_push(number::parse(text)) } else { texts.try_push(memory::copied(text)?) }
                    .map(|()| false)
            })?;
        }
        Ok(if as_numbers { Comparand::of_numbers(numbers) } else { Comparand::of_texts(texts) })
    }
}
