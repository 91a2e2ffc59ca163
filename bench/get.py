"""Usage: get.py TDAG FOLDER [SECTION...]. Measures `tdag get` on the documents in FOLDER, which it makes if need be.

The sections are `commands` (beside xmllint and jq), `growth` (at ten times the size) and `lookups`.
"""

import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from statistics import geometric_mean

from commands import Command, megabytes, milliseconds, output, print_table
from documents import make

# The size from which a document is put to xmllint and jq.
LARGE = 10**7

XPATH = {
    "kanjidic.xml": [
        "//character[misc/grade=1]/literal",
        "//character[misc/stroke_count>20]/literal",
        "//meaning[not(@m_lang)][contains(.,'water')]",
        "//character[literal='水']//reading[@r_type='ja_on']",
        "//character[not(misc/freq)][reading_meaning/nanori]",
    ],
    "gtk.xml": [
        "//class[@name='Button']/method/@name",
        "//method[parameters/parameter/type/@name='gboolean']",
        "//doc[contains(.,'keyboard')]/..",
        "//class[count(method)>50]",
    ],
    "opengl.xml": [
        "/registry/commands/command[proto/name='glClear']/param",
        "//enum[starts-with(@name,'GL_TEXTURE')]",
        "//command/param[last()]/preceding-sibling::param[1]",
    ],
    "vgmplay.xml": [
        "//software[year>=1990 and year<1995]/description",
        "//rom[@size>1000000]/ancestor::software",
        "//rom[@crc='b19c82f1']",
    ],
    "cldr.xml": [
        "//territory[@type='DE']",
        "/collection/ldml[identity/language/@type='fr']//month[@type=1]",
        "//unit[displayName and not(unitPattern)] | //zone[short]",
    ],
}

JSONPATH = {
    "mdn.json": [
        "$.css.properties.color.__compat.support.firefox",
        "$.api[?@.__compat.status.experimental==true].__compat.mdn_url",
        "$..spec_url",
    ],
    "languages.json": ["$['639-3'][?@.scope=='M'].name", "$['639-3'][-3:].alpha_3"],
    "cities.jsonl": ["$[?@.country=='NZ' && @.population>100000].name", "$[?match(@.name,'San .*')].id", "$[20000]"],
}

# The same questions for jq, on the documents that are large enough.
JQ = {
    "mdn.json": [
        ".css.properties.color.__compat.support.firefox",
        ".api[] | select(.__compat.status.experimental == true) | .__compat.mdn_url // empty",
        ".. | objects | .spec_url // empty",
    ],
}


