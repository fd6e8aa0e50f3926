"""Results as a Markdown table and as a plot."""

import math
from dataclasses import dataclass, field
from statistics import median
from xml.sax.saxutils import escape

from process import Usage
from tools import Figures

COLUMNS = ("case", "tool", "wall s", "CPU s", "peak MB", "weight kept", "unsatisfiable left", "notes")
OWN_COLOUR, PEER_COLOUR = "#1b6ca8", "#9aa3ab"
LABEL_WIDTH, BAR_WIDTH, ROW_HEIGHT = 300, 400, 20


@dataclass
class Result:
    """One tool on one case."""

    case: str
    tool: str
    jobs: int
    runs: list[Usage] = field(default_factory=list)
    figures_by_run: list[Figures] = field(default_factory=list)
    unsatisfiable_left: int | None = None
    """After the last run."""
    failure: str | None = None

    @property
    def usage(self) -> Usage:
        """The medians over the runs."""
        return Usage(
            median(run.wall_seconds for run in self.runs),
            median(run.cpu_seconds for run in self.runs),
            median(run.peak_megabytes for run in self.runs),
        )

    @property
    def figures(self) -> Figures:
        """The medians over the runs, except that optimality is the worst seen."""
        keys = self.figures_by_run[0] if self.figures_by_run else {}
        return {key: (min if key == "optimal" else median)([run[key] for run in self.figures_by_run]) for key in keys}


def significant(value: float) -> str:
    """Three digits, or all those before the point."""
    return f"{value:,.0f}" if value >= 100 else f"{value:#.3g}"


def notes(result: Result, yardstick: Result) -> list[str]:
    """What the columns do not say."""
    figures, found = result.figures, []
    if result is not yardstick and yardstick.runs:
        own, other = result.usage, yardstick.usage
        found.append(
            f"{own.wall_seconds / other.wall_seconds:.1f}× the time and "
            f"{own.peak_megabytes / other.peak_megabytes:.1f}× the memory of the first row"
        )
    if "optimal" in figures:
        found.append(f"{figures['optimal']:.0f} of {result.jobs} proven optimal")
    if "upper_bound" in figures and figures["optimal"] < result.jobs:
        found.append(f"gap {(figures['upper_bound'] - figures['objective']) / figures['upper_bound']:.3%}")
    if "optimum" in figures:
        shortfall, least_removed = (
            figures["optimum"] - figures["objective"],
            figures["total_weight"] - figures["optimum"],
        )
        if abs(shortfall) < 1e-4 * result.jobs:
            found.append("as expected")
        else:
            excess = f" ({shortfall / least_removed:+.1%} removed)" if least_removed else ""
            found.append(f"objective {figures['objective']:.4f}, expected {figures['optimum']:.4f}{excess}")
    found += [f"{figures[key]:,.0f} {key}" for key in ("subsumptions", "constraints", "rounds") if key in figures]
    return found + ([f"cost {figures['cost']:,.2f}"] if "cost" in figures else [])


def table(results: list[Result]) -> str:
    """A row for each result."""
    rows = [COLUMNS, ("---", "---", *["--:"] * 5, "---")]
    for result in results:
        cells, remarks = [""] * 5, [result.failure] if result.failure else []
        if result.runs:
            weight, left = result.figures.get("weight_kept"), result.unsatisfiable_left
            cells = [significant(value) for value in vars(result.usage).values()]
            cells += ["" if weight is None else f"{weight:,.2f}", "" if left is None else str(left)]
            remarks += notes(result, next(first for first in results if first.case == result.case))
        rows.append((result.case, f"`{result.tool}`", *cells, "; ".join(remarks).replace("|", "/")))
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def plot(results: list[Result]) -> str:
    """Wall times as bars on a logarithmic scale, in SVG: of the cases that have a peer, or else of all."""
    results = [result for result in results if result.runs]
    contested = {result.case for result in results if not result.tool.startswith("elog")}
    results = [result for result in results if result.case in contested] or results
    exponents = [math.log10(result.usage.wall_seconds) for result in results] or [0.0]
    low, high = math.floor(min(exponents) - 0.1), math.ceil(max(exponents))

    def position(exponent: float) -> float:
        return round(LABEL_WIDTH + BAR_WIDTH * (exponent - low) / (high - low), 1)

    bars, top, case = [], 30, None
    for result, exponent in zip(results, exponents, strict=False):
        if result.case != case:
            case, top = result.case, top + ROW_HEIGHT
            bars.append(f'<text x="10" y="{top - 4}" font-weight="bold">{escape(case)}</text>')
        colour, end = OWN_COLOUR if result.tool.startswith("elog") else PEER_COLOUR, position(exponent)
        bars += [
            f'<text x="{LABEL_WIDTH - 8}" y="{top + 12}" text-anchor="end">{escape(result.tool)}</text>',
            f'<rect x="{LABEL_WIDTH}" y="{top}" width="{end - LABEL_WIDTH:.1f}" height="16" fill="{colour}"/>',
            (
                f'<text x="{end + 6}" y="{top + 12}">{significant(result.usage.wall_seconds)} s, '
                f"{result.usage.peak_megabytes:,.0f} MB</text>"
            ),
        ]
        top += ROW_HEIGHT
    grid = [
        f'<path d="M{position(exponent)} 34V{top}" stroke="#dde1e4"/>'
        f'<text x="{position(exponent)}" y="{top + 16}" text-anchor="middle">{10.0**exponent:g} s</text>'
        for exponent in range(low, high + 1)
    ]
    return "\n".join(
        [
            (
                f'<svg xmlns="http://www.w3.org/2000/svg" width="{LABEL_WIDTH + BAR_WIDTH + 130}" height="{top + 28}" '
                'font-family="sans-serif" font-size="12">'
            ),
            '<rect width="100%" height="100%" fill="white"/>',
            '<text x="10" y="20" font-size="14">Median wall time of the whole process, on a logarithmic scale</text>',
            *grid,
            *bars,
            "</svg>\n",
        ]
    )
