//! Sets of characters.

use std::ops::RangeInclusive;

/// Unicode's general categories, in the order of its tables.
const CATEGORIES: &str = "Lu Ll Lt Lm Lo Mn Mc Me Nd Nl No Pc Pd Ps Pe Pi Pf Po Sm Sc Sk So Zs Zl Zp Cc Cf Cs Co Cn";

#[derive(Clone, Debug, Default)]
pub struct Class {
    pub ranges: Vec<RangeInclusive<u32>>,
    /// A bit for each category.
    pub categories: u32,
    pub negated: bool,
}

impl Class {
    /// `code` may be half of a surrogate pair.
    pub fn contains(&self, code: u32) -> bool {
        let is_listed = self.ranges.iter().any(|range| range.contains(&code))
            || self.categories != 0 && self.categories & category_of(code) != 0;
        is_listed != self.negated
    }
}

/// The bits of a category such as `Lu`, or of a group of them such as `L`. An unknown one has none.
pub fn categories_named(name: &str) -> u32 {
    let named = CATEGORIES.split(' ').enumerate().filter(|(_, own)| !name.is_empty() && own.starts_with(name));
    named.fold(0, |bits, (bit, _)| bits | 1 << bit)
}

#[cfg(feature = "json")]
fn category_of(code: u32) -> u32 {
    use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

    1 << char::from_u32(code).map_or(GeneralCategory::Surrogate, char::general_category) as u32
}

/// Without the tables, no pattern that names a category is compiled.
#[cfg(not(feature = "json"))]
fn category_of(_: u32) -> u32 {
    0
}
