"""Importing this module teaches Pillow to open and save .fic files.

    Image.open("photo.tif").save("photo.fic", quality=80)
    Image.open("photo.fic").show()
"""
from __future__ import annotations

import io
import struct
from functools import cached_property
from inspect import Parameter, signature
from typing import IO, Any

import numpy as np
from PIL import Image, ImageFile

from . import (ArgumentError, Array, DamagedError, Info, LimitError, Options, decode, encode, info,
               probe)

_FORMAT = "FIC"
_SIGNATURE = b"\x89FIC"
_PROBE_SIZE = 64
_MODES = {1: "L", 2: "LA", 3: "RGB", 4: "RGBA"}  # by the number of channels
_DRAFT_REDUCTIONS = 8, 4, 2
_EXIF_PREFIX = b"Exif\0\0"

# The item pHYs: pixels a unit across and down, and whether that unit is the metre.
_RESOLUTION = struct.Struct(">II?")
_METRES_AN_INCH = 0.0254

# Of a TIFF's tags, those about the picture and not its storage: the description, make, model,
# software, date, artist and copyright, and the EXIF and GPS directories.
_DESCRIPTIVE_TAGS = 270, 271, 272, 305, 306, 315, 33432
_DIRECTORY_TAGS = 34665, 34853
_X_RESOLUTION_TAG = 282

_SETTINGS = {name for name, parameter in signature(encode).parameters.items()
             if parameter.kind is Parameter.KEYWORD_ONLY} | set(Options.__annotations__)


# ---- Opening ----

def _pillow_info(facts: Info) -> dict[str, Any]:
    found: dict[str, Any] = {"icc_profile": facts.profile, "xmp": facts.xmp,
                             "exif": facts.exif and _EXIF_PREFIX + facts.exif}
    resolution = dict(facts.metadata).get("pHYs", b"")
    if len(resolution) == _RESOLUTION.size:
        across, down, is_metric = _RESOLUTION.unpack(resolution)
        found["dpi"] = is_metric and (across * _METRES_AN_INCH, down * _METRES_AN_INCH)
    return {key: value for key, value in found.items() if value}


