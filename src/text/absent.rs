//! Stands in for the readers in a library that was built without any document format.

use std::io::Read;

use super::FEATURE_OFF;
use super::task::Task;
use super::warning::Warning;
use crate::sink::Sink;
use crate::{Document, Result};

pub fn read(
    _: &mut dyn Read,
    _: &Task,
    _: &mut dyn FnMut(u64) -> Result<()>,
    _: &mut dyn Sink,
) -> Result<(Document, Option<Warning>)> {
    Err(FEATURE_OFF)
}

pub fn starts_like_a_document(_: &mut dyn Read, _: Option<&str>) -> Result<bool> {
    Err(FEATURE_OFF)
}