class Bench:
    def __init__(self, tdag: Path, documents: list[Path], work: Path) -> None:
        self.tdag, self.documents, self.work = tdag, documents, work

    def pack(self, name: str, parts: Iterable[bytes]) -> Path:
        packed = self.work / f"{name}.tdag"
        with subprocess.Popen([self.tdag, "pack", "-q", "--force", "-", "-o", packed], stdin=subprocess.PIPE) as packer:
            assert packer.stdin is not None
            packer.stdin.writelines(parts)
        if packer.returncode != 0:
            sys.exit(f"Cannot pack {name}")
        return packed

    def peer(self, document: Path, number: int, ours: Command) -> Command:
        """The other tool's command for a query, once it is known to agree with ours."""
        if document.suffix == ".xml":
            query = XPATH[document.name][number]
            theirs: Command = ["xmllint", "--xpath", query, document]
            agrees = float(output(["xmllint", "--xpath", f"count({query})", document])) == int(output([*ours, "-c"]))
        else:
            theirs = ["jq", "-c", JQ[document.name][number], document]
            left, right = ([json.loads(line) for line in output(command).splitlines()] for command in (ours, theirs))
            agrees = left == right
        if not agrees:
            sys.exit(f"{theirs[0]} has another answer to {ours[-1]}")
        return theirs

    def commands(self) -> None:
        rows = []
        for tool, queries in [("xmllint", XPATH), ("jq", JSONPATH)]:
            gains = []
            for document in self.documents:
                if document.name not in queries or document.stat().st_size <= LARGE:
                    continue
                packed = self.pack("plain", [document.read_bytes()])
                for number, query in enumerate(queries[document.name]):
                    ours: Command = [self.tdag, "get", "-q", packed, query]
                    theirs = self.peer(document, number, ours)
                    times, sizes = (milliseconds(ours), milliseconds(theirs, 2)), (megabytes(ours), megabytes(theirs))
                    gains.append((times[1] / times[0], sizes[1] / sizes[0]))
                    figures = [*times, gains[-1][0], *sizes, gains[-1][1]]
                    rows.append([document.name, f"`{query}`", *(f"{figure:,.1f}" for figure in figures)])
            if gains:
                faster, smaller = (f"**{geometric_mean(column):.1f}**" for column in zip(*gains))
                rows.append(["**geometric mean**", f"beside {tool}", "", "", faster, "", "", smaller])
        header = ["Document", "Query", "tdag ms", "Peer ms", "Times faster", "tdag MB", "Peer MB", "Times smaller"]
        title = "Whole commands: `tdag get` on the packed file, verifying it, and `xmllint --xpath` or `jq` on the text"
        print_table("get-commands", title, header, rows)

    def growth(self) -> None:
        rows = []
        for document in self.documents:
            files = [self.pack(str(times), repeated(document, times)) for times in (1, 10)]
            for query in (XPATH | JSONPATH)[document.name]:
                small, large = (milliseconds([self.tdag, "get", "-q", "--trusted", file, query]) for file in files)
                rows.append([document.name, f"`{query}`", f"{small:.1f}", f"{large:.1f}", f"{large / small:.1f}"])
        title = "`tdag get --trusted` on each document, and on one with ten times its content"
        print_table("get-growth", title, ["Document", "Query", "Once, ms", "Ten times, ms", "Growth"], rows)

    def steps(self, command: Command) -> int:
        """The least work limit under which a command succeeds."""
        low, high = 0, 1 << 30
        while low < high:
            middle = (low + high) // 2
            done = subprocess.run([*command, "--work-limit", str(middle)], capture_output=True, check=False)
            low, high = (low, middle) if done.returncode == 0 else (middle + 1, high)
        return low

    def lookups(self) -> None:
        rows = []
        for size in (40_000, 400_000, 4_000_000):
            records = (b'{"id":%d,"tags":[%b]}\n' % (n, b"1," * (n * n % 7) + b"2") for n in range(size))
            cases: list[tuple[str, Iterable[bytes], str]] = [
                ("JSON records", records, f"$[{size - 1}].id"),
                ("levels of JSON", [b'{"id":1,"a":' * size, b"0", b"}" * size], "$.a.a.a.a.a.a.a.a.id"),
                ("levels of XML", [b'<a id="1">' * size, b"</a>" * size], "/a/a/a/a/a/a/a/a/@id"),
            ]
            for what, parts, query in cases:
                command: Command = [self.tdag, "get", "--trusted", self.pack("lookup", parts), query]
                rows.append([f"{size:,} {what}", f"`{query}`", f"{milliseconds(command):.2f}", f"{self.steps(command):,}"])
        rows.sort(key=lambda row: row[0].partition(" ")[2])
        title = "One value from a growing document, by `tdag get --trusted`, with the start of the process"
        print_table("get-lookups", title, ["Document", "Query", "ms", "Steps of work"], rows)


def repeated(document: Path, times: int) -> Iterator[bytes]:
    """The document with its records, its root's children, or the entries under each top-level key repeated."""
    text = document.read_bytes()
    if document.suffix == ".jsonl":
        yield from [text] * times
    elif document.suffix == ".xml":
        end = text.rindex(b"</")
        root = re.search(b"<" + re.escape(text[end + 2 :].strip(b">\n ")) + rb"(\s[^>]*)?>", text)
        assert root is not None
        yield from [text[: root.end()], *[text[root.end() : end]] * times, text[end:]]
    else:
        suffixes = ["", *(f"-{number}" for number in range(1, times))]
        whole = {
            key: part * times if isinstance(part, list) else {k + s: v for s in suffixes for k, v in part.items()}
            for key, part in json.loads(text).items()
        }
        yield json.dumps(whole, ensure_ascii=False, separators=(",", ":")).encode()


if __name__ == "__main__":
    sections = {"commands": Bench.commands, "growth": Bench.growth, "lookups": Bench.lookups}
    if len(sys.argv) < 3 or not set(sys.argv[3:]) <= set(sections):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(sys.argv[1]).resolve(), make(Path(sys.argv[2])), Path(folder))
        for section in sys.argv[3:] or sections:
            sections[section](bench)
