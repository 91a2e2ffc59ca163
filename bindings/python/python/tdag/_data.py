"""Packed JSON as read-only mappings and sequences, which decode only what is touched."""

from __future__ import annotations

import itertools
import operator
from collections.abc import ItemsView, Iterator, Mapping, Sequence, ValuesView
from typing import Any, SupportsIndex

from ._files import encode
from ._kinds import Kind, children, siblings
from ._native import Core

SHOWN = 5
"""The keys or items in a `repr`."""


def view(tree: Core, node: int) -> Any:
    """The view of an object or an array, or the value of a scalar."""
    kind = tree._kind(node)
    if kind in (Kind.OBJECT, Kind.COLLECTION):
        return Object(tree, node)
    return Array(tree, node) if kind == Kind.ARRAY else tree._plain([node])[0]


class _Container:
    __slots__ = ("_tree", "node")

    def __init__(self, tree: Core, node: int) -> None:
        self._tree = tree
        self.node = node
        """Its number in the tree."""

    def __bool__(self) -> bool:
        return not self._tree.is_leaf(self.node)

    def to_python(self) -> Any:
        """All of it as plain dicts, lists and scalars, as `json.loads` would give them."""
        return self._tree._plain([self.node])[0]

    def _show(self, brackets: str, parts: Iterator[str]) -> str:
        if self._tree.closed:
            return f"<tdag.{type(self).__name__} of a closed tree>"
        shown = list(itertools.islice(parts, SHOWN + 1))
        text = ", ".join(shown[:SHOWN] + ["..."] * (len(shown) > SHOWN))
        return f"<tdag.{type(self).__name__} {brackets[0]}{text}{brackets[1]}>"


def _brief(value: Any) -> str:
    if isinstance(value, _Container):
        return "{...}" if isinstance(value, Object) else "[...]"
    text = repr(value)
    return text if len(text) <= 40 else f"{text[:37]}..."


class Object(_Container, Mapping[str, Any]):
    """A JSON object, or a collection by its files' paths.

    Of a repeated key the last value counts, as in `json.loads`. So `len`, `items` and `values` read every key.
    """

    __slots__ = ()

    def _members(self) -> Iterator[tuple[str, int]]:
        tree = self._tree
        # A key has a name, and a file's value is its path.
        key = tree._name if tree._kind(self.node) == Kind.OBJECT else tree._value
        for child in children(tree, self.node):
            yield key(child) or "", child + 1

    def _find(self, key: object) -> int | None:
        return self._tree._member(self.node, encode(key)) if isinstance(key, str) else None

    def __getitem__(self, key: str) -> Any:
        node = self._find(key)
        if node is None:
            raise KeyError(key)
        return view(self._tree, node)

    def __contains__(self, key: object) -> bool:
        return self._find(key) is not None

    def __iter__(self) -> Iterator[str]:
        seen = set()
        for key, _ in self._members():
            if key not in seen:
                seen.add(key)
                yield key

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def items(self) -> ItemsView[str, Any]:
        return _Found(self._tree, dict(self._members())).items()

    def values(self) -> ValuesView[Any]:
        return _Found(self._tree, dict(self._members())).values()

    def __repr__(self) -> str:
        return self._show("{}", self._parts())

    def _parts(self) -> Iterator[str]:
        for key, node in self._members():
            yield f"{_brief(key)}: {_brief(view(self._tree, node))}"


class _Found(Mapping[str, Any]):
    """An object whose keys have been read, so that no value has to be searched for."""

    def __init__(self, tree: Core, nodes: dict[str, int]) -> None:
        self._tree, self._nodes = tree, nodes

    def __getitem__(self, key: str) -> Any:
        return view(self._tree, self._nodes[key])

    def __iter__(self) -> Iterator[str]:
        return iter(self._nodes)

    def __len__(self) -> int:
        return len(self._nodes)


class Array(_Container, Sequence[Any]):
    """A JSON array, or the records of JSON Lines. A slice is a list."""

    __slots__ = ()

    def __len__(self) -> int:
        return self._tree._item_count(self.node)

    def __getitem__(self, index: SupportsIndex | slice) -> Any:
        if isinstance(index, slice):
            ranks = range(len(self))[index]
            if ranks.step != 1:
                return [self[rank] for rank in ranks]
            nodes = siblings(self._tree, self._tree._item(self.node, ranks.start))
            return [view(self._tree, node) for node in itertools.islice(nodes, len(ranks))]
        rank = operator.index(index)
        rank += len(self) if rank < 0 else 0
        node = self._tree._item(self.node, rank) if 0 <= rank < len(self._tree) else None
        if node is None:
            raise IndexError("the array has no such item")
        return view(self._tree, node)

    def __iter__(self) -> Iterator[Any]:
        for child in children(self._tree, self.node):
            yield view(self._tree, child)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Array | list):
            return NotImplemented
        return len(self) == len(other) and all(map(operator.eq, self, other))

    def __repr__(self) -> str:
        return self._show("[]", map(_brief, self))
