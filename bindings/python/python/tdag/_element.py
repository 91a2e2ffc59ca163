"""Packed XML in the manner of `xml.etree.ElementTree`, read-only."""

from __future__ import annotations

import dataclasses
import io
from collections.abc import ItemsView, Iterable, Iterator, KeysView
from itertools import islice
from typing import TYPE_CHECKING, Any, overload

from ._kinds import Kind, children, siblings
from ._native import Core, Query, Run

if TYPE_CHECKING:
    from ._types import Variables

_ELEMENTS = Query("descendant-or-self::*", "xpath")
_NAMED = Query("descendant-or-self::*[name() = $tag]", "xpath")


def result(tree: Core, node: int) -> Any:
    """What XPath gives for a node: the view of an element, a document or a file, and else its text."""
    is_container = tree._kind(node) in (Kind.ELEMENT, Kind.DOCUMENT, Kind.FILE, Kind.COLLECTION)
    return Element(tree, node) if is_container else tree._value(node)


@dataclasses.dataclass(frozen=True, slots=True)
class Element:
    """An XML element, as a sequence of its child elements. Names are as the document writes them: `s:Body`."""

    _tree: Core
    node: int
    """Its number in the tree."""

    @property
    def tag(self) -> str:
        """Its name. A document's is empty."""
        return self._tree._name(self.node) or ""

    @property
    def attrib(self) -> dict[str, str]:
        """A copy of its attributes, without the namespace declarations."""
        found = {}
        for child in children(self._tree, self.node):
            if self._tree._kind(child) != Kind.ATTRIBUTE:
                break
            name = self._tree._name(child) or ""
            if name.partition(":")[0] != "xmlns":
                found[name] = self._tree._value(child) or ""
        return found

    def get(self, key: str, default: str | None = None) -> str | None:
        """The value of an attribute."""
        return self.attrib.get(key, default)

    def keys(self) -> KeysView[str]:
        """The names of its attributes."""
        return self.attrib.keys()

    def items(self) -> ItemsView[str, str]:
        """Its attributes, as names and values."""
        return self.attrib.items()

    def _text_from(self, first: int | None) -> str | None:
        parts = []
        for node in siblings(self._tree, first):
            kind = self._tree._kind(node)
            if kind == Kind.ELEMENT:
                break
            if kind == Kind.TEXT:
                parts.append(self._tree._value(node) or "")
        return "".join(parts) or None

    @property
    def text(self) -> str | None:
        """The text before its first child element."""
        return self._text_from(self._tree.first_child(self.node))

    @property
    def tail(self) -> str | None:
        """The text between its end and the next tag."""
        return self._text_from(self._tree.next_sibling(self.node))

    @property
    def parent(self) -> Element | None:
        """The element that holds it."""
        node = self._tree.parent(self.node)
        return None if node is None else next(self._elements([node]), None)

    def _elements(self, nodes: Iterable[int]) -> Iterator[Element]:
        return (Element(self._tree, node) for node in nodes if self._tree._kind(node) == Kind.ELEMENT)

    def __iter__(self) -> Iterator[Element]:
        return self._elements(children(self._tree, self.node))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __bool__(self) -> bool:
        return True

    @overload
    def __getitem__(self, index: int) -> Element: ...
    @overload
    def __getitem__(self, index: slice) -> list[Element]: ...
    def __getitem__(self, index: int | slice) -> Element | list[Element]:
        needed = index + 1 if isinstance(index, int) and index >= 0 else None
        return list(islice(self, needed))[index]

    def _nodes(self, path: str | Query, variables: Variables | None, limit: int | None = None) -> list[int]:
        query = Query(path, "xpath") if isinstance(path, str) else path
        run = Run(self._tree._handle, query, list((variables or {}).items()), self.node, None)
        answer = run.answer(limit, False)
        if not isinstance(answer, list):
            raise TypeError(f"the path gives a {type(answer).__name__} and no elements; use Tree.get")
        return answer

    def iter(self, tag: str | None = None) -> Iterator[Element]:
        """It and the elements below it, or those of them that have this name, in document order."""
        return self._elements(self._nodes(_ELEMENTS if tag in (None, "*") else _NAMED, {"tag": tag}))

    def itertext(self) -> Iterator[str]:
        """All text inside it, in document order."""
        return (self._tree._value(node) or "" for node in self._nodes(".//text()", None))

    def findall(self, path: str | Query, variables: Variables | None = None) -> list[Element]:
        """The elements that an XPath selects from here."""
        return list(self._elements(self._nodes(path, variables)))

    def find(self, path: str | Query, variables: Variables | None = None) -> Element | None:
        """The first node that an XPath selects from here, if that is an element."""
        return next(self._elements(self._nodes(path, variables, 1)), None)

    def findtext(self, path: str | Query, default: str | None = None) -> str | None:
        """The `text` of what `find` gives, which is empty if it has none."""
        found = self.find(path)
        return default if found is None else found.text or ""

    def tostring(self) -> str:
        """It as XML, with the namespace declarations that it needs."""
        text = io.BytesIO()
        self._tree._extract(self.node, None, text.write)
        return text.getvalue().decode().removesuffix("\n")

    def __repr__(self) -> str:
        what = "of a closed tree" if self._tree.closed else f"{self.tag!r} at node {self.node}"
        return f"<tdag.Element {what}>"
