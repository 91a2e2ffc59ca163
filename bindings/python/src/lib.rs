//! The extension module `tdag._native`. The package in `python/tdag` builds its public face on this,
//! and `_native.pyi` there holds the types.

mod arrays;
mod build;
mod documents;
mod errors;
mod files;
mod handle;
mod interrupt;
mod json;
mod query;
mod selection;
mod tree;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::build::{Events, Options, from_parents};
    #[pymodule_export]
    use crate::documents::Reader;
    #[pymodule_export]
    use crate::handle::{Handle, from_bytes, open};
    #[pymodule_export]
    use crate::query::{Query, Run};
    #[pymodule_export]
    use crate::selection::{ChildIndex, Selection};
    #[pymodule_export]
    use crate::tree::Core;

    #[pymodule_export]
    const VERSION: &str = tdag::VERSION;
}
