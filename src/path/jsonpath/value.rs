//! The values that filters compare.

use std::cmp::Ordering;

use super::syntax::Operator;
use crate::{Kind, Node};

#[derive(Clone, Copy)]
pub enum Value<'a> {
    /// What a path gives when it selects no node.
    Nothing,
    Null,
    Boolean(bool),
    Number(Number<'a>),
    String(&'a [u8]),
    /// An object or an array.
    Container(Node),
}

impl<'a> Value<'a> {
    /// Reads the text of a scalar.
    #[inline]
    pub fn of(kind: Kind, text: &'a [u8]) -> Self {
        match kind {
            Kind::String => Self::String(text),
            Kind::Number => Self::Number(Number::read(text)),
            Kind::Boolean => Self::Boolean(text == b"true"),
            _ => Self::Null,
        }
    }

    pub fn count(count: u64) -> Self {
        Self::Number(i64::try_from(count).map_or(Number::Real(count as f64), Number::Integer))
    }

    /// Takes two containers for different unless they are one node.
    #[inline]
    pub fn compare(self, operator: Operator, other: Value<'_>) -> bool {
        let (order, is_ordered) = match (self, other) {
            (Self::Number(left), Value::Number(right)) => (left.order(right), true),
            // The order of UTF-8 is that of its code points.
            (Self::String(left), Value::String(right)) => (Some(left.cmp(right)), true),
            (Self::Boolean(left), Value::Boolean(right)) => (Some(left.cmp(&right)), false),
            (Self::Container(left), Value::Container(right)) => (Some(left.cmp(&right)), false),
            (Self::Nothing, Value::Nothing) | (Self::Null, Value::Null) => (Some(Ordering::Equal), false),
            _ => (None, false),
        };
        holds(operator, order.filter(|order| is_ordered || order.is_eq()))
    }
}

/// `None` is for values that are different and have no order.
#[inline]
pub fn holds(operator: Operator, order: Option<Ordering>) -> bool {
    order.map_or(operator == Operator::NotEqual, |order| match operator {
        Operator::Equal => order.is_eq(),
        Operator::NotEqual => order.is_ne(),
        Operator::Less => order.is_lt(),
        Operator::LessOrEqual => order.is_le(),
        Operator::Greater => order.is_gt(),
        Operator::GreaterOrEqual => order.is_ge(),
    })
}

/// Two integers compare exactly, since they are often ids. All else compares as doubles, since one
/// double has many spellings.
#[derive(Clone, Copy)]
pub enum Number<'a> {
    Integer(i64),
    /// An integer that needs more than 64 bits, as written.
    Huge(&'a [u8]),
    Real(f64),
}

fn parsed<T: std::str::FromStr>(text: &[u8]) -> Option<T> {
    str::from_utf8(text).ok()?.parse().ok()
}

impl<'a> Number<'a> {
    #[inline]
    pub fn read(text: &'a [u8]) -> Self {
        let digits = text.strip_prefix(b"-").unwrap_or(text);
        if !digits.iter().all(u8::is_ascii_digit) {
            Self::Real(parsed(text).unwrap_or(f64::NAN))
        } else if digits.len() <= 18 {
            let size = digits.iter().fold(0, |size, digit| 10 * size + i64::from(digit - b'0'));
            Self::Integer(if digits.len() < text.len() { -size } else { size })
        } else {
            parsed(text).map_or(Self::Huge(text), Self::Integer)
        }
    }

    fn rounded(self) -> f64 {
        match self {
            Self::Integer(integer) => integer as f64,
            Self::Huge(text) => parsed(text).unwrap_or(f64::NAN),
            Self::Real(real) => real,
        }
    }

    #[inline]
    fn order(self, other: Number<'_>) -> Option<Ordering> {
        let signed = |text: &[u8], order: Ordering| if text.starts_with(b"-") { order.reverse() } else { order };
        Some(match (self, other) {
            (Self::Integer(left), Number::Integer(right)) => left.cmp(&right),
            (Self::Real(_), _) | (_, Number::Real(_)) => self.rounded().partial_cmp(&other.rounded())?,
            (Self::Huge(left), Number::Huge(right)) if left.starts_with(b"-") == right.starts_with(b"-") => {
                signed(left, (left.len(), left).cmp(&(right.len(), right)))
            }
            (Self::Huge(left), _) => signed(left, Ordering::Greater),
            (_, Number::Huge(right)) => signed(right, Ordering::Less),
        })
    }
}
