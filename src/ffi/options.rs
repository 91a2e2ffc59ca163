//! Build options.

use std::mem::MaybeUninit;

use libc::{c_char, size_t};

use super::guard::{create, free, quick, reporting};
use super::pointers::{bytes, required};
use super::status::{Failure, Outcome, tdag_status};
use super::tdag_label;
use crate::{MergeOrder, Options, Tuning};

/// Merge the most frequent pairs of clusters first. The default, and usually the smaller.
pub const TDAG_MERGE_FREQUENT_PAIRS: u32 = 0;
/// Merge in the greedy rounds of "Tree Compression with Top Trees".
pub const TDAG_MERGE_GREEDY: u32 = 1;

/// Quick queries for a modest price in bytes. The default.
pub const TDAG_TUNE_BALANCED: u32 = 0;
/// The smallest buffer, with slower queries.
pub const TDAG_TUNE_SMALL: u32 = 1;
/// The quickest queries, in a larger buffer.
pub const TDAG_TUNE_FAST: u32 = 2;

/// How to build a tree. NULL means the defaults wherever options are read.
pub struct tdag_options(Options);

/// Runs a build with the caller's options, or the defaults.
pub(super) fn with_options<T>(
    options: Option<&tdag_options>,
    build: impl FnOnce(&Options) -> crate::Result<T>,
) -> Outcome<T> {
    let defaults = Options::new();
    Ok(build(options.map_or(&defaults, |options| &options.0))?)
}

/// Makes the default options. They may be reused, or freed, as soon as a call that read them returns.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_options_new(out: Option<&mut MaybeUninit<*mut tdag_options>>) -> tdag_status {
    create(out, None, || Ok(tdag_options(Options::new())))
}

/// Chooses a TDAG_MERGE_* order. All orders write the same format.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_options_set_merge_order(options: Option<&mut tdag_options>, order: u32) -> tdag_status {
    quick(|| {
        required(options, "options")?.0.set_merge_order(match order {
            TDAG_MERGE_FREQUENT_PAIRS => MergeOrder::FrequentPairs,
            TDAG_MERGE_GREEDY => MergeOrder::Greedy,
            value => return Err(Failure::UnknownOption { what: "merge order", value }),
        });
        Ok(())
    })
}

/// Chooses a TDAG_TUNE_* goal. All goals give the same answers.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_options_set_tuning(options: Option<&mut tdag_options>, tuning: u32) -> tdag_status {
    quick(|| {
        required(options, "options")?.0.set_tuning(match tuning {
            TDAG_TUNE_BALANCED => Tuning::Balanced,
            TDAG_TUNE_SMALL => Tuning::Small,
            TDAG_TUNE_FAST => Tuning::Fast,
            value => return Err(Failure::UnknownOption { what: "tuning", value }),
        });
        Ok(())
    })
}

/// Lets a build use up to this many threads; the bytes stay the same. 0 and 1 start none.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_options_set_threads(options: Option<&mut tdag_options>, threads: u32) -> tdag_status {
    quick(|| {
        required(options, "options")?.0.set_threads(threads as usize);
        Ok(())
    })
}

/// Gives a label a name, of any bytes, to be stored in the tree. The name is copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_options_set_name(
    options: Option<&mut tdag_options>,
    label: tdag_label,
    name: *const c_char,
    length: size_t,
) -> tdag_status {
    reporting(None, || {
        // SAFETY: the caller passes `length` bytes.
        let name = unsafe { bytes(name, length, "name") }?;
        Ok(required(options, "options")?.0.set_name(label, name)?)
    })
}

/// Frees options.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_options_free(options: Option<Box<tdag_options>>) {
    free(options);
}
