"""Trees from parent arrays and from events."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Literal, overload

from . import _native
from ._files import encode
from ._tree import Tree

if TYPE_CHECKING:
    from ._types import Many, Number, Numbers, Tuning

CLOSE = -1
"""The event that closes the open node."""


class Options:
    """How to compress.

    `names` gives labels the names that XPath and `select` know them by. `threads` changes the time, and never the bytes.
    `tuning` favours a smaller tree or quicker queries.
    """

    def __init__(
        self,
        *,
        names: Mapping[int, str | bytes] | None = None,
        threads: int = 1,
        tuning: Tuning = "balanced",
    ) -> None:
        named = [(label, encode(name)) for label, name in (names or {}).items()]
        self._native = _native.Options(named, threads, tuning)


def native_options(options: Options | None) -> _native.Options:
    return (options or Options())._native


@overload
def from_parents(
    parents: Many, labels: Many | None = None, *, options: Options | None = None, return_nodes: Literal[False] = False
) -> Tree: ...
@overload
def from_parents(
    parents: Many, labels: Many | None = None, *, options: Options | None = None, return_nodes: Literal[True]
) -> tuple[Tree, Numbers]: ...
def from_parents(
    parents: Many, labels: Many | None = None, *, options: Options | None = None, return_nodes: bool = False
) -> Tree | tuple[Tree, Numbers]:
    """Compresses the tree in which entry i has parent `parents[i]` and label `labels[i]`, or 0.

    The root has -1 or its own index as parent. Entries come in any order, and siblings keep theirs. The tree numbers
    its nodes in preorder: `return_nodes` also gives the node of each entry.
    """
    handle, nodes = _native.from_parents(parents, labels, native_options(options), return_nodes)
    return Tree(handle) if nodes is None else (Tree(handle), nodes)


class Builder:
    """Compresses a tree as its events arrive, in memory that follows the compressed size and the depth.

    A refused event changes nothing. A builder serves one thread at a time.
    """

    def __init__(self, options: Options | None = None) -> None:
        self._events = _native.Events(native_options(options))

    def intern(self, name: str | bytes) -> int:
        """The label of a name. A new name gets a label that has none."""
        return self._events.intern(encode(name))

    def open(self, label: Number | str | bytes) -> None:
        """Opens a node by its label or its name: the root, or the open node's next child."""
        self._events.open(self.intern(label) if isinstance(label, str | bytes) else label)

    def value(self, value: str | bytes) -> None:
        """Gives the open node a value, which is compressed."""
        self._events.value(encode(value))

    def close(self) -> None:
        """Closes the open node."""
        self._events.close()

    def push(self, events: Many | Iterable[Number | str | bytes]) -> None:
        """Takes many events: a label or a name opens a node, and `CLOSE` closes one. A NumPy array is the fastest."""
        if getattr(getattr(events, "dtype", None), "kind", None) in ("i", "u"):
            return self._events.push(events)  # type: ignore[arg-type]
        for event in events:
            if event == CLOSE:
                self.close()
            else:
                self.open(event)

    def finish(self) -> Tree:
        """Gives the tree, once its root is closed."""
        return Tree(self._events.finish())


def from_events(events: Many | Iterable[Number | str | bytes], *, options: Options | None = None) -> Tree:
    """Compresses the tree of these events, as `Builder.push` takes them."""
    builder = Builder(options)
    builder.push(events)
    return builder.finish()