class FicImageFile(ImageFile.ImageFile):
    """A .fic file. Opening reads its header; `info` and the pixels wait until they are needed."""

    format = _FORMAT
    format_description = "Fractile fractal image"

    def _open(self) -> None:
        self._file, self._start = self.fp, self.fp.tell()
        head = self.fp.read(_PROBE_SIZE)
        if not _accept(head):
            raise SyntaxError("not a .fic file")
        width, height, channels, depth = probe(head)
        mode = "I;16" if (channels, depth) == (1, 16) else _MODES[channels]
        # Pillow 10.1 made `mode` a property.
        setattr(self, "_mode" if hasattr(self, "_mode") else "mode", mode)
        del self.info  # Pillow's empty one would hide the property.
        self._coded_size = width, height
        self._reduce_by(1)

    def _read_all(self) -> bytes:
        if self.filename and self._file.closed:  # `info` is asked for after a `with` block.
            with open(self.filename, "rb") as file:
                return file.read()
        self._file.seek(self._start)
        return self._file.read()

    @cached_property
    def info(self) -> dict[str, Any]:
        """The metadata. It takes reading the whole file, whose checksum covers it."""
        try:
            return _pillow_info(info(self._read_all()))
        except (DamagedError, LimitError):  # As in other formats, loading is what fails.
            return {}

    def load_prepare(self) -> None:
        self.info  # After loading, the file may be closed or overwritten.
        super().load_prepare()

    def _reduce_by(self, reduction: int) -> None:
        width, height = self._coded_size
        self._size = -(-width // reduction), -(-height // reduction)
        self.tile = [(_FORMAT, (0, 0, *self._size), self._start, (1 / reduction,))]

    def draft(self, mode: str | None,
              size: tuple[int, int] | None) -> tuple[str, tuple[int, int, float, float]] | None:
        """Runs the maps on the smallest grid, down to an eighth, that still covers `size`."""
        if not self.tile or not size or self.size != self._coded_size:
            return None
        width, height = self.size
        reduction = next((n for n in _DRAFT_REDUCTIONS
                          if width >= n * size[0] and height >= n * size[1]), 1)
        self._reduce_by(reduction)
        return self.mode, (0, 0, width / reduction, height / reduction)


class _Decoder(ImageFile.PyDecoder):
    _pulls_fd = True

    def decode(self, buffer: bytes) -> tuple[int, int]:
        scale, = self.args
        try:
            pixels = decode(self.fd.read(), scale=scale)
        except LimitError as error:
            raise Image.DecompressionBombError(str(error)) from error
        if self.mode == "I;16":
            pixels = pixels.astype("<u2", copy=False)
        elif pixels.dtype == np.uint16:  # Pillow has no deep mode but grey.
            pixels = ((pixels.astype(np.uint32) + 128) // 257).astype(np.uint8)
        self.set_as_raw(pixels.tobytes())
        return -1, 0  # finished, without an error


def _accept(head: bytes) -> bool:
    return head.startswith(_SIGNATURE)


# ---- Saving ----

def _cmyk_to_srgb(image: Image.Image, profile: bytes) -> Image.Image:
    from PIL import ImageCms  # Not every build of Pillow has it.
    return ImageCms.profileToProfile(image, io.BytesIO(profile), ImageCms.createProfile("sRGB"),
                                     outputMode="RGB")


def _deep_grey(image: Image.Image) -> Array:
    values = np.asarray(image)
    if image.mode == "F" or values.min() < 0 or values.max() > np.iinfo(np.uint16).max:
        raise ArgumentError(f"cannot write mode {image.mode} as {_FORMAT}, which holds whole "
                            "numbers from 0 to 65535")
    grey = values.astype(np.uint16)
    if "transparency" not in image.info:
        return grey
    alpha = np.where(grey == image.info["transparency"], 0, np.iinfo(np.uint16).max)
    return np.dstack([grey, alpha.astype(np.uint16)])


def _pixels(image: Image.Image) -> Array:
    if image.mode.startswith(("I", "F")):
        return _deep_grey(image)
    if image.mode == "CMYK" and image.info.get("icc_profile"):
        return np.asarray(_cmyk_to_srgb(image, image.info["icc_profile"]))
    palette_has_alpha = image.mode == "P" and image.im.getpalettemode() == "RGBA"
    has_alpha = image.mode in ("LA", "La", "PA", "RGBA", "RGBa") or palette_has_alpha \
        or "transparency" in image.info
    colours = "L" if image.mode in ("1", "L", "LA", "La") else "RGB"
    mode = colours + "A" if has_alpha else colours
    return np.asarray(image if image.mode == mode else image.convert(mode))


def _exif_of_tiff(image: Image.Image) -> Image.Exif:
    tags, exif = image.getexif(), Image.Exif()
    exif.update({tag: tags[tag] for tag in _DESCRIPTIVE_TAGS if tag in tags})
    exif.update({tag: tags.get_ifd(tag) for tag in _DIRECTORY_TAGS if tag in tags})
    return exif


def _metadata(image: Image.Image) -> dict[str, Any]:
    """What `save` was given, or else what the image came with, as arguments of `encode`."""
    known = dict(image.info)
    if image.mode in ("CMYK", "LAB"):  # Their profile does not describe the RGB that is saved.
        known.pop("icc_profile", None)
    if image.format == "TIFF":
        known.setdefault("exif", _exif_of_tiff(image))
        if _X_RESOLUTION_TAG not in image.tag_v2:  # Pillow then makes up 1 dpi.
            known.pop("dpi", None)
    known.setdefault("xmp", known.get("XML:com.adobe.xmp"))
    known.update(image.encoderinfo)

    exif, xmp, items = known.get("exif"), known["xmp"], list(image.encoderinfo.get("metadata", []))
    densities = [float(dpi) / _METRES_AN_INCH for dpi in known.get("dpi") or ()]
    if densities and all(1 <= density < 2**31 for density in densities):
        items.append(("pHYs", _RESOLUTION.pack(*(round(each) for each in densities), True)))
    return {
        "profile": image.encoderinfo.get("profile", known.get("icc_profile")),
        "exif": exif.tobytes() if exif and isinstance(exif, Image.Exif) else exif,
        "xmp": xmp.encode() if isinstance(xmp, str) else xmp,
        "metadata": items,
    }


def _save(image: Image.Image, file: IO[bytes], name: str | bytes) -> None:
    # Callers pass the options of other formats too, and Pillow's plug-ins ignore them.
    settings = {key: value for key, value in image.encoderinfo.items() if key in _SETTINGS}
    file.write(encode(_pixels(image), **settings | _metadata(image)))


Image.register_open(_FORMAT, FicImageFile, _accept)
Image.register_decoder(_FORMAT, _Decoder)
Image.register_save(_FORMAT, _save)
Image.register_extension(_FORMAT, ".fic")
Image.register_mime(_FORMAT, "image/x-fractile")
