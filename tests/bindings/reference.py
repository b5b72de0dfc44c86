"""Test pictures, and what the command makes of them. FRACTILE names the command."""
import os
import subprocess
from pathlib import Path

import numpy as np
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
FRACTILE = os.environ.get("FRACTILE", ROOT / "build/fractile")
WIDTH, HEIGHT = 101, 67


def photo():
    with Image.open(ROOT / "samples/coffee.png") as image:
        return np.asarray(image.convert("RGB"))


def picture(channels=3, depth=8):
    """A crop of a photo. Its alpha is a ramp, and its low bytes are not copies of the high."""
    colours = photo()[120:120 + HEIGHT, 170:170 + WIDTH, :3 if channels > 2 else 1]
    ramp = np.broadcast_to(np.linspace(0, 255, WIDTH).astype(np.uint8), (HEIGHT, WIDTH))
    pixels = np.dstack([colours, ramp] if channels % 2 == 0 else [colours])
    if depth == 16:
        pixels = pixels.astype(np.uint16) * 251
    return pixels[:, :, 0] if channels == 1 else pixels


def command(*arguments, stdin=b""):
    return subprocess.run([FRACTILE, *map(str, arguments)], input=stdin, stdout=subprocess.PIPE,
                          check=True).stdout


def to_pam(pixels):
    height, width, channels = np.atleast_3d(pixels).shape
    kind = ["GRAYSCALE", "GRAYSCALE_ALPHA", "RGB", "RGB_ALPHA"][channels - 1]
    header = (f"P7\nWIDTH {width}\nHEIGHT {height}\nDEPTH {channels}\n"
              f"MAXVAL {np.iinfo(pixels.dtype).max}\nTUPLTYPE {kind}\nENDHDR\n")
    return header.encode() + pixels.astype(pixels.dtype.newbyteorder(">")).tobytes()


def from_pam(data):
    header, samples = data.split(b"ENDHDR\n", 1)
    fields = dict(line.split() for line in header.decode().splitlines()[1:])
    kind = "u1" if fields["MAXVAL"] == "255" else "u2"
    shape = [int(fields[name]) for name in ("HEIGHT", "WIDTH", "DEPTH")]
    pixels = np.frombuffer(samples, ">" + kind).astype(kind)
    return pixels.reshape(shape if shape[2] > 1 else shape[:2])


def command_encode(pixels, *options):
    return command("encode", "--quiet", *options, "-", stdin=to_pam(pixels))


def command_decode(data, *options):
    return from_pam(command("decode", "--quiet", "--format", "pam", *options, "-", stdin=data))


def to_8_bits(pixels):
    return pixels if pixels.dtype == np.uint8 else np.round(pixels / 257).astype(np.uint8)


def to_rgba(pixels):
    pixels = np.atleast_3d(to_8_bits(pixels))
    channels = pixels.shape[2]
    alpha = pixels[:, :, -1] if channels % 2 == 0 else np.full(pixels.shape[:2], 255, np.uint8)
    return np.dstack([pixels[:, :, [0, 1, 2] if channels > 2 else [0, 0, 0]], alpha])


def assert_same(actual, expected):
    assert (actual.shape, actual.dtype) == (expected.shape, expected.dtype)
    np.testing.assert_array_equal(actual, expected)


def flipped(data):
    """With one bit of the code changed."""
    middle = len(data) // 2
    return data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1:]
