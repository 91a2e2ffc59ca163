"""Runs, times and weighs whole commands, and prints tables as page.py reads them."""

import subprocess
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import IO

Command = Sequence[str | Path]


def output(command: Command) -> bytes:
    return subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout


def milliseconds(command: Command, runs: int = 5) -> float:
    def once() -> float:
        start = time.perf_counter()
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        return 1000 * (time.perf_counter() - start)

    return min(once() for _ in range(runs))


def megabytes(command: Command, stdin: IO[bytes] | None = None) -> float:
    """The peak of resident memory. A child of this process would start from this one's, so GNU time is its parent."""
    timed: Command = ["time", "-f", "%M", *command]
    done = subprocess.run(timed, stdin=stdin, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True)
    return int(done.stderr.split()[-1]) * 1024 / 1e6


def print_table(name: str, title: str, header: list[str], rows: Iterable[list[str]], text_columns: int = 2) -> None:
    print(f"[{name}] {title}\n")
    for row in [header, ["---"] * text_columns + ["---:"] * (len(header) - text_columns), *rows]:
        print("| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |")
    print(flush=True)
