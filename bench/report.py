"""Markdown on standard output, progress on standard error."""
import math
import sys
from collections.abc import Iterable, Sequence


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def number(value: float, digits: int) -> str:
    return "-" if math.isnan(value) else f"{value:.{digits}f}"


def verdict(value: float, least: float = 0, most: float = math.inf) -> str:
    """A table's cell for a target that has one of the two bounds."""
    bound = f"at least {least:g}" if least else f"at most {most:g}"
    return bound if least <= value <= most else f"{bound}: **missed**"


def table(caption: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"{caption}\n")
    for cells in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |")
    print(flush=True)
