"""Usage: page.py RESULTS PAGE. Puts a run's tables between the page's markers, and draws the charts beside it."""

import re
import sys
from pathlib import Path

from chart import SERIES, Panel, Point, draw, draw_access

CHART, ACCESS_CHART = "benchmarks.svg", "packed.svg"


def read_tables(results: str) -> dict[str, tuple[str, str]]:
    """The title and the Markdown of each table, by name."""
    found = re.findall(r"^\[([a-z-]+)\] (.*)\n\n((?:\|.*\n)+)", results, re.MULTILINE)
    return {name: (title, table) for name, title, table in found}


def cells_of(table: str) -> list[list[str]]:
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()]


def number(cell: str) -> float:
    return float(cell.replace(",", ""))


def chart_panels(trade_off: str) -> list[Panel]:
    """The table's rows as points. Each group of trees ends in its mean, whose bold label names the panel."""
    header, _, *rows = cells_of(trade_off)
    panels: list[Panel] = []
    points: list[Point] = []
    for tree, *cells in rows:
        figures = {column: number(cell) for column, cell in zip(header[1:], cells)}
        if tree.startswith("**"):
            # As points, plain arrays would squeeze the others into a corner.
            note = f"Off the chart: plain arrays, at {figures['Plain bits']:.0f} bits and {figures['Plain ns']:.0f} ns"
            panels.append(Panel(tree.strip("*").capitalize(), note, points))
            points = []
        else:
            points += [Point(tree, side, figures[f"{side} bits"], figures[f"{side} ns"]) for side in SERIES]
    return panels


def splice(page: str, name: str, content: str) -> str:
    start, end = f"<!-- begin {name} -->\n", f"<!-- end {name} -->"
    before, _, rest = page.partition(start)
    _, found, after = rest.partition(end)
    if not found:
        sys.exit(f"The page has no pair of markers for '{name}'")
    return f"{before}{start}\n{content}\n{end}{after}"


def with_other_machines(page: str, hardware: str) -> str:
    """The run's machine, after those of the page's sections that it did not repeat."""
    *header, row = hardware.splitlines()
    *machine, ran = cells_of(row)[0]
    listed = page.partition("<!-- begin hardware -->")[2].partition("<!-- end hardware -->")[0]
    rows = cells_of("\n".join(line for line in listed.splitlines() if line.startswith("|")))[2:]
    machine_of = {section: tuple(other) for *other, sections in rows for section in sections.split(", ")}
    machine_of |= dict.fromkeys(ran.split(", "), tuple(machine))
    lines = header
    for each in dict.fromkeys(machine_of.values()):
        sections = ", ".join(section for section, other in machine_of.items() if other == each)
        lines.append(f"| {' | '.join(each)} | {sections} |")
    return "\n".join(lines) + "\n"


def main(results: Path, path: Path) -> None:
    tables = read_tables(results.read_text())
    page = path.read_text()
    for name, (title, table) in tables.items():
        if name == "hardware":
            table = with_other_machines(page, table)
        page = splice(page, name, f"{title}:\n\n{table}")
    if "trade-off" in tables:
        page = splice(page, "chart", f"![Size against query time for tdag and sdsl]({CHART})\n")
        path.with_name(CHART).write_text(draw(chart_panels(tables["trade-off"][1])))
    if "packed-access" in tables:
        ways = {name: (number(size), number(time)) for name, size, time in cells_of(tables["packed-access"][1])[2:]}
        path.with_name(ACCESS_CHART).write_text(draw_access(ways))
    path.write_text(page)
    print(f"Wrote {', '.join(tables)} to {path}")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
