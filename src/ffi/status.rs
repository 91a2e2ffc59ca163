//! Status codes, and the `tdag_error` that says more.

use std::ffi::CStr;
use std::fmt::{self, Write};
use std::io::ErrorKind;
use std::path::Path;

use libc::c_char;

use crate::Error;

/// TDAG_OK or a TDAG_ERR_* code. Each code keeps its number for good.
pub type tdag_status = i32;

/// Success.
pub const TDAG_OK: tdag_status = 0;
/// A caught panic: always a bug in this library.
pub const TDAG_ERR_INTERNAL: tdag_status = 1;
/// A pointer that must not be NULL is.
pub const TDAG_ERR_NULL_POINTER: tdag_status = 2;
/// An argument makes no sense, such as an output array that overlaps an input.
pub const TDAG_ERR_INVALID_ARGUMENT: tdag_status = 3;
/// A flags argument has a bit that this version does not know.
pub const TDAG_ERR_UNKNOWN_FLAG: tdag_status = 4;
/// A merge order or document format that this version does not know.
pub const TDAG_ERR_UNKNOWN_OPTION: tdag_status = 5;
/// A node argument is outside the tree.
pub const TDAG_ERR_NODE_OUT_OF_RANGE: tdag_status = 6;
/// An output array is too small.
pub const TDAG_ERR_CAPACITY: tdag_status = 7;
/// Memory ran out. Nothing is leaked.
pub const TDAG_ERR_OUT_OF_MEMORY: tdag_status = 8;
/// The input is larger than the format or this machine can hold.
pub const TDAG_ERR_TOO_LARGE: tdag_status = 9;
/// A file could not be read or written.
pub const TDAG_ERR_IO: tdag_status = 10;

/// The input has no nodes.
pub const TDAG_ERR_EMPTY_TREE: tdag_status = 20;
/// Every entry of the parent array has another as its parent.
pub const TDAG_ERR_NO_ROOT: tdag_status = 21;
/// A second root. Position: its index or event.
pub const TDAG_ERR_MULTIPLE_ROOTS: tdag_status = 22;
/// An entry is its own ancestor. Position: its index.
pub const TDAG_ERR_CYCLE: tdag_status = 23;
/// An entry's parent is outside the array. Position: its index.
pub const TDAG_ERR_PARENT_OUT_OF_RANGE: tdag_status = 24;
/// A close while no node is open. Position: the event.
pub const TDAG_ERR_UNBALANCED_CLOSE: tdag_status = 25;
/// A finish while nodes are open. Position: the number of events.
pub const TDAG_ERR_UNFINISHED: tdag_status = 26;
/// The builder has already given its tree. Position: the number of events.
pub const TDAG_ERR_FINISHED: tdag_status = 27;
/// The label already has another name, or the name another label.
pub const TDAG_ERR_DUPLICATE_NAME: tdag_status = 28;
/// The label or the node has no name, or no label has the name.
pub const TDAG_ERR_NO_SUCH_NAME: tdag_status = 29;
/// The node has no value.
pub const TDAG_ERR_NO_VALUE: tdag_status = 30;

/// The bytes are not a tdag buffer.
pub const TDAG_ERR_BAD_MAGIC: tdag_status = 40;
/// The buffer has a format version that this library does not read.
pub const TDAG_ERR_UNSUPPORTED_VERSION: tdag_status = 41;
/// The buffer is cut off. Position: its length.
pub const TDAG_ERR_TRUNCATED: tdag_status = 42;
/// The buffer does not match its checksum.
pub const TDAG_ERR_CHECKSUM: tdag_status = 43;
/// The buffer describes no tree. Position: the byte.
pub const TDAG_ERR_CORRUPT: tdag_status = 44;

/// The document is malformed. Position: the line, from 1.
pub const TDAG_ERR_SYNTAX: tdag_status = 60;
/// The document passes a limit of its reader. Position: the line, from 1.
pub const TDAG_ERR_DOCUMENT_LIMIT: tdag_status = 61;
/// The subtree cannot be written in that format. Position: the node.
pub const TDAG_ERR_UNWRITABLE: tdag_status = 62;

