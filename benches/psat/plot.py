"""Line charts side by side, in SVG."""

import math
from dataclasses import dataclass

WIDTH, HEIGHT, LEFT, TOP = 340, 220, 50, 60
STROKES = ('stroke="#1f6feb"', 'stroke="#d1600f" stroke-dasharray="5 3"')


@dataclass
class Curve:
    """A named line."""

    name: str
    points: list[tuple[float, float]]


def ticks(largest: float) -> list[float]:
    """Round numbers from 0 to at least `largest`."""
    unit = 10.0 ** math.floor(math.log10(largest / 6))
    step = next(unit * factor for factor in (1, 2, 5, 10) if 6 * unit * factor >= largest)
    return [step * index for index in range(math.ceil(largest / step) + 1)]


def panel(x_label: str, y_label: str, curves: list[Curve]) -> list[str]:
    """One chart, with its top left corner at the origin."""
    xs, ys = (ticks(max(point[axis] for curve in curves for point in curve.points) or 1) for axis in (0, 1))
    parts = [
        f'<text y="-10" font-weight="bold">{y_label}</text>',
        f'<text x="{WIDTH / 2}" y="{HEIGHT + 36}" text-anchor="middle">{x_label}</text>',
        *(f'<text x="{WIDTH * x / xs[-1]:.1f}" y="{HEIGHT + 16}" text-anchor="middle">{x:g}</text>' for x in xs),
    ]
    for y in ys:
        level = round(HEIGHT * (1 - y / ys[-1]), 1)
        parts.append(f'<path d="M0 {level}H{WIDTH}" stroke="#dde1e4"/>')
        parts.append(f'<text x="-6" y="{level + 4}" text-anchor="end">{y:g}</text>')
    for index, (curve, stroke) in enumerate(zip(curves, STROKES, strict=False)):
        points = " ".join(f"{WIDTH * x / xs[-1]:.1f},{HEIGHT * (1 - y / ys[-1]):.1f}" for x, y in curve.points)
        parts.append(f'<polyline points="{points}" fill="none" stroke-width="2" {stroke}/>')
        parts.append(f'<path d="M{170 * index} {HEIGHT + 56}h24" stroke-width="2" {stroke}/>')
        parts.append(f'<text x="{170 * index + 30}" y="{HEIGHT + 60}">{curve.name}</text>')
    return parts


def plot(title: str, x_label: str, panels: dict[str, list[Curve]]) -> str:
    """Each panel is named by what its vertical axis shows."""
    pitch = LEFT + WIDTH + 20
    size = f'width="{pitch * len(panels)}" height="{TOP + HEIGHT + 75}"'
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12">',
        '<rect width="100%" height="100%" fill="white"/>',
        f'<text x="10" y="22" font-size="14">{title}</text>',
    ]
    for index, (y_label, curves) in enumerate(panels.items()):
        parts += [f'<g transform="translate({LEFT + pitch * index} {TOP})">', *panel(x_label, y_label, curves), "</g>"]
    return "\n".join([*parts, "</svg>\n"])
