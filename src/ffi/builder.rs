//! The streaming builder.

use std::mem::MaybeUninit;

use libc::{c_char, size_t};

use super::guard::{create, free, quick, reporting};
use super::options::{tdag_options, with_options};
use super::pointers::{Arrays, bytes, required};
use super::status::{Failure, Outcome, tdag_error, tdag_status};
use super::tdag_label;
use super::tree::tdag_tree;
use crate::{Builder, Error, Event};

/// In an array of events: close the innermost open node. A label opens a node.
pub const TDAG_EVENT_CLOSE: u64 = u64::MAX;

/// Builds a tree from open and close events, in memory that follows the compressed size and the
/// depth. Events are numbered from 0; a refused one changes nothing and is not counted.
pub struct tdag_builder {
    builder: Builder,
    /// The first refusal by a call that has no `tdag_error`, until `finish` has reported it.
    unreported: Option<Failure>,
}

/// Runs a call that has no `tdag_error`.
#[inline(always)]
fn event(builder: Option<&mut tdag_builder>, push: impl FnOnce(&mut Builder) -> Outcome) -> tdag_status {
    quick(move || {
        let tdag_builder { builder, unreported } = required(builder, "builder")?;
        push(builder).map_err(|failure| {
            let status = failure.status();
            unreported.get_or_insert(failure);
            Failure::Kept(status)
        })
    })
}

fn decode(event: u64) -> Result<Event, Error> {
    match tdag_label::try_from(event) {
        Ok(label) => Ok(Event::Open(label)),
        Err(_) if event == TDAG_EVENT_CLOSE => Ok(Event::Close),
        Err(_) => Err(Error::InvalidArgument { cause: "an event is neither a label nor TDAG_EVENT_CLOSE" }),
    }
}

/// Makes a builder.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_builder_new(
    options: Option<&tdag_options>,
    out: Option<&mut MaybeUninit<*mut tdag_builder>>,
) -> tdag_status {
    create(out, None, || Ok(tdag_builder { builder: with_options(options, Builder::new)?, unreported: None }))
}

/// Opens a node: the root, or the next child of the innermost open node.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_builder_open(builder: Option<&mut tdag_builder>, label: tdag_label) -> tdag_status {
    event(builder, move |builder| Ok(builder.open(label)?))
}

/// Opens a node by name. A new name gets a label that has none, and is stored in the tree.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_builder_open_named(
    builder: Option<&mut tdag_builder>,
    name: *const c_char,
    length: size_t,
) -> tdag_status {
    // SAFETY: the caller passes `length` bytes.
    event(builder, |builder| Ok(builder.open_named(unsafe { bytes(name, length, "name") }?)?))
}

/// Gives the innermost open node a value of any bytes, which is compressed. tdag_value reads it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_builder_value(
    builder: Option<&mut tdag_builder>,
    bytes: *const c_char,
    length: size_t,
) -> tdag_status {
    // SAFETY: the caller passes `length` bytes.
    event(builder, |builder| Ok(builder.value(unsafe { self::bytes(bytes, length, "bytes") }?)?))
}

/// Closes the innermost open node.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_builder_close(builder: Option<&mut tdag_builder>) -> tdag_status {
    event(builder, |builder| Ok(builder.close()?))
}

/// The label that tdag_builder_open_named would use for a name, for use in arrays of events.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_builder_intern(
    builder: Option<&mut tdag_builder>,
    name: *const c_char,
    length: size_t,
    out: Option<&mut MaybeUninit<tdag_label>>,
) -> tdag_status {
    quick(|| {
        let (builder, out) = (required(builder, "builder")?, required(out, "out")?);
        // SAFETY: the caller passes `length` bytes.
        out.write(builder.builder.intern(unsafe { bytes(name, length, "name") }?)?);
        Ok(())
    })
}

/// Takes `count` events, each a label or TDAG_EVENT_CLOSE, up to the first that is refused. If any
/// entry is neither, none is taken.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_builder_push(
    builder: Option<&mut tdag_builder>,
    events: *const u64,
    count: size_t,
    error: Option<&mut MaybeUninit<tdag_error>>,
) -> tdag_status {
    reporting(error, || {
        let builder = &mut required(builder, "builder")?.builder;
        // SAFETY: the caller passes `count` events.
        let events = unsafe { Arrays::default().input(events, count, "events") }?;
        events.iter().try_for_each(|&event| decode(event).map(drop))?;
        Ok(events.iter().try_for_each(|&event| builder.push(decode(event)?))?)
    })
}

/// Gives the tree, once the root is closed.
///
/// If an open, a value or a close has been refused, this reports the first such error instead, with
/// its position, so that checking here is enough. Calling it again goes on without the refused events.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_builder_finish(
    builder: Option<&mut tdag_builder>,
    out: Option<&mut MaybeUninit<*mut tdag_tree>>,
    error: Option<&mut MaybeUninit<tdag_error>>,
) -> tdag_status {
    create(out, error, || {
        let tdag_builder { builder, unreported } = required(builder, "builder")?;
        match unreported.take() {
            Some(failure) => Err(failure),
            None => tdag_tree::adopt(builder.finish()?),
        }
    })
}

/// Frees a builder, finished or not. Its tree lives on.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_builder_free(builder: Option<Box<tdag_builder>>) {
    free(builder);
}
