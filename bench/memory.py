"""The peak memory of decodes, for a photo and for the shapes and codes that take the most."""
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .commands import FRACTILE, run, weighed_run
from .report import say, table
from .speed import mosaic, unwritten

SIDE = 2048
PIXELS = SIDE * SIDE
TUPLE_TYPES = {1: "GRAYSCALE", 3: "RGB", 4: "RGB_ALPHA"}

Pixels = NDArray[np.uint8] | NDArray[np.uint16]


def save_pam(pixels: Pixels, path: Path) -> None:
    """Pillow writes no 16-bit colour."""
    height, width, channels = pixels.shape
    header = (f"P7\nWIDTH {width}\nHEIGHT {height}\nDEPTH {channels}\n"
              f"MAXVAL {256**pixels.itemsize - 1}\nTUPLTYPE {TUPLE_TYPES[channels]}\nENDHDR\n")
    path.write_bytes(header.encode() + pixels.astype(f">u{pixels.itemsize}").tobytes())


def cases(paths: Sequence[Path]) -> Iterator[tuple[str, Pixels, str]]:
    photo = np.asarray(mosaic(paths, (SIDE, SIDE)))
    noise = np.random.default_rng(1).integers(0, 65536, (SIDE, SIDE, 4), np.uint16)

    def column(width: int) -> Pixels:
        return photo.reshape(-1, 3)[:PIXELS // width * width].reshape(-1, width, 3)

    yield "photos", photo, ""
    yield "photos", photo, "-q 100 --residual"
    yield "16-bit RGBA noise", noise, "-q 100"
    yield "grey, 1 pixel wide", column(1)[:, :, 1:2], ""
    for width in 1, 2, 3:
        for chroma in "420", "444":
            yield f"colour, {width} wide", column(width), f"--chroma {chroma}"


def report(paths: Sequence[Path]) -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        source, coded = Path(folder, "source.pam"), Path(folder, "coded.fic")
        for name, pixels, flags in cases(paths):
            say(f"memory: {name} {flags}")
            save_pam(pixels, source)
            run([FRACTILE, "encode", source, "-o", coded, "--force", "--quiet", *flags.split()])
            peak = weighed_run(unwritten(coded, threads=1)).peak_bytes
            rows.append([name, flags and f"`{flags}`", f"{peak / PIXELS:.0f}"])
    table("A decode's peak memory:", ["", "Encoded with", "Bytes a pixel"], rows)
