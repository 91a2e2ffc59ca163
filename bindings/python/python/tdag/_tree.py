"""The tree, and opening one that was stored."""

from __future__ import annotations

import builtins
import io
import os
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, Self, overload

from . import _data, _element, _files, _native
from ._errors import Status, make
from ._kinds import Kind, children
from ._native import Query

if TYPE_CHECKING:
    from ._types import Format, Many, Number, Numbers, Output, Source, Variables


class Stats(NamedTuple):
    """The measures of a compressed tree."""

    nodes: int
    bytes: int
    clusters: int
    dag_height: int
    names: int
    format_version: int
    bits_per_node: float


class Tree(_native.Core):
    """A compressed tree. It never changes, and any number of threads may query it.

    Nodes are numbered in preorder from 0. A question about a node also takes an array of them, and then gives an
    array. "No such node" is None for one, and -1 in an array.

    Get one from `open`, `from_document`, `from_parents`, `from_events` or a `Builder`.
    """

    path: str | None = None
    """The absolute path of the file that it maps."""
    _trusted = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        place = "" if self.path is None else f" {self.path!r}"
        if self.closed:
            return f"<tdag.Tree{place}, closed>"
        document = "" if self.format is None else f" of {self.format}"
        return f"<tdag.Tree{place}: {len(self):,} nodes{document} in {self.stats.bytes:,} bytes>"

    def __reduce__(self) -> tuple[Any, ...]:
        if self.path is None:
            return _from_pickled_bytes, (self.to_bytes(), self._trusted)
        return _from_pickled_path, (self.path, self._trusted, self._fingerprint())

    @property
    def stats(self) -> Stats:
        """The measures of the compressed form."""
        return Stats(*self._stats())

    def save(self, output: Output) -> None:
        """Writes the compressed bytes to a path, atomically, or to a binary file object."""
        self._save(_files.writer(output))

    def to_bytes(self) -> bytes:
        """A copy of the compressed bytes, which `open` takes."""
        copy = io.BytesIO()
        self.save(copy)
        return copy.getvalue()

    @overload
    def extract(self, x: Number = 0, output: None = None, *, format: Format | None = None) -> str: ...
    @overload
    def extract(self, x: Number, output: Output, *, format: Format | None = None) -> None: ...
    @overload
    def extract(self, *, output: Output, format: Format | None = None) -> None: ...
    def extract(self, x: Number = 0, output: Output | None = None, *, format: Format | None = None) -> str | None:
        """The subtree of x as a document: returned, or streamed to a path or a file object.

        In another format than its own, a tree is written as an outline of its labels.
        """
        text = io.BytesIO()
        self._extract(x, format, _files.writer(text if output is None else output))
        return str(text.getbuffer(), "utf-8") if output is None else None

    def children(self, x: Number) -> Iterator[int]:
        """The children of x."""
        return children(self, x.__index__())

    def label_by_name(self, name: str | bytes) -> int | None:
        """The label that has a name."""
        return self._label(_files.encode(name))

    @overload
    def kind(self, x: Number) -> Kind: ...
    @overload
    def kind(self, x: Many) -> Numbers: ...
    def kind(self, x: Number | Many) -> Kind | Numbers:
        """What x stands for."""
        kind = self._kind(x)
        return Kind(kind) if isinstance(kind, int) else kind

    @overload
    def name(self, x: Number) -> str | None: ...
    @overload
    def name(self, x: Many) -> list[str | None]: ...
    def name(self, x: Number | Many) -> str | list[str | None] | None:
        """The name of an element, an attribute or a key, an instruction's target, or else the name of the label in a
        tree from no document. An array gives a list."""
        return _each(self._name, x)

    @overload
    def value(self, x: Number) -> str | None: ...
    @overload
    def value(self, x: Many) -> list[str | None]: ...
    def value(self, x: Number | Many) -> str | list[str | None] | None:
        """The value of x: decoded text, or a number as it was written. An array gives a list."""
        return _each(self._value, x)

    def file(self, x: Number) -> str | None:
        """The path of the file that x is in, if the tree is a collection."""
        node = self._file(x)
        return None if node is None else self._value(node)

    @property
    def files(self) -> dict[str, int]:
        """The node of each file of a collection, by its path."""
        nodes = self.children(0) if self._kind(0) == Kind.COLLECTION else ()
        return {self._value(node) or "": node for node in nodes}

    def _is_json(self) -> bool:
        return self.format in ("json", "jsonl")

    @property
    def data(self) -> Any:
        """The JSON document as an `Object`, an `Array` or a scalar. JSON Lines is an array of its records."""
        if not self._is_json():
            raise make(Status.INVALID_ARGUMENT, "only a tree of JSON has data; XML has a root")
        if not self.has_values:
            raise make(Status.NEEDS_VALUES, "the tree was built without values; pack the document instead")
        return _data.view(self, 0)

    @property
    def root(self) -> _element.Element:
        """The root element of the XML document, or the first if there are several."""
        if self.format != "xml":
            raise make(Status.INVALID_ARGUMENT, "only a tree of XML has a root element; JSON has data")
        element: _element.Element = self.get("/*", limit=1)[0]
        return element

    def _run(
        self, query: str | Query, variables: Variables | None, context: Number, work_limit: int | None
    ) -> _native.Run:
        if isinstance(query, str):
            query = Query(query, "jsonpath" if self._is_json() else "xpath")
        return _native.Run(self._handle, query, list((variables or {}).items()), context, work_limit)

    def get(
        self,
        query: str | Query,
        variables: Variables | None = None,
        *,
        context: Number = 0,
        limit: int | None = None,
        work_limit: int | None = None,
    ) -> list[Any]:
        """The matches of a query: JSONPath on JSON, and XPath on any other tree.

        JSON gives plain Python values. XML gives an `Element` for each element, and a string for an attribute or a
        text. A tree from no document gives nodes. An XPath string, number or boolean is a list of one.

        `variables` gives each `$name` its value, which is never parsed. A relative path starts at `context`.
        Work stops after `limit` matches, and fails after `work_limit` steps.
        """
        answer = self._run(query, variables, context, work_limit).answer(limit, False)
        if not isinstance(answer, list):
            return [answer]
        if self._is_json():
            return self._plain(answer)
        return answer if self.format is None else [_element.result(self, node) for node in answer]

    def evaluate(
        self,
        query: str | Query,
        variables: Variables | None = None,
        *,
        context: Number = 0,
        limit: int | None = None,
        work_limit: int | None = None,
    ) -> Numbers | str | float | bool:
        """As `get`, but gives the matches as an array of nodes, and an XPath string, number or boolean as itself."""
        return self._run(query, variables, context, work_limit).answer(limit, True)

    def count(
        self,
        query: str | Query,
        variables: Variables | None = None,
        *,
        context: Number = 0,
        work_limit: int | None = None,
    ) -> int:
        """The number of a query's matches. Those of a plain path are counted without being listed."""
        return self._run(query, variables, context, work_limit).count()


