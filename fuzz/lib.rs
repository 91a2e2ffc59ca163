//! The checks that the fuzzers run. They live with the tests, which replay every finding.

#[path = "../tests/safety/checks/mod.rs"]
pub mod checks;
#[path = "../tests/common/mod.rs"]
pub mod common;
#[path = "../tests/format/spec/mod.rs"]
pub mod spec;
