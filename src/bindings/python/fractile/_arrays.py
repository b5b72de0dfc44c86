"""NumPy arrays to the library's images, and back."""
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import ArgumentError

Array = NDArray[np.unsignedinteger[Any]]
Data = bytes | bytearray | memoryview
# What frees the pixels; their address; the height, width and channels; the depth in bits.
NativeImage = tuple[object, int, tuple[int, int, int], int]


def to_native(image: ArrayLike) -> Array:
    """Three axes without gaps, in this machine's byte order. It copies only if it must."""
    array = np.asarray(image)
    if array.dtype.kind != "u" or array.dtype.itemsize > 2:
        raise ArgumentError(f"an image must hold uint8 or uint16, not {array.dtype}")
    if array.ndim == 2:
        array = array[:, :, np.newaxis]
    if array.ndim != 3 or not 1 <= array.shape[2] <= 4:
        raise ArgumentError("an image's shape must be (height, width) or (height, width, channels)"
                            f" with 1 to 4 channels, not {array.shape}")
    return np.require(array, array.dtype.newbyteorder("="), ["C_CONTIGUOUS", "ALIGNED"])


class _Pixels:
    """The base of a decoded array, which keeps the library's pixels until the last view goes."""

    def __init__(self, image: NativeImage) -> None:
        self.owner, address, shape, depth = image
        self.__array_interface__ = {
            "version": 3,
            "data": (address, False),  # writable
            "shape": shape if shape[2] > 1 else shape[:2],
            "typestr": np.dtype(f"uint{depth}").str,
        }


def from_native(image: NativeImage) -> Array:
    return np.asarray(_Pixels(image))
