//! Queries on the compressed bytes, through the format's [`View`](crate::format::View).
//!
//! A query finds its node's symbol in the top ([`top`]), makes one pass down that cluster
//! ([`descent`]), and goes back to the top only if the answer lies outside the cluster ([`point`]).
//! [`reader`] reads nodes in preorder, for [`cursor`] and [`decompress`].
//!
//! A trusted buffer may be damaged, so arithmetic on stored values wraps and every loop has a
//! bound that the header's checks cover.

mod batch;
mod cursor;
mod decompress;
pub(crate) mod descent;
mod literal;
pub(crate) mod point;
pub(crate) mod reader;
#[cfg(test)]
mod tests;
pub(crate) mod top;

pub use cursor::Cursor;
