"""Usage: python_package.py MDN.json LIBRARY. Prints the tables of the Python package. bench/python calls this."""

import ctypes
import functools
import math
import operator
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import orjson
import tdag

KEYS = ("javascript", "builtins", "Array", "flat", "__compat", "support", "firefox", "version_added")
OPENERS: dict[str, Callable[[Path, Path], Any]] = {
    "`orjson.loads`": lambda plain, _: orjson.loads(plain.read_bytes()),
    "`tdag.open`": lambda _, packed: tdag.open(packed).data,
    "`tdag.open`, trusted": lambda _, packed: tdag.open(packed, trusted=True).data,
}
QUERIES = ("access", "depth", "height", "size", "parent", "first_child", "next_sibling", "level_ancestor", "nca")
NODES = 1_000_000
RUNS = 5


def resident_kib(field: str) -> int:
    return int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def look_up(opener: str, plain: Path, packed: Path) -> None:
    """Prints the seconds and the peak of added memory of this process's first lookup, and the value."""
    # This starts the peak afresh.
    Path("/proc/self/clear_refs").write_text("5")
    before, start = resident_kib("VmRSS"), time.perf_counter()
    data = OPENERS[opener](plain, packed)
    value = functools.reduce(operator.getitem, KEYS, data)
    print(time.perf_counter() - start, resident_kib("VmHWM") - before, value)


def print_table(title: str, header: list[str], rows: list[list[str]]) -> None:
    lines = [header, ["---"] + ["---:"] * (len(header) - 1), *rows]
    print(title, "", *(f"| {' | '.join(line)} |" for line in lines), "", sep="\n")


def lookups(plain: Path, packed: Path) -> None:
    costs, values = {}, set()
    for opener in OPENERS:
        command = [sys.executable, __file__, "--look-up", opener, str(plain), str(packed)]
        runs = [subprocess.check_output(command, text=True).split() for _ in range(RUNS)]
        costs[opener] = [statistics.median(float(run[column]) for run in runs) for column in (0, 1)]
        values |= {run[2] for run in runs}
    if len(values) != 1:
        sys.exit(f"The lookups disagree: {values}")
    their_seconds, their_kib = costs["`orjson.loads`"]
    rows = [
        [
            opener,
            f"{seconds * 1e3:.2f}",
            f"{their_seconds / seconds:,.1f}",
            f"{kib / 1024:.1f}",
            f"{kib / their_kib:.3f}",
        ]
        for opener, (seconds, kib) in costs.items()
    ]
    title = f"[python-lookup] Opening {plain.name} and reading one value {len(KEYS)} keys deep, in a new process"
    print_table(title, ["Way", "ms", "Times faster", "MiB added", "Share of orjson's memory"], rows)


def batches(packed: Path, library_path: str) -> None:
    # The lookups' processes do without it, as a program that only reads documents would.
    import numpy as np

    library, handle, tree = ctypes.CDLL(library_path), ctypes.c_void_p(), tdag.open(packed)
    if library.tdag_open(bytes(packed), 0, ctypes.byref(handle), None) != 0:
        sys.exit("The C library cannot open the packed file")
    generator = np.random.default_rng(1)
    nodes, others = generator.integers(len(tree), size=(2, NODES))
    second = {"level_ancestor": [generator.integers(4, size=NODES)], "nca": [others]}
    rows = []
    for query in QUERIES:
        inputs, out = [nodes, *second.get(query, [])], np.ones(NODES, np.uint32 if query == "access" else np.int64)
        *pointers, room = (ctypes.c_void_p(array.ctypes.data) for array in (*inputs, out))
        in_c = in_python = math.inf
        for _ in range(RUNS):
            start = time.perf_counter()
            status = library[f"tdag_{query}_batch"](handle, *pointers, ctypes.c_size_t(NODES), room)
            middle = time.perf_counter()
            answers = getattr(tree, query)(*inputs)
            in_c, in_python = min(in_c, middle - start), min(in_python, time.perf_counter() - middle)
            if status != 0 or not np.array_equal(answers, out):
                sys.exit(f"C and Python disagree on {query}")
        times = [f"{seconds * 1e9 / NODES:.1f}" for seconds in (in_c, in_python)]
        rows.append([f"`{query}`", *times, f"{in_python / in_c:.2f}"])
    title = f"[python-batches] A NumPy array of {NODES:,} random nodes of that tree, beside the C batch call"
    print_table(title, ["Query", "C, ns a node", "Python, ns a node", "Python over C"], rows)


def main(arguments: list[str]) -> None:
    match arguments:
        case ["--look-up", opener, plain, stored]:
            look_up(opener, Path(plain), Path(stored))
        case [plain, library]:
            with tempfile.TemporaryDirectory() as folder:
                packed = Path(folder, "packed.tdag")
                tdag.pack(plain, packed)
                lookups(Path(plain), packed)
                batches(packed, library)
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main(sys.argv[1:])
