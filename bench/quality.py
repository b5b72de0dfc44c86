"""The best that the encoder can do, and enlargement by the maps against Lanczos."""
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from PIL import Image

from .codecs import fic
from .commands import run
from .pictures import fidelity, load, plain_psnr, staged
from .report import say, table

HIGHEST = ["-q 100", "-q 100 --residual"]
ENLARGED = ["-q 72", "-q 90", "-q 90 --residual"]


def measure_highest(flags: str, path: Path) -> list[float]:
    with staged(load(path)) as source:
        trip = fic(source, *flags.split())
        trip.make()
        return [8 * trip.coded.stat().st_size / source.pixels,
                plain_psnr(source.image, load(trip.decoded))]


def report_highest(paths: Sequence[Path], jobs: int | None) -> None:
    rows = []
    for flags in HIGHEST:
        say(f"highest: {flags}")
        with ProcessPoolExecutor(jobs) as pool:
            bpp, psnr = np.transpose(list(pool.map(partial(measure_highest, flags), paths)))
        rows.append([f"`{flags}`", f"{bpp.mean():.2f}", f"{psnr.mean():.2f}", f"{psnr.min():.2f}"])
    table("The highest quality, by plain PSNR:", ["", "bpp", "Mean, dB", "Least, dB"], rows)


def measure_enlarged(flags: str, path: Path) -> list[float]:
    """PSNR and SSIM by the maps, the same by Lanczos, and the two decodes' agreement."""
    whole = load(path)
    original = whole.crop((0, 0, whole.width // 2 * 2, whole.height // 2 * 2))
    with staged(original.reduce(2)) as source:
        trip = fic(source, *flags.split())
        trip.make()
        small = load(trip.decoded)
        run([*trip.decode, "--scale", "2"])
        large = load(trip.decoded)
    lanczos = small.resize(original.size, Image.Resampling.LANCZOS)
    return [*fidelity(original, large), *fidelity(original, lanczos),
            plain_psnr(small, large.reduce(2))]


def report_enlarged(paths: Sequence[Path], jobs: int | None) -> None:
    rows = []
    for flags in ENLARGED:
        say(f"enlarge: {flags}")
        with ProcessPoolExecutor(jobs) as pool:
            results = np.array(list(pool.map(partial(measure_enlarged, flags), paths)))
        psnr, ssim, lanczos_psnr, lanczos_ssim, agreement = results.mean(axis=0)
        rows.append([f"`{flags}`", f"{psnr:.2f}", f"{lanczos_psnr:.2f}", f"{ssim:.4f}",
                     f"{lanczos_ssim:.4f}", f"{agreement:.1f} ({results[:, -1].min():.1f})"])
    table("Halved, encoded and enlarged again, against the original:",
          ["", "PSNR, `--scale 2`", "PSNR, Lanczos", "SSIM, `--scale 2`", "SSIM, Lanczos",
           "Agreement with 1x, dB (least)"], rows)
