"""Finding and reading pictures, and measuring them independently of `fractile compare`."""
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy.ndimage import gaussian_filter

Samples = NDArray[np.float64]

SUFFIXES = {".png", ".jpg", ".jpeg", ".pgm", ".ppm", ".pnm"}


@dataclass(frozen=True)
class Source:
    """One picture, without metadata, in a scratch folder and in the formats that encoders read."""
    image: Image.Image
    folder: Path

    @property
    def grey(self) -> bool:
        return bool(self.image.mode == "L")

    @property
    def pixels(self) -> int:
        return int(self.image.width * self.image.height)

    @property
    def png(self) -> Path:
        return self.folder / "source.png"

    @property
    def pnm(self) -> Path:
        return self.folder / ("source.pgm" if self.grey else "source.ppm")


@contextmanager
def staged(image: Image.Image) -> Iterator[Source]:
    with tempfile.TemporaryDirectory() as folder:
        source = Source(image, Path(folder))
        image.save(source.png)
        image.save(source.pnm)
        yield source


def find(paths: Iterable[Path]) -> list[Path]:
    found = []
    for path in paths:
        if path.is_dir():
            found += sorted(file for file in path.rglob("*") if file.suffix.lower() in SUFFIXES)
        else:
            found.append(path)
    return found


def load(path: Path) -> Image.Image:
    """As 8-bit grey or RGB, which every codec here takes."""
    try:
        with Image.open(path) as file:
            if file.mode.startswith("I"):
                return Image.fromarray((np.asarray(file) >> 8).astype(np.uint8))
            image = file.convert("L" if file.mode in ("1", "L", "LA") else "RGB")
    except OSError as error:
        raise SystemExit(f"{path}: {error}") from error
    image.info = {}
    return image


def components(image: Image.Image) -> list[Samples]:
    """Y alone, or Y, Cb and Cr in BT.601."""
    samples = np.asarray(image, np.float64)
    if image.mode == "L":
        return [samples]
    red, green, blue = np.moveaxis(samples, 2, 0)
    luma = 0.299 * red + 0.587 * green + 0.114 * blue
    return [luma, (blue - luma) / 1.772, (red - luma) / 1.402]


def psnr(first: Samples, second: Samples) -> float:
    error = np.mean(np.square(np.subtract(first, second, dtype=np.float64)))
    return float(10 * np.log10(255**2 / max(float(error), 1e-6)))


def plain_psnr(first: Image.Image, second: Image.Image) -> float:
    return psnr(np.asarray(first), np.asarray(second))


def ssim(first: Samples, second: Samples) -> float:
    """With the usual 11x11 Gaussian window, wherever it lies wholly inside the picture."""
    def local_mean(samples: Samples) -> Samples:
        return np.asarray(gaussian_filter(samples, sigma=1.5, truncate=5 / 1.5)[5:-5, 5:-5])

    c1, c2 = (0.01 * 255)**2, (0.03 * 255)**2
    a, b = local_mean(first), local_mean(second)
    covariance = local_mean(first * second) - a * b
    variances = local_mean(first**2 + second**2) - a**2 - b**2
    return float(np.mean((2 * a * b + c1) * (2 * covariance + c2)
                         / ((a**2 + b**2 + c1) * (variances + c2))))


def fidelity(original: Image.Image, decoded: Image.Image) -> tuple[float, float]:
    """PSNR as (6 Y + Cb + Cr) / 8, and the SSIM of luma."""
    first, second = components(original), components(decoded.convert(original.mode))
    decibels = [psnr(a, b) for a, b in zip(first, second)]
    return float(np.average(decibels, weights=[6, 1, 1][:len(decibels)])), ssim(first[0], second[0])
