"""Figures, their targets, and the table that shows them."""

from __future__ import annotations

from dataclasses import astuple, dataclass
from math import floor, log10


def show(value: float, unit: str) -> str:
    """To three significant digits, but with all those before the point."""
    decimals = max(0, 2 - floor(log10(abs(value)))) if value else 0
    return f"{value:,.{decimals}f} {unit}".rstrip()


@dataclass(frozen=True)
class Row:
    figure: str
    belfry: str
    peer: str = ""
    ratio: str = ""
    target: str = ""
    verdict: str = ""

    @staticmethod
    def judged(figure: str, belfry: str, target: str, is_met: bool, peer: str = "", ratio: str = "") -> Row:
        return Row(figure, belfry, peer, ratio, target, "met" if is_met else "MISSED")

    @staticmethod
    def under(figure: str, value: float, limit: float, unit: str) -> Row:
        return Row.judged(figure, show(value, unit), f"< {limit:,g} {unit}", value < limit)

    @staticmethod
    def beside(
        figure: str, own: float, other: float, unit: str, peer: str, at_most: float | None = None, at_least: float | None = None
    ) -> Row:
        ratio = own / other
        belfry, theirs, times = show(own, unit), f"{show(other, unit)} {peer}", f"{ratio:.2f}x"
        if at_most is not None:
            return Row.judged(figure, belfry, f"<= {at_most}x", ratio <= at_most, theirs, times)
        if at_least is not None:
            return Row.judged(figure, belfry, f">= {at_least}x", ratio >= at_least, theirs, times)
        return Row(figure, belfry, theirs, times)

    @staticmethod
    def failed(error: Exception) -> Row:
        reason = (str(error) or type(error).__name__).splitlines()[0]
        return Row(f"Not measured: {reason[:70]}", "", verdict="FAILED")


def print_table(rows: list[tuple[str, Row]]) -> None:
    """Takes each row with the name of its part."""
    lines: list[tuple[str, ...]] = [("Part", "Figure", "Belfry", "Compared with", "Ratio", "Target", "")]
    lines += [(part, *astuple(row)) for part, row in rows]
    widths = [max(map(len, column)) for column in zip(*lines)]
    for line in lines:
        print("  ".join(cell.ljust(width) for cell, width in zip(line, widths)).rstrip())
