"""Whole commands raced against each other."""
from collections.abc import Mapping, Sequence
from itertools import cycle, product
from pathlib import Path

from PIL import Image

from .codecs import avif, fic, webp_with
from .commands import Cost, fractile, race, run
from .pictures import Source, load, staged
from .report import say, table, verdict

# A command, the one it is measured against, and the most that the ratio of their times should be.
PAIRS = [
    ("encode", "avifenc", 1.5),
    ("encode --effort 1", "cwebp", 1),
    ("encode --bpp", "encode", 1.6),
    ("encode --residual", "encode", 2),
    ("decode", "dwebp", 1.5),
    ("decode of a residual file", "decode", 1.3),
    ("decode --scale 0.25", "decode", 1),
]
TWO_THREADS_TARGET = 1.7
DECODE_ROUNDS = 5  # for each round of encodes: decodes are short, and so noisier

SMALL_SIZE = (1500, 800)
COPIES = (2, 5)
SCALING_TARGET = 12
BYTES_A_PIXEL_TARGET = 40


def race_picture(source: Source, rounds: int) -> dict[str, Cost]:
    plain, residual = fic(source, name="plain"), fic(source, "--residual", name="residual")
    run(plain.encode)
    size = plain.coded.stat().st_size
    webp_of_equal_size = webp_with(source, "-size", str(size), "-pass", "10")

    costs = race({
        "encode": plain.encode,
        "avifenc": avif(source, 35).encode,
        "encode --effort 1": fic(source, "--effort", "1").encode,
        "cwebp": webp_with(source).encode,
        "encode --bpp": fic(source, "--bpp", f"{8 * size / source.pixels:.5f}").encode,
        "encode --residual": residual.encode,
        "encode --threads 2": fractile("encode", source.png, plain.coded, threads=2),
    }, rounds)
    run(webp_of_equal_size.encode)
    return costs | race({
        "decode": plain.decode,
        "dwebp": webp_of_equal_size.decode,
        "decode of a residual file": residual.decode,
        "decode --scale 0.25": [*plain.decode, "--scale", "0.25"],
    }, rounds * DECODE_ROUNDS)


def mean_cost(costs: Sequence[Cost]) -> Cost:
    return Cost(sum(cost.seconds for cost in costs) / len(costs),
                max(cost.peak_bytes for cost in costs))


def pair_row(costs: Mapping[str, Cost], first: str, second: str, **bound: float) -> list[str]:
    a, b = costs[first], costs[second]
    ratio = a.seconds / b.seconds
    return [f"{first} / {second}", f"{a.seconds * 1000:.1f} / {b.seconds * 1000:.1f}",
            f"{a.peak_bytes / 1e6:.0f} / {b.peak_bytes / 1e6:.0f}", f"{ratio:.2f}",
            verdict(ratio, **bound)]


def report(paths: Sequence[Path], rounds: int) -> None:
    races = []
    for path in paths:
        say(f"speed: {path}")
        with staged(load(path)) as source:
            races.append(race_picture(source, rounds))
    costs = {name: mean_cost([result[name] for result in races]) for name in races[0]}
    rows = [pair_row(costs, first, second, most=most) for first, second, most in PAIRS]
    rows.append(pair_row(costs, "encode", "encode --threads 2", least=TWO_THREADS_TARGET))
    table("Whole commands:", ["", "ms a picture", "Peak MB", "Ratio of times", "Target"], rows)


def mosaic(paths: Sequence[Path], size: tuple[int, int]) -> Image.Image:
    """The pictures side by side at their own scale, repeated as need be."""
    canvas, pictures = Image.new("RGB", size), (load(path) for path in cycle(paths))
    top = 0
    while top < canvas.height:
        left, row_height = 0, canvas.height
        while left < canvas.width:
            picture = next(pictures)
            canvas.paste(picture, (left, top))
            left, row_height = left + picture.width, min(row_height, picture.height)
        top += row_height
    return canvas


def repeated(tile: Image.Image, across: int, down: int) -> Image.Image:
    canvas = Image.new("RGB", (tile.width * across, tile.height * down))
    for column, row in product(range(across), range(down)):
        canvas.paste(tile, (column * tile.width, row * tile.height))
    return canvas


def report_scaling(paths: Sequence[Path], rounds: int) -> None:
    say("scaling")
    tile = mosaic(paths, SMALL_SIZE)
    rows = []
    with staged(tile) as small, staged(repeated(tile, *COPIES)) as large:
        for work in "encode", "decode":
            costs = race({"small": getattr(fic(small), work), "large": getattr(fic(large), work)},
                         rounds)
            ratio = costs["large"].seconds / costs["small"].seconds
            memory = costs["large"].peak_bytes / large.pixels
            rows.append([work, f"{costs['large'].seconds:.2f} / {costs['small'].seconds:.3f}",
                         f"{ratio:.1f}", verdict(ratio, most=SCALING_TARGET),
                         f"{memory:.1f}", verdict(memory, most=BYTES_A_PIXEL_TARGET)])
    table(f"{large.pixels / 1e6:g} megapixels against {small.pixels / 1e6:g}:",
          ["", "Seconds", "Ratio of times", "Target", "Peak bytes a pixel", "Target"], rows)
