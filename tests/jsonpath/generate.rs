//! Random documents, and random queries that are likely to match in them.

use fastrand::Rng;
use serde_json::{Map, Value, json};

const WORDS: [&str; 7] = ["", "a", "ab", "abc", "b", "é水", "1"];
const PATTERNS: [&str; 7] = ["a.*", "[a-c]+", ".", "a|b", "\\\\p{L}{2}", "w1[0-9]*", "[^a]?"];

fn one_of<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

/// A few keys are frequent and many are rare, so that a packed document has both labels and stored keys.
fn key(rng: &mut Rng) -> String {
    if rng.u8(..5) > 0 { one_of(rng, &["a", "b", "c", "d"]).to_owned() } else { format!("k{}", rare(rng)) }
}

fn rare(rng: &mut Rng) -> u32 {
    let bits = rng.u32(..10);
    rng.u32(..1 << bits)
}

fn scalar(rng: &mut Rng) -> Value {
    match rng.u8(..10) {
        0 => Value::Null,
        1 => json!(rng.bool()),
        2 | 3 => json!(one_of(rng, &WORDS)),
        4 | 5 => json!(format!("w{}", rare(rng))),
        6 => json!(f64::from(rng.i32(-2..6)) + 0.5),
        _ => json!(rare(rng)),
    }
}

/// A value with about `size` values in it.
pub fn value(rng: &mut Rng, size: usize) -> Value {
    if size <= 1 && rng.u8(..8) > 0 {
        return scalar(rng);
    }
    let is_array = rng.u8(..3) == 0;
    let most = if rng.u8(..4) == 0 { size } else { size.min(5) };
    let count = if size <= 1 { 0 } else { rng.usize(most.div_ceil(4)..=most) };
    let child = |rng: &mut Rng| {
        let share = rng.usize(..=2 * (size - 1) / count);
        value(rng, share)
    };
    if is_array {
        return (0..count).map(|_| child(rng)).collect();
    }
    let mut members = Map::new();
    for number in 0..count {
        let key = Some(key(rng)).filter(|key| !members.contains_key(key));
        members.insert(key.unwrap_or_else(|| format!("k{number}")), child(rng));
    }
    Value::Object(members)
}

pub fn query(rng: &mut Rng) -> String {
    format!("${}", segments(rng, 4, 2))
}

fn segments(rng: &mut Rng, most: usize, depth: u32) -> String {
    let mut descents = 0;
    let segment = |_| {
        // Each descent multiplies the results.
        let descends = descents < depth && rng.u8(..5) == 0;
        descents += u32::from(descends);
        let count = if rng.u8(..8) == 0 { 2 } else { 1 };
        let selectors: Vec<_> = (0..count).map(|_| selector(rng, depth)).collect();
        format!("{}[{}]", if descends { ".." } else { "" }, selectors.join(","))
    };
    (0..most).map(segment).collect::<Vec<_>>()[..rng.usize(1..=most)].concat()
}

fn index(rng: &mut Rng) -> i64 {
    i64::from(rare(rng)) * if rng.u8(..3) == 0 { -1 } else { 1 }
}

fn selector(rng: &mut Rng, depth: u32) -> String {
    match rng.u8(..12) {
        0..4 => format!("'{}'", key(rng)),
        4 => index(rng).to_string(),
        5 => [(); 3].map(|()| if rng.bool() { index(rng).to_string() } else { String::new() }).join(":"),
        6..9 if depth > 0 => format!("?{}", test(rng, depth - 1, 2)),
        _ => "*".to_owned(),
    }
}

fn test(rng: &mut Rng, depth: u32, joins: u32) -> String {
    let mut inner = || test(rng, depth, joins - 1);
    let joined = (joins > 0).then(|| (inner(), inner()));
    match (rng.u8(..12), joined) {
        (0, Some((left, right))) => format!("({left} && {right})"),
        (1, Some((left, right))) => format!("({left} || {right})"),
        (2, Some((only, _))) => format!("!({only})"),
        (3 | 4, _) => format!("@{}", segments(rng, 2, depth)),
        (5, _) => {
            format!("{}({}, '{}')", one_of(rng, &["match", "search"]), singular(rng, "@"), one_of(rng, &PATTERNS))
        }
        _ => {
            let literal = (rng.u8(..4) > 0).then(|| scalar(rng));
            // For values that have no order, the model has only `<` right.
            let is_ordered = literal.as_ref().is_some_and(|literal| literal.is_number() || literal.is_string());
            let operators = &[" == ", " == ", " != ", " < ", " > ", " <= ", " >= "][..if is_ordered { 7 } else { 4 }];
            let mut sides = [operand(rng, depth), literal.map_or_else(|| operand(rng, depth), |own| own.to_string())];
            rng.shuffle(&mut sides);
            sides.join(one_of(rng, operators))
        }
    }
}

/// In a path that is compared or is an argument, the model finds nothing at a negative index.
fn singular(rng: &mut Rng, start: &str) -> String {
    let count = [0, 1, 1, 1, 2][rng.usize(..5)];
    let step = |_| if rng.u8(..5) == 0 { format!("[{}]", rng.u8(..3)) } else { format!(".{}", key(rng)) };
    start.to_owned() + &(0..count).map(step).collect::<String>()
}

fn operand(rng: &mut Rng, depth: u32) -> String {
    match rng.u8(..10) {
        0 => format!("length({})", singular(rng, "@")),
        1 => format!("count(@{})", segments(rng, 2, depth).replace("[-", "[")),
        2 => format!("value(@{})", segments(rng, 2, depth).replace("[-", "[")),
        3 => singular(rng, "$"),
        _ => singular(rng, "@"),
    }
}
