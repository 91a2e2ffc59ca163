//! Any bytes as a pattern are refused with a position, or select a consistent set of nodes: for
//! plain paths, exactly the right ones.

use std::sync::LazyLock;

use tdag::{Error, Options, Tree};

use super::answers;
use crate::common::{self, Plain};

/// The names of labels 0, 1, 2 and so on.
const NAMES: [&str; 6] = ["a", "b", "c", "@a", ".a", "a b"];

/// Trees with few labels: a bushy one with repeats, and a deep one that reaches many states.
static TREES: LazyLock<[(Plain, Tree); 2]> = LazyLock::new(|| {
    let mut options = Options::new();
    (0..).zip(NAMES).for_each(|(label, name)| options.set_name(label, name).unwrap());
    let mut rng = fastrand::Rng::with_seed(1);
    let record: Vec<(u64, u32)> = (0..25).map(|_| (rng.u64(1..6), rng.u32(..7))).collect();
    let bushy = Plain::from_depths((0..12).flat_map(|shift| record[shift % 3..].to_vec()));
    let deep = Plain { labels: (0..600).map(|_| rng.u32(..2)).collect(), ..common::comb(600) };
    [bushy, deep].map(|plain| {
        let tree = Tree::from_parents(&plain.parents, Some(&plain.labels), &options).unwrap();
        (plain, tree)
    })
});

#[derive(Clone, Copy)]
pub struct Step {
    pub descendant: bool,
    /// `None` for any label.
    pub label: Option<u32>,
}

impl std::fmt::Display for Step {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(if self.descendant { "//" } else { "/" })?;
        match self.label {
            Some(label) => write!(formatter, "#{label}"),
            None => formatter.write_str("*"),
        }
    }
}

/// The nodes that a path leads to. Each node hands its children the steps that they may take.
pub fn matches(plain: &Plain, steps: &[Step]) -> Vec<u64> {
    let mut offers: Vec<u128> = Vec::new();
    for (x, &own) in (0..).zip(&plain.labels) {
        let offered = plain.parent(x).map_or(1, |parent| offers[parent as usize]);
        let open = steps.iter().enumerate().filter(|(number, _)| offered >> number & 1 == 1);
        offers.push(open.fold(0, |offer, (number, step)| {
            let taken = step.label.is_none_or(|label| label == own);
            offer | u128::from(step.descendant) << number | u128::from(taken) << (number + 1)
        }));
    }
    (0..plain.count()).filter(|&x| offers[x as usize] >> steps.len() == 1).collect()
}

/// The steps of a pattern that has only lower-case names, label numbers and `*`.
fn plain_path(pattern: &[u8]) -> Option<Vec<Step>> {
    let (mut rest, mut steps) = (std::str::from_utf8(pattern).ok()?, Vec::new());
    while steps.is_empty() || !rest.is_empty() {
        let slashes = rest.bytes().take(2).take_while(|&byte| byte == b'/').count();
        let test = rest[slashes..].split('/').next()?;
        rest = &rest[slashes + test.len()..];
        let label = match test.as_bytes() {
            b"*" => None,
            [b'#', b'0'..=b'9', ..] => Some(test[1..].parse().ok()?),
            [_, ..] if test.bytes().all(|byte| byte.is_ascii_lowercase()) => {
                Some(NAMES.iter().position(|&name| name == test).map_or(u32::MAX, |label| label as u32))
            }
            _ => return None,
        };
        steps.push(Step { descendant: slashes != 1, label });
    }
    Some(steps)
}

pub fn check(pattern: &[u8]) {
    let steps = plain_path(pattern);
    for (plain, tree) in &*TREES {
        let tree = Tree::from_bytes_trusted(tree.as_bytes()).unwrap();
        match tree.select(pattern) {
            Ok(selection) => {
                let members = match &steps {
                    Some(steps) => matches(plain, steps),
                    None => (0..plain.count()).filter(|&x| selection.contains(x).unwrap()).collect(),
                };
                answers::selection(&selection, plain, &members, &[0, 1, 100, 200, plain.count() - 1]);
            }
            Err(Error::PatternSyntax { position, .. }) => assert!(steps.is_none() && position <= pattern.len() as u64),
            Err(Error::PatternTooComplex { .. }) => assert!(pattern.iter().filter(|&&byte| byte == b'/').count() >= 64),
            Err(other) => panic!("{other}"),
        }
    }
}
