#!/usr/bin/env python3
"""Makes the golden files of the current format version, and the checksums of their pixels.

    make.py FRACTILE            writes the files and their checksums
    make.py FRACTILE FOLDER     takes the checksums of that folder's files, and keeps the files

A released version's folder never changes. The checksums in v1 are those of release 1.0.0.
"""

import subprocess
import sys
import zlib
from pathlib import Path

HERE = Path(__file__).resolve().parent
SAMPLES = HERE.parents[2] / "samples"
CURRENT = HERE / "v2"

STORED = -1
# Scales, and iteration counts.
DECODES = [(1, STORED), (1, 1), (1, 2), (1, 50),
           (0.125, STORED), (0.25, STORED), (0.5, STORED), (2, STORED), (4, STORED)]


def run(fractile: str, *arguments: str, data: bytes) -> bytes:
    command = [fractile, arguments[0], "-", "-o", "-", "--quiet", *arguments[1:]]
    return subprocess.run(command, input=data, stdout=subprocess.PIPE, check=True).stdout


def decode(fractile: str, file: bytes, *flags: str) -> bytes:
    """The samples, row by row, 16-bit ones with their high byte first."""
    return run(fractile, "decode", "--format", "pam", *flags, data=file).split(b"ENDHDR\n", 1)[1]


def pam(width: int, height: int, kind: str, samples: bytes, peak: int = 255) -> bytes:
    depth = len(samples) // (width * height * (1 if peak < 256 else 2))
    return (f"P7\nWIDTH {width}\nHEIGHT {height}\nDEPTH {depth}\nMAXVAL {peak}\n"
            f"TUPLTYPE {kind}\nENDHDR\n").encode() + samples


def shrunk(fractile: str, name: str, width: int, height: int) -> bytes:
    file = run(fractile, "encode", "-q", "90", "--effort", "1", "--strip",
               data=(SAMPLES / name).read_bytes())
    return decode(fractile, file, "--size", f"{width}x{height}")


def stamps(source: bytes, source_width: int) -> bytes:
    """One patch of a photo, again and again on white, beside a black margin. It gets copies."""
    def pixel(x: int, y: int) -> bytes:
        if x % 35 >= 20 or y % 31 >= 20 or x >= 105:
            return bytes(3) if x >= 112 else b"\xff" * 3
        start = 3 * ((30 + y % 31) * source_width + 40 + x % 35)
        return source[start:start + 3]
    return pam(130, 90, "RGB", b"".join(pixel(x, y) for y in range(90) for x in range(130)))


def write_files(fractile: str) -> None:
    rgb, levels = shrunk(fractile, "coffee.png", 101, 75), shrunk(fractile, "camera.png", 96, 90)
    colour, grey = pam(101, 75, "RGB", rgb), pam(96, 90, "GRAYSCALE", levels)
    rgba = b"".join(rgb[3 * i:3 * i + 3] + bytes([min(i % 101 // 20 * 80, 255)])
                    for i in range(101 * 75))
    deep = b"".join((20000 + 9 * level).to_bytes(2, "big") for level in levels)
    files = {
        "alpha": (pam(101, 75, "RGB_ALPHA", rgba), "-q 60"),
        "classic": (colour, "--classic --block 8 --domain-step 3"),
        "colour": (colour, "-q 60 --chroma 420"),
        "copies": (stamps(rgb, 101), "-q 70"),
        "deep": (pam(96, 90, "GRAYSCALE", deep, 65535), "-q 60"),
        "fine": (pam(40, 30, "RGB", shrunk(fractile, "coffee.png", 40, 30)), "-q 90 --chroma 444"),
        "grey": (grey, "-q 60"),
        "projected": (colour, "-q 40 --model projected"),
        "residual": (colour, "-q 70 --residual"),
        "tiles": (pam(530, 520, "RGB", shrunk(fractile, "coffee.png", 530, 520)), "-q 20"),
        "upright": (grey, "-q 60 --isometries 1"),
    }
    CURRENT.mkdir(exist_ok=True)
    for name, (picture, flags) in files.items():
        (CURRENT / f"{name}.fic").write_bytes(run(fractile, "encode", *flags.split(), data=picture))


def write_checksums(fractile: str, folder: Path) -> None:
    lines = []
    for path in sorted(folder.glob("*.fic")):
        for scale, count in DECODES:
            flags = ["--scale", str(scale)] + ["--iterations", str(count)] * (count != STORED)
            checksum = zlib.crc32(decode(fractile, path.read_bytes(), *flags))
            lines.append(f"{path.name} {scale} {count} {checksum:08X}\n")
    (folder / "checksums").write_text("".join(lines))


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    if len(sys.argv) == 2:
        write_files(sys.argv[1])
    write_checksums(sys.argv[1], Path(sys.argv[2]) if len(sys.argv) == 3 else CURRENT)
