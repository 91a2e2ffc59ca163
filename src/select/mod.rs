//! Sets of nodes that are given by their labels.
//!
//! A [`pattern`] becomes an [`automaton`] that reads labels from the root down. The [`counter`] runs it
//! once over each symbol in each state that the symbol is reached in, with a [`memo`] of the outcomes and the states of
//! the open [`levels`]. A [`selection`] answers from the resulting [`tally`]. A [`scan`] lists the nodes of a range that
//! have certain labels, with no such start.
//!
//! As in [`navigate`](crate::navigate), a trusted buffer may be damaged: arithmetic on stored values
//! wraps, and every loop and recursion has a bound that the header's checks cover.

mod automaton;
mod counter;
mod levels;
mod memo;
mod pattern;
pub(crate) mod scan;
mod selection;
mod tally;
#[cfg(test)]
mod tests;

pub(crate) use automaton::{DEAD, State};
pub(crate) use pattern::{MAX_STEPS, Step, Test};
pub use selection::Selection;
