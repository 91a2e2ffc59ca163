"""Usage: packing.py TDAG PROBE CORPUS SECTION. Measures packed documents. bench/run calls this.

The sections are `packing` (the real documents, beside compressors and a parsed tree) and `pipe` (a large stream).
"""

import subprocess
import sys
import tempfile
import time
import zlib
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean

from commands import Command, megabytes, milliseconds, output, print_table
from documents import make

COMPRESSORS = {"gzip": ["gzip", "-6"], "zstd": ["zstd", "-q", "-3"], "zstd -19": ["zstd", "-q", "-19"], "xz": ["xz", "-6", "-T1"]}
TUNINGS = {"tdag fast": "fast", "tdag": "balanced", "tdag small": "small"}
BLOCK = 1 << 16
RUNS = 3
STREAM_RECORDS = 10**7


def figure(number: float) -> str:
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}" if number < 0.1 else f"{number:.{2 if number < 10 else 1}f}"


def print_figures(name: str, title: str, rows: dict[str, dict[str, float]]) -> None:
    columns = list(next(iter(rows.values())))
    means = [f"**{figure(geometric_mean(row[column] for row in rows.values()))}**" for column in columns]
    body = [[document, *map(figure, row.values())] for document, row in rows.items()]
    print_table(name, title, ["Document", *columns], [*body, ["**mean**", *means]], 1)


def in_blocks(text: bytes) -> tuple[int, float]:
    """The bytes of a text that is deflated in blocks, and the nanoseconds to inflate one."""
    blocks = [zlib.compress(text[start : start + BLOCK]) for start in range(0, len(text), BLOCK)]

    def once() -> float:
        start = time.perf_counter_ns()
        for block in blocks:
            zlib.decompress(block, bufsize=BLOCK)
        return (time.perf_counter_ns() - start) / len(blocks)

    return sum(map(len, blocks)), min(once() for _ in range(RUNS))


class Bench:
    def __init__(self, tdag: Path, probe: Path, work: Path) -> None:
        self.tdag, self.probe, self.packed, self.compressed = tdag, probe, work / "packed.tdag", work / "compressed"

    def pack(self, document: Path | str, *options: str) -> Command:
        return [self.tdag, "pack", "-q", "--force", *options, document, "-o", self.packed]

    def measure(self, document: Path) -> tuple[dict[str, tuple[float, float]], dict[str, float]]:
        """Each way of keeping the document, with its bytes and the nanoseconds to a value; and the other times."""
        ways: dict[str, tuple[float, float]] = {}
        times: dict[str, float] = {}
        for name, command in COMPRESSORS.items():
            self.compressed.write_bytes(output([*command, "-c", document]))
            times[name] = milliseconds([command[0], "-dc", self.compressed], RUNS)
            ways[name] = (self.compressed.stat().st_size, 1e6 * times[name] / 2)
        ways["gzip in blocks"] = in_blocks(document.read_bytes())
        if document.suffix == ".xml":
            size, value = map(float, output([self.probe, "parsed", document]).split())
            ways["pugixml"] = (size, value)
        for name, tuning in TUNINGS.items():
            packing = self.pack(document, "--threads", "1", "--tune", tuning)
            pack = milliseconds(packing, RUNS if name == "tdag" else 1)
            value, sort, verify = map(float, output([self.probe, "packed", self.packed]).split())
            ways[name] = (self.packed.stat().st_size, value)
            if name == "tdag":
                extract = milliseconds([self.tdag, "extract", self.packed], RUNS)
                own = {
                    "Value, ns": value,
                    "Value, sorts": value / sort,
                    "Pack, MB/s": document.stat().st_size / pack / 1000,
                    "Pack / gzip": pack / milliseconds(["gzip", "-6", "-c", document], RUNS),
                    "Extract / xz -d": extract / times["xz"],
                    "Extract / gzip -d": extract / times["gzip"],
                    "Verified open / xz -d": verify / 1e6 / times["xz"],
                }
        return ways, own

    def packing(self, corpus: Path) -> None:
        sizes, times = {}, {}
        points: dict[str, list[tuple[float, float]]] = defaultdict(list)
        for document in make(corpus):
            (ways, times[document.name]), length = self.measure(document), document.stat().st_size
            relative = {name: ways[name][0] / ways["xz"][0] for name in [*COMPRESSORS, *TUNINGS] if name != "xz"}
            sizes[document.name] = {"Text, kB": length / 1000, "xz, kB": ways["xz"][0] / 1000, **relative}
            for name, (size, value) in ways.items():
                points[name] += [(100 * size / length, value)] * (document.suffix == ".xml")
        print_figures("packed-size", "The size of each file over that of `xz -6`", sizes)
        print_figures("packed-time", "Times with the default options, on one thread", times)
        rows = [[name, *(figure(geometric_mean(column)) for column in zip(*pairs))] for name, pairs in points.items()]
        header = ["Kept as", "Percent of the text", "Nanoseconds to a value"]
        print_table("packed-access", "Size and access time, as means over the XML documents", header, rows, 1)

    def pipe(self, _corpus: Path) -> None:
        rows = []
        for records, threads in [(STREAM_RECORDS // 10, 1), (STREAM_RECORDS, 1), (STREAM_RECORDS, 2)]:
            start, source = time.perf_counter(), [str(self.probe), "records", str(records)]
            with subprocess.Popen(source, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as writer:
                peak = megabytes(self.pack("-", "--threads", str(threads)), writer.stdout)
                length = int(writer.communicate()[1])
            figures = [length / 1e6, self.packed.stat().st_size / 1e6, time.perf_counter() - start, peak * 1e6 / 2**20]
            rows.append([f"{records:,}", str(threads), *map(figure, figures)])
        header = ["Records", "Threads", "Text, MB", "Packed, MB", "Seconds", "Peak MiB"]
        print_table("packed-pipe", "Packing JSON Lines from a pipe", header, rows, 0)


if __name__ == "__main__":
    sections = {"packing": Bench.packing, "pipe": Bench.pipe}
    if len(sys.argv) != 5 or sys.argv[4] not in sections:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        sections[sys.argv[4]](Bench(Path(sys.argv[1]), Path(sys.argv[2]), Path(folder)), Path(sys.argv[3]))
