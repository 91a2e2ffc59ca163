//! Numbers as XPath reads, writes and rounds them.

use crate::Result;
use crate::path::message;

/// The most digits whose value a double always holds exactly.
const EXACT_DIGITS: usize = 15;

pub(super) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r' | b'\n')
}

/// The length of the unsigned number at the start of `text`, which may be 0.
pub(super) fn leading(text: &[u8]) -> usize {
    let digits = |text: &[u8]| text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let whole = digits(text);
    match text[whole..].strip_prefix(b".").map(digits) {
        Some(fraction) if whole + fraction > 0 => whole + 1 + fraction,
        _ => whole,
    }
}

/// `number()` of a string. There is no plus sign and no exponent.
pub(super) fn parse(text: &[u8]) -> f64 {
    if (1..=EXACT_DIGITS).contains(&text.len()) && text.iter().all(u8::is_ascii_digit) {
        return text.iter().fold(0, |value, digit| 10 * value + i64::from(digit - b'0')) as f64;
    }
    let text = &text[text.iter().take_while(|&&byte| is_space(byte)).count()..];
    let sign = usize::from(text.starts_with(b"-"));
    let (number, rest) = text.split_at(sign + leading(&text[sign..]));
    if number.len() == sign || !rest.iter().all(|&byte| is_space(byte)) {
        return f64::NAN;
    }
    str::from_utf8(number).ok().and_then(|number| number.parse().ok()).unwrap_or(f64::NAN)
}

/// `string()` of a number: the fewest digits that tell it from every other, and never an exponent.
pub(in crate::path) fn format(number: f64) -> Result<String> {
    match number {
        f64::INFINITY => message::text(format_args!("Infinity")),
        f64::NEG_INFINITY => message::text(format_args!("-Infinity")),
        // Adding zero takes the sign from a negative one.
        _ => message::text(format_args!("{}", number + 0.0)),
    }
}

/// Halves go up, and the sign stays.
pub(super) fn round(number: f64) -> f64 {
    let below = number.floor();
    (if number - below >= 0.5 { below + 1.0 } else { below }).copysign(number)
}
