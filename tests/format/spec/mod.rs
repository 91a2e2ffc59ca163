//! `docs/format.md` as code. Nothing here uses the library.
//!
//! The [`reader`] checks every rule on that page. The [`writer`] turns a [`drafts::Draft`] into
//! bytes, and uses all the freedom that the rules leave, which the library's own writer does not.

pub mod clusters;
pub mod drafts;
pub mod layout;
pub mod reader;
pub mod writer;
