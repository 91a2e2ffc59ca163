//! Turns the parts of a compressed tree into the bytes of its shape.

mod clusters;
mod parentheses;
mod runs;
mod shared;
mod top;

pub(crate) use clusters::ClusterParts;
pub(crate) use parentheses::ParenthesesWriter;
pub(crate) use runs::{Run, RunParts, Spelling};
pub(crate) use shared::Legend;
pub(crate) use top::Top;
