"""Draws size against time as SVG, on logarithmic axes: for groups of trees, and for ways to keep a document."""

import math
from collections.abc import Callable, Iterator
from html import escape
from typing import NamedTuple

WIDTH, LEFT, RIGHT = 760, 70, 735
LEGEND_HEIGHT, PANEL_HEIGHT, PLOT_HEIGHT = 30, 380, 295
CHARACTER_WIDTH, LINE_HEIGHT = 7, 13

# The colour and the outline of each structure's mark. Shapes differ too, for print and for colour blindness.
SERIES = {
    "tdag": ("#0072b2", "m-5 0a5 5 0 0 0 10 0a5 5 0 0 0-10 0"),
    "sdsl": ("#d55e00", "m-4-4h8v8h-8z"),
}


class Point(NamedTuple):
    tree: str
    series: str
    bits: float
    nanoseconds: float


class Panel(NamedTuple):
    title: str
    note: str
    points: list[Point]


class Axis:
    """A logarithmic scale that holds the values, with a margin, between two pixel positions."""

    def __init__(self, values: list[float], start: float, end: float) -> None:
        self.low, self.high = min(values) / 1.25, max(values) * 1.25
        self.start, self.end = start, end

    def at(self, value: float) -> float:
        return self.start + (self.end - self.start) * math.log(value / self.low, self.high / self.low)

    def ticks(self) -> list[float]:
        span = self.high / self.low
        digits = (1, 1.5, 2, 3, 5, 7) if span < 30 else (1, 2, 5) if span < 1000 else (1,)
        candidates = (digit * 10.0**power for power in range(-3, 10) for digit in digits)
        return [tick for tick in candidates if self.low <= tick <= self.high]


def text(x: float, y: float, words: str, anchor: str = "middle", style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" {style}>{escape(words)}</text>'


def line(x1: float, y1: float, x2: float, y2: float, colour: str) -> str:
    return f'<path d="M{x1:.1f} {y1:.1f}L{x2:.1f} {y2:.1f}" stroke="{colour}"/>'


def mark(x: float, y: float, series: str) -> str:
    colour, outline = SERIES[series]
    return f'<path d="M{x:.1f} {y:.1f}{outline}" fill="{colour}"/>'


def labels(named: dict[str, tuple[float, float]], marks: list[tuple[float, float]], colour: str) -> Iterator[str]:
    """Sets each name beside its point, at the first place that covers the fewest marks and earlier names."""
    style = f'fill="{colour}" stroke="white" stroke-width="3" paint-order="stroke"'
    taken = [(x, y, 10.0) for x, y in marks]

    def covered(box: tuple[float, float, float]) -> int:
        x, y, width = box
        return sum(abs(x - a) < (width + other) / 2 and abs(y - b) < LINE_HEIGHT - 1 for a, b, other in taken)

    for name, (x, y) in named.items():
        width = float(CHARACTER_WIDTH * len(name))
        aside = width / 2 + 8
        offsets = [(dx, dy) for dx in (0, -aside, aside) for dy in (0, -LINE_HEIGHT, LINE_HEIGHT)]
        taken.append(min(((x + dx, y + dy, width) for dx, dy in offsets), key=covered))
        yield text(taken[-1][0], taken[-1][1] + 4, name, style=style)


def grid(across: Axis, up: Axis, titles: tuple[str, str], show_time: Callable[[float], str]) -> Iterator[str]:
    bottom, top = up.start, up.end
    for tick in across.ticks():
        yield line(across.at(tick), top, across.at(tick), bottom, "#eeeeee")
        yield text(across.at(tick), bottom + 16, f"{tick:g}")
    for tick in up.ticks():
        yield line(LEFT, up.at(tick), RIGHT, up.at(tick), "#eeeeee")
        yield text(LEFT - 6, up.at(tick) + 4, show_time(tick), "end")
    yield f'<path d="M{LEFT} {top}V{bottom}H{RIGHT}" fill="none" stroke="#444444"/>'
    yield text((LEFT + RIGHT) / 2, bottom + 36, titles[0])
    yield text(-(top + bottom) / 2, 16, titles[1], style='transform="rotate(-90)"')


def plot(panel: Panel, top: float) -> Iterator[str]:
    title, note, points = panel
    across = Axis([point.bits for point in points], LEFT, RIGHT)
    up = Axis([point.nanoseconds for point in points], top + PLOT_HEIGHT, top)
    yield text(LEFT, top - 10, title, "start", 'font-weight="bold" font-size="14"')
    yield text(RIGHT, top - 10, note, "end")
    yield from grid(across, up, ("bits per node", "nanoseconds a query"), "{:g}".format)

    places = {(point.tree, point.series): (across.at(point.bits), up.at(point.nanoseconds)) for point in points}
    ours = {tree: place for (tree, series), place in places.items() if series == "tdag"}
    yield from (line(*place, *places[tree, "sdsl"], "#cccccc") for tree, place in ours.items())
    yield from (mark(*place, series) for (_, series), place in places.items())
    yield from labels(ours, list(places.values()), SERIES["tdag"][0])


def picture(height: int, parts: list[str]) -> str:
    start = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}"',
        ' font-family="sans-serif" font-size="12" fill="#222222">',
        f'<rect width="{WIDTH}" height="{height}" fill="white"/>',
    ]
    return "\n".join([*start, *parts, "</svg>\n"])


def draw(panels: list[Panel]) -> str:
    parts = [text(RIGHT, 22, "Lower left is better. A line joins the same tree.", "end")]
    for index, series in enumerate(SERIES):
        x = LEFT + 5 + 70 * index
        parts += [mark(x, 18, series), text(x + 10, 22, series, "start")]
    for index, panel in enumerate(panels):
        parts += plot(panel, LEGEND_HEIGHT + 30 + PANEL_HEIGHT * index)
    return picture(LEGEND_HEIGHT + PANEL_HEIGHT * len(panels), parts)


def duration(nanoseconds: float) -> str:
    power = min(int(math.log10(nanoseconds) + 1e-9) // 3, 3)
    return f"{nanoseconds / 1000**power:g} {['ns', 'µs', 'ms', 's'][power]}"


def draw_access(ways: dict[str, tuple[float, float]]) -> str:
    """Each way of keeping a document has its percent of the text, and its nanoseconds to a value."""
    across = Axis([size for size, _ in ways.values()], LEFT, RIGHT - 30)
    up = Axis([time * margin for _, time in ways.values() for margin in (0.5, 2)], 40 + PLOT_HEIGHT, 40)
    parts = [
        text(LEFT, 26, "Ways to keep an XML document", "start", 'font-weight="bold" font-size="14"'),
        text(RIGHT, 26, "Lower left is better.", "end"),
        *grid(across, up, ("size, in percent of the text", "time to a random value"), duration),
    ]
    places = {name: (across.at(size), up.at(time)) for name, (size, time) in ways.items()}
    parts += [mark(*place, "tdag" if name.startswith("tdag") else "sdsl") for name, place in places.items()]
    return picture(PANEL_HEIGHT + 10, [*parts, *labels(places, list(places.values()), "#222222")])
