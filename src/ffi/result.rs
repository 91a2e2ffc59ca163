//! What a query answers.

use std::mem::MaybeUninit;

use libc::{c_char, size_t};

use super::guard::{answer, free, quick};
use super::pointers::{lend, required};
use super::status::{Failure, Outcome, tdag_status};
use super::tdag_node;
use crate::path::Answer;

/// Nodes: in document order from XPath, and in the order of the selectors from JSONPath.
pub const TDAG_RESULT_NODES: u32 = 0;
/// An XPath string.
pub const TDAG_RESULT_STRING: u32 = 1;
/// An XPath number.
pub const TDAG_RESULT_NUMBER: u32 = 2;
/// An XPath boolean.
pub const TDAG_RESULT_BOOLEAN: u32 = 3;

/// The answer to a query. It needs neither its tree nor its query. Asking it for another type than
/// its own gives TDAG_ERR_WRONG_TYPE.
pub struct tdag_result(pub(super) Answer);

fn read(result: Option<&tdag_result>, give: impl FnOnce(&Answer) -> Outcome) -> tdag_status {
    quick(|| give(&required(result, "result")?.0))
}

/// The result's TDAG_RESULT_* type.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_result_type(result: Option<&tdag_result>, out: Option<&mut MaybeUninit<u32>>) -> tdag_status {
    answer(result, out, |result| {
        Ok(match result.0 {
            Answer::Nodes(_) => TDAG_RESULT_NODES,
            Answer::String(_) => TDAG_RESULT_STRING,
            Answer::Number(_) => TDAG_RESULT_NUMBER,
            Answer::Boolean(_) => TDAG_RESULT_BOOLEAN,
        })
    })
}

/// The number of nodes, or 1 for a string, a number or a boolean.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_result_count(result: Option<&tdag_result>, out: Option<&mut MaybeUninit<u64>>) -> tdag_status {
    answer(result, out, |result| Ok(if let Answer::Nodes(nodes) = &result.0 { nodes.len() as u64 } else { 1 }))
}

/// Lends the nodes until the result is freed.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_result_nodes(
    result: Option<&tdag_result>,
    nodes: Option<&mut MaybeUninit<*const tdag_node>>,
    count: Option<&mut MaybeUninit<size_t>>,
) -> tdag_status {
    read(result, |answer| match answer {
        Answer::Nodes(found) => lend(found, required(nodes, "nodes")?, count),
        _ => Err(Failure::WrongType),
    })
}

/// Lends the string, which is UTF-8 with no NUL at its end, until the result is freed.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_result_string(
    result: Option<&tdag_result>,
    text: Option<&mut MaybeUninit<*const c_char>>,
    length: Option<&mut MaybeUninit<size_t>>,
) -> tdag_status {
    read(result, |answer| match answer {
        Answer::String(found) => lend(found.as_bytes(), required(text, "text")?, length),
        _ => Err(Failure::WrongType),
    })
}

/// The number.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_result_number(result: Option<&tdag_result>, out: Option<&mut MaybeUninit<f64>>) -> tdag_status {
    read(result, |answer| {
        let &Answer::Number(number) = answer else { return Err(Failure::WrongType) };
        required(out, "out")?.write(number);
        Ok(())
    })
}

/// The boolean, as 1 or 0.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_result_boolean(result: Option<&tdag_result>, out: Option<&mut MaybeUninit<u8>>) -> tdag_status {
    read(result, |answer| {
        let &Answer::Boolean(truth) = answer else { return Err(Failure::WrongType) };
        required(out, "out")?.write(truth.into());
        Ok(())
    })
}

/// Frees a result.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_result_free(result: Option<Box<tdag_result>>) {
    free(result);
}
