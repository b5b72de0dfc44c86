"""Whole commands raced against each other."""
import json
import os
import statistics
from collections.abc import Mapping, Sequence
from itertools import cycle, product
from pathlib import Path

from PIL import Image

from .codecs import fic, webp_with
from .commands import BUILD, FRACTILE, Command, Cost, fractile, race, run
from .pictures import Source, load, staged
from .report import say, table

# A command, and the one it is measured against.
PAIRS = [
    ("encode", "cwebp"),
    ("encode --effort 1", "cwebp"),
    ("encode --effort 1 --bpp", "cwebp"),
    ("encode --bpp", "encode"),
    ("encode --score 70", "encode"),
    ("encode --residual", "encode"),
    ("encode", "encode --threads 2"),
    ("encode on OpenCL", "encode on every core"),
    ("decode", "dwebp"),
    ("decode, unwritten", "dwebp"),
    ("decode of a residual file", "decode"),
    ("decode --scale 0.125", "decode"),
]
DECODE_ROUNDS = 5  # for each round of encodes: decodes are short, and so noisier

SMALL_SIZE = (1500, 800)
COPIES = (2, 5)
LARGE_PAIRS = [
    ("encode", "small encode"),
    ("encode", "encode --threads 2"),
    ("decode", "small decode"),
    ("decode", "dwebp"),
    ("decode", "decode --threads 2"),
    ("decode --scale 0.125", "decode"),
    ("decode, unwritten", "decode --threads 2, unwritten"),
]
SERIAL = BUILD / "bench/serial"


def opencl_rivals(source: Source, coded: Path) -> dict[str, Command]:
    """None without a device. The first run, which may compile the kernels, is not timed."""
    if "opencl:" not in run([FRACTILE, "devices"]):
        return {}
    encode: Command = [FRACTILE, "encode", source.png, "-o", coded, "--force", "--device"]
    run([*encode, "opencl"])
    return {"encode on OpenCL": [*encode, "opencl"], "encode on every core": [*encode, "cpu"]}


def decoding(coded: Path, name: str, *flags: str, threads: int = 1) -> Command:
    """To a file of its own, since replacing one takes longer the larger it was."""
    return fractile("decode", coded, coded.with_name(f"{name}.ppm"), *flags, threads=threads)


def unwritten(coded: Path, threads: int) -> Command:
    return fractile("decode", coded, Path(os.devnull), "--format", "pnm", threads=threads)


def race_picture(source: Source, rounds: int) -> dict[str, Cost]:
    plain, residual = fic(source, name="plain"), fic(source, "--residual", name="residual")
    webp = webp_with(source)
    run(plain.encode)
    same_rate = "--bpp", f"{8 * plain.coded.stat().st_size / source.pixels:.5f}"
    return race({
        "encode": plain.encode,
        "cwebp": webp.encode,
        "encode --effort 1": fic(source, "--effort", "1").encode,
        "encode --effort 1 --bpp": fic(source, "--effort", "1", *same_rate).encode,
        "encode --bpp": fic(source, *same_rate).encode,
        "encode --score 70": fic(source, "--score", "70").encode,
        "encode --residual": residual.encode,
        "encode --threads 2": fractile("encode", source.png, plain.coded, threads=2),
        **opencl_rivals(source, plain.coded),
    }, rounds) | race({
        "decode": decoding(plain.coded, "whole"),
        "dwebp": webp.decode,
        "decode, unwritten": unwritten(plain.coded, threads=1),
        "decode of a residual file": decoding(residual.coded, "residual"),
        "decode --scale 0.125": decoding(plain.coded, "eighth", "--scale", "0.125"),
    }, rounds * DECODE_ROUNDS)


def mean_cost(costs: Sequence[Cost]) -> Cost:
    return Cost(sum(cost.seconds for cost in costs) / len(costs),
                max(cost.peak_bytes for cost in costs))


def print_pairs(caption: str, costs: Mapping[str, Cost], pairs: Sequence[tuple[str, str]]) -> None:
    def row(first: str, second: str) -> list[str]:
        a, b = costs[first], costs[second]
        return [f"{first} / {second}", f"{a.seconds * 1000:.1f} / {b.seconds * 1000:.1f}",
                f"{a.peak_bytes / 1e6:.0f} / {b.peak_bytes / 1e6:.0f}",
                f"{a.seconds / b.seconds:.2f}"]

    table(caption, ["", "ms a picture", "Peak MB", "Ratio of times"],
          (row(*pair) for pair in pairs if pair[0] in costs))


def report(paths: Sequence[Path], rounds: int) -> None:
    races = []
    for path in paths:
        say(f"speed: {path}")
        with staged(load(path)) as source:
            races.append(race_picture(source, rounds))
    costs = {name: mean_cost([result[name] for result in races]) for name in races[0]}
    print_pairs("Whole commands:", costs, PAIRS)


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


def report_serial_shares(commands: Mapping[str, Command], rounds: int) -> None:
    """The commands are on one thread; see serial.c."""
    rows = []
    for name, command in commands.items():
        runs = [json.loads(run([SERIAL, *command[1:]])) for _ in range(rounds)]
        share, speedup = (statistics.median(result[key] for result in runs)
                          for key in ("serial_share", "speedup"))
        rows.append([name, f"{share:.0%}", f"{speedup:.1f} on {runs[0]['cores']} cores"])
    table("Outside the parallel loops:", ["", "Share of the time", "Estimated speed-up"], rows)


def report_scaling(paths: Sequence[Path], rounds: int) -> None:
    say("scaling")
    tile = mosaic(paths, SMALL_SIZE)
    with staged(tile) as small, staged(repeated(tile, *COPIES)) as large:
        ours, webp = fic(large), webp_with(large)
        run(webp.encode)
        costs = race({
            "encode": ours.encode,
            "small encode": fic(small).encode,
            "encode --threads 2": fractile("encode", large.png, ours.coded, threads=2),
        }, rounds) | race({
            "decode": decoding(ours.coded, "whole"),
            "small decode": fic(small).decode,
            "dwebp": webp.decode,
            "decode --threads 2": decoding(ours.coded, "threaded", threads=2),
            "decode --scale 0.125": decoding(ours.coded, "eighth", "--scale", "0.125"),
            "decode, unwritten": unwritten(ours.coded, threads=1),
            "decode --threads 2, unwritten": unwritten(ours.coded, threads=2),
        }, rounds * DECODE_ROUNDS)
        print_pairs(f"{large.pixels / 1e6:g} megapixels; small means {small.pixels / 1e6:g}:",
                    costs, LARGE_PAIRS)
        report_serial_shares({"encode": ours.encode, "decode": decoding(ours.coded, "whole"),
                              "decode, unwritten": unwritten(ours.coded, threads=1)}, rounds)
