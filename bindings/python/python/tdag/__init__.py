"""Compressed XML, JSON and other trees that are queried in place.

tdag.pack("api.json", "api.tdag")
tree = tdag.open("api.tdag")
tree.get("$.metadata.protocol")
tree.data["operations"]["Run"]["http"]
"""

from ._build import CLOSE, Builder, Options, from_events, from_parents
from ._data import Array, Object
from ._documents import Summary, from_document, pack
from ._element import Element
from ._errors import (
    ClosedError,
    DamagedError,
    DocumentError,
    DocumentWarning,
    Error,
    FileError,
    InputError,
    NodeError,
    OutOfMemoryError,
    QueryError,
    Status,
)
from ._kinds import Kind
from ._native import VERSION, ChildIndex, Query, Selection
from ._tree import Stats, Tree, open

__version__ = VERSION

__all__ = [
    "CLOSE",
    "Array",
    "Builder",
    "ChildIndex",
    "ClosedError",
    "DamagedError",
    "DocumentError",
    "DocumentWarning",
    "Element",
    "Error",
    "FileError",
    "InputError",
    "Kind",
    "NodeError",
    "Object",
    "Options",
    "OutOfMemoryError",
    "Query",
    "QueryError",
    "Selection",
    "Stats",
    "Status",
    "Summary",
    "Tree",
    "from_document",
    "from_events",
    "from_parents",
    "open",
    "pack",
]
