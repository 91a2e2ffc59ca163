"""Turns documents, source code and word lists into labelled trees, and makes random ones."""

import ast
import gzip
import json
import random
from array import array
from pathlib import Path
from xml.parsers import expat

NO_NODE = 2**64 - 1


class Tree:
    """Preorder arrays, filled by open and close events. Labels number the names as they first appear."""

    def __init__(self, root: str | None = None) -> None:
        self.parents = array("Q")
        self.labels = array("I")
        self.names: dict[str, int] = {}
        self._open = [NO_NODE]
        if root:
            self.open(root)

    def open(self, name: str) -> None:
        self.parents.append(self._open[-1])
        self.labels.append(self.names.setdefault(name, len(self.names)))
        self._open.append(len(self.labels) - 1)

    def close(self) -> None:
        self._open.pop()


def xml_elements(files: list[Path]) -> Tree:
    """The elements of one document, or of several under an added root."""
    tree = Tree("collection" if len(files) > 1 else None)
    for file in files:
        parser = expat.ParserCreate()
        parser.StartElementHandler = lambda name, _: tree.open(name)
        parser.EndElementHandler = lambda _: tree.close()
        text = file.read_bytes()
        parser.Parse(gzip.decompress(text) if file.suffix == ".gz" else text, True)
    return tree


def python_syntax(files: list[Path]) -> Tree:
    """Syntax trees under one root, labelled by node type."""
    tree = Tree("Package")

    def visit(node: ast.AST) -> None:
        tree.open(type(node).__name__)
        for child in ast.iter_child_nodes(node):
            visit(child)
        tree.close()

    for file in files:
        if not file.is_symlink():
            visit(ast.parse(file.read_bytes()))
    return tree


def json_shape(files: list[Path]) -> Tree:
    """JSON documents under one root: a node for each key and for each value's type."""
    tree = Tree("collection")

    def visit(value: object) -> None:
        tree.open(type(value).__name__)
        if isinstance(value, dict):
            for key, member in value.items():
                tree.open("." + key)
                visit(member)
                tree.close()
        elif isinstance(value, list):
            for item in value:
                visit(item)
        tree.close()

    for file in files:
        visit(json.loads(file.read_bytes()))
    return tree


def word_trie(files: list[Path]) -> Tree:
    """The byte trie of the files' words, each ended by a newline."""
    tree, previous = Tree("root"), b""
    for word in sorted({word + b"\n" for file in files for word in file.read_bytes().split()}):
        shared = next((i for i, (a, b) in enumerate(zip(previous, word)) if a != b), 0)
        for _ in previous[shared:]:
            tree.close()
        for byte in word[shared:]:
            tree.open(str(byte))
        previous = word
    return tree


def random_tree(nodes: int, alphabet: int | None, descend: float) -> Tree:
    """A seeded tree. Before each node it climbs until a draw falls below `descend`. No alphabet: all labels differ."""
    tree, rng, depth = Tree(), random.Random(1), 0
    for node in range(nodes):
        while depth > 1 and rng.random() >= descend:
            tree.close()
            depth -= 1
        tree.open(str(rng.randrange(alphabet) if alphabet else node))
        depth += 1
    return tree
