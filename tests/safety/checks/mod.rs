//! What must hold for any input. Each entry of [`TARGETS`] takes arbitrary bytes and panics on a
//! fault. The fuzzers in `fuzz/` and the seeded tests here call the same ones.

pub mod answers;
pub mod buffer;
pub mod documents;
pub mod events;
pub mod flat;
pub mod lenient;
pub mod packed;
pub mod packing;
pub mod parents;
pub mod patterns;
pub mod queries;
pub mod seeds;

use tdag::{MergeOrder, Options, Tree};

/// Checks take borrowed bytes, so that the queries are compiled once.
pub type Borrowed<'a> = Tree<&'a [u8]>;

pub struct Target {
    pub name: &'static str,
    pub check: fn(&[u8]),
    /// Inputs to start from.
    pub seeds: fn() -> Vec<Vec<u8>>,
}

pub const TARGETS: [Target; 11] = [
    Target { name: "flat", check: flat::check, seeds: seeds::flat_shapes },
    Target { name: "buffer", check: buffer::check, seeds: seeds::buffers_of_format_1 },
    Target { name: "parents", check: parents::check, seeds: seeds::noise },
    Target { name: "events", check: events::check, seeds: seeds::noise },
    Target { name: "patterns", check: patterns::check, seeds: seeds::patterns },
    Target { name: "documents", check: documents::check, seeds: seeds::documents },
    Target { name: "packing", check: packing::check, seeds: seeds::templates },
    Target { name: "lenient", check: lenient::check, seeds: seeds::texts },
    Target { name: "packed", check: packed::check, seeds: seeds::packed },
    Target { name: "xpath", check: queries::check_xpath, seeds: seeds::xpaths },
    Target { name: "jsonpath", check: queries::check_jsonpath, seeds: seeds::jsonpaths },
];

pub const ORDERS: [MergeOrder; 2] = [MergeOrder::FrequentPairs, MergeOrder::Greedy];

pub fn options(order: MergeOrder) -> Options {
    Options::new().set_merge_order(order).clone()
}

/// Opens what a build gave, with every check.
pub fn verified(tree: &Tree) -> Borrowed<'_> {
    Tree::from_bytes(tree.as_bytes()).expect("a built tree verifies")
}

/// A label for a byte: mostly small and dense, sometimes at the top of the range.
fn label_of(byte: u8) -> u32 {
    match byte {
        ..224 => byte.into(),
        _ => u32::MAX - u32::from(255 - byte) * 0x0700_0001,
    }
}
