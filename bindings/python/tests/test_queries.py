"""Trees from arrays and events answer as a plain model does, for one node and for arrays."""

import random

import numpy as np
import pytest
import tdag


class Plain:
    """A random tree in preorder, and its answers by definition."""

    def __init__(self, seed, count):
        generator, spine, self.parents = random.Random(seed), [0], [-1]
        for x in range(1, count):
            del spine[max(1, len(spine) - generator.choice((0, 0, 1, 1, 3))) :]
            self.parents.append(spine[-1])
            spine.append(x)
        self.labels = [generator.randrange(3) for _ in self.parents]
        self.nodes = range(count)
        self.kids = [[y for y in self.nodes if self.parents[y] == x] for x in self.nodes]
        self.post = sorted(self.nodes, key=lambda x: (x + self.size(x), -x))

    def ancestors(self, x):
        return [x, *self.ancestors(self.parents[x])] if x >= 0 else []

    def sibling(self, x, step):
        row = self.kids[self.parents[x]] if x else [0]
        return dict(enumerate(row)).get(row.index(x) + step)

    def size(self, x):
        return 1 + sum(map(self.size, self.kids[x]))

    def height(self, x):
        return max((self.height(y) + 1 for y in self.kids[x]), default=0)


PLAIN = Plain(1, 200)
UNARY = {
    "access": PLAIN.labels.__getitem__,
    "depth": lambda x: len(PLAIN.ancestors(x)) - 1,
    "height": PLAIN.height,
    "size": PLAIN.size,
    "parent": lambda x: PLAIN.parents[x] if x else None,
    "first_child": lambda x: min(PLAIN.kids[x], default=None),
    "last_child": lambda x: max(PLAIN.kids[x], default=None),
    "next_sibling": lambda x: PLAIN.sibling(x, 1),
    "prev_sibling": lambda x: PLAIN.sibling(x, -1),
    "is_leaf": lambda x: not PLAIN.kids[x],
    "postorder": PLAIN.post.index,
    "node_at_postorder": PLAIN.post.__getitem__,
}
BINARY = {
    "nca": lambda x, y: max({*PLAIN.ancestors(x)} & {*PLAIN.ancestors(y)}),
    "distance": lambda x, y: len({*PLAIN.ancestors(x)} ^ {*PLAIN.ancestors(y)}),
    "is_ancestor": lambda x, y: x in PLAIN.ancestors(y),
    "level_ancestor": lambda x, up: dict(enumerate(PLAIN.ancestors(x))).get(up),
    "child_by_label": lambda x, label: next((y for y in PLAIN.kids[x] if PLAIN.labels[y] == label), None),
}


@pytest.fixture(scope="module")
def tree():
    return tdag.from_parents(PLAIN.parents, PLAIN.labels, options=tdag.Options(names={0: "a", 1: "b", 2: "c"}))


def check(ask, model, *columns):
    expected = list(map(model, *columns))
    singly = list(map(ask, *columns))
    assert singly == expected and list(map(type, singly)) == list(map(type, expected))
    together = ask(*map(np.array, columns))
    assert together.dtype == (bool if isinstance(expected[0], bool) else np.int64)
    assert together.tolist() == [-1 if answer is None else answer for answer in expected]


@pytest.mark.parametrize("name", UNARY)
def test_one_argument(tree, name):
    check(getattr(tree, name), UNARY[name], PLAIN.nodes)


@pytest.mark.parametrize("name", BINARY)
def test_two_arguments(tree, name):
    for second in ([x * 7 % 200 for x in PLAIN.nodes], [x % 4 for x in PLAIN.nodes]):
        check(getattr(tree, name), BINARY[name], PLAIN.nodes, second)


def test_a_word_is_found_in_a_sorted_trie():
    trie = tdag.from_parents([-1, 0, 1, 1, 0], [0, *b"antb"])
    words = (b"", b"at", b"ax", [ord("b")], np.array([97, 110]))
    assert [trie.find_sorted_path(0, word) for word in words] == [0, 3, None, 4, 2]


def test_selections_and_children(tree):
    for selection, matches in (
        (
            tree.select("//a/b"),
            [x for x in PLAIN.nodes[1:] if (PLAIN.labels[PLAIN.parents[x]], PLAIN.labels[x]) == (0, 1)],
        ),
        (tree.select_label(2), [x for x in PLAIN.nodes if PLAIN.labels[x] == 2]),
        (tree.select_leaves(), [x for x in PLAIN.nodes if not PLAIN.kids[x]]),
    ):
        assert list(selection) == selection.nodes().tolist() == matches
        assert (len(selection), selection[-1], matches[0] in selection) == (len(matches), matches[-1], True)
        assert -1 not in selection and "a" not in selection
        check(selection.contains, matches.__contains__, PLAIN.nodes)
        check(selection.nth, dict(enumerate(matches)).get, PLAIN.nodes)
        check(selection.rank, lambda x, found=matches: sum(y < x for y in found), PLAIN.nodes)
        check(selection.count_in, lambda x, found=matches: sum(x in PLAIN.ancestors(y) for y in found), PLAIN.nodes)
        check(selection.next, lambda x, found=matches: min((y for y in found if y > x), default=None), PLAIN.nodes)
        check(selection.prev, lambda x, found=matches: max((y for y in found if y < x), default=None), PLAIN.nodes)
    assert tree.get("//a/b") == list(tree.select("//a/b"))

    index = tree.child_index()
    check(index.child_count, lambda x: len(PLAIN.kids[x]), PLAIN.nodes)
    check(index.child_rank, lambda x: PLAIN.kids[PLAIN.parents[x]].index(x), PLAIN.nodes[1:])
    check(index.child, lambda x, rank: dict(enumerate(PLAIN.kids[x])).get(rank), PLAIN.nodes, [1] * 200)
    assert [list(tree.children(x)) for x in PLAIN.nodes] == PLAIN.kids


