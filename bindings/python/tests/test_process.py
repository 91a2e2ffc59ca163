"""What concerns the interpreter: closing, threads, signals, pickling and imports."""

import concurrent.futures
import contextlib
import importlib.metadata
import multiprocessing
import os
import pickle
import re
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
import tdag

ROOT = Path(__file__).resolve().parents[3]
DOCUMENT = b'{"list": [1, {"k": "v"}], "other": null}'


@pytest.fixture
def packed(tmp_path):
    tdag.pack(DOCUMENT, tmp_path / "packed.tdag")
    return tmp_path / "packed.tdag"


def test_a_closed_tree_and_its_views_raise(packed):
    with tdag.open(packed) as tree, tdag.from_document(b"<a><b/></a>") as xml:
        data, leaves, index, root = tree.data, tree.select_leaves(), tree.child_index(), xml.root
        items, children = iter(data["list"]), iter(root)
    tree.close()
    uses = (
        *(lambda: len(tree), lambda: tree.depth([0]), lambda: tree.get("$"), tree.extract, lambda: pickle.dumps(tree)),
        *(lambda: data["list"], data.to_python, lambda: next(items), lambda: root.tag, lambda: next(children)),
        *(lambda: list(leaves), leaves.nodes, lambda: index.child_count(0)),
    )
    for use in uses:
        pytest.raises(tdag.ClosedError, use)
    assert all("closed" in repr(thing) for thing in (tree, data, root))
    assert tdag.open(packed).data["list"][1]["k"] == "v", "a view keeps its tree"


def test_closing_while_threads_query(packed):
    tree, started = tdag.open(packed), threading.Barrier(4)

    def query():
        started.wait()
        with pytest.raises(tdag.ClosedError):
            while True:
                assert not tree.depth(np.zeros(20_000, np.int64)).any() and tree.get("$..k") == ["v"]

    with concurrent.futures.ThreadPoolExecutor(3) as pool:
        running = [pool.submit(query) for _ in range(3)]
        started.wait()
        tree.depth(np.zeros(50_000, np.int64))
        tree.close()
    assert [thread.result() for thread in running] == [None] * 3


def test_damaged_trusted_bytes_give_only_errors(packed):
    whole, opened = packed.read_bytes(), 0
    for at in range(len(whole)):
        damaged = whole[:at] + bytes([whole[at] ^ 0x11]) + whole[at + 1 :]
        pytest.raises(tdag.DamagedError, tdag.open, damaged)
        with contextlib.suppress(tdag.Error, ValueError):
            tree = tdag.open(damaged, trusted=True)
            opened += 1
            tree.get("$..*", work_limit=1000)
            repr(tree.data)
    assert opened > 0


def endless_query():
    tdag.from_parents([-1] + [0] * 3000, options=tdag.Options(names={0: "a"})).get(
        "//a[count(//a[count(preceding::a[position() mod 7 = last() mod 5]) > count(//a)]) = position()]"
        "| //a[following::a[following::a[following::a[position() + 1 = 0]]]]"
    )


def endless_input():
    reading, writing = os.pipe()
    with open(reading), open(writing, "w"):
        tdag.pack(f"/dev/fd/{reading}", os.devnull)


def endless_output():
    builder = tdag.Builder()
    builder.push(np.repeat([0, tdag.CLOSE], 300_000))
    tree = builder.finish()
    while True:
        tree.extract(0, os.devnull)


def endless_builds():
    while True:
        tdag.from_parents(np.arange(-1, 2**20))


@pytest.mark.parametrize("work", [endless_query, endless_input, endless_output, endless_builds])
def test_long_calls_let_threads_run_and_answer_ctrl_c(work):
    # The timer's thread can run only if the call has let go of the GIL.
    threading.Timer(0.5, signal.pthread_kill, (threading.get_ident(), signal.SIGINT)).start()
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    pytest.raises(KeyboardInterrupt, work)
    signal.signal(signal.SIGINT, handler)


def test_a_mapped_tree_pickles_as_its_path(packed, monkeypatch):
    monkeypatch.chdir(packed.parent)
    tree = tdag.open(packed.name)
    monkeypatch.chdir("/")
    pickled = pickle.dumps(tree)
    assert os.fsencode(tree.path) in pickled and packed.read_bytes() not in pickled
    with concurrent.futures.ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert pool.submit(tdag.Tree.get, tree, tdag.Query("$..k", "jsonpath")).result() == ["v"]
        assert pool.submit(len, tree.data["list"]).result() == 2
        assert pool.submit(tdag.Tree.get, tree, "$]").exception().position == 1
        assert isinstance(pool.submit(tdag.open, "/no such file").exception(), FileNotFoundError)

    tdag.pack(DOCUMENT.replace(b'"v"', b'"w"'), packed)
    assert tree.get("$..k") == ["v"]
    pytest.raises(tdag.DamagedError, pickle.loads, pickled).match("no longer the tree")
    assert pickle.loads(pickle.dumps(tdag.from_document(b"<a b='c'/>").root)).attrib == {"b": "c"}


def python(*arguments, cwd):
    return subprocess.run([sys.executable, *arguments], cwd=cwd, stdout=subprocess.PIPE, text=True, check=True).stdout


def test_documents_need_neither_numpy_nor_dask(packed):
    script = "import sys, tdag; t = tdag.open('packed.tdag'); t.get('$'), t.data['list'][0]; print(*sys.modules)"
    assert not {"numpy", "dask"} & set(python("-c", script, cwd=packed.parent).split())


def test_the_dask_example(tmp_path):
    slow = [i % 3 for number in range(4) for i in range(1000) if i + number > 990]
    expected = "".join(f"/page/{page} {slow.count(page)}\n" for page in range(3))
    assert python(ROOT / "examples/shards.py", cwd=tmp_path) == expected


def test_the_manual_runs_as_it_is_shown(tmp_path):
    python("-m", "doctest", ROOT / "docs/python.md", cwd=tmp_path)


def test_the_stubs_match_the_extension(tmp_path):
    python("-m", "mypy.stubtest", "tdag._native", cwd=tmp_path)


def test_numbers_and_the_version_match_the_header():
    header = (ROOT / "include/tdag.h").read_text()
    for prefix, numbers in (("ERR", tdag.Status), ("KIND", tdag.Kind)):
        declared = re.findall(rf"#define TDAG_{prefix}_(\w+) (\d+)", header)
        assert declared == [(number.name, str(number.value)) for number in numbers]
    assert f'#define TDAG_VERSION "{tdag.__version__}"' in header
    assert tdag.__version__ == importlib.metadata.version("tdag")


def test_everything_public_has_a_docstring():
    things = [getattr(tdag, name) for name in tdag.__all__ if name != "CLOSE"]
    things += [getattr(tdag.Tree, name) for name in dir(tdag.Tree) if not name.startswith("_") and name != "path"]
    assert [thing for thing in things if not thing.__doc__] == []
