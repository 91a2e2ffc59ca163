//! The right side of a comparison, made ready for many left sides.

use super::number;
use super::syntax::Comparison;

/// A set of strings or of numbers, which may be just one. A comparison holds if it does with any member.
pub(super) enum Comparand {
    /// Distinct and in order. Only for `=` and `!=`.
    Texts {
        texts: Vec<Vec<u8>>,
        longest: usize,
    },
    Numbers {
        ascending: Vec<f64>,
        has_nan: bool,
    },
}

impl Comparand {
    pub fn of_texts(mut texts: Vec<Vec<u8>>) -> Self {
        texts.sort_unstable();
        texts.dedup();
        Self::Texts { longest: texts.iter().map(Vec::len).max().unwrap_or(0), texts }
    }

    pub fn of_numbers(mut numbers: Vec<f64>) -> Self {
        let all = numbers.len();
        numbers.retain(|number| !number.is_nan());
        numbers.sort_unstable_by(f64::total_cmp);
        Self::Numbers { has_nan: numbers.len() < all, ascending: numbers }
    }

    /// The bytes of a left side that settle a comparison.
    pub fn needed_bytes(&self) -> usize {
        match self {
            Self::Texts { longest, .. } => longest + 1,
            Self::Numbers { .. } => usize::MAX,
        }
    }

    #[inline]
    pub fn holds_for_text(&self, comparison: Comparison, left: &[u8]) -> bool {
        match (self, comparison) {
            (Self::Texts { texts, .. }, Comparison::Equal) if texts.len() == 1 => *texts[0] == *left,
            (Self::Texts { texts, .. }, Comparison::Equal) => texts.binary_search_by(|text| (**text).cmp(left)).is_ok(),
            (Self::Texts { texts, .. }, _) => texts.iter().any(|text| **text != *left),
            (Self::Numbers { .. }, _) => self.holds_for_number(comparison, number::parse(left)),
        }
    }

    #[inline]
    pub fn holds_for_number(&self, comparison: Comparison, left: f64) -> bool {
        let Self::Numbers { ascending, has_nan } = self else { return false };
        let holds = |right: Option<&f64>| right.is_some_and(|&right| comparison.holds(left, right));
        match comparison {
            Comparison::Equal => holds(ascending.get(ascending.partition_point(|&right| right < left))),
            Comparison::NotEqual if *has_nan => true,
            _ => holds(ascending.first()) || holds(ascending.last()),
        }
    }
}