/// The pattern is malformed. Position: the byte.
pub const TDAG_ERR_PATTERN_SYNTAX: tdag_status = 80;
/// The pattern passes a limit on its steps or states.
pub const TDAG_ERR_PATTERN_TOO_COMPLEX: tdag_status = 81;
/// The XPath or JSONPath query is malformed, or uses an unbound variable. Position: the byte.
pub const TDAG_ERR_QUERY_SYNTAX: tdag_status = 82;
/// The query passes a limit on its length, nesting or size.
pub const TDAG_ERR_QUERY_LIMIT: tdag_status = 83;
/// The query needs more work than its scope allows.
pub const TDAG_ERR_WORK_LIMIT: tdag_status = 84;
/// The query needs values, and the tree was built without them.
pub const TDAG_ERR_NEEDS_VALUES: tdag_status = 85;
/// The result is of another type.
pub const TDAG_ERR_WRONG_TYPE: tdag_status = 86;

/// The position of an error that has no one place.
pub const TDAG_NO_POSITION: u64 = u64::MAX;

/// What went wrong, and where. The caller allocates it, and every call that is given one fills it.
#[repr(C)]
pub struct tdag_error {
    /// What the call returned.
    pub status: tdag_status,
    /// The errno value behind the failure, or 0.
    pub os_error: i32,
    /// The place that the status code describes, or TDAG_NO_POSITION.
    pub position: u64,
    /// The cause and position in UTF-8, ending in a NUL. Empty after a success.
    pub message: [c_char; 240],
}

/// A short description of any status, as a static string.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_status_message(status: tdag_status) -> *const c_char {
    describe(status).as_ptr()
}

fn describe(status: tdag_status) -> &'static CStr {
    match status {
        TDAG_OK => c"success",
        TDAG_ERR_INTERNAL => c"internal error: a bug in tdag",
        TDAG_ERR_NULL_POINTER => c"a required pointer is NULL",
        TDAG_ERR_INVALID_ARGUMENT => c"invalid argument",
        TDAG_ERR_UNKNOWN_FLAG => c"unknown flag",
        TDAG_ERR_UNKNOWN_OPTION => c"unknown option value",
        TDAG_ERR_NODE_OUT_OF_RANGE => c"the node is outside the tree",
        TDAG_ERR_CAPACITY => c"the output is too small",
        TDAG_ERR_OUT_OF_MEMORY => c"out of memory",
        TDAG_ERR_TOO_LARGE => c"the input is too large",
        TDAG_ERR_IO => c"a file could not be read or written",
        TDAG_ERR_EMPTY_TREE => c"the tree has no nodes",
        TDAG_ERR_NO_ROOT => c"the tree has no root",
        TDAG_ERR_MULTIPLE_ROOTS => c"the tree has a second root",
        TDAG_ERR_CYCLE => c"a node is its own ancestor",
        TDAG_ERR_PARENT_OUT_OF_RANGE => c"a parent is outside the array",
        TDAG_ERR_UNBALANCED_CLOSE => c"no node is open to be closed",
        TDAG_ERR_UNFINISHED => c"nodes are still open",
        TDAG_ERR_FINISHED => c"the builder is finished",
        TDAG_ERR_DUPLICATE_NAME => c"the label or the name is already taken",
        TDAG_ERR_NO_SUCH_NAME => c"no such name",
        TDAG_ERR_NO_VALUE => c"the node has no value",
        TDAG_ERR_BAD_MAGIC => c"not a tdag buffer",
        TDAG_ERR_UNSUPPORTED_VERSION => c"the buffer's format version is not supported",
        TDAG_ERR_TRUNCATED => c"the buffer is cut off",
        TDAG_ERR_CHECKSUM => c"the buffer does not match its checksum",
        TDAG_ERR_CORRUPT => c"the buffer is damaged",
        TDAG_ERR_SYNTAX => c"the document is malformed",
        TDAG_ERR_DOCUMENT_LIMIT => c"the document passes a limit",
        TDAG_ERR_UNWRITABLE => c"the subtree cannot be written in this format",
        TDAG_ERR_PATTERN_SYNTAX => c"the pattern is malformed",
        TDAG_ERR_PATTERN_TOO_COMPLEX => c"the pattern is too complex",
        TDAG_ERR_QUERY_SYNTAX => c"the query is malformed",
        TDAG_ERR_QUERY_LIMIT => c"the query passes a limit",
        TDAG_ERR_WORK_LIMIT => c"the query needs more work than it was allowed",
        TDAG_ERR_NEEDS_VALUES => c"the query needs values, and the tree has none",
        TDAG_ERR_WRONG_TYPE => c"the result is of another type",
        _ => c"unknown status",
    }
}

