//! Builds a shape of runs, or of parentheses if runs do not pay.
//!
//! The [`stream`] keeps the tree as a sequence of tokens, each one a run of the [`grammar`], whose leaves
//! are the labels of the [`alphabet`]. At the end the [`cut`] chooses the runs to keep, the [`pool`] spells
//! them with as much overlap as it finds, and [`emit`] writes the top.

mod alphabet;
mod cut;
mod emit;
mod grammar;
mod pool;
mod repeats;
mod stream;

pub(super) use stream::RunStream;
