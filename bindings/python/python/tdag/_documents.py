"""Trees from XML and JSON."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

from . import _files, _native
from ._build import Options, native_options
from ._errors import DocumentWarning
from ._tree import Tree

if TYPE_CHECKING:
    from ._types import Format, Output, Source


class Summary(NamedTuple):
    """What was packed."""

    format: Format
    files: int
    input_bytes: int
    nodes: int
    bytes: int


def _reader(
    source: Source | Sequence[Source],
    format: Format | None,
    encoding: str | None,
    options: Options | None,
    progress: Callable[[int, int | None], object] | None,
) -> _native.Reader:
    is_many = isinstance(source, Sequence) and not isinstance(source, str | bytes | bytearray | memoryview)
    sources: Sequence[Source] = source if is_many else [source]  # type: ignore[assignment, list-item]
    if any(map(_files.is_text, sources)):
        if len(sources) > 1:
            raise TypeError("the files of a collection must be opened in binary mode")
        # Python has decoded it, whatever the document declares.
        encoding = "utf-8"
    return _native.Reader(list(map(_files.reader, sources)), format, encoding, native_options(options), progress)


def _warn(messages: list[str]) -> None:
    for message in messages:
        warnings.warn(message, DocumentWarning, stacklevel=3)


def pack(
    source: Source | Sequence[Source],
    output: Output,
    *,
    format: Format | None = None,
    encoding: str | None = None,
    options: Options | None = None,
    progress: Callable[[int, int | None], object] | None = None,
) -> Summary:
    """Packs a whole XML or JSON document, in bounded memory, to a path or a binary file object.

    The source is a path, bytes or a file object, and may be compressed. A folder, or a list of several sources, gives
    a collection. A path is replaced atomically, and left as it was after a failure.

    The format and the encoding are told from the content, and common departures from the format give a
    `DocumentWarning`. A stated format is strict. `progress` is called now and then with the bytes read, and with their
    total if that is known.
    """
    summary, messages = _reader(source, format, encoding, options, progress).pack(_files.writer(output))
    _warn(messages)
    return Summary(*summary)


def from_document(
    source: Source | Sequence[Source],
    *,
    keep: Literal["all", "values", "structure"] = "all",
    format: Format | None = None,
    encoding: str | None = None,
    options: Options | None = None,
    progress: Callable[[int, int | None], object] | None = None,
) -> Tree:
    """As `pack`, but gives the tree, in memory.

    `keep="structure"` drops attributes, text and scalars. `keep="values"` keeps each distinct one as a label.
    """
    handle, messages = _reader(source, format, encoding, options, progress).read(keep)
    _warn(messages)
    return Tree(handle)
