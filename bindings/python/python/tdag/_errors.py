"""The exceptions. Each is also the built-in one that a caller would expect."""

import enum
import functools
import os
from typing import Any


class Status(enum.IntEnum):
    """The kind of a failure. The numbers are those of `tdag.h`, which says what each one's position means."""

    INTERNAL = 1
    NULL_POINTER = 2
    INVALID_ARGUMENT = 3
    UNKNOWN_FLAG = 4
    UNKNOWN_OPTION = 5
    NODE_OUT_OF_RANGE = 6
    CAPACITY = 7
    OUT_OF_MEMORY = 8
    TOO_LARGE = 9
    IO = 10
    EMPTY_TREE = 20
    NO_ROOT = 21
    MULTIPLE_ROOTS = 22
    CYCLE = 23
    PARENT_OUT_OF_RANGE = 24
    UNBALANCED_CLOSE = 25
    UNFINISHED = 26
    FINISHED = 27
    DUPLICATE_NAME = 28
    NO_SUCH_NAME = 29
    NO_VALUE = 30
    BAD_MAGIC = 40
    UNSUPPORTED_VERSION = 41
    TRUNCATED = 42
    CHECKSUM = 43
    CORRUPT = 44
    SYNTAX = 60
    DOCUMENT_LIMIT = 61
    UNWRITABLE = 62
    PATTERN_SYNTAX = 80
    PATTERN_TOO_COMPLEX = 81
    QUERY_SYNTAX = 82
    QUERY_LIMIT = 83
    WORK_LIMIT = 84
    NEEDS_VALUES = 85
    WRONG_TYPE = 86


class Error(Exception):
    """Any failure of tdag."""

    status: Status = Status.INVALID_ARGUMENT
    position: int | None = None
    """An index, an event, a node, a byte of a buffer or a query, or a line of a document."""
    column: int | None = None
    """The column in a document, from 1."""
    path: str | None = None
    """The file that the failure is about."""


class InputError(Error, ValueError):
    """An argument, a parent array or an event that makes no sense."""


class DocumentError(Error, ValueError):
    """A document that is malformed, passes a limit or cannot be written."""


class QueryError(Error, ValueError):
    """A query or a pattern that is malformed or passes a limit."""


class DamagedError(Error, ValueError):
    """Bytes that are no whole tree."""


class ClosedError(Error, ValueError):
    """The use of a closed tree, or of something that came from it."""


class NodeError(Error, IndexError):
    """A node outside the tree."""


class OutOfMemoryError(Error, MemoryError):
    """Memory ran out."""


class FileError(Error, OSError):
    """A file that could not be read or written. It is a `FileNotFoundError` or the like as well."""

    def __reduce__(self) -> tuple[Any, ...]:
        return make, (self.status, str(self), self.position, self.column, self.errno, self.path)


class DocumentWarning(UserWarning):
    """Something that a reader accepted although it departs from the format, or left out."""


@functools.cache
def _file_error(builtin: type) -> type[FileError]:
    return FileError if builtin is OSError else type(builtin.__name__, (FileError, builtin), {"__module__": "tdag"})


def make(
    number: int,
    message: str,
    position: int | None = None,
    column: int | None = None,
    errno: int | None = None,
    path: str | None = None,
) -> Error:
    """The exception for a status."""
    status = Status(number)
    error: Error
    if status is Status.IO and errno is not None:
        builtin: type = type(OSError(errno, ""))
        error = _file_error(builtin)(errno, os.strerror(errno), path)
    else:
        single = {Status.IO: FileError, Status.NODE_OUT_OF_RANGE: NodeError, Status.OUT_OF_MEMORY: OutOfMemoryError}
        by_twenties = (InputError, InputError, DamagedError, DocumentError, QueryError)
        error = single.get(status, by_twenties[status // 20])(message)
    error.status, error.position, error.column, error.path = status, position, column, path
    return error
