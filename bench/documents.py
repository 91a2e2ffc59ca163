"""Usage: documents.py CORPUS. Writes into CORPUS/documents those of the real documents that it lacks."""

import csv
import gzip
import json
import re
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from xml.etree import ElementTree

from corpus import package_files

CITY_COLUMNS = (
    "id", "name", "ascii_name", "other_names", "latitude", "longitude", "feature_class", "feature", "country",
    "other_countries", "admin1", "admin2", "admin3", "admin4", "population", "elevation", "terrain", "timezone",
    "modified",
)


def content(file: Path) -> bytes:
    return gzip.decompress(file.read_bytes()) if file.suffix == ".gz" else file.read_bytes()


def xml(files: list[Path]) -> bytes:
    """Without its comments, which not every peer keeps."""
    return re.sub(rb"(<!\[CDATA\[.*?\]\]>)|<!--.*?-->", lambda found: found[1] or b"", content(files[0]), flags=re.DOTALL)


def xml_collection(files: list[Path]) -> bytes:
    roots = "\n".join(ElementTree.tostring(ElementTree.parse(file).getroot(), "unicode") for file in files)
    return f"<collection>\n{roots}\n</collection>\n".encode()


def json_lines(records: Iterable[object]) -> bytes:
    return "".join(json.dumps(record, ensure_ascii=False, separators=(",", ":")) + "\n" for record in records).encode()


def minified(files: list[Path]) -> bytes:
    """A packed file does not keep JSON's white space, so the compressors are spared it too."""
    return json_lines([json.loads(content(files[0]))])


def cities(files: list[Path]) -> bytes:
    def cell(text: str) -> object:
        return json.loads(text) if re.fullmatch(r"-?(0|[1-9]\d*)(\.\d+)?", text) else text

    rows = csv.DictReader(content(files[0]).decode().splitlines(), CITY_COLUMNS, delimiter="\t")
    return json_lines({key: cell(text) for key, text in row.items() if text} for row in rows)


# The Debian package, the files in it, and how they become a document.
DOCUMENTS: dict[str, tuple[str, str, Callable[[list[Path]], bytes]]] = {
    "cities.jsonl": ("libtimezonemap-data", "**/cities15000.txt", cities),
    "cldr.xml": ("unicode-cldr-core", "usr/share/unicode/cldr/common/main/*.xml", xml_collection),
    "gtk.xml": ("libgtk-4-dev", "**/Gtk-4.0.gir", xml),
    "kanjidic.xml": ("kanjidic-xml", "**/kanjidic2.xml.gz", xml),
    "languages.json": ("iso-codes", "**/iso_639-3.json", minified),
    "mdn.json": ("node-mdn-browser-compat-data", "**/@mdn/browser-compat-data/data.json", minified),
    "opengl.xml": ("khronos-api", "**/gl.xml", xml),
    "vgmplay.xml": ("mame-data", "**/vgmplay.xml", xml),
}


def make(corpus: Path) -> list[Path]:
    folder = corpus / "documents"
    folder.mkdir(parents=True, exist_ok=True)
    for name, (package, pattern, convert) in DOCUMENTS.items():
        if not (folder / name).exists():
            print(f"Making {folder / name}", file=sys.stderr)
            unfinished = corpus / f"{name}.part"
            unfinished.write_bytes(convert(package_files(package, pattern, corpus)))
            unfinished.rename(folder / name)
    return [folder / name for name in DOCUMENTS]


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    make(Path(sys.argv[1]))
