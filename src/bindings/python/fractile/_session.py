"""The options that all functions share, and the context that they describe."""
from __future__ import annotations

import os
import re
from collections.abc import Callable
from functools import cache
from typing import Any, TypedDict

from . import _native
from ._choices import DeviceKind, Simd, number_of


class Options(TypedDict, total=False):
    """Keywords of all but `probe` and `devices`. None changes the bytes or the pixels."""

    device: str  # "auto", "cpu", "gpu", "opencl" or "opencl:N"
    simd: Simd
    threads: int  # 0: one for each processor
    max_pixels: int
    kernel_cache: str | os.PathLike[str] | None  # a folder for compiled kernels
    progress: Callable[[float], object] | None  # gets the share done; an exception cancels


def _default_kernel_cache() -> str | None:
    """The command's folder, so that the two share their kernels."""
    for home in os.environ.get("XDG_CACHE_HOME", ""), os.path.expanduser("~/.cache"):
        if os.path.isabs(home):
            return os.path.join(home, "fractile")
    return None


def _parse_device(name: str) -> tuple[int, int]:
    """The kind, and the index or -1."""
    numbered = re.fullmatch(r"(opencl):([0-9]{1,9})", name)
    kind, index = numbered.groups() if numbered else (name, "-1")
    return number_of("device", kind, DeviceKind), int(index)


@cache
def _device_keeper(process: int, device: tuple[int, int, int, bytes]) -> _native.Session:
    """Keeps a device open between calls. A forked child has another number, and so its own."""
    return _native.session(*device)


def open_session(options: Options) -> _native.Session:
    """Each call has a context to itself, so that threads need no lock."""
    others: dict[str, Any] = dict(options)
    kind, index = _parse_device(others.pop("device", "auto"))
    simd = number_of("simd", others.pop("simd", "auto"), Simd)
    kernel_cache = os.fsencode(others.pop("kernel_cache", _default_kernel_cache()) or "")
    device = kind, index, simd, kernel_cache
    keeper = _device_keeper(os.getpid(), device)
    return _native.session(*device, keeper, **others)
