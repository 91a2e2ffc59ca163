//! Builds a top DAG.
//!
//! The [`stream`] keeps the tree as a list of [`edges`], each one a cluster of the [`dag`], and contracts
//! the list by frequent [`pairs`] or in the paper's [`greedy`] order. At the end the [`cut`] chooses which
//! clusters get a record, [`literals`] which of those are spelled out too, and [`emit`] writes the rest of
//! the tree as the top.

mod cut;
mod dag;
mod edges;
mod emit;
mod greedy;
mod literals;
mod pairs;
mod stream;

pub(super) use stream::ClusterStream;
#[cfg(test)]
pub(super) use {
    dag::{Dag, Kind},
    greedy::round as greedy_round,
};
