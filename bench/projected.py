"""The projected model beside the blocks and JPEG 2000.

Photos are compared at one very low rate. Height maps, which is what 16-bit grey pictures are taken
for, are compared at one PSNR over the range of values that they use.
"""
import math
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from PIL import Image

from .codecs import fic, jpeg_2000, measure
from .commands import fractile, run
from .pictures import Samples, load, staged
from .report import say, table

MODELS = ["projected", "blocks"]
RATE = 0.044
HEIGHT_DECIBELS = 35
DEEP_PEAK = 65535


def measure_photo(path: Path) -> list[float]:
    """Each codec's PSNR, then each one's bytes, then the projected model's seconds."""
    say(f"projected: {path}")
    with staged(load(path)) as source:
        trips = [fic(source, "--model", model, "--tune", "psnr", "--bpp", str(RATE))
                 for model in MODELS]
        points = [measure(source, trip) for trip in [*trips, jpeg_2000(source, RATE)]]
        return [*(point.psnr for point in points),
                *(point.bpp * source.pixels / 8 for point in points), points[0].encode_seconds]


def report_photos(paths: Sequence[Path]) -> None:
    results = np.array([measure_photo(path) for path in paths])
    rows = [[name, *(f"{row[i]:.2f} ({row[3 + i]:.0f})" for i in range(3)), f"{row[6]:.1f}"]
            for name, row in zip([*(path.stem for path in paths), "Mean"],
                                 [*results, results.mean(axis=0)])]
    table(f"PSNR in dB (and bytes) at {RATE} bits a pixel:",
          ["", "Projected", "Blocks", "JPEG 2000", "Projected's encode, CPU seconds"], rows)


def read_heights(path: Path) -> Samples:
    with Image.open(path) as file:
        return np.asarray(file, np.float64)


def write_heights(heights: Samples, path: Path) -> None:
    header = f"P5\n{heights.shape[1]} {heights.shape[0]}\n{DEEP_PEAK}\n"
    path.write_bytes(header.encode() + np.round(heights).astype(">u2").tobytes())


def range_psnr(heights: Samples, decoded: Path) -> float:
    error = float(np.mean(np.square(heights - read_heights(decoded))))
    return 10 * math.log10(float(np.ptp(heights))**2 / max(error, 1e-6))


def fic_cell(heights: Samples, model: str, folder: Path) -> str:
    source, coded, decoded = folder / "source.pgm", folder / "coded.fic", folder / "decoded.png"
    write_heights(heights, source)
    target = HEIGHT_DECIBELS + 20 * math.log10(DEEP_PEAK / float(np.ptp(heights)))
    run(fractile("encode", source, coded, "--model", model, "--psnr", f"{target:.4f}"))
    run(fractile("decode", coded, decoded))
    return f"{coded.stat().st_size} ({range_psnr(heights, decoded):.2f})"


def jpeg_2000_cell(heights: Samples, folder: Path) -> str:
    """Bisects the compression ratio for the smallest file that is faithful enough."""
    source, coded, decoded = folder / "source.pgm", folder / "coded.j2k", folder / "decoded.pgm"
    write_heights(heights, source)
    low, high, cell = 1.0, 65536.0, "-"
    for _ in range(14):
        ratio = math.sqrt(low * high)
        run(["opj_compress", "-I", "-r", str(ratio), "-i", source, "-o", coded])
        run(["opj_decompress", "-i", coded, "-o", decoded])
        decibels = range_psnr(heights, decoded)
        if decibels >= HEIGHT_DECIBELS:
            low, cell = ratio, f"{coded.stat().st_size} ({decibels:.2f})"
        else:
            high = ratio
    return cell


def measure_height_map(path: Path) -> list[str]:
    say(f"projected: {path}")
    heights = read_heights(path)
    with tempfile.TemporaryDirectory() as folder:
        return [path.stem, *(fic_cell(heights, model, Path(folder)) for model in MODELS),
                jpeg_2000_cell(heights, Path(folder))]


def is_height_map(path: Path) -> bool:
    load(path)  # for its message, if this is no picture
    with Image.open(path) as file:
        return bool(file.mode.startswith("I") and np.ptp(np.asarray(file)) > 0)


def report(paths: Sequence[Path]) -> None:
    height_maps = [path for path in paths if is_height_map(path)]
    photos = [path for path in paths if path not in height_maps]
    if photos:
        report_photos(photos)
    if height_maps:
        table(f"Bytes (and dB) for {HEIGHT_DECIBELS} dB over the range of values:",
              ["", "Projected", "Blocks", "JPEG 2000"], map(measure_height_map, height_maps))
