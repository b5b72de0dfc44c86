"""Markdown on standard output, progress on standard error."""
import sys
from collections.abc import Iterable, Sequence


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def table(caption: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"{caption}\n")
    for cells in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |")
    print(flush=True)
