//! `docs/format.md` and `docs/shape.md` as code. Nothing here uses the library.
//!
//! The [`reader`] checks every rule of a top DAG, and [`flat`] those of the other shapes.
//! The [`writer`] turns a [`drafts::Draft`] into
//! bytes, and uses all the freedom that the rules leave, which the library's own writer does not.

pub mod clusters;
#[allow(dead_code)] // The tests of packed files use the rest.
pub mod container;
pub mod drafts;
pub mod flat;
pub mod layout;
pub mod reader;
pub mod writer;
