"""File sizes beside the other codecs', at equal quality."""
import hashlib
import json
import math
import os
import shlex
import statistics
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from . import codecs
from .codecs import Trip, fic
from .commands import BUILD, FRACTILE, run
from .pictures import Source, fidelity, load, staged
from .report import say, table

CACHE = BUILD / "bench-cache"

# A name for --settings, and the flags for `fractile encode`.
SETTINGS = {
    "default": "",
    "effort1": "--effort 1",
    "effort9": "--effort 9",
    "residual": "--residual",
    "psnr": "--tune psnr",
    "residual-psnr": "--residual --tune psnr",
}
QUALITIES: list[float] = [35, 50, 62, 72, 80, 88, 95]

RIVALS: dict[str, tuple[Callable[[Source, float], Trip], Sequence[float]]] = {
    "avif": (codecs.avif, [5, 18, 32, 48, 66, 84]),
    "jxl": (codecs.jpeg_xl, [20, 11, 6, 3.2, 1.6, 0.8]),
    "webp": (codecs.webp, [0, 10, 40, 75, 88, 96]),
    "jpeg2000": (codecs.jpeg_2000, [0.04, 0.1, 0.25, 0.5, 1, 2, 4]),
    "jpeg": (codecs.jpeg, [5, 12, 30, 60, 82, 93, 98]),
}

Curve = list[dict[str, float]]  # each point has "bytes", and a value for each metric


def ssimulacra2(source: Source, decoded: Path) -> float:
    comparison = json.loads(run([FRACTILE, "compare", "--json", source.png, decoded]))
    return float(comparison["ssimulacra2"])


def butteraugli(source: Source, decoded: Path) -> float:
    """Its 3-norm."""
    return float(run(["butteraugli_main", source.png, decoded]).split()[-1])


def psnr(source: Source, decoded: Path) -> float:
    return fidelity(source.image, load(decoded))[0]


@dataclass(frozen=True)
class Metric:
    measure: Callable[[Source, Path], float]
    levels: Sequence[float]
    straighten: Callable[[float], float] = float  # for interpolating the logarithm of the size


METRICS = {
    "ssimulacra2": Metric(ssimulacra2, [50, 70, 80]),
    "butteraugli": Metric(butteraugli, [1], math.log),
    "psnr": Metric(psnr, [32, 36, 40]),
}


@dataclass(frozen=True)
class Plan:
    flags: Sequence[str]
    qualities: Sequence[float]
    rivals: Sequence[str]
    metrics: Sequence[str]


def measure_curve(source: Source, trips: Sequence[Trip], metrics: Sequence[str]) -> Curve:
    curve = []
    for trip in trips:
        trip.make()
        plain = source.folder / "plain.png"  # without what a codec says about colours
        load(trip.decoded).convert(source.image.mode).save(plain, compress_level=0)
        curve.append({"bytes": float(trip.coded.stat().st_size)}
                     | {name: METRICS[name].measure(source, plain) for name in metrics})
    return curve


def rival_curve(source: Source, name: str, metrics: Sequence[str]) -> Curve:
    """It is kept under the picture, the commands and the metrics."""
    codec, settings = RIVALS[name]
    trips = [codec(source, setting) for setting in settings]
    recipe = f"{trips} {metrics}".replace(str(source.folder), "")
    cached = CACHE / f"{hashlib.sha256(source.pnm.read_bytes() + recipe.encode()).hexdigest()}.json"
    if not cached.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        draft = cached.with_suffix(f".{os.getpid()}")
        draft.write_text(json.dumps(measure_curve(source, trips, metrics)))
        draft.replace(cached)
    return list(json.loads(cached.read_text()))


def measure_picture(plan: Plan, path: Path) -> dict[str, Curve]:
    """By a rival's name, or by our flags."""
    with staged(load(path)) as source:
        curves = {name: rival_curve(source, name, plan.metrics) for name in plan.rivals}
        for flags in plan.flags:
            trips = [fic(source, "-q", f"{q:g}", *shlex.split(flags)) for q in plan.qualities]
            curves[flags] = measure_curve(source, trips, plan.metrics)
    say(f"size: {path}")
    return curves


def size_at(curve: Curve, metric: str, level: float) -> float:
    """NaN if the curve does not reach the level."""
    straighten = METRICS[metric].straighten
    points = sorted((straighten(max(point[metric], 1e-6)), math.log(point["bytes"]))
                    for point in curve)
    return math.exp(np.interp(straighten(level), [x for x, _ in points], [y for _, y in points],
                              left=math.nan, right=math.nan))


def ratio_cell(pictures: Sequence[Mapping[str, Curve]], ours: str, theirs: str, metric: str,
               level: float) -> str:
    ratios = [size_at(curves[ours], metric, level) / size_at(curves[theirs], metric, level)
              for curves in pictures]
    known = [ratio for ratio in ratios if not math.isnan(ratio)]
    if not known:
        return "-"
    note = "" if len(known) == len(ratios) else f" ({len(known)})"
    return f"{statistics.geometric_mean(known):.2f}{note}"


def report(paths: Sequence[Path], plan: Plan, jobs: int | None) -> None:
    with ProcessPoolExecutor(jobs) as pool:
        pictures = list(pool.map(partial(measure_picture, plan), paths))
    columns = [(metric, level) for metric in plan.metrics for level in METRICS[metric].levels]
    for flags in plan.flags:
        table(f"The size of `{' '.join(['fractile', flags]).strip()}` over the other codec's:",
              ["at equal", *(f"{metric} {level:g}" for metric, level in columns)],
              ([name, *(ratio_cell(pictures, flags, name, *column) for column in columns)]
               for name in plan.rivals))
