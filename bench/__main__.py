"""Measures fractile beside other codecs and baselines, and prints Markdown tables.

parts:
  size      file sizes beside AVIF, JPEG XL, WebP, JPEG 2000 and JPEG, at equal quality
  highest   the PSNR of -q 100
  enlarge   decoding at twice the size, beside Lanczos
  projected the projected model beside the blocks and JPEG 2000, at a very low rate
  memory    the peak memory of decodes
  search    the exhaustive search beside OpenBLAS (wants a quiet machine)
  speed     whole commands beside each other and other codecs' (likewise)
  scaling   12 megapixels beside 1.2 (likewise)
"""
import argparse
from collections.abc import Callable, Collection
from pathlib import Path

from . import memory, pictures, projected, quality, search, size, speed
from .commands import BUILD

PARTS = ["size", "highest", "enlarge", "projected", "memory", "search", "speed", "scaling"]


def list_of(choices: Collection[str]) -> Callable[[str], list[str]]:
    def parse(text: str) -> list[str]:
        names = text.split(",")
        for name in names:
            if name not in choices:
                raise argparse.ArgumentTypeError(f"{name!r} is not one of {', '.join(choices)}")
        return names

    return parse


def numbers(text: str) -> list[float]:
    return [float(part) for part in text.split(",")]


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("bench/run", description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("pictures", nargs="*", type=Path, default=[BUILD.parent / "samples"],
                        help="files and folders (default: samples/)")
    parser.add_argument("--parts", type=list_of(PARTS), default=PARTS, metavar="A,B",
                        help="default: all")
    parser.add_argument("--settings", type=list_of(size.SETTINGS), metavar="A,B",
                        help=f"for size: some of {', '.join(size.SETTINGS)} (default: all)")
    parser.add_argument("--flags", action="append", default=[],
                        help="for size: a setting of your own, as in --flags='--chroma 444'")
    parser.add_argument("--rivals", type=list_of(size.RIVALS), default=list(size.RIVALS),
                        metavar="A,B", help=f"for size: some of {', '.join(size.RIVALS)}")
    parser.add_argument("--metrics", type=list_of(size.METRICS), default=list(size.METRICS),
                        metavar="A,B", help=f"for size: some of {', '.join(size.METRICS)}")
    parser.add_argument("--qualities", type=numbers, default=size.QUALITIES, metavar="A,B",
                        help="for size: the values of -q that make our curve")
    parser.add_argument("--rounds", type=positive, default=3, metavar="N",
                        help="times each timed command is run (default: 3)")
    parser.add_argument("--jobs", type=positive, metavar="N",
                        help="pictures at once in the first three parts (default: one a processor)")
    return parser


def chosen_flags(names: list[str] | None, own_flags: list[str]) -> list[str]:
    if not names and not own_flags:
        names = list(size.SETTINGS)
    return [size.SETTINGS[name] for name in names or []] + own_flags


def main() -> None:
    parser = make_parser()
    args = parser.parse_args()
    paths = pictures.find(args.pictures)
    if not paths:
        parser.error("there are no pictures there")
    plan = size.Plan(chosen_flags(args.settings, args.flags), args.qualities, args.rivals,
                     args.metrics)
    parts: dict[str, Callable[[], None]] = {
        "size": lambda: size.report(paths, plan, args.jobs),
        "highest": lambda: quality.report_highest(paths, args.jobs),
        "enlarge": lambda: quality.report_enlarged(paths, args.jobs),
        "projected": lambda: projected.report(paths),
        "memory": lambda: memory.report(paths),
        "search": lambda: search.report(args.rounds),
        "speed": lambda: speed.report(paths, args.rounds),
        "scaling": lambda: speed.report_scaling(paths, args.rounds),
    }
    for name in args.parts:
        parts[name]()


if __name__ == "__main__":
    main()
