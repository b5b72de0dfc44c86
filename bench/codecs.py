"""How each codec is run."""
from dataclasses import dataclass
from pathlib import Path

from .commands import BUILD, Command, cpu_seconds, fractile, run
from .pictures import Source, fidelity, load

CURRENT_CODECS: Command = [BUILD / "bench-python/bin/python", "-I",
                           Path(__file__).with_name("current_codecs.py")]


@dataclass(frozen=True)
class Trip:
    """Takes a picture to `coded`, and from there to `decoded`. One command may do both."""
    encode: Command
    decode: Command
    coded: Path
    decoded: Path

    def make(self) -> None:
        run(self.encode)
        if self.decode:
            run(self.decode)


@dataclass(frozen=True)
class Point:
    bpp: float
    psnr: float
    encode_seconds: float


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
    return Trip(["cwebp", *flags, source.png, "-o", coded],
                ["dwebp", "-ppm", coded, "-o", decoded], coded, decoded)


def webp(source: Source, quality: float) -> Trip:
    return webp_with(source, "-m", "6", "-q", f"{quality:g}")


def through_current(codec: str, source: Source, setting: float) -> Trip:
    coded, decoded = source.folder / f"coded.{codec}", source.pnm.with_stem("decoded")
    return Trip([*CURRENT_CODECS, codec, f"{setting:g}", source.pnm, coded, decoded], [], coded,
                decoded)


def avif(source: Source, quality: float) -> Trip:
    return through_current("avif", source, quality)


def jpeg_xl(source: Source, distance: float) -> Trip:
    return through_current("jxl", source, distance)


def measure(source: Source, trip: Trip) -> Point:
    seconds = cpu_seconds(trip.encode)
    run(trip.decode)
    bpp = 8 * trip.coded.stat().st_size / source.pixels
    return Point(bpp, fidelity(source.image, load(trip.decoded))[0], seconds)
