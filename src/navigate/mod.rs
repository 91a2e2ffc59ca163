//! Every question about one node, answered on the compressed bytes.
//!
//! A query finds its node's [`position`] in the top, makes the one [`descent`] down that cluster to a
//! literal, and reads the node there ([`landing`]). It goes back to the top only if the answer lies
//! outside the symbol. The queries are in [`point`], [`ancestors`], [`derived`], [`children`],
//! [`sorted`] and [`child_index`]. The [`reader`] reads nodes in preorder, for [`cursor`] and [`decompress`].
//!
//! A trusted buffer may be damaged, so arithmetic on stored values wraps and every loop has a
//! bound that the header's checks cover.

mod ancestors;
mod batch;
mod child_index;
mod children;
mod cursor;
mod decompress;
mod derived;
mod descent;
mod histogram;
mod landing;
mod navigator;
mod point;
mod position;
mod reader;
mod sorted;
#[cfg(test)]
mod tests;

pub use child_index::ChildIndex;
pub use cursor::Cursor;
pub(crate) use descent::Descent;
pub(crate) use navigator::{Navigator, with_navigator};
pub(crate) use point::size;
pub(crate) use reader::Piece;
