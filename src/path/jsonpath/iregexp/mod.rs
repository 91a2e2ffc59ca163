//! I-Regexp (RFC 9485), in time linear in the text. The usual engines abort when an allocation fails and
//! cannot be interrupted, and this dialect is small.
//!
//! [`compile`](mod@compile) makes a nondeterministic automaton of a pattern. The [`matcher`] follows sets
//! of its steps, and remembers where each set leads.

mod class;
mod compile;
mod matcher;

pub use compile::compile;
pub use matcher::Matcher;

use class::Class;

/// Unless it jumps, a step that succeeds leads to the next. A way past the last one is a match.
#[derive(Clone, Copy, Debug)]
enum Step {
    Char(char),
    /// Takes a character of this entry of [`Regex::classes`].
    Class(u32),
    Any,
    AtStart,
    AtEnd,
    /// Goes this many steps on. As distances are relative, a part is repeated by copying it.
    Jump(i32),
    /// Both jumps and goes on.
    Fork(i32),
}

#[derive(Clone, Debug, Default)]
pub struct Regex {
    steps: Vec<Step>,
    classes: Vec<Class>,
    /// The steps that were written to make it.
    pub cost: usize,
}
