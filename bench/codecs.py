"""How each codec is run, and the points of its rate-distortion curve."""
import hashlib
import json
import os
import shutil
from collections.abc import Callable, Sequence
from dataclasses import astuple, dataclass
from pathlib import Path

from .commands import BUILD, Command, cpu_seconds, fractile
from .pictures import Source, fidelity, load

CACHE = BUILD / "bench-cache"


@dataclass(frozen=True)
class Trip:
    """Two commands that take a picture to `coded`, and from there to `decoded`."""
    encode: Command
    decode: Command
    coded: Path
    decoded: Path


@dataclass(frozen=True)
class Point:
    bpp: float
    psnr: float
    ssim: float
    encode_seconds: float
    decode_seconds: float


Curve = list[Point]


def fic(source: Source, *flags: str, name: str = "coded") -> Trip:
    coded, decoded = source.folder / f"{name}.fic", source.pnm.with_stem("decoded")
    return Trip(fractile("encode", source.png, coded, *flags), fractile("decode", coded, decoded),
                coded, decoded)


def jpeg(source: Source, quality: float) -> Trip:
    coded, decoded = source.folder / "coded.jpg", source.pnm.with_stem("decoded")
    return Trip(["cjpeg", "-optimize", "-quality", f"{quality:g}", "-outfile", coded, source.pnm],
                ["djpeg", "-outfile", decoded, coded], coded, decoded)


def jpeg_2000(source: Source, bpp: float) -> Trip:
    coded, decoded = source.folder / "coded.j2k", source.pnm.with_stem("decoded")
    ratio = (8 if source.grey else 24) / bpp
    return Trip(["opj_compress", "-I", "-r", str(ratio), "-i", source.pnm, "-o", coded],
                ["opj_decompress", "-i", coded, "-o", decoded], coded, decoded)


def webp_with(source: Source, *flags: str) -> Trip:
    coded, decoded = source.folder / "coded.webp", source.folder / "decoded.ppm"
    return Trip(["cwebp", "-m", "6", *flags, source.png, "-o", coded],
                ["dwebp", "-ppm", coded, "-o", decoded], coded, decoded)


def webp(source: Source, quality: float) -> Trip:
    """Without noise shaping, which would cost it PSNR."""
    return webp_with(source, "-sns", "0", "-q", f"{quality:g}")


def avif(source: Source, quantiser: float) -> Trip:
    coded, decoded = source.folder / "coded.avif", source.folder / "decoded.png"
    return Trip(["avifenc", "-j", "1", "-s", "6", "-y", "400" if source.grey else "420",
                 "--min", f"{quantiser:g}", "--max", f"{quantiser:g}", source.png, coded],
                ["avifdec", "-j", "1", "--png-compress", "0", coded, decoded], coded, decoded)


RIVALS: dict[str, tuple[Callable[[Source, float], Trip], Sequence[float]]] = {
    "JPEG": (jpeg, [1, 3, 5, 8, 12, 20, 35, 55, 75, 90, 97]),
    "JPEG 2000": (jpeg_2000, [0.02, 0.04, 0.07, 0.1, 0.16, 0.25, 0.4, 0.65, 1, 1.6, 2.6, 4]),
    "WebP": (webp, [0, 2, 5, 12, 25, 50, 75, 88, 96]),
    "AVIF": (avif, [63, 58, 52, 46, 39, 31, 23, 15, 7]),
}


def measure(source: Source, trip: Trip) -> Point:
    seconds = cpu_seconds(trip.encode), cpu_seconds(trip.decode)
    bpp = 8 * trip.coded.stat().st_size / source.pixels
    return Point(bpp, *fidelity(source.image, load(trip.decoded)), *seconds)


def cache_file(source: Source, trips: Sequence[Trip]) -> Path:
    """Named by the picture, the commands and the encoder's own file."""
    encoder = shutil.which(trips[0].encode[0])
    if not encoder:
        raise SystemExit(f"{trips[0].encode[0]} is not installed")
    recipe = f"{trips} {os.stat(encoder).st_mtime}".replace(str(source.folder), "")
    return CACHE / f"{hashlib.sha256(source.pnm.read_bytes() + recipe.encode()).hexdigest()}.json"


def rival_curve(source: Source, name: str) -> Curve:
    codec, settings = RIVALS[name]
    trips = [codec(source, setting) for setting in settings]
    cached = cache_file(source, trips)
    if not cached.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        partial = cached.with_suffix(f".{os.getpid()}")
        partial.write_text(json.dumps([astuple(measure(source, trip)) for trip in trips]))
        partial.replace(cached)
    return [Point(*fields) for fields in json.loads(cached.read_text())]
