"""Usage: corpus.py DIR TREE... Writes into DIR those of the named trees that it lacks."""

import os
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from trees import Tree, json_shape, python_syntax, random_tree, word_trie, xml_elements

# The Debian package, the files in it, and how they become a tree.
REAL: dict[str, tuple[str, str, Callable[[list[Path]], Tree]]] = {
    "mame": ("mame-data", "usr/share/games/mame/hash/*.xml", xml_elements),
    "cldr": ("unicode-cldr-core", "usr/share/unicode/cldr/common/main/*.xml", xml_elements),
    "kanjidic": ("kanjidic-xml", "**/kanjidic2.xml.gz", xml_elements),
    "gtk": ("libgtk-4-dev", "**/Gtk-4.0.gir", xml_elements),
    "opengl": ("khronos-api", "**/gl.xml", xml_elements),
    "isocodes": ("iso-codes", "**/json/iso_*.json", json_shape),
    "pyast": ("python3-sympy", "**/*.py", python_syntax),
    "words": ("wamerican-insane", "**/american-english-insane", word_trie),
}

RANDOM = {
    "incompressible/binary-labels": partial(random_tree, alphabet=2, descend=0.5),
    "incompressible/byte-labels": partial(random_tree, alphabet=256, descend=0.4),
    "incompressible/distinct-labels": partial(random_tree, alphabet=None, descend=0.4),
    "incompressible/deep": partial(random_tree, alphabet=16, descend=0.95),
    "incompressible/wide": partial(random_tree, alphabet=16, descend=0.02),
}
RANDOM_NODES = 10**6

# The trees that are searched by element name.
NAMED = {"mame", "cldr", "kanjidic"}


def unpack(package: str, cache: Path) -> Path:
    """The files of a Debian package, downloaded once and never installed."""
    root = cache / package
    if root.exists():
        return root
    cache.mkdir(parents=True, exist_ok=True)
    download = ["apt-get", "-qq", "download", package]
    if subprocess.run(download, cwd=cache, check=False).returncode != 0:
        # A new machine has no package lists, and an old one has stale ones.
        subprocess.run([*(["sudo"] if os.geteuid() else []), "apt-get", "-qq", "update"], check=True)
        subprocess.run(download, cwd=cache, check=True)
    unfinished = cache / f"{package}.part"
    subprocess.run(["dpkg-deb", "-x", max(cache.glob(f"{package}_*.deb")), unfinished], check=True)
    return unfinished.rename(root)


def package_files(package: str, pattern: str, corpus: Path) -> list[Path]:
    files = sorted(unpack(package, corpus / "debs").glob(pattern))
    if not files:
        sys.exit(f"This release of {package} has no {pattern}")
    return files


def make(name: str, corpus: Path) -> Tree:
    if name in RANDOM:
        return RANDOM[name](RANDOM_NODES)
    package, pattern, read = REAL[name]
    return read(package_files(package, pattern, corpus))


def complete(name: str, corpus: Path) -> None:
    """Writes NAME.parents (u64) and NAME.labels (u32) in preorder, and NAME.names with a line for each label."""
    kinds = ["parents", "labels", *(["names"] if name in NAMED else [])]
    missing = [kind for kind in kinds if not (corpus / f"{name}.{kind}").exists()]
    if not missing:
        return
    print(f"Making {corpus / name}", file=sys.stderr)
    tree = make(name, corpus)
    contents = {"parents": bytes(tree.parents), "labels": bytes(tree.labels), "names": "\n".join(tree.names).encode()}
    unfinished = corpus / f"{name}.part"
    unfinished.parent.mkdir(parents=True, exist_ok=True)
    for kind in missing:
        unfinished.write_bytes(contents[kind])
        unfinished.rename(corpus / f"{name}.{kind}")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    try:
        for tree_name in sys.argv[2:]:
            complete(tree_name, Path(sys.argv[1]))
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Cannot make the corpus, which comes from Debian's packages: {error}")
