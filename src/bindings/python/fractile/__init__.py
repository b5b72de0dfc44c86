"""Fractile, a fractal image codec, for NumPy arrays.

    data = fractile.encode(array, quality=80)
    array = fractile.decode(data, scale=2)

Import `fractile.pillow` to open and save .fic files with Pillow.
"""
from . import _native
from ._arrays import Array
from ._decode import Iterate, decode, iterates
from ._describe import Device, Difference, Info, Layout, Leaf, compare, devices, info, probe
from ._encode import encode
from ._errors import (ArgumentError, DamagedError, DeviceError, Error, LimitError, TargetError,
                      UnsupportedError)
from ._session import Options

__all__ = [
    "encode", "decode", "iterates", "probe", "info", "compare", "devices",
    "Array", "Device", "Difference", "Info", "Iterate", "Layout", "Leaf", "Options",
    "Error", "ArgumentError", "DamagedError", "DeviceError", "LimitError", "TargetError",
    "UnsupportedError",
]
__version__ = _native.version()
