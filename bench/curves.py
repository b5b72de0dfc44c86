"""Reading values off rate-distortion curves. What a curve does not reach is NaN."""
import math
import statistics
from collections.abc import Callable, Iterable

import numpy as np

from .codecs import Curve, Point

Axis = Callable[[Point], float]


def log_rate(point: Point) -> float:
    return math.log(point.bpp)


def psnr(point: Point) -> float:
    return point.psnr


def ssim_decibels(point: Point) -> float:
    """Nearly straight against the logarithm of the rate, as PSNR is."""
    return -10 * math.log10(max(1 - point.ssim, 1e-9))


def read_off(curve: Curve, along: Axis, at: float, value: Axis) -> float:
    ordered = sorted(curve, key=along)
    return float(np.interp(at, [along(point) for point in ordered],
                           [value(point) for point in ordered], left=math.nan, right=math.nan))


def size_ratio(point: Point, curve: Curve, quality: Axis) -> float:
    """The point's size over the size at which the curve has the same quality."""
    return point.bpp / math.exp(read_off(curve, quality, quality(point), log_rate))


def at_rate(curve: Curve, bpp: float) -> Point:
    def read(value: Axis) -> float:
        return read_off(curve, log_rate, math.log(bpp), value)

    return Point(bpp, read(psnr), 1 - 10**(-read(ssim_decibels) / 10),
                 read(lambda point: point.encode_seconds), read(lambda point: point.decode_seconds))


def geometric_mean(ratios: Iterable[float]) -> float:
    known = [ratio for ratio in ratios if not math.isnan(ratio)]
    return statistics.geometric_mean(known) if known else math.nan
