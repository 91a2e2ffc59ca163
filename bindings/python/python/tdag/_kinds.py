"""What a node stands for, and the walks that every view needs."""

from __future__ import annotations

import enum
from collections.abc import Iterator

from ._native import Core


class Kind(enum.IntEnum):
    """What a node stands for. The numbers are those of the C interface."""

    NODE = 0
    DOCUMENT = 1
    ELEMENT = 2
    ATTRIBUTE = 3
    TEXT = 4
    COMMENT = 5
    INSTRUCTION = 6
    DOCTYPE = 7
    DECLARATION = 8
    OBJECT = 9
    ARRAY = 10
    KEY = 11
    STRING = 12
    NUMBER = 13
    BOOLEAN = 14
    NULL = 15
    COLLECTION = 16
    FILE = 17


def siblings(tree: Core, first: int | None) -> Iterator[int]:
    """`first` and the siblings after it."""
    node: int | None = first
    before = -1
    # Only a damaged tree leads backwards.
    while node is not None and node > before:
        yield node
        before = node
        node = tree.next_sibling(node)


def children(tree: Core, node: int) -> Iterator[int]:
    return siblings(tree, tree.first_child(node))
