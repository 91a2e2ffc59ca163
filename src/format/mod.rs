//! The only code that knows the bytes, which `docs/format.md` specifies.
//!
//! The [`container`] tells the format and finds the sections: the [`dag`], which is all of a buffer in
//! format 1, the [`store`] of values, and samples of the [`children`] of wide nodes.

mod children;
mod container;
mod dag;
mod ramp;
pub(crate) mod store;
mod stream;

pub(crate) use children::{ChildSamples, SAMPLE_STRIDE, WideNode};
pub use container::FORMAT_VERSION;
pub(crate) use container::{Container, ContainerWriter, Section, enclose};
pub(crate) use dag::*;
