from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from numpy.typing import ArrayLike

from . import _native
from ._arrays import Array, Data, from_native, to_native
from ._choices import Start, number_of
from ._errors import ArgumentError
from ._session import Options, open_session

if TYPE_CHECKING:
    from typing_extensions import Unpack

Size = tuple[int | None, int | None]

_START_IMAGE = 3


class Iterate(NamedTuple):
    """The picture after some iterations."""

    iteration: int
    image: Array
    change: float  # the RMS difference that the last iteration made, in 8-bit levels


def _counts(least: int, **counts: int | None) -> dict[str, int]:
    """Those that are given. The library has the defaults of the rest."""
    given = {name: count for name, count in counts.items() if count is not None}
    for name, count in given.items():
        if count < least:
            raise ArgumentError(f"{name} must be at least {least}, not {count}")
    return given


def _start(start: Start | ArrayLike) -> dict[str, object]:
    if isinstance(start, str):
        return {"start": number_of("start", start, Start)}
    return {"start": _START_IMAGE, "start_image": to_native(start)}


def _settings(iterations: int | None, start: Start | ArrayLike, scale: float, size: Size | None,
              filter: bool, max_memory: int | None, max_work: int | None) -> dict[str, object]:
    if size is not None and scale != 1:
        raise ArgumentError("give scale or size, not both")
    width, height = (None, None) if size is None else size
    return {"scale": scale, "filter": filter, **_start(start), **_counts(0, iterations=iterations),
            **_counts(1, width=width, height=height, max_memory=max_memory, max_work=max_work)}


def decode(data: Data, *, iterations: int | None = None, start: Start | ArrayLike = "grey",
           scale: float = 1, size: Size | None = None, filter: bool = True,
           max_memory: int | None = None, max_work: int | None = None,
           **options: Unpack[Options]) -> Array:
    """Decodes the bytes of a .fic file, to the depth and channels that were coded.

    The maps are applied `iterations` times, by default as often as the file says, to `start`:
    "grey", "black", "noise" or an image of any size. They run on a grid of `scale` times the coded
    size, from 1/8 to 16, or of `size`: (width, height), where None keeps the proportions.

    For files from strangers, `max_memory` bounds the bytes, and `max_work` the pixels times the
    iterations. A file that could pass either is refused by its headers.
    """
    settings = _settings(iterations, start, scale, size, filter, max_memory, max_work)
    return from_native(_native.decode(open_session(options), data, **settings))


def _steps(decoder: _native.Decoder, last: int) -> Iterator[Iterate]:
    for iteration in range(last + 1):
        image, change = _native.step(decoder, min(iteration, 1))
        yield Iterate(iteration, from_native(image), change)


def iterates(data: Data, *, iterations: int | None = None, start: Start | ArrayLike = "grey",
             scale: float = 1, size: Size | None = None, filter: bool = True,
             max_memory: int | None = None, max_work: int | None = None,
             **options: Unpack[Options]) -> Iterator[Iterate]:
    """Yields the start picture and each iterate after it, up to the one that `decode` returns."""
    settings = _settings(iterations, start, scale, size, filter, max_memory, max_work)
    decoder, stored = _native.open_decoder(open_session(options), data, **settings)
    return _steps(decoder, stored if iterations is None else iterations)