def test_the_whole_tree(tree):
    assert [array.tolist() for array in tree.decompress()] == [PLAIN.parents, PLAIN.labels]
    assert tree.label_histogram() == {label: PLAIN.labels.count(label) for label in range(3)}
    assert (tree.name_by_label(1), tree.label_by_name("c"), tree.label_by_name("d")) == ("b", 2, None)
    assert len(tree) == tree.stats.nodes == 200
    assert repr(tree) == f"<tdag.Tree: 200 nodes in {len(tree.to_bytes()):,} bytes>"


def test_arrays_of_any_layout(tree):
    nodes = np.arange(20_000) % 200
    depths = np.array([UNARY["depth"](x) for x in PLAIN.nodes])[nodes]
    unaligned = np.frombuffer(b"\0" + nodes.tobytes(), np.int64, offset=1)
    for same in (nodes, unaligned, nodes.tolist(), *(nodes.astype(kind) for kind in ("u1", "i4", "u8", ">i8", "q"))):
        assert np.array_equal(tree.depth(same), depths)
    for part in (lambda a: a[::-3], lambda a: a.reshape(100, 200).T, lambda a: a[:0]):
        assert np.array_equal(tree.depth(part(nodes)), part(depths))
    assert tree.nca(nodes[:3, None], nodes[:4]).shape == (3, 4)
    assert tree.nca(0, [1, 2]).tolist() == [0, 0]
    assert type(tree.depth(np.uint8(5))) is int


def test_bad_nodes(tree):
    for bad, position in ((200, 200), (-1, -1), (np.array([0, -1]), -1), ([0, 500], 500)):
        with pytest.raises(IndexError, match=f"node {position} is outside") as caught:
            tree.depth(bad)
        assert (caught.value.status, caught.value.position) == (tdag.Status.NODE_OUT_OF_RANGE, position)
    pytest.raises(tdag.NodeError, tree.depth, 2**70)
    for wrong in (1.0, None, "1", np.array([1.5]), np.array([True])):
        pytest.raises(TypeError, tree.depth, wrong)
    pytest.raises(ValueError, tree.nca, [1, 2], [1, 2, 3])


def test_parent_arrays():
    tree, nodes = tdag.from_parents(np.array([2, 0, 2], np.int8), [7, 8, 9], return_nodes=True)
    assert (nodes.tolist(), tree.access(nodes).tolist()) == ([1, 2, 0], [7, 8, 9])
    for parents, status, position in (([-1, 0, -1], "MULTIPLE_ROOTS", 2), ([-1, -2], "PARENT_OUT_OF_RANGE", 1)):
        with pytest.raises(tdag.InputError) as caught:
            tdag.from_parents(parents)
        assert (caught.value.status.name, caught.value.position) == (status, position)
    pytest.raises(tdag.InputError, tdag.from_parents, [-1, 1, 2, 2]).match("from 1")
    pytest.raises(tdag.InputError, tdag.from_parents, np.array([2**32 - 1, 0], np.uint32)).match("4294967295")
    for arguments in (([],), ([-1], [-1]), ([-1], [2**32]), ([-1], [0, 0])):
        pytest.raises(ValueError, tdag.from_parents, *arguments)


def test_events_and_values():
    events = [5, 6, tdag.CLOSE, 7, tdag.CLOSE, tdag.CLOSE]
    expected = tdag.from_parents([-1, 0, 0], [5, 6, 7]).to_bytes()
    assert tdag.from_events(iter(events)).to_bytes() == tdag.from_events(np.array(events)).to_bytes() == expected

    builder = tdag.Builder()
    with pytest.raises(tdag.InputError) as caught:
        builder.close()
    assert (caught.value.status, caught.value.position) == (tdag.Status.UNBALANCED_CLOSE, 0)
    builder.open("call")
    for token in ("é", b"\xff\0"):
        builder.open("token")
        builder.value(token)
        builder.close()
    builder.close()
    tree = builder.finish()
    assert (tree.name(range(3)), tree.value([0, 1])) == (["call", "token", "token"], [None, "é"])
    assert (tree.value_bytes(2), tree.kind(0), tree.get("//token[. = 'é']")) == (b"\xff\0", tdag.Kind.NODE, [1])


def test_tuning_changes_the_bytes_and_no_answer():
    generator = np.random.default_rng(1)
    parents = np.array([-1, *(0 if x % 5 == 1 else x - 1 for x in range(1, 20_000))])
    labels = np.where(generator.random(len(parents)) < 0.03, 7, np.arange(len(parents)) % 5)
    small, fast = (tdag.from_parents(parents, labels, options=tdag.Options(tuning=goal)) for goal in ("small", "fast"))
    assert small.stats.bytes < fast.stats.bytes and np.array_equal(small.decompress(), fast.decompress())
    pytest.raises(tdag.InputError, tdag.Options, tuning="tiny")