def _each(read: Callable[[Number], str | None], x: Any) -> str | list[str | None] | None:
    return [read(node) for node in x] if hasattr(x, "__len__") else read(x)


def open(source: Source, *, trusted: bool = False, copy: bool = False) -> Tree:
    """Opens a stored tree from a path, from bytes or from a binary file object.

    A path is mapped into memory, unless `copy` asks to read it. Copy a file that someone may change in place.
    Saving over it is harmless.

    The bytes are verified in time linear in their length. `trusted` skips that: damaged bytes may then give wrong
    answers or errors, but never a crash.
    """
    if isinstance(source, bytes):
        tree = Tree(_native.from_bytes(source, trusted))
    elif copy and isinstance(source, str | os.PathLike):
        try:
            with builtins.open(source, "rb") as file:
                return open(file.read(), trusted=trusted)
        except OSError as error:
            raise make(Status.IO, str(error), errno=error.errno, path=os.fsdecode(source)) from None
    else:
        path, read = _files.reader(source)
        if read is not None:
            return open(b"".join(iter(lambda: read(1 << 24), b"")), trusted=trusted)
        tree = Tree(_native.open(path, trusted))
        tree.path = os.path.realpath(path)
    tree._trusted = trusted
    return tree


def _from_pickled_bytes(data: bytes, trusted: bool) -> Tree:
    return open(data, trusted=trusted)


def _from_pickled_path(path: str, trusted: bool, fingerprint: bytes) -> Tree:
    tree = open(path, trusted=trusted)
    if tree._fingerprint() != fingerprint:
        raise make(Status.CHECKSUM, f"{path}: the file is no longer the tree that was pickled", path=path)
    return tree
