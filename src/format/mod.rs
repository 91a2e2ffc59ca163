//! The only code that knows the bytes, which `docs/format.md` specifies.

mod container;
mod dag;

pub(crate) use container::Container;
pub use container::FORMAT_VERSION;
pub(crate) use dag::*;
