"""Codes a picture with a newer AVIF or JPEG XL encoder than Debian has, and decodes it again.

    current_codecs.py avif|jxl SETTING SOURCE CODED DECODED

It runs in the environment that bench/run makes from requirements.txt.
"""
import sys
from pathlib import Path

import imagecodecs
import numpy as np
import pillow_avif  # noqa: F401 (it registers itself with Pillow)
from PIL import Image


def through_avif(image: Image.Image, quality: float, coded: Path) -> Image.Image:
    image.save(coded, format="AVIF", quality=round(quality), codec="aom", speed=6, max_threads=1,
               subsampling="4:4:4", advanced={"tune": "iq"})
    return Image.open(coded)


def through_jxl(image: Image.Image, distance: float, coded: Path) -> Image.Image:
    coded.write_bytes(imagecodecs.jpegxl_encode(np.asarray(image), distance=distance, effort=7,
                                                lossless=False, numthreads=1))
    return Image.fromarray(imagecodecs.jpegxl_decode(coded.read_bytes()))


def main(codec: str, setting: str, source: str, coded: str, decoded: str) -> None:
    image = Image.open(source)
    through = {"avif": through_avif, "jxl": through_jxl}[codec]
    through(image, float(setting), Path(coded)).convert(image.mode).save(decoded)


if __name__ == "__main__":
    main(*sys.argv[1:])
