"""Turns paths, bytes and file objects into what the extension takes: paths and functions."""

from __future__ import annotations

import codecs
import errno
import io
import os
from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._types import Output, Source


def encode(text: str | bytes) -> bytes:
    """The bytes that the extension would decode to `text`."""
    return text.encode("utf-8", "surrogatepass") if isinstance(text, str) else bytes(memoryview(text))


def reader(source: Source) -> tuple[str, Callable[[int], bytes] | None]:
    """A path and None, or a stream's name and the function that reads it."""
    if isinstance(source, str | os.PathLike):
        return os.fsdecode(source), None
    file = io.BytesIO(source) if isinstance(source, bytes | bytearray | memoryview) else source
    if not hasattr(file, "read"):
        raise TypeError(f"a path, bytes or a file object is needed, not {type(source).__name__}")

    def read(size: int) -> bytes:
        piece = file.read(size)
        return piece if isinstance(piece, bytes) else encode(piece)

    name = getattr(file, "name", "")
    return name if isinstance(name, str) else "", read


def is_text(file: object) -> bool:
    """Whether a file object deals in `str`. Not all that do derive from `io.TextIOBase`."""
    return isinstance(file, io.TextIOBase) or isinstance(getattr(file, "encoding", None), str)


def writer(output: Output) -> str | Callable[[bytes], object]:
    """A path, or a function that writes all of the bytes that it is given."""
    if isinstance(output, str | os.PathLike):
        return os.fsdecode(output)
    if not hasattr(output, "write"):
        raise TypeError(f"a path or a file object is needed, not {type(output).__name__}")
    if is_text(output):
        decoder = codecs.getincrementaldecoder("utf-8")()
        return lambda piece: output.write(decoder.decode(piece))
    if not isinstance(output, io.RawIOBase):
        return output.write

    def write_all(piece: bytes) -> None:
        while piece:
            written = output.write(piece)
            if not isinstance(written, int):
                raise BlockingIOError(errno.EAGAIN, "the output would block")
            piece = piece[written:]

    return write_all