/// The library's errors, and the mistakes that only a C caller can make.
#[derive(Debug, thiserror::Error)]
pub(super) enum Failure {
    #[error(transparent)]
    Library(#[from] Error),
    /// An error with a message that knows more of the input.
    #[error("{1}")]
    Explained(Error, String),
    #[error("`{0}` is NULL")]
    Null(&'static str),
    #[error("unknown flags {0:#x}")]
    UnknownFlag(u32),
    #[error("unknown {what} {value}")]
    UnknownOption { what: &'static str, value: u32 },
    #[error("no such name")]
    NoSuchName,
    #[error("the node has no value")]
    NoValue,
    #[error("the result is of another type")]
    WrongType,
    /// The status of a failure that is kept for a later call to describe.
    #[error("status {0}")]
    Kept(tdag_status),
}

pub(super) type Outcome<T = ()> = Result<T, Failure>;

impl Failure {
    pub(super) fn status(&self) -> tdag_status {
        match self {
            Self::Library(error) | Self::Explained(error, _) => status_of(error),
            Self::Null(_) => TDAG_ERR_NULL_POINTER,
            Self::UnknownFlag(_) => TDAG_ERR_UNKNOWN_FLAG,
            Self::UnknownOption { .. } => TDAG_ERR_UNKNOWN_OPTION,
            Self::NoSuchName => TDAG_ERR_NO_SUCH_NAME,
            Self::Kept(status) => *status,
            Self::NoValue => TDAG_ERR_NO_VALUE,
            Self::WrongType => TDAG_ERR_WRONG_TYPE,
        }
    }
}

fn status_of(error: &Error) -> tdag_status {
    match error {
        Error::InvalidArgument { .. } => TDAG_ERR_INVALID_ARGUMENT,
        Error::NodeOutOfRange { .. } => TDAG_ERR_NODE_OUT_OF_RANGE,
        Error::Capacity { .. } => TDAG_ERR_CAPACITY,
        Error::OutOfMemory => TDAG_ERR_OUT_OF_MEMORY,
        Error::TooLarge { .. } => TDAG_ERR_TOO_LARGE,
        Error::Io(error) if error.kind() == ErrorKind::OutOfMemory => TDAG_ERR_OUT_OF_MEMORY,
        Error::Io(_) => TDAG_ERR_IO,
        Error::EmptyTree => TDAG_ERR_EMPTY_TREE,
        Error::NoRoot => TDAG_ERR_NO_ROOT,
        Error::MultipleRoots { .. } => TDAG_ERR_MULTIPLE_ROOTS,
        Error::Cycle { .. } => TDAG_ERR_CYCLE,
        Error::ParentOutOfRange { .. } => TDAG_ERR_PARENT_OUT_OF_RANGE,
        Error::UnbalancedClose { .. } => TDAG_ERR_UNBALANCED_CLOSE,
        Error::Unfinished { .. } => TDAG_ERR_UNFINISHED,
        Error::Finished { .. } => TDAG_ERR_FINISHED,
        Error::DuplicateName { .. } => TDAG_ERR_DUPLICATE_NAME,
        Error::BadMagic => TDAG_ERR_BAD_MAGIC,
        Error::UnsupportedVersion { .. } => TDAG_ERR_UNSUPPORTED_VERSION,
        Error::Truncated { .. } => TDAG_ERR_TRUNCATED,
        Error::Checksum { .. } => TDAG_ERR_CHECKSUM,
        Error::Corrupt { .. } => TDAG_ERR_CORRUPT,
        Error::Syntax { .. } => TDAG_ERR_SYNTAX,
        Error::DocumentLimit { .. } => TDAG_ERR_DOCUMENT_LIMIT,
        Error::Unwritable { .. } => TDAG_ERR_UNWRITABLE,
        Error::PatternSyntax { .. } => TDAG_ERR_PATTERN_SYNTAX,
        Error::PatternTooComplex { .. } => TDAG_ERR_PATTERN_TOO_COMPLEX,
        Error::QuerySyntax { .. } => TDAG_ERR_QUERY_SYNTAX,
        Error::QueryLimit { .. } => TDAG_ERR_QUERY_LIMIT,
        Error::WorkLimit { .. } => TDAG_ERR_WORK_LIMIT,
        Error::NeedsValues { .. } => TDAG_ERR_NEEDS_VALUES,
        Error::InFile { error, .. } => status_of(error),
        Error::Interrupted => TDAG_ERR_IO,
    }
}

impl Error {
    /// The number of its `TDAG_ERR_*` status in C, which is the same in every language and version.
    pub fn status(&self) -> i32 {
        status_of(self)
    }
}

/// None of these allocates, so running out of memory can always be reported.
impl tdag_error {
    pub(super) fn new(status: tdag_status, message: impl fmt::Display) -> Self {
        let mut error = Self { status, os_error: 0, position: TDAG_NO_POSITION, message: [0; 240] };
        let [room @ .., _terminator] = &mut error.message;
        // An error here only says that the message was cut short.
        let _ = write!(Message { room }, "{message}");
        error
    }

    pub(super) fn from_failure(failure: &Failure) -> Self {
        let status = failure.status();
        let (Failure::Library(error) | Failure::Explained(error, _)) = failure else {
            return Self::new(status, failure);
        };
        let (cause, file) = match error {
            Error::InFile { path, error } => (&**error, Some(&**path)),
            _ => (error, None),
        };
        match cause {
            Error::Io(io) if let Some(os_error) = io.raw_os_error() => Self::from_os_error(status, os_error, file),
            _ => Self { position: error.position().unwrap_or(TDAG_NO_POSITION), ..Self::new(status, failure) },
        }
    }

    /// Displaying an `io::Error` would put the system's text into a `String` first.
    fn from_os_error(status: tdag_status, os_error: i32, file: Option<&Path>) -> Self {
        let mut text = [0u8; 128];
        // SAFETY: strerror_r writes at most the given length, which leaves the last NUL in place.
        unsafe { libc::strerror_r(os_error, text.as_mut_ptr().cast(), text.len() - 1) };
        let text = CStr::from_bytes_until_nul(&text).ok().and_then(|text| text.to_str().ok());
        let text = text.unwrap_or("the system refused");
        let (file, colon) = file.map_or((Path::new(""), ""), |file| (file, ": "));
        Self { os_error, ..Self::new(status, format_args!("{}{colon}{text} (os error {os_error})", file.display())) }
    }
}

/// Writes whole characters into a fixed array for as long as they fit.
struct Message<'a> {
    room: &'a mut [c_char],
}

impl Write for Message<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for character in text.chars() {
            // A NUL quoted from a document would hide the rest of the message.
            let character = if character == '\0' { char::REPLACEMENT_CHARACTER } else { character };
            let slots = self.room.split_off_mut(..character.len_utf8()).ok_or(fmt::Error)?;
            for (slot, byte) in slots.iter_mut().zip(character.encode_utf8(&mut [0; 4]).bytes()) {
                *slot = byte as c_char;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn message(text: &str) -> String {
        let bytes = tdag_error::new(TDAG_ERR_SYNTAX, text).message.map(|byte| byte.to_ne_bytes()[0]);
        CStr::from_bytes_until_nul(&bytes).unwrap().to_str().unwrap().to_owned()
    }

    #[test]
    fn a_long_message_is_cut_between_characters() {
        assert_eq!(message(&"x".repeat(500)), "x".repeat(239));
        assert_eq!(message(&"é".repeat(500)), "é".repeat(119));
    }

    #[test]
    fn a_nul_does_not_end_the_message() {
        assert_eq!(message("a\0b"), "a\u{fffd}b");
    }
}
