//! Search, and the navigation that goes beyond the point queries.
//!
//! A [`pattern`] becomes an [`automaton`] that reads labels from the root down. [`tally`] runs it
//! once over each cluster in each state that the cluster is reached in, and a [`selection`] answers
//! from those counts. [`children`] finds where a node's children are kept, for the lookup by label
//! and for the [`child_index`]. [`navigate`] and [`histogram`] need no handle.
//!
//! As in [`query`](crate::navigate), a trusted buffer may be damaged: arithmetic on stored values
//! wraps, and every loop and recursion has a bound that the header's checks cover.

mod automaton;
mod child_index;
mod children;
mod histogram;
mod navigate;
mod pattern;
mod selection;
mod steer;
mod tally;
#[cfg(test)]
mod tests;

pub(crate) use automaton::{DEAD, State};
pub use child_index::ChildIndex;
pub(crate) use pattern::{MAX_STEPS, Step, Test};
pub use selection::Selection;
