"""Size, PSNR, SSIM and time beside the other codecs."""
import math
import shlex
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import astuple, dataclass
from functools import partial
from pathlib import Path

import numpy as np

from . import curves, plots
from .codecs import RIVALS, Curve, Point, fic, measure, rival_curve
from .pictures import load, staged
from .report import number, say, table

LOW_RATES = [0.125, 0.25, 0.5]
HIGH_RATES = [0.75, 1.5]
RATES = LOW_RATES + HIGH_RATES

# A name for --settings: the flags for `fractile encode`, and the rates to try them at.
SETTINGS = {
    "default": ("", RATES),
    "effort1": ("--effort 1", LOW_RATES),
    "effort9": ("--effort 9", LOW_RATES),
    "residual": ("--residual", RATES),
    "residual9": ("--residual --effort 9", RATES),
    "nomaps": ("--residual --no-maps", RATES),
}

Settings = Mapping[str, Sequence[float]]  # flags, and their rates


@dataclass(frozen=True)
class Result:
    """Of one picture."""
    ours: dict[str, dict[float, Point]]  # by flags, then by the rate that was asked for
    rivals: dict[str, Curve]


def measure_picture(settings: Settings, path: Path) -> Result:
    with staged(load(path)) as source:
        rivals = {name: rival_curve(source, name) for name in RIVALS}
        ours = {flags: {bpp: measure(source, fic(source, "--bpp", str(bpp), *shlex.split(flags)))
                        for bpp in rates}
                for flags, rates in settings.items()}
    say(f"size: {path}")
    return Result(ours, rivals)


def label(flags: str) -> str:
    return f"fractile {flags}".strip()


def ratio_cell(ratios: Sequence[float]) -> str:
    reached = sum(not math.isnan(ratio) for ratio in ratios)
    note = "" if reached == len(ratios) else f" ({reached} of {len(ratios)})"
    return number(curves.geometric_mean(ratios), 3) + note


def ratio_rows(results: Sequence[Result], settings: Settings,
               quality: curves.Axis) -> Iterator[list[str]]:
    for band in LOW_RATES, HIGH_RATES:
        for flags in (flags for flags, rates in settings.items() if band[0] in rates):
            cells = [ratio_cell([curves.size_ratio(result.ours[flags][bpp], result.rivals[name],
                                                   quality)
                                 for result in results for bpp in band])
                     for name in RIVALS]
            yield [f"`{label(flags)}`", f"{band[0]} to {band[-1]}", *cells]


def mean_point(points: Sequence[Point]) -> Point:
    return Point(*np.mean([astuple(point) for point in points], axis=0))


def mean_curves(results: Sequence[Result], settings: Settings) -> dict[str, Curve]:
    """Over the pictures, at each of the rates."""
    ours = {label(flags): [mean_point([result.ours[flags][bpp] for result in results])
                           for bpp in rates]
            for flags, rates in settings.items()}
    rivals = {name: [mean_point([curves.at_rate(result.rivals[name], bpp) for result in results])
                     for bpp in RATES]
              for name in RIVALS}
    return ours | rivals


def report(paths: Sequence[Path], settings: Settings, output: Path, jobs: int | None) -> None:
    with ProcessPoolExecutor(jobs) as pool:
        results = list(pool.map(partial(measure_picture, settings), paths))
    for name, quality in ("PSNR", curves.psnr), ("SSIM", curves.ssim_decibels):
        table(f"Size at equal {name}, as a share of the other codec's:", ["", "bpp", *RIVALS],
              ratio_rows(results, settings, quality))

    means = mean_curves(results, settings)
    column = RATES.index(0.5)
    table(f"Means at {RATES[column]} bpp:", ["", "PSNR", "SSIM", "Encode, ms", "Decode, ms"],
          ([name if name in RIVALS else f"`{name}`", number(point.psnr, 2), number(point.ssim, 4),
            number(point.encode_seconds * 1000, 0), number(point.decode_seconds * 1000, 0)]
           for name, curve in means.items() for point in [curve[column]]))

    output.mkdir(parents=True, exist_ok=True)
    plots.draw(means, RATES, output / "rate-distortion.png")
    say(f"size: the plot is {output / 'rate-distortion.png'}")
