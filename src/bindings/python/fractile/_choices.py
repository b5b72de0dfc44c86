"""The library's enumerations. Each lists its names in the order of their numbers."""
from typing import Literal, get_args

from ._errors import ArgumentError

DeviceKind = Literal["auto", "cpu", "gpu", "opencl"]
Simd = Literal["auto", "scalar", "avx2", "avx512", "neon"]
Target = Literal["quality", "bpp", "size", "psnr", "score"]
Tune = Literal["auto", "perceptual", "psnr"]
Model = Literal["blocks", "projected"]
Chroma = Literal["auto", "420", "444"]
Pool = Literal["window", "whole"]
Start = Literal["grey", "black", "noise"]
MetadataKind = Literal["profile", "exif", "xmp", "iptc"]


def number_of(setting: str, name: str, choices: object) -> int:
    names = get_args(choices)
    if name not in names:
        raise ArgumentError(f"{setting} must be one of {', '.join(map(repr, names))}, not {name!r}")
    return names.index(name)
