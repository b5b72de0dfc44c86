"""The library's statuses as exceptions."""
from typing import NoReturn


class Error(Exception):
    """The library refused or failed. The message is its explanation."""


class ArgumentError(Error, ValueError):
    """A setting or an image makes no sense."""


class LimitError(Error):
    """A call needs more pixels, memory or work than it is allowed."""


class DamagedError(Error, OSError):
    """The data is cut, altered or of another kind."""


class UnsupportedError(Error, OSError):
    """The data needs a newer version of the library."""


class DeviceError(Error):
    """The device or SIMD tier that was asked for is missing, or failed."""


class TargetError(Error):
    """No code is that small, or that faithful."""


_BY_STATUS: dict[int, type[Exception]] = {
    1: ArgumentError, 2: MemoryError, 3: LimitError, 4: DamagedError, 5: UnsupportedError,
    6: DeviceError, 7: TargetError,
}


def fail(status: int, detail: bytes) -> NoReturn:
    """The extension module calls this with a fractile_status."""
    raise _BY_STATUS.get(status, Error)(detail.decode(errors="replace"))
