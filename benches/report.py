"""The results as Markdown tables and an SVG chart."""

import statistics
from html import escape

from ratios import Comparison, Contender
from scale import STREAMED, Run


def quartiles(values: list[float]) -> list[float]:
    return statistics.quantiles(values, n=4, method="inclusive")


def ratio(comparison: Comparison) -> list[float]:
    """The quartiles of the ratio, taken round by round so that slow drift cancels."""
    pairs = zip(comparison.ours.times, comparison.other.times, strict=True)
    return quartiles([ours / other for ours, other in pairs])


def missed(comparison: Comparison) -> bool:
    return comparison.target is not None and ratio(comparison)[1] > comparison.target


def share(value: float) -> str:
    return f"{value:.2f}" if value >= 0.1 else f"1/{1 / value:.0f}"


def nanoseconds(times: list[float]) -> str:
    low, median, high = quartiles(times)
    places = 2 if median < 10 else 1 if median < 1000 else 0
    return f"{median:.{places}f} ± {(high - low) / 2:.{places}f}"


def table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(cells)} |\n" for cells in map(escape_bars, lines))


def escape_bars(cells: list[str]) -> list[str]:
    return [cell.replace("|", "\\|") for cell in cells]


def ratio_table(comparisons: list[Comparison]) -> str:
    rows = []
    for c in comparisons:
        low, median, high = map(share, ratio(c))
        verdict = f"{share(c.target)}, {'**missed**' if missed(c) else 'met'}" if c.target else ""
        ours, other = nanoseconds(c.ours.times), nanoseconds(c.other.times)
        spread = f"**{median}** ({low} to {high})"
        rows.append([c.ours.label, ours, c.other.label, other, spread, verdict])
    return table(["Work", "ns", "Against", "ns", "Ratio", "At most"], rows)


def memory_table(peaks: list[tuple[str, float, str, float]]) -> str:
    rows = [
        [work, other, f"**{peak:.2f}**", f"{most:.2f}, {'**missed**' if peak > most else 'met'}"]
        for work, peak, other, most in peaks
    ]
    return table(["Peak memory for 10 MB", "Against", "Ratio", "At most"], rows)


def update_table(runs: list[Run]) -> str:
    rows = [
        [run.way, f"{run.rows:,}", f"{run.seconds:.2f}", f"{run.private_kb / 1024:.1f}"]
        for run in runs
    ]
    return table(["Work", "Rows", "Seconds", "Peak MiB"], rows)


def scale_table(runs: list[Run]) -> str:
    """A line for each way and size: the median time of its runs, and their highest memory."""
    grouped: dict[tuple[int, str], list[Run]] = {}
    for run in runs:
        grouped.setdefault((run.rows, run.way), []).append(run)
    median = {
        key: statistics.median(run.seconds for run in group) for key, group in grouped.items()
    }
    rows = [
        [
            way,
            f"{size:,}",
            f"{median[size, way]:.2f}",
            f"{min(run.seconds for run in group):.2f} to {max(run.seconds for run in group):.2f}",
            f"{median[size, way] / median[size, STREAMED]:.2f}",
            f"{max(run.private_kb for run in group) / 1024:.1f}",
            f"{max(run.spilled for run in group) / 1e6:.0f}",
        ]
        for (size, way), group in grouped.items()
    ]
    return table(["Way", "Rows", "Seconds", "Range", "Of streamed", "Peak MiB", "Spilled MB"], rows)


def chart(ways: list[Contender]) -> str:
    """A bar for each way, as long as the rows that it does in a second."""
    left, longest, top, step = 170, 440, 44, 32
    # Bars and labels are both rounded to two digits, so that equal labels have equal bars.
    speeds = [float(f"{1e9 / statistics.median(way.times):.2g}") for way in ways]

    def text(x: float, y: int, content: str, style: str = "") -> str:
        return f'<text x="{x:.0f}" y="{y}" {style}>{escape(content.replace("`", ""))}</text>'

    title = "Appending a check digit to 15 digits of text: rows a second, on one core"
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{left + longest + 100}" '
        f'height="{top + step * len(ways) + 6}" font-family="sans-serif" font-size="14">',
        '<rect width="100%" height="100%" fill="white"/>',
        text(12, 24, title, 'font-weight="bold"'),
    ]
    for index, (way, speed) in enumerate(zip(ways, speeds, strict=True)):
        y, width = top + step * index, max(1, round(longest * speed / max(speeds)))
        colour = "#336791" if index == 0 else "#a8b3bd"
        parts += [
            text(left - 10, y + 16, way.label, 'text-anchor="end"'),
            f'<rect x="{left}" y="{y}" width="{width}" height="22" fill="{colour}"/>',
            text(left + width + 8, y + 16, f"{speed:,.0f}"),
        ]
    return "\n".join([*parts, "</svg>\n"])
